"""All that one of LVGL's files holds."""

from __future__ import annotations

import codecs
import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...errors import VqeError, naming
from . import fonts, pictures
from .c_definitions import Definition, elements
from .c_expressions import DefinedElsewhere
from .c_preprocessor import to_text, without_comments
from .fonts import LvglFont
from .pictures import Picture
from .source import VERSIONS, Config, Source

MAX_FILE_BYTES = 1 << 28
SOURCE_SUFFIXES = (".c", ".cc", ".cpp", ".cxx", ".h", ".hpp")

_TYPE = r"lv_(?:img_dsc|image_dsc|font)_t\b"
_DESCRIPTOR = re.compile(_TYPE + r"[\w\s\[\]]{1,200}(?:\(\([^;={}]{0,200}\)\)[\w\s]{0,200})?=\s*\{")
# How the converters begin an array. A file that is cut short there has lost its descriptor.
_CONVERTED_ARRAY = re.compile(
    r"LV_ATTRIBUTE_(?:MEM_ALIGN|LARGE_CONST|IMG_|IMAGE_)[\w \t]{1,300}\[\]\s*=\s*\{"
)
_OPEN_ARRAY = re.compile(r"\]\s*=\s*\{")
_GLYPHS = re.compile(r"\blv_font_fmt_txt_glyph_dsc_t\s+\w+\[\]")
_NO_CONFIG = Config()


@dataclass
class Assets:
    pictures: list[Picture] = field(default_factory=list)
    fonts: list[LvglFont] = field(default_factory=list)
    versions: tuple[int, ...] = VERSIONS  # Those of LVGL under which any of it is compiled.
    others: list[str] = field(default_factory=list)  # The names of all else that it defines.
    public_arrays: list[str] = field(default_factory=list)  # Parts of the assets that are not static.
    choices: list[str] = field(default_factory=list)  # Macros from outside that would select other code.
    unread: list[str] = field(default_factory=list)  # Why descriptors are among `others`.


def holds_assets(path: str | os.PathLike[str]) -> bool:
    """Whether a source seems to define a picture or a font, or a .bin file begins as a picture does."""
    suffix = Path(path).suffix.lower()
    if suffix == ".bin":
        return pictures.bin_header(_read(path, pictures.LONGEST_HEADER)) is not None
    return suffix in SOURCE_SUFFIXES and has_descriptor(_read(path, MAX_FILE_BYTES))


def has_descriptor(data: bytes) -> bool:
    text = to_text(data)
    if not re.search(_TYPE + "|LV_ATTRIBUTE_|lv_font_fmt_txt", text) and text.count("{") <= text.count("}"):
        return False
    code = without_comments(text)
    ends_in_array = _OPEN_ARRAY.search(code, code.rfind("}") + 1)
    return bool(
        _DESCRIPTOR.search(code) or _CONVERTED_ARRAY.search(code) or _GLYPHS.search(code) or ends_in_array
    )


def is_text(start: bytes) -> bool:
    is_utf16 = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return is_utf16 or not re.search(rb"[\0-\x08\x0e-\x19]", start[:256])


def is_bin(start: bytes, length: int, *, has_suffix: bool) -> bool:
    """Whether a file is a picture of LVGL's. Its name must vouch for one of LVGL 8 with a wrong length."""
    if pictures.is_whole_bin(start, length):
        return True
    # A source may begin with a tab or a line feed, which are also the numbers of colour formats.
    found = None if is_text(start) else pictures.bin_header(start)
    return found is not None and (has_suffix or found[0].version == 9)


def read_assets(path: str | os.PathLike[str], config: Config = _NO_CONFIG) -> Assets:
    data = _read(path, MAX_FILE_BYTES + 1)
    with naming(os.fspath(path)):
        return parse_assets(data, config)


def parse_assets(data: bytes, config: Config = _NO_CONFIG) -> Assets:
    """`data` is a .bin file or C."""
    check_length(data)
    if is_bin(data, len(data), has_suffix=True) and (found := pictures.bin_header(data)):
        header, skipped = found
        return Assets([pictures.from_bin(header, data, skipped, config)])
    return _from_source(Source(data, config))


def check_length(data: bytes) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise VqeError(f"it is larger than the limit of {MAX_FILE_BYTES:,} bytes")


def _read(path: str | os.PathLike[str], most: int) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(min(most, os.fstat(file.fileno()).st_size or most))
    except OSError as error:
        raise VqeError(f"cannot read {os.fspath(path)}: {error.strerror}") from error


def _from_source(source: Source) -> Assets:
    assets = Assets(versions=source.versions, choices=sorted(source.choices))
    descriptors = set()
    for definition in source.definitions:
        if not definition.type_among((*pictures.TYPES, fonts.TYPE)):
            continue
        try:
            with naming(definition.name):
                _add(assets, definition, source)
        except DefinedElsewhere as error:
            assets.unread.append(str(error))
        else:
            descriptors |= set() if definition.lengths else {definition.name}
    for each in source.definitions:
        if each.name not in source.used and each.name not in descriptors:
            assets.others.append(each.name)
        elif each.name in source.used and not each.is_static:
            assets.public_arrays.append(each.name)
    return assets


def _add(assets: Assets, definition: Definition, source: Source) -> None:
    if definition.type_among([fonts.TYPE]):
        assets.fonts.append(fonts.from_descriptor(definition, source))
        return
    for place, initializer in enumerate(
        elements(definition.initializer) if definition.lengths else [definition.initializer]
    ):
        picture = pictures.from_descriptor(definition, initializer, source)
        symbol = f"{definition.name}[{place}]" if definition.lengths else definition.name
        assets.pictures.append(replace(picture, symbol=symbol))
