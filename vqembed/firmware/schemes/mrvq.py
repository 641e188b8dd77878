"""`mrvq` in an export: each residual as bytes above its lowest value, and the improved form's codes."""

from __future__ import annotations

import numpy as np

from ...schemes.papers.mrvq import settle_options
from ..ctext import c_array, c_struct
from . import blocks
from .decoder import Decoder, Needs


def describe(needs: Needs) -> Decoder:
    codebook = needs.tables
    options = dict(needs.options)
    prefix, form = (
        blocks.prefix(codebook),
        blocks.c_name(settle_options(options["form"], options.get("threshold"))[0]),
    )
    residuals = codebook.arrays["codewords"]
    lowest, highest = residuals.min(axis=1), residuals.max(axis=1)
    codewords, book = blocks.codewords(codebook, (residuals - lowest[:, None]).astype(np.uint8))
    extremes = c_array(f"{prefix}_extremes", np.column_stack([-lowest, highest]).astype(np.uint8))
    codes = [
        blocks.code(f"{prefix}_{kind}_code", codebook.arrays[f"{kind}_lengths"])
        for kind in (("index", "mean") if form == "improved" else ())
    ]
    code_names = [code.name for code in codes] or ["NULL", "NULL"]
    tables = c_struct("vqe_mrvq_tables", f"{prefix}_{form}", book, extremes.name, *code_names, size=20)
    definitions, work_size = (
        (codewords, extremes, *codes, tables),
        blocks.unit_and(1 + blocks.columns(needs)),
    )
    return Decoder(f"vqe_mrvq_{form}", definitions, tables.name, blocks.UNIT, work_size)
