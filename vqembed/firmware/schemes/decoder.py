"""What a scheme's `describe` takes and returns."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Flag, auto
from typing import Any

from ...bitstream.codebook import Codebook
from ..ctext import Definition

BAND_ROWS = 16  # As in vqe_scheme.h.


class Feature(Flag):
    """The switches of vqe_config.h."""

    SMALL = auto()
    PLANAR = auto()
    INDEXED = auto()
    RGB = auto()
    COLOR = auto()  # YCoCg planes.
    ALPHA = auto()
    RESTARTS = auto()
    ANIMATION = auto()
    EFFECTS = auto()  # Blending, dithering and recolouring, which LVGL does by itself.


@dataclass(frozen=True)
class Needs:
    """What a picture, or any picture of some kind, asks of the C decoder."""

    scheme: str
    codebook: Codebook | None
    features: Feature
    width: int = 0
    height: int = 0
    memory: int = 0  # For exact, msvq and animations: the part of the work area that depends on the picture.
    options: tuple[tuple[str, Any], ...] = ()  # For the papers' schemes, whose options pick a decoder.

    @property
    def tables(self) -> Codebook:
        """The codebook of a scheme that always has one."""
        assert self.codebook is not None
        return self.codebook

    @property
    def codebook_id(self) -> int:
        return self.codebook.id if self.codebook else 0

    @property
    def is_small(self) -> bool:
        return Feature.SMALL in self.features


@dataclass(frozen=True)
class Decoder:
    """The C code and tables that meet one `Needs`."""

    scheme: str  # The name of the `struct vqe_scheme`.
    definitions: tuple[Definition, ...]
    data: str | None  # The definition that `vqe_tables.data` points to.
    unit: tuple[int, int]  # Width and height. A whole row is (the picture's width, 1).
    work_size: int  # What the scheme's `work_size` returns for this picture.
    strip_height: int | None = None  # None if a strip is one row of units.
