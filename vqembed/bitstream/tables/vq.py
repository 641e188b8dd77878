"""The codebook of `vq` and `hybrid`."""

from __future__ import annotations

import numpy as np

from .rules import Arrays, require, require_arrays, require_code

MIN_SIZE, MAX_SIZE = 16, 1024  # In codewords.
MAX_COUNTER_BITS = 4
HYBRID_CODES = 4  # One for each form but PM-0.


def pattern_length(size: int) -> int:
    """Return how many followers a pattern table lists: enough for two neighbours and two full searches."""
    return min(size - 1, 2 + 2 * 2**MAX_COUNTER_BITS)


def checked_size(arrays: Arrays) -> int:
    """Return the number of codewords, if there are enough, in order of their sums."""
    codewords = np.asarray(arrays.get("codewords"))
    require(codewords.ndim == 2 and codewords.dtype.kind in "iu", "it needs an array of codewords")
    require(MIN_SIZE <= len(codewords) <= MAX_SIZE, f"it must hold {MIN_SIZE} to {MAX_SIZE} codewords")
    sums = codewords.sum(axis=1)
    require((sums[:-1] <= sums[1:]).all(), "its codewords must be in order of their sums")
    return len(codewords)


def check(arrays: Arrays) -> None:
    size = checked_size(arrays)
    require_arrays(
        arrays,
        {
            "codewords": ("uint8", (size, 16)),
            "index_lengths": ("uint8", (size,)),
            "hybrid_index_lengths": ("uint8", (HYBRID_CODES, size)),
            "hybrid_mean_lengths": ("uint8", (HYBRID_CODES, 256)),
            "left_patterns": ("uint16", (size, pattern_length(size))),
            "upper_patterns": ("uint16", (size, pattern_length(size))),
        },
    )
    for name in ("index_lengths", "hybrid_index_lengths", "hybrid_mean_lengths"):
        for lengths in np.atleast_2d(arrays[name]):
            require_code(name, lengths)
    for name in ("left_patterns", "upper_patterns"):
        require(arrays[name].max() < size, f"{name} names a codeword that does not exist")
        with_own_index = np.sort(np.column_stack([np.arange(size), arrays[name]]))
        require(np.diff(with_own_index).all(), f"a row of {name} repeats an index or holds its own")
