"""Reading a font from whatever holds one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import files
from ..bitstream import font_format as vqf
from ..errors import VqeError
from ..files import StrPath
from ..options import Option
from ..readers import lvgl, outline_fonts
from ..readers.font import Font, Glyph, Kerning
from .characters import Characters, code_point, in_characters, in_ranges, in_text_file, name_characters
from .decoder import decode_font
from .limits import check_font, check_glyph

FontSource = StrPath | bytes | Font | Mapping[Any, Glyph | ArrayLike]

SUFFIXES = (".vqf", ".ttf", ".otf", ".ttc", ".otc", ".woff")

SIZE = Option("size", int, "The pixels of an em, for a TTF or OTF file.", limits=(1, 1000))
BITS = Option("bits", int, "The bits of a pixel: 1, 2, 3, 4 or 8.", 4)
FACE = Option("face", int, "The number of a face in a collection.", 0, limits=(0, 0xFFFF))
KERNING = Option("kerning", bool, "Keep the kerning.", True)
TABLES = Option(
    "tables",
    str,
    "Built-in coding tables, the font's own, or the smaller file.",
    "auto",
    ("auto", "builtin", "own"),
)

_ASCII = range(0x20, 0x7F)
_MAX_SOURCE_BYTES = 1 << 28


@dataclass(frozen=True)
class FontOptions:
    """`encode_font` describes them."""

    size: int | None = None
    bits: int | None = None
    characters: Characters | None = None
    ranges: str | None = None
    text_files: StrPath | Iterable[StrPath] | None = None
    kerning: bool = KERNING.default
    symbol: str | None = None
    face: int | None = None
    tables: str = TABLES.default

    def __post_init__(self) -> None:
        for option in (SIZE, BITS, FACE):
            if getattr(self, option.name) is not None:
                option.check(getattr(self, option.name))
        KERNING.check(self.kerning)
        TABLES.check(self.tables)
        if self.bits not in (None, *vqf.DEPTHS):
            raise VqeError(f"bits must be 1, 2, 3, 4 or 8, not {self.bits}")
        paths = [self.text_files] if isinstance(self.text_files, str | os.PathLike) else self.text_files
        paths = tuple(paths) if isinstance(paths, Iterable) else paths
        if paths is not None and not (
            isinstance(paths, tuple) and all(isinstance(path, str | os.PathLike) for path in paths)
        ):
            raise VqeError(f"text_files must be paths, not {self.text_files!r}")
        object.__setattr__(self, "text_files", paths)

    @property
    def text_paths(self) -> tuple[StrPath, ...]:
        return self.text_files if isinstance(self.text_files, tuple) else ()

    def wanted(self) -> set[int] | None:
        """Return the code points that are asked for, or None if that is left open."""
        if self.characters is None and self.ranges is None and self.text_files is None:
            return None
        return set().union(
            () if self.characters is None else in_characters(self.characters),
            () if self.ranges is None else in_ranges(self.ranges),
            *map(in_text_file, self.text_paths),
        )


FONT_OPTIONS = tuple(field.name for field in fields(FontOptions))


def is_font_file(start: bytes) -> bool:
    """Whether a file that starts so is a `.vqf` file, or has outlines. An LVGL source is neither."""
    return vqf.has_magic(start) or outline_fonts.has_signature(start)


def is_font(path: Path) -> bool:
    """By its name. A C source does not count."""
    return path.suffix.lower() in SUFFIXES


def read_font(source: FontSource, options: FontOptions, notify: Callable[[str], object]) -> Font:
    wanted = options.wanted()
    if isinstance(source, str | os.PathLike):
        data = files.read_bytes(source, _MAX_SOURCE_BYTES)
        try:
            font = _from_bytes(data, options, wanted, notify)
        except VqeError as error:
            raise VqeError(f"{os.fspath(source)}: {error}") from error
    elif isinstance(source, bytes | bytearray | memoryview):
        font = _from_bytes(bytes(source), options, wanted, notify)
    else:
        _refuse(options, "glyphs from Python", "size", "face", "symbol")
        font = source if isinstance(source, Font) else _from_glyphs(source, options.bits)
        check_font(font)
    if options.bits not in (None, font.bits):
        raise VqeError(f"bits is {options.bits}, but the font has {font.bits}, and is kept without loss")

    if wanted is not None:
        glyphs = {character: glyph for character, glyph in font.glyphs.items() if character in wanted}
        if not glyphs:
            raise VqeError(f"the font has none of the characters {name_characters(wanted)}".strip())
        if missing := wanted - glyphs.keys():
            notify(f"the font lacks {len(missing):,} of the characters: {name_characters(missing)}")
        font = replace(font, glyphs=glyphs)
    return font if options.kerning else replace(font, kerning=Kerning())


def _from_bytes(
    data: bytes, options: FontOptions, wanted: set[int] | None, notify: Callable[[str], object]
) -> Font:
    if vqf.has_magic(data):
        _refuse(options, "a .vqf file", "size", "face", "symbol")
        return decode_font(data)
    if outline_fonts.has_signature(data):
        _refuse(options, "a TTF or OTF file", "symbol")
        if options.size is None:
            raise VqeError("a TTF or OTF file needs a size")
        characters = _ASCII if wanted is None else wanted
        font = outline_fonts.render(
            data, options.size, options.bits or BITS.default, characters, options.face or 0
        )
        if wanted is None and not font.glyphs:
            raise VqeError("the font has no ASCII: choose its characters or ranges")
        if wanted is None and (missing := set(_ASCII) - font.glyphs.keys()):
            notify(f"the font lacks {len(missing)} characters of ASCII: {name_characters(missing)}")
        return font

    assets = lvgl.parse_assets(data) if b"lv_font_t" in data.replace(b"\0", b"") else lvgl.Assets()
    by_symbol = {each.symbol: each for each in assets.fonts}
    if not by_symbol:
        raise VqeError(
            "; ".join(assets.unread) or "not a TTF, OTF or .vqf file, nor the C source of an LVGL font"
        )
    _refuse(options, "an LVGL font", "size", "face")
    if options.symbol not in by_symbol and (options.symbol is not None or len(by_symbol) > 1):
        raise VqeError(f"symbol must name one of its fonts: {', '.join(by_symbol)}")
    chosen = by_symbol[options.symbol] if options.symbol else assets.fonts[0]
    if chosen.fallback:
        notify(f"a .vqf file does not hold the fallback, which is {chosen.fallback}")
    return chosen.font


def _from_glyphs(source: object, bits: int | None) -> Font:
    """A bare bitmap stands on the baseline, and the pen moves on by its width."""
    if not isinstance(source, Mapping):
        raise VqeError(f"expected a path, bytes, a Font or a mapping of glyphs, not {type(source).__name__}")
    if bits is None:
        raise VqeError("glyph bitmaps need bits")
    glyphs = {}
    for character, glyph in source.items():
        if not isinstance(glyph, Glyph):
            try:
                bitmap = np.asarray(glyph)
            except ValueError as error:
                raise VqeError(f"the rows of the bitmap of {character!r} differ in length") from error
            glyph = Glyph(bitmap, 16 * bitmap.shape[-1] if bitmap.ndim else 0)
        check_glyph(repr(character), glyph, bits)
        glyphs[code_point(character)] = glyph
    return Font.around(glyphs, bits)


def _refuse(options: FontOptions, kind: str, *names: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise VqeError(f"{name} does not apply to {kind}")
