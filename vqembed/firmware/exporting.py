"""`export`: pictures, their tables and the decoder, as one folder of C."""

from __future__ import annotations

import functools
import operator
import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .. import codec
from ..bitstream import builtin, font_format
from ..bitstream.builtin import CodebookSource
from ..bitstream.header import Alpha, Color, Header
from ..display.panel import PixelFormat, find_format
from ..errors import VqeError, naming
from ..files import StrPath
from ..fonts import font_info
from ..schemes import DEFAULT_SCHEME
from . import fonts as font_code
from . import generate, sdks, sources
from . import lvgl as lvgl_port
from .bundle import Bundle, BundledFont, Cost
from .folder import write_folder
from .generate import Picture
from .lvgl_raw import RawPicture
from .needs import needs_of_file, needs_of_lvgl_files, open_picture, with_options
from .options import DEFAULT_NAME, ExportOptions
from .schemes.decoder import Feature, Needs

SECTION_WITHOUT_PICTURES = (
    "the section is for pictures, and an export of tables only has none; "
    "to place the tables, define VQE_TABLE_ATTRIBUTE when you compile"
)

NamedFiles = Mapping[str, codec.Data] | Iterable[tuple[str, codec.Data]]

_FIRST_LINK_BYTES = 16
_NO_COST = Cost(0, 0, 0, 0, 0, 0, 0)
UNCOMPRESSED = "uncompressed"  # In place of a scheme.


@dataclass(frozen=True)
class ExportedPicture:
    name: str
    symbol: str  # The name of its C array.
    width: int
    height: int
    file_bytes: int
    # Uncompressed, in the pixel format or else in gray8 or RGB565. Where the picture has alpha and the
    # format has none, each pixel takes a byte more.
    raw_bytes: int
    scheme: str = DEFAULT_SCHEME
    frames: int = 1


@dataclass(frozen=True)
class FontSummary:
    name: str
    symbol: str
    glyphs: int
    line_height: int
    file_bytes: int
    raw_bytes: int  # In LVGL's format.


@dataclass(frozen=True)
class Export:
    """What `export` wrote."""

    folder: Path
    files: tuple[str, ...]  # Below the folder.
    pictures: tuple[ExportedPicture, ...]
    picture_bytes: int  # 0 when only tables were exported.
    table_bytes: int
    raw_bytes: int
    fonts: tuple[FontSummary, ...] = ()
    font_bytes: int = 0
    cost: Cost = _NO_COST


def export(
    pictures: NamedFiles,
    folder: StrPath,
    *,
    codebook: CodebookSource | None = None,
    name: str = DEFAULT_NAME,
    optimize: str = "speed",
    layout: str = "flat",
    section: str | None = None,
    tables_only: bool = False,
    keep_all: bool = False,
    pixel_format: str | None = None,
    lvgl: bool = False,
    lean: bool = False,
    files: StrPath | None = None,
) -> Export:
    """Write `.vqe` and `.vqf` files, given by name, as a folder of C sources that compiles as it is.

    `name` starts every C name and names the generated files. `section` is a linker section for the pictures.
    `tables_only` leaves out the pictures' bytes, for a program that reads them at run time. `keep_all`
    keeps the code for colour, alpha and restarts even if no picture here needs it. `codebook` serves the
    pictures that were made with it, and built-in tables serve the others. `pixel_format` names the panel,
    for the raw sizes. `lvgl` adds an image decoder for LVGL and a descriptor for each picture. LVGL may be
    given files too, so it implies `keep_all`, and brings `exact`, `msvq` and the player of animations.
    `lean` leaves out all of that which these pictures do not need in LVGL. `files` is a folder that gets
    the files as they are, in place of arrays.
    """
    given = None if codebook is None else builtin.as_codebook(codebook)
    options = ExportOptions(
        given,
        name,
        optimize,
        layout,
        section,
        tables_only or files is not None,
        keep_all,
        pixel_format,
        lvgl,
        lean,
    )
    if options.tables_only and section is not None:
        warnings.warn(SECTION_WITHOUT_PICTURES, stacklevel=2)
    pairs = _pairs(pictures)
    fonts = [_open_font(label, data) for label, data in pairs if _is_font(data)]
    opened = [open_named(label, data, options) for label, data in pairs if not _is_font(data)]
    return write_bundle(
        placed(Bundle(options, opened, fonts=fonts), as_files=files is not None), folder, files
    )


