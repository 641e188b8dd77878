"""`vq` in an export: only the code and the tables of the picture's index coder."""

from __future__ import annotations

import numpy as np

from ...bitstream.codebook import Codebook
from ...schemes.papers.vq import Settings
from ..ctext import Definition, c_array, c_struct
from . import blocks
from .decoder import Decoder, Needs


def describe(needs: Needs) -> Decoder:
    codebook = needs.tables
    options, prefix = dict(needs.options), blocks.prefix(codebook)
    settings = Settings.from_options(
        options["index_coder"], options.get("counter_bits"), options.get("search_radius")
    )
    coder = settings.index_coder
    scheme = f"vqe_vq_{blocks.c_name(coder)}"
    codewords, book = blocks.codewords(codebook, codebook.arrays["codewords"])
    arrays: tuple[Definition, ...] = ()
    if coder == "huffman":
        arrays = (blocks.code(f"{prefix}_index_code", codebook.arrays["index_lengths"]),)
        tables = c_struct("vqe_vq_huffman_tables", f"{prefix}_huffman", book, arrays[0].name, size=12)
    elif coder.startswith("pipca"):
        scheme += f"_{settings.counter_bits}"
        arrays, lengths = _patterns(codebook, settings)
        name = f"{prefix}_{blocks.c_name(coder)}_{settings.counter_bits}"
        tables = c_struct("vqe_vq_pipca_tables", name, book, [each.name for each in arrays], lengths, size=20)
    else:
        tables = c_struct("vqe_codebook", f"{prefix}_codebook", *book, size=8)
    definitions, work_size = (codewords, *arrays, tables), _work_size(needs, settings)
    return Decoder(scheme, definitions, tables.name, blocks.UNIT, work_size)


def _patterns(codebook: Codebook, settings: Settings) -> tuple[tuple[Definition, ...], list[int]]:
    """Return the left and upper tables, cut to what the counter can reach, and the bytes in their rows."""
    reach = 2**settings.counter_bits
    # M2 passes over up to two neighbours, and in the upper table over the left one's candidates too.
    needed = (reach, reach) if settings.index_coder == "pipca-m1" else (2 + reach, 2 + 2 * reach)
    arrays, lengths = [], []
    for name, length in zip(("left_patterns", "upper_patterns"), needed, strict=True):
        rows = codebook.arrays[name][:, :length]
        stored = np.ascontiguousarray(rows, "<u2" if len(rows) > 256 else "u1").view("u1")
        arrays.append(c_array(f"{blocks.prefix(codebook)}_{name}_{rows.shape[1]}", stored))
        lengths.append(stored.shape[1])
    return tuple(arrays), lengths


def _work_size(needs: Needs, settings: Settings) -> int:
    if settings.index_coder in ("fixed", "huffman"):
        return blocks.UNIT_PIXELS
    if not settings.search_radius:
        return blocks.row_size(needs)
    # As vqe_nearby_size.
    margin = settings.search_radius + 1
    rows = margin + (settings.index_coder == "ctas-isoc")
    return blocks.unit_and(2 * (rows * (blocks.columns(needs) + margin) + margin))
