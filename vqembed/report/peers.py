"""The formats that vqembed is compared with: JPEG and PNG, through Pillow."""

from __future__ import annotations

import io
from typing import Any

import numpy as np
from PIL import Image

from ..pixels import Pixels
from ..readers.images import read_image


def alike(first: Pixels, second: Pixels) -> tuple[Pixels, Pixels]:
    """Return two opaque pictures in RGB, unless both are gray."""
    if first.ndim == second.ndim:
        return first, second
    return (np.dstack([first] * 3), second) if first.ndim == 2 else (first, np.dstack([second] * 3))


def jpeg_chromas(opaque: Pixels) -> list[str]:
    return ["4:4:4"] if opaque.ndim == 2 else ["4:2:0", "4:4:4"]


def jpeg_pixels(data: bytes) -> Pixels:
    return read_image(io.BytesIO(data))


def over_white(pixels: Pixels) -> Pixels:
    return read_image(pixels, background="white")


def jpeg(opaque: Pixels, chroma: str, quality: int) -> bytes:
    return saved(Image.fromarray(opaque), "JPEG", quality=quality, optimize=True, subsampling=chroma)


def png(pixels: Pixels) -> bytes:
    return saved(Image.fromarray(pixels), "PNG")


def smallest_png(pixels: Pixels) -> bytes:
    """Return a lossless PNG, with a palette where that is smaller."""
    picture = Image.fromarray(pixels)
    files = [saved(picture, "PNG", optimize=True)]
    with_alpha = picture.convert("RGBA")
    if with_alpha.getcolors(256):
        colors, indices = np.unique(np.asarray(with_alpha).view(np.uint32), return_inverse=True)
        palette = colors.view(np.uint8).reshape(-1, 4)
        indexed = Image.fromarray(indices.astype(np.uint8).reshape(pixels.shape[:2]))
        indexed.putpalette(palette[:, :3].tobytes())
        alpha = {"transparency": palette[:, 3].tobytes()} if palette[:, 3].min() < 255 else {}
        files.append(saved(indexed, "PNG", optimize=True, **alpha))
    return min(files, key=len)


def saved(picture: Image.Image, file_format: str, **options: Any) -> bytes:
    file = io.BytesIO()
    picture.save(file, file_format, **options)
    return file.getvalue()
