"""From a file, a PIL image or an array to the pixels that the encoder sees."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .errors import VqeError
from .files import StrPath
from .fitting import Fitting
from .pixels import Pixels

ImageSource = NDArray[Any] | Image.Image | StrPath


def read_image(image: ImageSource) -> Pixels:
    """Return a C-contiguous uint8 array, H×W or H×W×2, 3 or 4."""
    if isinstance(image, str | os.PathLike):
        with Image.open(image) as opened:
            return read_image(opened)
    if isinstance(image, Image.Image) and image.mode not in ("L", "LA", "RGB", "RGBA"):
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    pixels = np.asarray(image)
    if pixels.dtype != np.uint8 or pixels.ndim < 2 or pixels.shape[2:] not in ((), (2,), (3,), (4,)):
        raise VqeError(f"cannot take an array of {pixels.dtype} with shape {pixels.shape} as a picture")
    return np.ascontiguousarray(pixels)


SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".pnm", ".ppm", ".pgm", ".pbm")


def has_picture_signature(path: Path) -> bool:
    try:
        with Image.open(path, formats=("PNG", "JPEG", "GIF", "TIFF", "WEBP")):
            return True
    except OSError:
        return False


def load(image: StrPath | IO[bytes], fitting: Fitting, notify: Callable[[str], None]) -> Pixels:
    """Return a file's pixels, fitted."""
    with Image.open(image) as opened:
        if getattr(opened, "is_animated", False):
            notify("only its first frame is used")
        return np.asarray(fitting.apply(Image.fromarray(read_image(opened)), opened.size))
