"""A bitmap font in memory: what the font readers return, `encode_font` takes and `decode_font` gives back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

SUBPIXEL_LAYOUTS = ("none", "horizontal", "vertical", "both")  # In the order of LVGL's lv_font_subpx_t.


@dataclass(frozen=True, eq=False)
class Glyph:
    """A character's bitmap, and its place beside the pen, which stands on the baseline."""

    bitmap: NDArray[np.uint8]  # Rows × columns, from 0 (clear) to 2^bits − 1 (covered). It may be empty.
    advance: int  # How far the pen moves on, in sixteenths of a pixel.
    left: int = 0  # Pixels from the pen to the bitmap's left edge.
    bottom: int = 0  # Pixels from the baseline up to the bitmap's bottom edge.

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Glyph)
            and (self.advance, self.left, self.bottom) == (other.advance, other.left, other.bottom)
            and np.array_equal(self.bitmap, other.bitmap)
        )


@dataclass(frozen=True, eq=False)
class Kerning:
    """Sixteenths of a pixel that are added to a character's advance, by the character that follows it."""

    rows: Mapping[int, int] = field(default_factory=dict)  # A left character's row of `values`.
    columns: Mapping[int, int] = field(default_factory=dict)  # A right character's column.
    values: NDArray[np.int32] = field(default_factory=lambda: np.zeros((0, 0), np.int32))

    @classmethod
    def from_pairs(cls, pairs: Mapping[tuple[int, int], int]) -> Kerning:
        rows = {left: row for row, left in enumerate(sorted({left for left, _ in pairs}))}
        columns = {right: column for column, right in enumerate(sorted({right for _, right in pairs}))}
        values = np.zeros((len(rows), len(columns)), np.int32)
        for (left, right), value in pairs.items():
            values[rows[left], columns[right]] = value
        return cls(rows, columns, values)

    def between(self, left: int, right: int) -> int:
        if left in self.rows and right in self.columns:
            return int(self.values[self.rows[left], self.columns[right]])
        return 0

    def pairs(self) -> dict[tuple[int, int], int]:
        """Return every pair of characters whose kerning is not 0."""
        pairs = ((left, right) for left in self.rows for right in self.columns)
        return {pair: value for pair in pairs if (value := self.between(*pair))}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Kerning) and self.pairs() == other.pairs()


@dataclass(frozen=True)
class Font:
    """Glyphs by their Unicode code points, and the metrics of a line in pixels."""

    glyphs: Mapping[int, Glyph] = field(repr=False)
    bits: int  # Of a pixel: 1, 2, 3, 4 or 8.
    line_height: int
    baseline: int = 0  # From the bottom of the line up to the baseline.
    underline_position: int = 0  # From the baseline up to the top of the underline, so mostly negative.
    underline_thickness: int = 0
    kerning: Kerning = field(default_factory=Kerning, repr=False)
    subpixels: str = "none"  # One of SUBPIXEL_LAYOUTS: the direction in which a pixel has three values.
    cap_height: int = 0  # This and x_height are 0 where they are not known.
    x_height: int = 0

    @classmethod
    def around(cls, glyphs: Mapping[int, Glyph], bits: int) -> Font:
        """Return a font whose line is just high enough for all of these glyphs."""
        top = max((glyph.bottom + len(glyph.bitmap) for glyph in glyphs.values()), default=0)
        bottom = min((glyph.bottom for glyph in glyphs.values()), default=0)
        return cls(glyphs, bits, line_height=top - bottom, baseline=-bottom)
