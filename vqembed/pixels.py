"""Pixel arrays: H×W gray, or H×W×2, 3 or 4 for gray with alpha, RGB and RGBA."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.uint8]


def channel_count(pixels: Pixels) -> int:
    return 1 if pixels.ndim == 2 else int(pixels.shape[2])


def has_alpha(pixels: Pixels) -> bool:
    return channel_count(pixels) in (2, 4)


def to_gray(pixels: Pixels) -> Pixels:
    """Return one gray plane: the BT.601 luma, over white where the picture is transparent."""
    if pixels.ndim == 2:
        return pixels
    picture = Image.fromarray(pixels)
    gray = picture.convert("L")
    if has_alpha(pixels):
        gray = Image.composite(gray, Image.new("L", gray.size, 255), picture.getchannel("A"))
    return np.asarray(gray)


def drop_unused_color(pixels: Pixels) -> Pixels:
    """Return gray, with the alpha if there is one, when every visible pixel has equal R, G and B."""
    if channel_count(pixels) < 3:
        return pixels
    colored = (pixels[..., 0] != pixels[..., 1]) | (pixels[..., 1] != pixels[..., 2])
    if has_alpha(pixels):
        colored &= pixels[..., 3] > 0
    if colored.any():
        return pixels
    return np.ascontiguousarray(pixels[..., [0, 3]] if has_alpha(pixels) else pixels[..., 0])
