"""The tables of `msvq`: shapes for 8×8 and 4×4 blocks, and the lengths of its Huffman codes."""

from __future__ import annotations

from ..msvq_format import CODES, MAX_CODE_LENGTH, MAX_SHAPES, SHAPE_NORMS, SHAPE_RANGE
from .rules import Arrays, require, require_arrays, require_code


def check(arrays: Arrays) -> None:
    shapes = {f"shapes_{size}": ("int8", (None, size, size)) for size in SHAPE_NORMS}
    codes = {name: ("uint8", shape) for name, shape in CODES.items()}
    require_arrays(arrays, {**shapes, **codes})

    lowest, highest = SHAPE_RANGE
    for name in shapes:
        require(1 <= len(arrays[name]) <= MAX_SHAPES, f"{name} must hold 1 to {MAX_SHAPES} shapes")
        in_range = lowest <= arrays[name].min() and arrays[name].max() <= highest
        require(in_range, f"the values of {name} must be from {lowest} to {highest}")
    for name in codes:
        for lengths in arrays[name]:
            require_code(name, lengths, MAX_CODE_LENGTH)
