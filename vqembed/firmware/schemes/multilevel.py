"""`multilevel` in an export: code alone, since the picture carries its codebook."""

from __future__ import annotations

from . import blocks
from .decoder import Decoder, Needs


def describe(needs: Needs) -> Decoder:
    options = dict(needs.options)
    scheme, work_size = (
        f"vqe_multilevel_{options['index_coder']}",
        blocks.row_size(needs) + 16 * options["size"],
    )
    return Decoder(scheme, (), None, blocks.UNIT, work_size)
