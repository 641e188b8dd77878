"""`exact` in an export: the pool of Huffman codes, as vqe_exact.h lays them out."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...bitstream import huffman
from ...bitstream.exact_format import MAX_CODE_LENGTH
from ..ctext import c_array, c_struct
from .decoder import BAND_ROWS, Decoder, Needs

_QUICK_BITS = 5
STATE_BYTES = 172


def describe(needs: Needs) -> Decoder:
    codebook = needs.tables
    prefix = f"exact_{codebook.id:08x}"
    codes = [
        c_array(f"{prefix}_code_{number}", _code_bytes(lengths))
        for number, lengths in enumerate(codebook.arrays["codes"])
    ]
    pointers, defaults = [*(code.name for code in codes), None], codebook.arrays["defaults"]
    size = 4 * len(pointers) + defaults.size
    tables = c_struct("vqe_exact_tables", f"{prefix}_tables", pointers, defaults.tolist(), size=size)
    return Decoder(
        "vqe_exact",
        (*codes, tables),
        tables.name,
        unit=(needs.width, 1),
        work_size=STATE_BYTES + needs.memory,
        strip_height=BAND_ROWS,
    )


def _code_bytes(all_lengths: NDArray[np.uint8]) -> NDArray[np.uint8]:
    symbols = np.flatnonzero(all_lengths)
    lengths = all_lengths[symbols]
    ranks, quick_lengths = np.divmod(huffman.lookup_table(lengths, _QUICK_BITS), 1 << huffman.LENGTH_BITS)
    counts = np.bincount(lengths, minlength=MAX_CODE_LENGTH + 1)[_QUICK_BITS + 1 :]
    long_symbols = symbols[huffman.symbols_by_word(lengths)[len(lengths) - counts.sum() :]]
    used = np.count_nonzero(quick_lengths)
    return np.array([*quick_lengths, *symbols[ranks], used, *counts, *long_symbols], np.uint8)
