"""From a file, a PIL image or an array to the pixels that the encoder sees."""

from __future__ import annotations

import io
import math
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from ..bitstream.header import MAX_SIDE, check_size
from ..errors import VqeError, naming
from ..files import StrPath
from ..pixels import Pixels, has_alpha
from . import appearance, arrays, fringe, gif_apng, signatures, svg
from .fitting import OVERSAMPLING, Fitting, Rgb, Size

ImageSource = NDArray[Any] | Image.Image | StrPath | IO[bytes]
Notify = Callable[[str], None]

MAX_PIXELS = MAX_SIDE**2
SUFFIXES = (
    *(".png", ".apng", ".jpg", ".jpeg", ".jpe", ".jfif", ".gif", ".bmp", ".tif", ".tiff", ".webp"),
    *(".pnm", ".ppm", ".pgm", ".pbm", ".tga", ".ico", ".qoi", ".jp2", ".avif", ".heic", ".heif"),
    *svg.SUFFIXES,
)

_UNFITTED = Fitting()
_BAND_ROWS = 256


def read_image(
    image: ImageSource,
    *,
    resize: Size | str | None = None,
    resize_mode: str | None = None,
    resize_filter: str | None = None,
    rotate: int = 0,
    mirror: bool = False,
    flip: bool = False,
    invert: bool = False,
    gray: bool = False,
    color_key: Rgb | str | None = None,
    background: Rgb | str | None = None,
    align: int = 1,
    symbol: str | None = None,
    input_size: Size | str | None = None,
    input_format: str | None = None,
) -> Pixels:
    """Return a picture as a viewer shows it: a C-contiguous uint8 array, H×W or H×W×2, 3 or 4.

    The options fit it to a screen. `color_key` makes one colour transparent, `invert` gives the negative,
    and `background` replaces the transparency. `resize` scales the picture: `resize_mode` is "fit", "fill"
    or "stretch", and `resize_filter` is "lanczos" or "nearest". `rotate` turns it clockwise, `mirror` then
    swaps left and right, `flip` swaps top and bottom, and `gray` drops its colour. `align` pads it to
    a multiple of 2 or 4 pixels.

    `symbol` names one of several pictures in a C source. A plain C array or a raw file needs `input_size`
    and `input_format`, which is a pixel format. For LVGL's files that gives the colour depth and byte order.
    """
    fitting = Fitting.from_options(
        resize=resize,
        resize_mode=resize_mode,
        resize_filter=resize_filter,
        rotate=rotate,
        mirror=mirror,
        flip=flip,
        invert=invert,
        gray=gray,
        color_key=color_key,
        background=background,
        align=align,
        symbol=symbol,
        input_size=input_size,
        input_format=input_format,
    )
    with _warnings_about(image) as notify:
        return _read(image, fitting, notify, None)[0]


def load_and_warn(image: ImageSource, pixel_format: str | None) -> Pixels:
    with _warnings_about(image) as notify:
        return load(image, _UNFITTED, notify, pixel_format)


def load(
    image: ImageSource,
    fitting: Fitting,
    notify: Notify,
    pixel_format: str | None = None,
    *,
    has_clear_colors: bool = True,
) -> Pixels:
    """Return the pixels to encode for a panel of `pixel_format`.

    Where the source has no colour under its clear pixels, or fitting loses it, `read_image` gives black.
    That would outline a picture that a GUI turns, so here they get the colours of the edge.
    """
    pixels, keeps_clear_colors = _read(image, fitting, notify, pixel_format)
    is_kept = has_clear_colors and keeps_clear_colors and fitting.resize is None and fitting.color_key is None
    return pixels if is_kept or not has_alpha(pixels) else fringe.with_edge_colors(pixels)


