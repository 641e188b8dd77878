"""Bitmap fonts as `.vqf` files.

sources    what `encode_font` takes: files, and glyphs from Python
limits     what a file can hold
encoder    the file's sections, and the choice of coding tables
training   fitting coding tables
streams    a glyph's pixels
decoder    `decode_font` and `font_info`
specimen   drawing text
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable

from ..files import StrPath
from .characters import Characters
from .decoder import FontInfo, decode_font, font_info
from .encoder import pack_font, pack_fonts
from .sources import FontOptions, FontSource, read_font

__all__ = [
    "FontInfo",
    "FontOptions",
    "decode_font",
    "encode_font",
    "font_info",
    "pack_font",
    "pack_fonts",
    "read_font",
]


def encode_font(
    source: FontSource,
    *,
    size: int | None = None,
    bits: int | None = None,
    characters: Characters | None = None,
    ranges: str | None = None,
    text_files: StrPath | Iterable[StrPath] | None = None,
    kerning: bool = True,
    symbol: str | None = None,
    face: int | None = None,
    tables: str = "auto",
) -> bytes:
    """Return a `.vqf` file that holds a font without loss.

    `source` is the path or the bytes of an LVGL font's C source, a TTF or OTF file or a `.vqf` file; or a
    `Font`; or a mapping from characters to `Glyph`s or bitmaps. Outlines are drawn with an em of `size`
    pixels at `bits` a pixel, which defaults to 4.

    The font is cut down to the `characters` (a text, or code points), the `ranges` (as in "0x20-0x7E,0xB0")
    and whatever the `text_files` use. With none of them, outlines give printable ASCII and others keep all.
    A warning names the characters that are missing.

    `symbol` picks one of a C source's fonts, and `face` one of a collection's. `tables` is "builtin" for the
    coding tables that all fonts of a depth share, "own" for tables in the file, or "auto" for the smaller.
    """
    options = FontOptions(size, bits, characters, ranges, text_files, kerning, symbol, face, tables)
    return pack_font(read_font(source, options, lambda text: warnings.warn(text, stacklevel=4)), tables)
