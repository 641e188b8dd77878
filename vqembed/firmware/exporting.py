"""`export`: pictures, their tables and the decoder, as one folder of C."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from .. import codec
from ..animation.player import open_animation
from ..bitstream import builtin, exact_format
from ..bitstream.animation_format import Coding
from ..bitstream.builtin import CodebookSource
from ..bitstream.codebook import Codebook
from ..bitstream.container import unpack
from ..bitstream.header import Alpha, Color, Header
from ..display.panel import PixelFormat, find_format
from ..errors import VqeError
from ..files import StrPath
from ..options import Option
from ..schemes import DEFAULT_SCHEME, auto
from . import generate, sdks, sources
from . import lvgl as lvgl_port
from .folder import write_folder
from .generate import Picture
from .schemes import describe
from .schemes.decoder import Feature

DEFAULT_NAME = "pictures"
OPTIMIZE = Option("optimize", str, "What the decoder is built for.", "speed", ("speed", "size"))
LAYOUT = Option("layout", str, "How the folder is arranged.", "flat", ("flat", "arduino"))

SECTION_WITHOUT_PICTURES = (
    "the section is for pictures, and an export of tables only has none; "
    "to place the tables, define VQE_TABLE_ATTRIBUTE when you compile"
)

NamedFiles = Mapping[str, codec.Data] | Iterable[tuple[str, codec.Data]]

# NAME.h must not hide a header that the decoder, or nearly any program, includes.
_SYSTEM_HEADERS = "arduino|assert|ctype|errno|features|limits|math|std(arg|bool|def|int|io|lib)|strings?|time"
_CHAIN_HEAD_SIZE = 16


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
) -> Export:
    """Write `.vqe` files, given by name, as a folder of C sources that compiles as it is.

    `name` starts every C name and names the generated files. `section` is a linker section for the pictures.
    `tables_only` leaves out the pictures' bytes, for a program that reads them at run time. `keep_all`
    keeps the code for colour, alpha and restarts even if no picture here needs it. `codebook` serves the
    pictures that were made with it, and built-in tables serve the others. `pixel_format` names the panel,
    for the raw sizes. `lvgl` adds an image decoder for LVGL and a descriptor for each picture. LVGL may be
    given files too, so it implies `keep_all`, and brings `exact`, `msvq` and the player of animations.
    """
    check_names(name, section, lvgl=lvgl)
    if not os.fspath(folder):
        raise VqeError("the folder's name is empty")
    small, layout = OPTIMIZE.check(optimize) == "size", LAYOUT.check(layout)
    panel = None if pixel_format is None else find_format(pixel_format)
    if tables_only and section is not None:
        warnings.warn(SECTION_WITHOUT_PICTURES, stacklevel=2)
    named = _pairs(pictures)
    given = None if codebook is None else builtin.as_codebook(codebook)
    opened = [_open_named(label, data, given, check_payload=not tables_only) for label, data in named]

    symbols = generate.choose_symbols(name, [label for label, _ in named])
    described = [
        Picture(label, symbol, bytes(data), header, describe(header, tables, small))
        for (label, data), symbol, (header, tables) in zip(named, symbols, opened, strict=True)
    ]
    described = [
        _with_patches(picture, given, small=small, keep_all=keep_all or lvgl) for picture in described
    ]
    extra = lvgl_port.stand_ins(described, small=small) if lvgl else []
    needed = [*generate.with_parts(described), *extra]
    config = _config(needed, small=small, keep_all=keep_all or lvgl)
    texts = _decoder_files(needed) | _own_files(name, described, config, not tables_only, section)
    if lvgl:
        texts |= lvgl_port.c_files(name, described, extra, with_data=not tables_only)
    if layout == "arduino":
        texts = sdks.arduino_layout(name, texts, lvgl=lvgl, with_data=not tables_only)
    else:
        texts = sdks.flat_layout(name, texts, lvgl=lvgl)
    write_folder(Path(folder), texts)

    tables = [*generate.table_definitions(name, described), *lvgl_port.extra_tables(name, extra)]
    exported = tuple(_summary(picture, panel) for picture in described)
    return Export(
        folder=Path(folder),
        files=tuple(sorted(texts)),
        pictures=exported,
        picture_bytes=0 if tables_only else sum(picture.file_bytes for picture in exported),
        table_bytes=_CHAIN_HEAD_SIZE + sum(table.size for table in tables),
        raw_bytes=sum(picture.raw_bytes for picture in exported),
    )


def check_names(name: str, section: str | None, *, lvgl: bool = False) -> None:
    """Refuse text that cannot be written into C as it is."""
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name):
        raise VqeError(f"the name {name!r} must be ASCII letters, digits and single underscores between them")
    if re.fullmatch(f"vqe(_.*)?|{_SYSTEM_HEADERS}", name.lower()):
        raise VqeError(f"the name {name!r} would clash with a header of the decoder or the C library")
    if lvgl and re.fullmatch("lv(gl)?(_.*)?", name.lower()):
        raise VqeError(f"the name {name!r} would clash with LVGL's own names")
    if section is not None and not (isinstance(section, str) and re.fullmatch(r"[A-Za-z0-9_.$,]+", section)):
        raise VqeError(f"the section {section!r} must be a name such as .external_flash")


def open_picture(data: codec.Data, given: Codebook | None) -> tuple[Header, Codebook | None]:
    """Check a file, and return its header and its tables: the given ones, or else built-in ones."""
    header, _ = unpack(data)
    if header.is_animation:
        open_animation(data, given)
        return header, given  # It finds its own among these and the built-in ones.
    if given is not None and given.id != header.tables_id:
        try:
            return header, codec.prepare_decoding(data, None)[2]
        except VqeError:
            pass  # The error below names both codebooks.
    return header, codec.prepare_decoding(data, given)[2]


def _pairs(pictures: NamedFiles) -> list[tuple[str, codec.Data]]:
    pairs = list(pictures.items() if isinstance(pictures, Mapping) else pictures)
    if not pairs:
        raise VqeError("there are no pictures to export")
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise VqeError("give the .vqe files by name, as in {'logo': data}")
    return pairs


def _open_named(
    label: str, data: codec.Data, given: Codebook | None, *, check_payload: bool
) -> tuple[Header, Codebook | None]:
    if not isinstance(label, str):
        raise VqeError(f"a picture's name must be text, not {type(label).__name__}")
    try:
        header, tables = open_picture(data, given)
        if check_payload:  # Better to find damage now than on the device.
            for _ in codec.each_frame(data, codebook=tables):
                pass
        return header, tables
    except VqeError as error:
        raise VqeError(f"{label}: {error}") from error


def _with_patches(picture: Picture, given: Codebook | None, *, small: bool, keep_all: bool) -> Picture:
    """With `keep_all`, an animation brings both schemes, since another file may need the other."""
    if not picture.header.is_animation:
        return picture
    canvas, contents, codebooks = open_animation(picture.data, given)
    parts = []
    for coding in sorted((set(Coding) if keep_all else contents.codings) - {Coding.SAME_HEAD}):
        scheme = "exact" if coding.is_exact else "msvq"
        tables = codebooks.get(scheme) or auto.tables_for(scheme, given)
        settings = exact_format.Settings(0, is_direct=True, spare_bytes=0).pack() * (
            coding is Coding.DIRECT_HEAD
        )
        color = canvas.color if coding.is_exact else coding.color
        header = replace(canvas, scheme=scheme, tables_id=tables.id, settings=settings, color=color)
        parts.append(Picture(picture.name, "", b"", header, describe(header, tables, small)))
    return replace(picture, frames=len(contents.frames), parts=tuple(parts))


def _config(pictures: list[Picture], *, small: bool, keep_all: bool) -> Feature:
    """Return the switches that these pictures need, or with `keep_all` any pictures of their schemes."""
    config = Feature.SMALL if small else Feature(0)
    for picture in pictures:
        header = picture.header
        kinds = picture.decoder.all_kinds if keep_all else picture.decoder.kind
        config |= kinds
        if Feature.PLANAR in kinds and (keep_all or header.color is not Color.GRAY):
            config |= Feature.COLOR
        if keep_all or header.alpha is Alpha.CODED:
            config |= Feature.ALPHA
        if keep_all or header.restart_rows:
            config |= Feature.RESTARTS
    return config


def _decoder_files(pictures: list[Picture]) -> dict[str, str]:
    texts = {header: sources.public_header(header) for header in sources.PUBLIC_HEADERS}
    texts["vqe.c"] = sources.core_source()
    for scheme in {picture.header.scheme for picture in pictures}:
        texts[f"vqe_{scheme}.c"] = sources.scheme_source(scheme)
    return texts


def _own_files(
    name: str, pictures: list[Picture], config: Feature, with_data: bool, section: str | None
) -> dict[str, str]:
    return {
        "vqe_config.h": generate.config_header(pictures, config),
        f"{name}.h": generate.pictures_header(name, pictures, with_data=with_data, section=section),
        f"{name}.c": generate.pictures_source(name, pictures, with_data=with_data),
        f"{name}_tables.h": generate.tables_header(name, pictures, config),
    }


def _summary(picture: Picture, panel: PixelFormat | None) -> ExportedPicture:
    header = picture.header
    raw_bytes = raw_size(header, panel) * picture.frames
    return ExportedPicture(
        picture.name,
        picture.symbol,
        header.width,
        header.height,
        len(picture.data),
        raw_bytes,
        header.scheme,
        picture.frames,
    )


def raw_size(header: Header, panel: PixelFormat | None) -> int:
    """Return those of one frame. See `ExportedPicture.raw_bytes`."""
    panel = panel or find_format("gray8" if header.color is Color.GRAY else "rgb565")
    needs_alpha_bytes = header.alpha is Alpha.CODED and len(panel.depths) < 4
    return panel.size(header.width, header.height) + needs_alpha_bytes * header.width * header.height