def _read(
    image: ImageSource, fitting: Fitting, notify: Notify, pixel_format: str | None
) -> tuple[Pixels, bool]:
    """Return the fitted pixels, and whether the source has colours under its clear ones."""
    if isinstance(image, np.ndarray):
        return _from_array(image, fitting), True
    if isinstance(image, Image.Image):
        with _pillow_limit, _clear_errors(image, image.format):
            check_input_size(image.size, fitting)
            return _to_array(fitting.apply(appearance.as_shown(image, notify))), True
    with open_picture(image, fitting, notify, pixel_format) as file:
        if svg.has_signature(file):
            return _to_array(replace(fitting, resize=None).apply(svg.draw(file, fitting, notify))), False
        with Image.open(file) as opened:
            return _from_file(file, opened, fitting, notify), opened.format != "GIF"


@contextmanager
def _warnings_about(image: ImageSource) -> Iterator[Notify]:
    notices: list[str] = []
    yield notices.append
    for notice in notices:
        warnings.warn(_name_of(image) + notice, stacklevel=4)


@contextmanager
def open_picture(
    image: StrPath | IO[bytes], fitting: Fitting, notify: Notify, pixel_format: str | None = None
) -> Iterator[IO[bytes]]:
    """Yield a file that can seek. A picture that is kept in C or as raw pixels comes as an image file."""
    with open_file(image) as file:
        extracted = arrays.extract_one(file, fitting, pixel_format)
        if extracted is None:
            yield file
            return
        for notice in extracted.notices:
            notify(notice)
        with naming(extracted.symbol), open_file(io.BytesIO(extracted.file)) as inner:
            yield inner


@contextmanager
def open_file(image: StrPath | IO[bytes]) -> Iterator[IO[bytes]]:
    """Yield a file that can seek. Inside, Pillow has our limit on pixels, and errors become VqeError."""
    if not isinstance(image, str | os.PathLike) and not hasattr(image, "read"):
        raise VqeError(f"a picture must be a uint8 array, a PIL image or a file, not {type(image).__name__}")
    with _pillow_limit, ExitStack() as stack:
        with _clear_errors(image, None):
            file = (
                stack.enter_context(Path(image).open("rb")) if isinstance(image, str | os.PathLike) else image
            )
            file = _rewound(file)
            file_format = signatures.format_of(file)
        with _clear_errors(image, file_format):
            try:
                yield file
            except UnidentifiedImageError as error:
                raise signatures.why_unreadable(file, file_format) from error


def is_picture(path: Path) -> bool:
    """Whether a file in a folder counts as a picture: by its extension, or by a common signature."""
    return path.suffix.lower() in SUFFIXES or signatures.format_at(path) in ("PNG", "JPEG", "GIF", "WEBP")


def has_frames(opened: Image.Image) -> bool:
    """The later frames of a camera's MPO file are previews and depth maps, which nobody misses."""
    return opened.format != "MPO" and getattr(opened, "is_animated", False)


def _rewound(file: IO[bytes]) -> IO[bytes]:
    try:
        file.seek(0)
    except (AttributeError, OSError):
        return io.BytesIO(file.read())
    return file


def _from_array(array: NDArray[Any], fitting: Fitting) -> Pixels:
    if array.dtype != np.uint8:
        raise VqeError(f"an array of {array.dtype} has no certain range: scale it to 0-255 as uint8")
    if array.ndim < 2 or array.shape[2:] not in ((), (2,), (3,), (4,)):
        raise VqeError(f"an array of shape {array.shape} is no picture: give HxW, or HxWx2, 3 or 4")
    size = array.shape[1], array.shape[0]
    check_input_size(size, fitting)
    pixels = np.ascontiguousarray(array)
    return pixels if fitting == _UNFITTED else _to_array(fitting.apply(Image.fromarray(pixels)))


