"""The C tables that the schemes of 4x4 blocks share. Their layouts are in vqe_blocks.h and vqe_code.h."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...bitstream import huffman
from ...bitstream.codebook import Codebook
from ..ctext import Definition, c_array
from .decoder import Needs

UNIT = (64, 4)
UNIT_PIXELS = 256

_QUICK_BITS = 8


def prefix(codebook: Codebook) -> str:
    return f"vqe_{codebook.kind}_{codebook.id:08x}"


def columns(needs: Needs) -> int:
    return (needs.width + 3) // 4


def unit_and(extra_bytes: int) -> int:
    return UNIT_PIXELS + (extra_bytes + 3) // 4 * 4


def row_size(needs: Needs) -> int:
    """Return the work area that vqe_row_size asks for in C."""
    return unit_and(2 * (columns(needs) + 3))


def codewords(codebook: Codebook, values: NDArray[np.uint8]) -> tuple[Definition, tuple[str, int, int]]:
    """Return the array of codewords, and the fields of its `vqe_codebook`."""
    array = c_array(f"{prefix(codebook)}_codewords", values, aligned=True)
    return array, (array.name, len(values), (len(values) - 1).bit_length())


def code(name: str, lengths: huffman.Lengths) -> Definition:
    quick = huffman.lookup_table(lengths, _QUICK_BITS)
    long_counts = np.bincount(lengths, minlength=huffman.MAX_LENGTH + 1)[_QUICK_BITS + 1 :]
    long_symbols = huffman.symbols_by_word(lengths)[np.count_nonzero(lengths <= _QUICK_BITS) :]
    first_long = 2 * np.count_nonzero(quick)
    return c_array(name, np.concatenate([quick, [first_long], long_counts, long_symbols]).astype(np.uint16))


def c_name(name: str) -> str:
    return name.replace("-", "_")
