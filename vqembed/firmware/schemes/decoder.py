"""What a scheme's `describe` returns."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Flag, auto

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


@dataclass(frozen=True)
class Decoder:
    """The C code and tables that decode one picture."""

    scheme: str  # The name of the `struct vqe_scheme`.
    definitions: tuple[Definition, ...]
    data: str | None  # The definition that `vqe_tables.data` points to.
    unit: tuple[int, int]  # Width and height. A whole row is (the picture's width, 1).
    work_size: int  # What the scheme's `work_size` returns for this picture.
    kind: Feature = Feature.PLANAR  # Of this picture's pixels: PLANAR, INDEXED, RGB or ANIMATION.
    all_kinds: Feature = Feature.PLANAR  # Those that any picture of the scheme may have.

    @property
    def strip_height(self) -> int:
        return self.unit[1] if self.kind is Feature.PLANAR else BAND_ROWS
