"""`export`: pictures, their tables and the decoder, as one folder of C."""

from __future__ import annotations

import functools
import operator
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .. import codec
from ..bitstream import builtin
from ..bitstream.builtin import CodebookSource
from ..bitstream.header import Alpha, Color, Header
from ..display.panel import PixelFormat, find_format
from ..errors import VqeError
from ..files import StrPath
from ..schemes import DEFAULT_SCHEME
from . import generate, sdks, sources
from . import lvgl as lvgl_port
from .folder import write_folder
from .generate import Picture
from .needs import needs_of_file, needs_of_lvgl_files, open_picture, with_options
from .options import DEFAULT_NAME, ExportOptions
from .schemes.decoder import Feature, Needs

SECTION_WITHOUT_PICTURES = (
    "the section is for pictures, and an export of tables only has none; "
    "to place the tables, define VQE_TABLE_ATTRIBUTE when you compile"
)

NamedFiles = Mapping[str, codec.Data] | Iterable[tuple[str, codec.Data]]

_FIRST_LINK_BYTES = 16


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
class Export:
    """What `export` wrote. The decoder's code comes on top of the bytes here: `verify` measures it."""

    folder: Path
    files: tuple[str, ...]  # Below the folder.
    pictures: tuple[ExportedPicture, ...]
    picture_bytes: int  # 0 when only tables were exported.
    table_bytes: int
    raw_bytes: int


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
) -> Export:
    """Write `.vqe` files, given by name, as a folder of C sources that compiles as it is.

    `name` starts every C name and names the generated files. `section` is a linker section for the pictures.
    `tables_only` leaves out the pictures' bytes, for a program that reads them at run time. `keep_all`
    keeps the code for colour, alpha and restarts even if no picture here needs it. `codebook` serves the
    pictures that were made with it, and built-in tables serve the others. `pixel_format` names the panel,
    for the raw sizes. `lvgl` adds an image decoder for LVGL and a descriptor for each picture. LVGL may be
    given files too, so it implies `keep_all`, and brings `exact`, `msvq` and the player of animations.
    `lean` leaves out all of that which these pictures do not need in LVGL.
    """
    given = None if codebook is None else builtin.as_codebook(codebook)
    options = ExportOptions(
        given, name, optimize, layout, section, tables_only, keep_all, pixel_format, lvgl, lean
    )
    if tables_only and section is not None:
        warnings.warn(SECTION_WITHOUT_PICTURES, stacklevel=2)
    return write_pictures(pictures_of_files(pictures, options), folder, options)


def pictures_of_files(files: NamedFiles, options: ExportOptions) -> list[Picture]:
    """Check the files. Their symbols are chosen when they are written."""
    return [_open_named(label, data, options) for label, data in _pairs(files)]


def picture_of_screen(needs: Needs, options: ExportOptions) -> Picture:
    """Return what gives an export the code and the size macros for pictures that come at run time."""
    has_color = not needs.options  # The papers' schemes store gray alone.
    raw_bytes = _raw_size(needs.width, needs.height, has_color, has_color, options.pixel_format)
    return Picture("screen", "", b"", with_options([needs], options), raw_bytes=raw_bytes)


def write_pictures(pictures: Sequence[Picture], folder: StrPath, options: ExportOptions) -> Export:
    if not os.fspath(folder):
        raise VqeError("the folder's name is empty")
    name, with_data = options.name, not options.tables_only
    symbols = generate.choose_symbols(name, [picture.name for picture in pictures])
    pictures = [replace(picture, symbol=symbol) for picture, symbol in zip(pictures, symbols, strict=True)]
    extra = needs_of_lvgl_files(generate.all_needs(pictures), options)
    needs = [*generate.all_needs(pictures), *extra]
    texts = _decoder_files(needs) | _own_files(name, pictures, _config(needs), with_data, options.section)
    if options.lvgl:
        texts |= lvgl_port.c_files(
            name, pictures, extra, with_data=with_data, with_files=not (options.lean and with_data)
        )
    if options.layout == "arduino":
        texts = sdks.arduino_layout(name, texts, lvgl=options.lvgl, with_data=with_data)
    else:
        texts = sdks.flat_layout(name, texts, lvgl=options.lvgl)
    write_folder(Path(folder), texts)

    tables = [*generate.table_definitions(name, pictures), *lvgl_port.extra_tables(name, extra)]
    return Export(
        folder=Path(folder),
        files=tuple(sorted(texts)),
        pictures=tuple(map(_summary, pictures)),
        picture_bytes=sum(len(picture.data) for picture in pictures) * with_data,
        table_bytes=_FIRST_LINK_BYTES + sum(table.size for table in tables),
        raw_bytes=sum(picture.raw_bytes for picture in pictures),
    )


def _pairs(pictures: NamedFiles) -> list[tuple[str, codec.Data]]:
    pairs = list(pictures.items() if isinstance(pictures, Mapping) else pictures)
    if not pairs:
        raise VqeError("there are no pictures to export")
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise VqeError("give the .vqe files by name, as in {'logo': data}")
    return pairs


def _open_named(label: str, data: codec.Data, options: ExportOptions) -> Picture:
    if not isinstance(label, str):
        raise VqeError(f"a picture's name must be text, not {type(label).__name__}")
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
    return functools.reduce(operator.or_, (each.features for each in needs))


def _decoder_files(needs: Sequence[Needs]) -> dict[str, str]:
    texts = {header: sources.public_header(header) for header in sources.PUBLIC_HEADERS}
    texts["vqe.c"] = sources.core_source()
    for scheme in {each.scheme for each in needs}:
        texts[f"vqe_{scheme}.c"] = sources.scheme_source(scheme)
    return texts


def _own_files(
    name: str, pictures: Sequence[Picture], config: Feature, with_data: bool, section: str | None
) -> dict[str, str]:
    return {
        "vqe_config.h": generate.config_header(pictures, config),
        f"{name}.h": generate.pictures_header(name, pictures, with_data=with_data, section=section),
        f"{name}.c": generate.pictures_source(name, pictures, with_data=with_data),
        f"{name}_tables.h": generate.tables_header(name, pictures, config),
    }


def _summary(picture: Picture) -> ExportedPicture:
    own = picture.own
    sizes = own.width, own.height, len(picture.data), picture.raw_bytes
    return ExportedPicture(picture.name, picture.symbol, *sizes, own.scheme, picture.frames)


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
