"""`multilevel` in an export: code alone, since the picture carries its codebook."""

from __future__ import annotations

from ...bitstream.header import Header
from ...schemes.papers.multilevel import Settings
from . import blocks
from .decoder import Decoder


def describe(header: Header, codebook: None, small: bool) -> Decoder:
    settings = Settings.from_header(header)
    scheme, work_size = f"vqe_multilevel_{settings.index_coder}", blocks.row_size(header) + 16 * settings.size
    return Decoder(scheme, (), None, blocks.UNIT, work_size)