def placed(bundle: Bundle, *, as_files: bool) -> Bundle:
    """Take the arrays out of an export of tables only, and name the files that stand for them."""
    if not bundle.options.tables_only:
        return bundle
    taken: dict[str, str] = {}

    def path_of(name: str, suffix: str) -> str | None:
        path = name + suffix
        if as_files and (re.search(r"[\\:\0\r\n]", name) or {"", ".", ".."} & set(name.split("/"))):
            raise VqeError(f"{name!r} cannot name a file below the folder of assets")
        if as_files and path.casefold() in taken:  # Many file systems ignore case.
            raise VqeError(f"{taken[path.casefold()]} and {name} would both be written to {path}")
        taken[path.casefold()] = name
        return path if as_files else None

    return replace(
        bundle,
        pictures=[
            replace(each, has_array=False, path=path_of(each.name, ".vqe")) for each in bundle.pictures
        ],
        fonts=[replace(each, has_array=False, path=path_of(each.name, ".vqf")) for each in bundle.fonts],
    )


def picture_of_screen(needs: Needs, options: ExportOptions) -> Picture:
    """Return what gives an export the code and the size macros for pictures that come at run time."""
    has_color = not needs.options  # The papers' schemes store gray alone.
    raw_bytes = _raw_size(needs.width, needs.height, has_color, has_color, options.pixel_format)
    return Picture("screen", "", b"", with_options([needs], options), raw_bytes=raw_bytes, has_array=False)


def write_bundle(bundle: Bundle, folder: StrPath, files: StrPath | None = None) -> Export:
    """`files` is the folder for the assets."""
    if not os.fspath(folder) or (files is not None and not os.fspath(files)):
        raise VqeError("the folder's name is empty")
    bundle = _with_symbols(bundle)
    options, pictures, name = bundle.options, bundle.pictures, bundle.options.name
    extra = needs_of_lvgl_files(generate.all_needs(pictures), options) if pictures else []
    texts = _c_files(bundle, extra)
    if options.layout == "arduino":
        texts = sdks.arduino_layout(
            name, texts, lvgl=options.lvgl, with_data=bool(generate.with_arrays(pictures))
        )
    else:
        texts = sdks.flat_layout(name, texts, lvgl=options.lvgl, includes=bundle.more_texts)
    texts |= bundle.more_texts
    write_folder(Path(folder), texts, None if files is None else (Path(files), bundle.assets))

    tables = [*generate.table_definitions(name, pictures), *lvgl_port.extra_tables(name, extra)]
    summaries = (*map(_summary, pictures), *map(_raw_summary, bundle.raw))
    return Export(
        folder=Path(folder),
        files=tuple(sorted(texts)),
        pictures=summaries,
        picture_bytes=bundle.picture_bytes,
        table_bytes=_FIRST_LINK_BYTES * bool(pictures) + sum(table.size for table in tables),
        raw_bytes=sum(picture.raw_bytes for picture in summaries),
        fonts=tuple(map(_font_summary, bundle.fonts)),
        font_bytes=bundle.font_bytes,
        cost=bundle.cost,
    )


def _with_symbols(bundle: Bundle) -> Bundle:
    prefix, unnamed = bundle.options.name, [font for font in bundle.fonts if not font.code.symbol]
    images: list[Picture | RawPicture] = [*bundle.pictures, *bundle.raw]
    reserved = [each.descriptor.symbol for each in images if each.descriptor]
    if bundle.fonts:
        reserved += [
            f"{prefix}_font_tables",
            f"{prefix}_glyph_size",
            *(font.code.symbol for font in bundle.fonts),
        ]
    names = [*(each.name for each in images), *(font.name for font in unnamed)]
    symbols = iter(generate.choose_symbols(prefix, names, reserved))
    return replace(
        bundle,
        pictures=[replace(each, symbol=next(symbols)) for each in bundle.pictures],
        raw=[replace(each, symbol=next(symbols)) for each in bundle.raw],
        fonts=[
            replace(each, code=replace(each.code, symbol=each.code.symbol or next(symbols)))
            for each in bundle.fonts
        ],
    )


