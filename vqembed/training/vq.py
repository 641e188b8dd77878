"""Training for `vq` and `hybrid`: the codewords, then the tables of every index coder and form."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import clustering
from .._core import blocks, search
from .._core import hybrid as hybrid_core
from ..bitstream import huffman
from ..bitstream.codebook import Codebook
from ..bitstream.header import check_size
from ..bitstream.tables.vq import HYBRID_CODES, pattern_length
from ..clustering import Vectors
from ..pixels import Pixels, to_gray
from ..schemes.papers import grid, hybrid
from .trainer import SEED, Progress, Trainer

OPTIONS = (clustering.SIZE, clustering.INIT, clustering.DISTANCE, SEED)

# The part of the work that designs the codewords. Counting symbols is the rest.
_DESIGN_SHARE = 0.95


def train(pictures: list[Pixels], progress: Progress, **options: Any) -> Codebook:
    grays = gray_pictures(pictures)
    codebook = with_tables(design(all_blocks(grays), progress, options).astype(np.uint8), grays)
    progress(1)
    return codebook


def with_tables(codewords: NDArray[np.uint8], grays: list[Pixels]) -> Codebook:
    """Return the codebook of these codewords, with codes and pattern tables fitted to the pictures."""
    size, nearest = len(codewords), search.Search(codewords)
    transformations = hybrid.transformations(codewords)

    index_counts = np.zeros(size, np.int64)
    left_pairs, upper_pairs = np.zeros((2, size, size), np.int64)
    hybrid_counts = np.zeros((HYBRID_CODES, size + 256), np.int64)
    for gray in grays:
        indices = grid.nearest_indices(gray, nearest)
        np.add.at(index_counts, indices, 1)
        np.add.at(left_pairs, (indices[:, :-1], indices[:, 1:]), 1)
        np.add.at(upper_pairs, (indices[:-1], indices[1:]), 1)
        choices = hybrid.choose(gray, codewords)
        for predictor, counts in enumerate(hybrid_counts):
            np.add.at(counts, hybrid_core.HybridCoder(*transformations, predictor).symbols(choices), 1)

    arrays: dict[str, NDArray[Any]] = {
        "codewords": codewords,
        "index_lengths": fitted_code(index_counts),
        "hybrid_index_lengths": np.array([fitted_code(counts[:size]) for counts in hybrid_counts]),
        "hybrid_mean_lengths": np.array([fitted_code(counts[size:]) for counts in hybrid_counts]),
        "left_patterns": principal_patterns(left_pairs, codewords),
        "upper_patterns": principal_patterns(upper_pairs, codewords),
    }
    return Codebook("vq", arrays)


def gray_pictures(pictures: list[Pixels]) -> list[Pixels]:
    for picture in pictures:
        check_size(picture.shape[1], picture.shape[0])
    return [to_gray(picture) for picture in pictures]


def all_blocks(grays: list[Pixels]) -> Vectors:
    return np.concatenate([blocks.cut(gray) for gray in grays])


def design(vectors: Vectors, progress: Progress, options: dict[str, Any]) -> Vectors:
    return clustering.design(vectors, progress=lambda done: progress(_DESIGN_SHARE * done), **options)


def fitted_code(counts: NDArray[np.int64]) -> huffman.Lengths:
    # Each symbol counts once more, so that a small training set does not give unseen ones the longest words.
    return huffman.code_lengths(counts + 1)


def principal_patterns(pair_counts: NDArray[np.int64], codewords: NDArray[np.uint8]) -> NDArray[np.uint16]:
    """Return the other indices that most often follow each index. Among equals, the nearest leads."""
    values = codewords.astype(np.int64)
    energies = (values * values).sum(axis=1)
    distances = energies[:, None] + energies - 2 * values @ values.T
    is_itself = np.eye(len(codewords), dtype=bool)
    ranking = np.lexsort((distances, -pair_counts, is_itself))
    return ranking[:, : pattern_length(len(codewords))].astype(np.uint16)


TRAINER = Trainer(OPTIONS, train)
