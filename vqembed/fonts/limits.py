"""What a font must keep to for a `.vqf` file to hold it."""

from __future__ import annotations

import numbers
from collections.abc import Mapping

import numpy as np

from ..bitstream import font_format as vqf
from ..errors import VqeError
from ..readers.font import SUBPIXEL_LAYOUTS, Font, Glyph, Kerning

LINE_METRICS = (
    "line_height",
    "baseline",
    "cap_height",
    "x_height",
    "underline_position",
    "underline_thickness",
)

_MAX_OFFSET = 2047


def check_font(font: Font) -> None:
    if font.bits not in vqf.DEPTHS or isinstance(font.bits, bool | float):
        raise VqeError(f"bits must be 1, 2, 3, 4 or 8, not {font.bits!r}")
    if font.subpixels not in SUBPIXEL_LAYOUTS:
        raise VqeError(f"subpixels must be one of {', '.join(SUBPIXEL_LAYOUTS)}, not {font.subpixels!r}")
    for name in LINE_METRICS:
        _check_number(name, getattr(font, name), -0x8000, 0x7FFF)
    if not isinstance(font.glyphs, Mapping):
        raise VqeError(f"glyphs must map code points to glyphs, and is a {type(font.glyphs).__name__}")
    _check_number("the number of glyphs", len(font.glyphs), 1, vqf.MAX_GLYPHS)
    for character, glyph in font.glyphs.items():
        _check_number("a code point", character, 0, vqf.MAX_CHARACTER)
        check_glyph(f"U+{character:04X}", glyph, font.bits)
    pixels = sum(np.size(glyph.bitmap) for glyph in font.glyphs.values())
    _check_number("the pixels of all glyphs", pixels, 0, vqf.MAX_PIXELS)

    kerning = font.kerning
    if not isinstance(kerning, Kerning) or np.ndim(kerning.values) != 2:
        raise VqeError("kerning must be a Kerning with a table of values, as from Kerning.from_pairs")
    _check_numbers("the kerning", kerning.values, -0x8000, 0x7FFF)
    for places, count in zip([kerning.rows, kerning.columns], np.shape(kerning.values), strict=True):
        _check_numbers("a kerning row or column", list(places.values()), 0, count - 1)


def check_glyph(name: str, glyph: Glyph, bits: int) -> None:
    if not isinstance(glyph, Glyph):
        raise VqeError(f"{name} must be a Glyph, not {type(glyph).__name__}")
    if not isinstance(glyph.bitmap, np.ndarray) or glyph.bitmap.ndim != 2:
        raise VqeError(f"the bitmap of {name} must be an array of rows and columns")
    _check_number(f"the longer side of {name}", max(glyph.bitmap.shape), 0, vqf.MAX_SIDE)
    _check_numbers(f"a pixel of {name}", glyph.bitmap, 0, (1 << bits) - 1)
    _check_number(f"the advance of {name}", glyph.advance, 0, 0xFFFF)
    for offset in (glyph.left, glyph.bottom):
        _check_number(f"the offset of {name}", offset, -_MAX_OFFSET, _MAX_OFFSET)


def _check_numbers(name: str, values: object, least: int, most: int) -> None:
    array = np.asarray(values)
    if array.size:
        if array.dtype.kind not in "biu":
            raise VqeError(f"{name} must be an integer, not {array.dtype}")
        _check_number(name, int(array.min()), least, most)
        _check_number(name, int(array.max()), least, most)


def _check_number(name: str, value: object, least: int, most: int) -> None:
    if not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise VqeError(f"{name} must be an integer from {least:,} to {most:,}, not {value!r}")
