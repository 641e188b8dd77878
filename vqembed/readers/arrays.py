"""Pictures as firmware keeps them: LVGL's C sources and .bin files, plain C arrays, and raw pixels.

Each comes out as an ordinary picture file, so the other readers and the animations need not know of them.
"""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeVar

import numpy as np
from PIL import Image

from ..bitstream import container
from ..display.pixel_formats import find_format
from ..errors import VqeError, naming
from ..pixels import Pixels
from . import lvgl, signatures, svg
from .fitting import Fitting, Size
from .lvgl.assets import MAX_FILE_BYTES, check_length, has_descriptor, is_bin, is_text
from .lvgl.c_preprocessor import to_text
from .lvgl.source import USUAL_DEPTH, Source

_START_BYTES = 256
_MOST_NAMES_SHOWN = 8
_ARRAY = re.compile(r"\][\w\s()]{0,200}=\s*\{")
_READ_BY_PILLOW = re.compile(rb"\s*(/\* XPM \*/|#define\s+\S*_width\s+\d+\s+#define\s+\S*_height\s)")

Named = TypeVar("Named")


@dataclass(frozen=True)
class Extracted:
    symbol: str  # Empty unless it comes from C.
    file: bytes  # A PNG file of its pixels, or the file that the array holds.
    notices: tuple[str, ...] = ()


def extract(file: IO[bytes], fitting: Fitting, pixel_format: str | None = None) -> list[Extracted]:
    """Return the pictures that `fitting` asks for, or none if the file is of another kind.

    Of branches for several colour depths, `pixel_format` picks that of the panel.
    """
    length = file.seek(0, os.SEEK_END)
    file.seek(0)
    start = file.read(_START_BYTES)
    file.seek(0)
    suffix = Path(str(getattr(file, "name", ""))).suffix.lower()
    is_raw = fitting.input_size is not None and length == _raw_bytes(fitting)
    if not is_raw and (signatures.format_of(file) or svg.has_signature(file)):
        return []
    is_lvgl_bin = not is_raw and is_bin(start, length, has_suffix=suffix == ".bin" and not fitting.input_size)
    is_source = not is_lvgl_bin and is_text(start)
    if not (is_lvgl_bin or is_source or fitting.input_size):
        return []
    data = file.read(min(length, MAX_FILE_BYTES + 1))
    file.seek(0)
    check_length(data)

    if is_lvgl_bin or (is_source and has_descriptor(data)):
        return _from_lvgl(data, fitting, pixel_format)
    if is_source and _ARRAY.search(to_text(data)):
        is_for_pillow = not fitting.input_size and _READ_BY_PILLOW.match(start)
        return [] if is_for_pillow else _from_arrays(data, fitting)
    return [Extracted("", _from_raw(data, fitting))] if fitting.input_size else []


def extract_one(file: IO[bytes], fitting: Fitting, pixel_format: str | None = None) -> Extracted | None:
    """`extract` for a caller that takes one picture."""
    found = extract(file, fitting, pixel_format)
    if len(found) > 1:
        symbols = _listed(each.symbol for each in found)
        raise VqeError(f"it holds {len(found)} pictures, so name one as the symbol: {symbols}")
    return next(iter(found), None)


def _from_lvgl(data: bytes, fitting: Fitting, pixel_format: str | None) -> list[Extracted]:
    if fitting.input_format:
        config = lvgl.Config.of_format(fitting.input_format)
    else:
        config = lvgl.Config(preferred_depth=lvgl.DEPTH_OF_FORMAT.get(pixel_format or "", USUAL_DEPTH))
    assets = lvgl.parse_assets(data, config)
    if not assets.pictures:
        if assets.unread:
            raise VqeError(assets.unread[0])
        if assets.fonts:
            raise VqeError(f"it holds the font {assets.fonts[0].symbol}, and no picture")
        return _from_arrays(data, fitting)
    notices = [f"left out {reason}" for reason in assets.unread if not fitting.symbol]
    if assets.choices:
        notices.append(f"it is read as a build without {_listed(assets.choices)} would compile it")
    chosen = _chosen({picture.symbol: picture for picture in assets.pictures}, fitting.symbol)
    return [
        Extracted(symbol, _file_of(picture), (*picture.notices, *(() if place else notices)))
        for place, (symbol, picture) in enumerate(chosen.items())
    ]


def _file_of(picture: lvgl.Picture) -> bytes:
    if picture.pixels is not None:
        return _png(picture.pixels if picture.has_alpha else picture.pixels[..., :3])
    if picture.embedded is None or not (
        picture.embedded_format or picture.embedded.lstrip().startswith((b"<", container.MAGIC))
    ):
        with naming(picture.symbol):
            raise VqeError(f"its data is {picture.color_format}, and not a picture file in a known format")
    return picture.embedded


def _from_arrays(data: bytes, fitting: Fitting) -> list[Extracted]:
    """Take the arrays that have the length of the given pixels, or else those that hold picture files."""
    definitions = Source(data, lvgl.Config()).definitions
    arrays = _chosen({each.name: each for each in definitions if each.element_bytes}, fitting.symbol)
    contents = {name: array.to_bytes() for name, array in arrays.items()}
    if not contents:
        raise VqeError("it is C that defines no picture and no array of integers")
    if fitting.input_size:
        names = [name for name, content in contents.items() if len(content) == _raw_bytes(fitting)]
    else:
        names = [name for name, content in contents.items() if signatures.format_of(io.BytesIO(content))]
    if not names:
        longest = max(contents, key=lambda name: len(contents[name]))
        with naming(longest):
            if fitting.input_size:
                raise _wrong_length(len(contents[longest]), fitting)
            raise VqeError("the array has no descriptor of LVGL's, so give its input size and input format")
    unused = [name for name in contents if name not in names]
    notices = (f"left out {_listed(unused)}, which cannot be such a picture",) if unused else ()
    return [
        Extracted(
            name,
            _from_raw(contents[name], fitting) if fitting.input_size else contents[name],
            () if place else notices,
        )
        for place, name in enumerate(names)
    ]


def _from_raw(data: bytes, fitting: Fitting) -> bytes:
    if len(data) != _raw_bytes(fitting):
        raise _wrong_length(len(data), fitting)
    layout = find_format(fitting.input_format or "")
    channels = layout.channels(layout.unpack(data, *_size(fitting)))
    return _png(channels[..., 0] if layout.is_gray else channels)


def _size(fitting: Fitting) -> Size:
    return fitting.input_size or (0, 0)


def _raw_bytes(fitting: Fitting) -> int:
    return find_format(fitting.input_format or "").size(*_size(fitting))


def _wrong_length(length: int, fitting: Fitting) -> VqeError:
    kind = "{}x{} in {}".format(*_size(fitting), fitting.input_format)
    return VqeError(f"{kind} takes {_raw_bytes(fitting):,} bytes, but it has {length:,}")


def _chosen(by_symbol: dict[str, Named], symbol: str | None) -> dict[str, Named]:
    if symbol is None or not any(by_symbol):
        return by_symbol
    if symbol not in by_symbol:
        raise VqeError(f"it has no picture {symbol}, only {_listed(by_symbol)}")
    return {symbol: by_symbol[symbol]}


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    more = len(names) - _MOST_NAMES_SHOWN
    return ", ".join(names[:_MOST_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")


def _png(pixels: Pixels) -> bytes:
    file = io.BytesIO()
    Image.fromarray(np.ascontiguousarray(pixels)).save(file, "PNG", compress_level=0)
    return file.getvalue()
