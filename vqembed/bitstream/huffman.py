"""Canonical Huffman codes: from symbol counts to code lengths, and from lengths to tables.

A code is stored as its lengths alone. Words are given out in order of length, then of symbol.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

MAX_LENGTH = 15
LENGTH_BITS = 4  # A look-up entry is symbol << LENGTH_BITS | length.

Lengths = NDArray[np.uint8]


def code_lengths(counts: ArrayLike, max_length: int = MAX_LENGTH) -> Lengths:
    """Return the best lengths of at most `max_length` bits, by package-merge.

    Every symbol gets a word, seen or not, since other pictures will need it.
    """
    weights = np.asarray(counts, dtype=np.int64)
    order = np.argsort(weights, kind="stable")
    leaves = weights[order]

    # Each level merges the leaves with the pairs of the level before it.
    is_leaf_by_level = []
    packages = leaves[:0]
    for _ in range(max_length):
        items = np.concatenate([leaves, packages])
        ranking = np.argsort(items, kind="stable")
        is_leaf_by_level.append(ranking < len(leaves))
        packages = items[ranking][: len(items) // 2 * 2].reshape(-1, 2).sum(axis=1)

    # A symbol's length is the number of levels at which its leaf is among the items taken.
    lengths = np.zeros(len(leaves), np.uint8)
    taken = 2 * len(leaves) - 2
    for is_leaf in reversed(is_leaf_by_level):
        leaves_taken = int(is_leaf[:taken].sum())
        lengths[order[:leaves_taken]] += 1
        taken = 2 * (taken - leaves_taken)
    return lengths


def is_complete(lengths: Lengths) -> bool:
    """Whether every string of bits starts with exactly one word."""
    return int(_spans(lengths).sum()) == 1 << MAX_LENGTH


def symbols_by_word(lengths: Lengths) -> NDArray[np.intp]:
    return np.argsort(lengths, kind="stable")


def words_per_length(lengths: Lengths) -> NDArray[np.intp]:
    """Return how many words have 1 bit, 2 bits, and so on up to the longest."""
    return np.bincount(lengths)[1:]


def words(lengths: Lengths) -> NDArray[np.uint16]:
    """Return each symbol's word."""
    order = symbols_by_word(lengths)
    spans = _spans(lengths)[order]
    result = np.empty(len(lengths), np.uint16)
    result[order] = (np.cumsum(spans) - spans) // spans
    return result


def lookup_table(lengths: Lengths, bits: int) -> NDArray[np.uint16]:
    """Return the entry for each value of the next `bits` bits, or 0 where the word is longer than that."""
    table = np.zeros(1 << bits, np.uint16)
    short = symbols_by_word(lengths)[: np.count_nonzero(lengths <= bits)]
    entries = np.repeat(short << LENGTH_BITS | lengths[short], _spans(lengths[short], bits))
    table[: len(entries)] = entries
    return table


def _spans(lengths: Lengths, bits: int = MAX_LENGTH) -> NDArray[np.int64]:
    """Return how many strings of `bits` bits start with each word."""
    return np.left_shift(1, bits - lengths.astype(np.int64))
