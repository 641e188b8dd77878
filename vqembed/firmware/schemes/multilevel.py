"""`multilevel` in an export: code alone, since the picture carries its codebook."""

from __future__ import annotations

from ...container import Header
from ...schemes.multilevel import Settings
from . import blocks
from .decoder import Config, Decoder

_SOURCES = ("vqe_multilevel.c", "vqe_blocks.c", "vqe_fixed.c", "vqe_soc4.c", "vqe_row.c")


def describe(header: Header, codebook: None, config: Config) -> Decoder:
    settings = Settings.from_header(header)
    scheme, work_size = f"vqe_multilevel_{settings.index_coder}", blocks.row_size(header) + 16 * settings.size
    return Decoder(_SOURCES, "vqe_multilevel.h", scheme, (), None, blocks.UNIT, work_size)
