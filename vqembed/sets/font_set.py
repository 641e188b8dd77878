"""The fonts of a set: finding them among its inputs, and encoding them together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..bitstream import font_format
from ..errors import naming
from ..firmware.bundle import BundledFont
from ..fonts import FontOptions, pack_font, pack_fonts, read_font
from ..fonts.sources import is_font, is_font_file
from ..readers import font, lvgl
from .inputs import Input
from .runner import Runner


@dataclass(frozen=True, eq=False)
class FontEntry:
    label: str  # Its C name is made from this.
    input: Input
    options: FontOptions

    @property
    def name(self) -> str:
        return self.input.name


def split_fonts(inputs: Sequence[Input], options: FontOptions) -> tuple[list[Input], list[FontEntry]]:
    """Return the inputs that may hold pictures, and the fonts. Symbols name those that share a source."""
    pictures, fonts = [], []
    for item in inputs:
        label, assets = item.relative.with_suffix("").as_posix(), _assets_with_fonts(item)
        is_font_itself = is_font(item.relative) or is_font_file(item.start())
        symbols = [each.symbol for each in assets.fonts]
        if len(symbols) + len(assets.pictures) > 1 and not options.symbol:
            fonts += [FontEntry(each, item, replace(options, symbol=each)) for each in symbols]
        elif is_font_itself or options.symbol in symbols or (symbols and not assets.pictures):
            fonts.append(FontEntry(label, item, options))
        if (assets.pictures and options.symbol not in symbols) or not (symbols or is_font_itself):
            pictures.append(item)
    return pictures, fonts


def _assets_with_fonts(item: Input) -> lvgl.Assets:
    if item.piped is None and item.relative.suffix.lower() not in lvgl.SOURCE_SUFFIXES:
        return lvgl.Assets()
    with naming(item.name):
        data = item.read_bytes()
        return lvgl.parse_assets(data) if b"lv_font_t" in data.replace(b"\0", b"") else lvgl.Assets()


def encode_fonts(entries: Sequence[FontEntry], runner: Runner, *, as_files: bool) -> list[BundledFont]:
    """Fonts in arrays may share coding tables that are fitted to them. A file must do without those."""

    def read(entry: FontEntry) -> font.Font | bytes:
        data, options = entry.input.read_bytes(), entry.options
        with naming(entry.name):
            found = read_font(data, options, lambda text: runner.notice(f"{entry.name}: {text}"))
            if font_format.has_magic(data) and options == FontOptions():
                return data
            return pack_font(found, options.tables) if as_files or options.tables != "auto" else found

    found = runner.each("Reading fonts", read, entries) if entries else []
    open_fonts = [each for each in found if isinstance(each, font.Font)]
    packed = iter(runner.once("Encoding fonts", lambda show: pack_fonts(open_fonts)) if open_fonts else ())
    files = [each if isinstance(each, bytes) else next(packed) for each in found]
    return [BundledFont.of_file(entry.label, data) for entry, data in zip(entries, files, strict=True)]
