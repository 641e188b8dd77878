"""The Linde-Buzo-Gray algorithm: k-means, and its start by splitting."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core import search

Vectors = NDArray[np.int16]

# K-means stops when a round gains no more than one part in this many of the distortion.
PRECISION = 1000
# Splitting only finds a start, so it stops sooner, and looks at about this many vectors for each codeword.
SPLITTING_PRECISION = 50
SPLITTING_SAMPLE = 64
# After this many rounds the centroids stay, and only unused codewords move. Each such move lowers the
# distortion, so the loop ends even under L1, whose centroids need not settle.
MAX_ROUNDS = 200


class Cells(NamedTuple):
    """Codewords in order of their sums, and a tally of the vectors that are nearest each."""

    codewords: Vectors
    counts: NDArray[np.int64]
    sums: NDArray[np.int64]
    distortions: NDArray[np.int64]
    farthest: NDArray[np.int64]

    def worst_first(self) -> NDArray[np.intp]:
        return np.argsort(-self.distortions, kind="stable")


def refine(
    vectors: Vectors,
    codewords: Vectors,
    l1: bool,
    progress: Callable[[float], None],
    precision: int = PRECISION,
) -> Cells:
    """Run k-means until it settles and every codeword that can be of use is in use."""
    cells = _assign(vectors, codewords, l1)
    for rounds in count(1):
        before = int(cells.distortions.sum())
        moved = _centroids(cells) if rounds <= MAX_ROUNDS else cells.codewords.copy()
        _replace_unused(moved, cells, vectors)
        cells = _assign(vectors, moved, l1)
        after = int(cells.distortions.sum())
        if (before - after) * precision <= after and (after == 0 or cells.counts.all()):
            break
        progress(rounds / (rounds + 10))  # The number of rounds is not known ahead.
    return cells


def split(vectors: Vectors, size: int, l1: bool, progress: Callable[[float], None]) -> Vectors:
    """Grow a codebook from one codeword, by splitting the worse half of its cells and refining it."""
    sample = np.ascontiguousarray(vectors[:: max(len(vectors) // (SPLITTING_SAMPLE * size), 1)])
    codewords = sample[:1]
    while len(codewords) < size:
        cells = refine(sample, codewords, l1, lambda done: None, SPLITTING_PRECISION)
        parents = cells.worst_first()[: min((len(codewords) + 1) // 2, size - len(codewords))]
        # Each new codeword starts one level from its parent, toward the vector that the parent fits worst.
        steps = np.sign(sample[cells.farthest[parents]] - cells.codewords[parents])
        codewords = np.concatenate([cells.codewords, cells.codewords[parents] + steps])
        progress(len(codewords) / size)
    return codewords


def rounded_mean(sums: NDArray[np.int64], counts: NDArray[np.int64] | int) -> Vectors:
    return ((2 * sums + counts) // (2 * counts)).astype(np.int16)


def _assign(vectors: Vectors, codewords: Vectors, l1: bool) -> Cells:
    ordered = codewords[np.argsort(codewords.sum(axis=1), kind="stable")]
    return Cells(ordered, *search.Search(ordered, l1=l1).tally(vectors))


def _centroids(cells: Cells) -> Vectors:
    return rounded_mean(cells.sums, np.maximum(cells.counts, 1)[:, None])


def _replace_unused(codewords: Vectors, cells: Cells, vectors: Vectors) -> None:
    """Give each unused codeword the farthest vector of one of the worst cells, or else the first vector."""
    unused = np.flatnonzero(cells.counts == 0)
    donors = cells.worst_first()[: min(len(unused), np.count_nonzero(cells.distortions))]
    codewords[unused] = vectors[0]
    codewords[unused[: len(donors)]] = vectors[cells.farthest[donors]]
