"""Checks that several kinds of codebook share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import VqeError
from .. import huffman

Arrays = Mapping[str, NDArray[Any]]


def require(condition: object, problem: str) -> None:
    if not condition:
        raise VqeError(f"invalid codebook: {problem}")


def require_arrays(arrays: Arrays, layout: Mapping[str, tuple[str, tuple[int | None, ...]]]) -> None:
    """Require exactly the arrays of `layout`, which gives each one's type and shape. None is any length."""
    require(set(arrays) == set(layout), f"it must hold the arrays {', '.join(sorted(layout))}")
    for name, (dtype, shape) in layout.items():
        array = arrays[name]
        require(isinstance(array, np.ndarray) and array.dtype == dtype, f"{name} must be an array of {dtype}")
        fits = array.ndim == len(shape) and all(
            wanted in (None, actual) for wanted, actual in zip(shape, array.shape, strict=True)
        )
        require(fits, f"{name} cannot have the shape {array.shape}")


def require_code(name: str, lengths: NDArray[np.uint8], max_length: int = huffman.MAX_LENGTH) -> None:
    """Require a complete Huffman code with a word for every symbol, so that any bits decode."""
    require(
        lengths.min() >= 1 and lengths.max() <= max_length and huffman.is_complete(lengths),
        f"{name} is not a complete Huffman code of 1 to {max_length} bits",
    )
