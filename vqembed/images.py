"""From a file, a PIL image or an array to the pixels that the encoder sees."""

from __future__ import annotations

import math
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from . import appearance
from .errors import VqeError
from .files import StrPath
from .fitting import OVERSAMPLING, Fitting, Rgb, Size
from .header import MAX_SIDE, check_size
from .pixels import Pixels

ImageSource = NDArray[Any] | Image.Image | StrPath | IO[bytes]

MAX_PIXELS = MAX_SIDE**2
SUFFIXES = (
    *(".png", ".apng", ".jpg", ".jpeg", ".jpe", ".jfif", ".gif", ".bmp", ".tif", ".tiff", ".webp"),
    *(".pnm", ".ppm", ".pgm", ".pbm", ".tga", ".ico", ".qoi", ".jp2", ".avif", ".heic", ".heif"),
)

_UNFITTED = Fitting()
_BAND_ROWS = 256


def read_image(
    image: ImageSource,
    *,
    resize: Size | str | None = None,
    resize_mode: str | None = None,
    rotate: int = 0,
    gray: bool = False,
    background: Rgb | str | None = None,
) -> Pixels:
    """Return a picture as a viewer shows it: a C-contiguous uint8 array, H×W or H×W×2, 3 or 4.

    The options fit it to a screen: `rotate` turns it clockwise, `background` replaces its transparency,
    `resize` scales it (`resize_mode` is "fit", "fill" or "stretch"), and `gray` drops its colour.
    """
    notices: list[str] = []
    pixels = load(image, Fitting.from_options(resize, resize_mode, rotate, gray, background), notices.append)
    for notice in notices:
        warnings.warn(_name_of(image) + notice, stacklevel=2)
    return pixels


def load(image: ImageSource, fitting: Fitting, notify: Callable[[str], None]) -> Pixels:
    """`read_image` for callers that show notices in their own way."""
    if isinstance(image, np.ndarray):
        return _from_array(image, fitting)
    if isinstance(image, Image.Image):
        with _pillow_limit, _clear_errors(image):
            _check_size(image.size, fitting)
            upright = appearance.as_shown(image, notify)
            return _to_array(fitting.apply(upright, upright.size))
    if isinstance(image, str | os.PathLike) or hasattr(image, "read"):
        with _pillow_limit, _clear_errors(image), Image.open(image) as opened:
            return _from_file(opened, fitting, notify)
    raise VqeError(f"a picture must be a uint8 array, a PIL image or a file, not {type(image).__name__}")


def has_picture_signature(path: Path) -> bool:
    """Whether a file starts like a picture, in a format whose signature leaves no doubt."""
    try:
        with path.open("rb") as file:
            start = file.read(12)
    except OSError:
        return False
    signatures = (b"\x89PNG\r\n", b"\xff\xd8\xff", b"GIF87a", b"GIF89a")
    return start.startswith(signatures) or (start[:4], start[8:]) == (b"RIFF", b"WEBP")


def _from_array(array: NDArray[Any], fitting: Fitting) -> Pixels:
    if array.dtype != np.uint8:
        raise VqeError(f"an array of {array.dtype} has no certain range: scale it to 0-255 as uint8")
    if array.ndim < 2 or array.shape[2:] not in ((), (2,), (3,), (4,)):
        raise VqeError(f"an array of shape {array.shape} is no picture: give HxW, or HxWx2, 3 or 4")
    size = array.shape[1], array.shape[0]
    _check_size(size, fitting)
    pixels = np.ascontiguousarray(array)
    return pixels if fitting == _UNFITTED else _to_array(fitting.apply(Image.fromarray(pixels), size))


def _from_file(opened: Image.Image, fitting: Fitting, notify: Callable[[str], None]) -> Pixels:
    if opened.format == "EPS":  # Pillow would run the file as a program.
        raise VqeError("PostScript is not read: convert it to PNG first")
    _check_size(opened.size, fitting)
    # The later frames of a camera's MPO file are previews and depth maps, which nobody misses.
    if opened.format != "MPO" and getattr(opened, "is_animated", False):
        notify("it has several frames, and only the first frame is used")

    if opened.format in ("JPEG", "MPO") and fitting.resize:
        full_size = appearance.upright_size(opened)
        # A JPEG decoder can shrink by up to 8 as it goes, in a fraction of the time and memory.
        scale = OVERSAMPLING * max(fitting.scale_for(full_size))
        opened.draft(None, (math.ceil(opened.width * scale), math.ceil(opened.height * scale)))
        return _to_array(fitting.apply(appearance.as_shown(opened, notify), full_size))
    upright = appearance.as_shown(opened, notify)
    return _to_array(fitting.apply(upright, upright.size))


def _to_array(picture: Image.Image) -> Pixels:
    """Copy by bands: converting all at once takes three times the array's memory."""
    width, height = picture.size
    channels = len(picture.getbands())
    pixels = np.empty((height, width, channels) if channels > 1 else (height, width), np.uint8)
    for top in range(0, height, _BAND_ROWS):
        bottom = min(top + _BAND_ROWS, height)
        pixels[top:bottom] = np.asarray(picture.crop((0, top, width, bottom)))
    return pixels


def _check_size(size: Size, fitting: Fitting) -> None:
    width, height = size
    if width * height > MAX_PIXELS:
        raise VqeError(f"the picture is {width}x{height}, above the limit of {MAX_PIXELS:,} pixels")
    if fitting.resize is None or width * height == 0:
        check_size(width, height)


def _name_of(image: ImageSource) -> str:
    return f"{os.fspath(image)}: " if isinstance(image, str | os.PathLike) else ""


@contextmanager
def _clear_errors(image: ImageSource) -> Iterator[None]:
    name = _name_of(image)
    try:
        yield
    except MemoryError:
        raise
    except VqeError as error:
        raise VqeError(f"{name}{error}") from error
    except UnidentifiedImageError as error:
        raise VqeError(f"{name}not a picture in a known format, such as PNG or JPEG") from error
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise VqeError(
            f"{name}the picture is above the limit of {Image.MAX_IMAGE_PIXELS:,} pixels"
        ) from error
    except Exception as error:  # On damaged files Pillow's readers raise errors of many types.
        if isinstance(error, OSError) and error.strerror:
            raise VqeError(f"cannot read {name or 'the picture: '}{error.strerror}") from error
        detail = " ".join(str(error).split()) or type(error).__name__
        raise VqeError(f"{name}the picture is damaged or of an unusual kind: {detail}") from error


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
