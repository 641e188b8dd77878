"""Initial codebooks. They may repeat a vector: k-means replaces the copies."""

from __future__ import annotations

import hashlib
import struct

import numpy as np
from numpy.typing import NDArray

from .lbg import Vectors, rounded_mean

_RANGES = 16
# CBEC's number of shade blocks for each codebook size in its paper.
_SHADE_BLOCKS = {64: 8, 128: 12, 256: 40, 512: 212, 1024: 424}


def random(vectors: Vectors, size: int, seed: int) -> Vectors:
    """Vectors drawn at random."""
    return vectors[[int.from_bytes(draw[:8], "big") % len(vectors) for draw in _draws(size, seed)]]


def uniform(vectors: Vectors, size: int, seed: int) -> Vectors:
    """Noise: each value is drawn evenly from the range of the vectors' values."""
    lowest, highest = int(vectors.min()), int(vectors.max())
    numbers = np.frombuffer(b"".join(_draws(size, seed)), ">u2").reshape(size, 16).astype(np.int32)
    return (lowest + numbers % (highest - lowest + 1)).astype(np.int16)


def scg(vectors: Vectors, size: int) -> Vectors:
    """Simple codebook generation: vectors at even steps."""
    return _at_even_steps(vectors, size)


def cbef(vectors: Vectors, size: int) -> Vectors:
    """Codebook with edge features: every edge block, under a threshold that leaves a quarter for the rest."""
    detail = _detail(vectors)
    is_edge = detail > np.sort(detail)[max(len(vectors) - 1 - size * 3 // 4, 0)]
    edges = vectors[is_edge]
    return np.concatenate([edges, _at_even_steps(vectors[~is_edge], size - len(edges))])


def hdcbg(vectors: Vectors, size: int) -> Vectors:
    """High detail codebook generation: the vectors with the widest range of values."""
    widest_first = np.argsort(vectors.min(axis=1) - vectors.max(axis=1), kind="stable")
    return _at_even_steps(vectors[widest_first[:size]], size)


def cbec(vectors: Vectors, size: int) -> Vectors:
    """Codebook with edge categorization: a centroid for each range of levels, then edges and shades."""
    ranges = vectors.min(axis=1) // 16
    in_one_range = ranges == vectors.max(axis=1) // 16
    clusters = (vectors[in_one_range & (ranges == number)] for number in range(_RANGES))
    centroids = [
        rounded_mean(cluster.sum(axis=0, dtype=np.int64, keepdims=True), len(cluster))
        for cluster in clusters
        if len(cluster)
    ]

    others = vectors if in_one_range.all() else vectors[~in_one_range]
    detail = _detail(others)
    is_edge = detail > np.sort(detail)[len(others) // 2]
    listed_size = min(listed for listed in _SHADE_BLOCKS if listed >= size)
    shade_count = _SHADE_BLOCKS[listed_size] * (size - _RANGES) // (listed_size - _RANGES)
    edges = _at_even_steps(others[is_edge] if is_edge.any() else others, size - len(centroids) - shade_count)
    return np.concatenate([*centroids, edges, _at_even_steps(others[~is_edge], shade_count)])


SEEDED = {"random": random, "uniform": uniform}
UNSEEDED = {"scg": scg, "cbef": cbef, "hdcbg": hdcbg, "cbec": cbec}


def _draws(count: int, seed: int) -> list[bytes]:
    """Return 32 random bytes for each draw. They are hashes, since NumPy's generators may change."""
    return [hashlib.sha256(struct.pack(">II", seed, draw)).digest() for draw in range(count)]


def _at_even_steps(vectors: Vectors, count: int) -> Vectors:
    return vectors[[step * len(vectors) // count for step in range(count)]]


def _detail(vectors: Vectors) -> NDArray[np.int32]:
    """Return 16 times each vector's total absolute deviation from its mean."""
    deviations = 16 * vectors
    deviations -= vectors.sum(axis=1, keepdims=True, dtype=np.int16)
    return np.asarray(np.abs(deviations, out=deviations).sum(axis=1, dtype=np.int32))
