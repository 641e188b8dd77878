"""Drawing a font's text as a device would."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import VqeError
from ..readers.font import Font, Glyph
from .streams import Bytes

_MARGIN = 4
_MAX_PIXELS = 1 << 28
_LEVELS_OF_3_BITS = np.array([0, 36, 73, 109, 146, 182, 218, 255], np.uint8)  # LVGL 9's.


def coverage_of(glyph: Glyph, bits: int) -> Bytes:
    """Return the pixels from 0 to 255."""
    return _LEVELS_OF_3_BITS[glyph.bitmap] if bits == 3 else glyph.bitmap * np.uint8(255 // ((1 << bits) - 1))


def specimen(font: Font, text: str | None = None) -> Bytes:
    """Return gray pixels, black on white: of the text, or else of every glyph in a grid."""
    places = _grid(font) if text is None else _lines(font, text.splitlines())
    boxes = [(x + glyph.left, y - glyph.bottom - len(glyph.bitmap), glyph) for x, y, glyph in places]
    left = min((x for x, _, _ in boxes), default=0) - _MARGIN
    top = min((y for _, y, _ in boxes), default=0) - _MARGIN
    width = max((x + glyph.bitmap.shape[1] for x, _, glyph in boxes), default=0) + _MARGIN - left
    height = max((y + len(glyph.bitmap) for _, y, glyph in boxes), default=0) + _MARGIN - top
    if width * height > _MAX_PIXELS:
        raise VqeError(f"the specimen would be {width}x{height}: draw a short text")
    ink = np.zeros((height, width), np.uint8)
    for x, y, glyph in boxes:
        under = ink[y - top :, x - left :][: len(glyph.bitmap), : glyph.bitmap.shape[1]]
        np.maximum(under, coverage_of(glyph, font.bits), out=under)
    return ~ink


def _grid(font: Font) -> list[tuple[int, int, Glyph]]:
    """Return the pen's place for each glyph."""
    glyphs = list(font.glyphs.values())
    width = max(glyph.bitmap.shape[1] for glyph in glyphs) + _MARGIN
    height = max(glyph.bottom + len(glyph.bitmap) for glyph in glyphs) - min(glyph.bottom for glyph in glyphs)
    columns = 16 if len(glyphs) <= 512 else 64
    return [
        (place % columns * width - glyph.left, place // columns * (height + _MARGIN), glyph)
        for place, glyph in enumerate(glyphs)
    ]


def _lines(font: Font, lines: Sequence[str]) -> list[tuple[int, int, Glyph]]:
    """Each advance is rounded to whole pixels, as in LVGL. Missing characters are left out."""
    places = []
    for row, line in enumerate(lines):
        x, characters = 0, [code for code in map(ord, line) if code in font.glyphs]
        for character, following in zip(characters, [*characters[1:], -1], strict=False):
            places.append((x, row * font.line_height, font.glyphs[character]))
            x += font.glyphs[character].advance + font.kerning.between(character, following) + 8 >> 4
    return places
