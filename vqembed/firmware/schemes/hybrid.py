"""`hybrid` in an export: the codewords, the two-way transformation, and the codes of the picture's form."""

from __future__ import annotations

import numpy as np

from ...schemes.papers.hybrid import FORMS, transformations
from ..ctext import c_array, c_struct
from . import blocks
from .decoder import Decoder, Needs


def describe(needs: Needs) -> Decoder:
    codebook = needs.tables
    number = FORMS.index(dict(needs.options)["form"])
    prefix, form = blocks.prefix(codebook), blocks.c_name(FORMS[number])
    values = codebook.arrays["codewords"]
    codewords, book = blocks.codewords(codebook, values)
    indices, means = transformations(values)
    as_index = c_array(f"{prefix}_as_index", np.append(indices, len(values) // 2).astype(np.uint16))
    as_mean = c_array(f"{prefix}_as_mean", np.append(means, 128).astype(np.uint8))
    codes = [
        blocks.code(f"{prefix}_{form}_{kind}_code", codebook.arrays[f"hybrid_{kind}_lengths"][number - 1])
        for kind in (("index", "mean") if number else ())
    ]
    code_names = [code.name for code in codes] or ["NULL", "NULL"]
    fields = (book, *code_names, as_index.name, as_mean.name)
    tables = c_struct("vqe_hybrid_tables", f"{prefix}_{form}", *fields, size=24)
    definitions = (codewords, as_index, as_mean, *codes, tables)
    work_size = blocks.unit_and(2 * (1 + blocks.columns(needs)))
    return Decoder(f"vqe_hybrid_{form}", definitions, tables.name, blocks.UNIT, work_size)
