"""`msvq` in an export: biased shapes, and Huffman codes as vqe_msvq.h lays them out."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...bitstream import huffman
from ...bitstream.msvq_format import (
    BLOCK_CODES,
    CODES,
    MAX_CODE_LENGTH,
    SHAPE_NORMS,
    SHAPE_RANGE,
    UNIT,
)
from ..ctext import c_array, c_struct
from .decoder import Decoder, Needs

_QUICK_BITS = 7


def describe(needs: Needs) -> Decoder:
    codebook, small = needs.tables, needs.is_small
    prefix = f"msvq_{codebook.id:08x}"
    codes = {
        name: [
            c_array(f"{prefix}_{name[:-1]}_{number}", _code_bytes(lengths, small))
            for number, lengths in enumerate(codebook.arrays[name])
        ]
        for name in CODES
    }
    shapes = {
        size: c_array(
            f"{prefix}_shapes_{size}",
            (codebook.arrays[f"shapes_{size}"] - SHAPE_RANGE[0]).astype(np.uint8),
            aligned=True,
        )
        for size in SHAPE_NORMS
    }

    def size_tables(depth: int) -> tuple[object, ...]:
        size = UNIT >> depth
        block_codes = [
            (codes["unit_codes"] + codes["block_codes"])[number].name for number in BLOCK_CODES[depth]
        ]
        offset_code = codes["offset_codes"][depth].name
        if size not in shapes:
            return block_codes, [None] * 4, offset_code, None, None
        stage_codes = [code.name for code in codes["stage_codes"][4 * (depth - 1) : 4 * depth]]
        return (
            block_codes,
            stage_codes,
            offset_code,
            shapes[size].name,
            f"{shapes[size].name} + {shapes[size].size}",
        )

    tables = c_struct("vqe_msvq_tables", f"{prefix}_tables", [size_tables(depth) for depth in range(3)])
    definitions = (*shapes.values(), *(code for kind in codes.values() for code in kind), tables)
    return Decoder(
        "vqe_msvq_small" if small else "vqe_msvq", definitions, tables.name, (UNIT, UNIT), needs.memory
    )


def _code_bytes(lengths: NDArray[np.uint8], small: bool) -> NDArray[np.uint8]:
    quick_bits = 0 if small else _QUICK_BITS
    entries = huffman.lookup_table(lengths, quick_bits)
    counts = np.bincount(lengths, minlength=MAX_CODE_LENGTH + 1)[quick_bits + 1 :]
    long_symbols = huffman.symbols_by_word(lengths)[len(lengths) - counts.sum() :]
    parts: list[ArrayLike] = [[np.count_nonzero(entries)], counts, long_symbols]
    if not small:
        listed = 1 + int(entries.max() >> huffman.LENGTH_BITS)
        lookup = np.where(entries, len(entries) + (entries >> huffman.LENGTH_BITS), listed)
        parts = [lookup, lengths[:listed], *parts]
    return np.concatenate(parts).astype(np.uint8)