def _c_files(bundle: Bundle, extra: Sequence[Needs]) -> dict[str, str]:
    options, pictures, name = bundle.options, bundle.pictures, bundle.options.name
    needs = [*generate.all_needs(pictures), *extra]
    config, includes = _config(needs), [f"{name}_fonts.h"] if bundle.fonts else []
    texts = _decoder_files(needs) | {
        "vqe_config.h": generate.config_header(pictures, config),
        f"{name}.h": generate.pictures_header(name, pictures, options.section, *includes),
        f"{name}.c": generate.pictures_source(name, pictures),
        f"{name}_tables.h": generate.tables_header(name, pictures, config),
    }
    if bundle.fonts:
        fonts = [font.code for font in bundle.fonts if font.has_array]
        texts |= font_code.decoder_files(lvgl=options.lvgl)
        texts |= font_code.font_files(
            name, fonts, lvgl=options.lvgl, loaded_tables=bundle.font_tables, section=options.section
        )
    if options.lvgl:
        texts |= lvgl_port.c_files(
            name, pictures, bundle.raw, extra, bundle.checks, with_files=bundle.reads_files
        )
    return texts


def _pairs(pictures: NamedFiles) -> list[tuple[str, codec.Data]]:
    pairs = list(pictures.items() if isinstance(pictures, Mapping) else pictures)
    if not pairs:
        raise VqeError("there are no pictures to export")
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise VqeError("give the .vqe files by name, as in {'logo': data}")
    for label, _ in pairs:
        if not isinstance(label, str):
            raise VqeError(f"a picture's name must be text, not {type(label).__name__}")
    return pairs


def _is_font(data: object) -> bool:
    return isinstance(data, bytes | bytearray | memoryview) and font_format.has_magic(bytes(data[:4]))


def _open_font(label: str, data: codec.Data) -> BundledFont:
    with naming(label):
        return BundledFont.of_file(label, bytes(data))


def open_named(label: str, data: codec.Data, options: ExportOptions) -> Picture:
    """Check a .vqe file. Its symbol is chosen when it is written."""
    try:
        header, tables = open_picture(data, options.codebook)
        if not options.tables_only:  # Better to find damage now than on the device.
            for _ in codec.each_frame(data, codebook=tables):
                pass
    except VqeError as error:
        raise VqeError(f"{label}: {error}") from error
    needs, frames = with_options(needs_of_file(data, options.codebook), options), codec.info(data).frames
    return Picture(label, "", bytes(data), needs, frames, raw_size(header, options.pixel_format) * frames)


def _config(needs: Sequence[Needs]) -> Feature:
    return functools.reduce(operator.or_, (each.features for each in needs), Feature(0))


def _decoder_files(needs: Sequence[Needs]) -> dict[str, str]:
    texts = {header: sources.public_header(header) for header in sources.PUBLIC_HEADERS}
    if needs:
        texts["vqe.c"] = sources.core_source()
    for scheme in {each.scheme for each in needs}:
        texts[f"vqe_{scheme}.c"] = sources.scheme_source(scheme)
    return texts


def _summary(picture: Picture) -> ExportedPicture:
    own = picture.own
    sizes = own.width, own.height, len(picture.data), picture.raw_bytes
    return ExportedPicture(picture.name, picture.symbol, *sizes, own.scheme, picture.frames)


def _raw_summary(picture: RawPicture) -> ExportedPicture:
    return ExportedPicture(
        picture.name, picture.symbol, *picture.size, picture.raw_bytes, picture.raw_bytes, UNCOMPRESSED
    )


def _font_summary(font: BundledFont) -> FontSummary:
    facts = font_info(font.code.data)
    return FontSummary(
        font.name, font.code.symbol, facts.glyphs, facts.line_height, facts.file_bytes, font.raw_bytes
    )


def raw_size(header: Header, panel: str | PixelFormat | None) -> int:
    """Return the bytes of one frame's uncompressed pixels. See `ExportedPicture.raw_bytes`."""
    has_color, has_alpha = header.color is not Color.GRAY, header.alpha is Alpha.CODED
    return _raw_size(header.width, header.height, has_color, has_alpha, panel)


def _raw_size(
    width: int, height: int, has_color: bool, has_alpha: bool, panel: str | PixelFormat | None
) -> int:
    if not isinstance(panel, PixelFormat):
        panel = find_format(panel or ("rgb565" if has_color else "gray8"))
    return panel.size(width, height) + (has_alpha and not panel.has_alpha) * width * height