def _from_file(file: IO[bytes], opened: Image.Image, fitting: Fitting, notify: Notify) -> Pixels:
    if opened.format == "EPS":  # Pillow would run the file as a program.
        raise VqeError("PostScript is not read: convert it to PNG first")
    check_input_size(opened.size, fitting)
    if opened.format == "GIF" or getattr(opened, "custom_mimetype", None) == "image/apng":
        return _to_array(fitting.apply(_first_frame(file, opened, fitting, notify)))
    if has_frames(opened):
        notify(gif_apng.FIRST_FRAME_ONLY)

    if opened.format not in ("JPEG", "MPO") or fitting.needs_every_pixel:
        return _to_array(fitting.apply(appearance.as_shown(opened, notify)))
    # A JPEG decoder can shrink by up to 8 as it goes, in a fraction of the time and memory.
    full_size = appearance.upright_size(opened)
    scaled, _ = fitting.sizes_for(full_size)
    scale = OVERSAMPLING * max(scaled[0] / full_size[0], scaled[1] / full_size[1])
    draft = opened.draft(None, (math.ceil(opened.width * scale), math.ceil(opened.height * scale)))
    box = appearance.upright_box(opened, draft[1]) if draft else None
    return _to_array(fitting.apply(appearance.as_shown(opened, notify), full_size, box))


def _first_frame(file: IO[bytes], opened: Image.Image, fitting: Fitting, notify: Notify) -> Image.Image:
    """Return the first frame, with the file's channels, and alpha if it leaves some of its canvas clear."""
    clip = gif_apng.read_clip(file, notify, first_only=True)
    check_input_size(clip.size, fitting)
    frame = appearance.as_shown(next(iter(clip.frames))[0], notify)
    color = "L" if Image.getmodebase(opened.mode) == "L" else "RGB"
    return frame.convert(color + "A" * (opened.has_transparency_data or frame.mode == "RGBA"))


def _to_array(picture: Image.Image) -> Pixels:
    """Copy by bands: converting all at once takes three times the array's memory."""
    width, height = picture.size
    channels = len(picture.getbands())
    pixels = np.empty((height, width, channels) if channels > 1 else (height, width), np.uint8)
    for top in range(0, height, _BAND_ROWS):
        bottom = min(top + _BAND_ROWS, height)
        pixels[top:bottom] = np.asarray(picture.crop((0, top, width, bottom)))
    return pixels


def check_input_size(size: Size, fitting: Fitting) -> None:
    """Refuse a picture that is too large to read, or too large to store unless it is resized."""
    width, height = size
    if width * height > MAX_PIXELS:
        raise VqeError(f"the picture is {width}x{height}, above the limit of {MAX_PIXELS:,} pixels")
    if fitting.resize is None or width * height == 0:
        check_size(width, height)


def _name_of(image: ImageSource) -> str:
    return f"{os.fspath(image)}: " if isinstance(image, str | os.PathLike) else ""


@contextmanager
def _clear_errors(image: ImageSource, file_format: str | None) -> Iterator[None]:
    name = _name_of(image)
    try:
        yield
    except MemoryError:
        raise
    except VqeError as error:
        raise VqeError(f"{name}{error}") from error
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise VqeError(
            f"{name}the picture is above the limit of {Image.MAX_IMAGE_PIXELS:,} pixels"
        ) from error
    except Exception as error:  # On damaged files Pillow's readers raise errors of many types.
        if isinstance(error, OSError) and error.strerror:
            raise VqeError(f"cannot read {name or 'the picture: '}{error.strerror}") from error
        detail = " ".join(str(error).split()) or type(error).__name__
        if any(isinstance(each, KeyError) for each in (error, *error.args)):  # Its text is only the value.
            detail = f"a field has the unknown value {detail}"
        kind = f"{file_format} file" if file_format else "picture"
        raise VqeError(f"{name}the {kind} is damaged or of an unusual kind: {detail}") from error


class _PillowLimit:
    """Raises Pillow's default limit, which is below a phone's photos, to ours while any thread reads.

    Pillow has only this global setting for it. A limit that the application chose stays in force.
    """

    _DEFAULT = (1 << 30) // 4 // 3

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._readers = 0
        self._raised = False

    def __enter__(self) -> None:
        with self._lock:
            self._readers += 1
            if Image.MAX_IMAGE_PIXELS == self._DEFAULT:
                Image.MAX_IMAGE_PIXELS, self._raised = MAX_PIXELS, True

    def __exit__(self, *_error: object) -> None:
        with self._lock:
            self._readers -= 1
            if self._raised and not self._readers:
                Image.MAX_IMAGE_PIXELS, self._raised = self._DEFAULT, False


_pillow_limit = _PillowLimit()
