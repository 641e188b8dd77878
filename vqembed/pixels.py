"""Pixel arrays: H×W gray, or H×W×2, 3 or 4 for gray with alpha, RGB and RGBA."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .bitstream.header import Alpha

Pixels = NDArray[np.uint8]

_BAND_ROWS = 64  # Pillow copies what it converts, at four bytes a pixel.


def channel_count(pixels: Pixels) -> int:
    return 1 if pixels.ndim == 2 else int(pixels.shape[2])


def has_alpha(pixels: Pixels) -> bool:
    return channel_count(pixels) in (2, 4)


def alpha_of(pixels: Pixels) -> Alpha:
    if not has_alpha(pixels):
        return Alpha.NONE
    return Alpha.OPAQUE if pixels[..., -1].min() == 255 else Alpha.CODED


def with_channels(pixels: Pixels, count: int) -> Pixels:
    """Return H×W×count. Gray is repeated and alpha is added as needed. Of RGB, gray takes the green."""
    pixels = np.atleast_3d(pixels)
    if pixels.shape[2] == count:
        return pixels
    colors = [0, 1, 2] if pixels.shape[2] >= 3 else [0, 0, 0]
    result = np.full((*pixels.shape[:2], count), 255, np.uint8)
    for place, channel in enumerate(colors if count >= 3 else colors[1:2]):
        result[..., place] = pixels[..., channel]
    if has_alpha(result) and has_alpha(pixels):
        result[..., -1] = pixels[..., -1]
    return result


def to_gray(pixels: Pixels) -> Pixels:
    """Return one gray plane: the BT.601 luma, over white where the picture is transparent."""
    if pixels.ndim == 2:
        return pixels
    gray = np.empty(pixels.shape[:2], np.uint8)
    for top in range(0, len(pixels), _BAND_ROWS):
        band = Image.fromarray(pixels[top : top + _BAND_ROWS])
        luma = band.convert("L")
        if has_alpha(pixels):
            luma = Image.composite(luma, Image.new("L", luma.size, 255), band.getchannel("A"))
        gray[top : top + _BAND_ROWS] = np.asarray(luma)
    return gray


def fringe_of(pixels: Pixels) -> NDArray[np.bool_]:
    """Return where a clear pixel touches a visible one, diagonally too."""
    if not has_alpha(pixels):
        return np.zeros(pixels.shape[:2], bool)
    is_visible = np.pad(pixels[..., -1] > 0, 1)
    across = is_visible[:, :-2] | is_visible[:, 1:-1] | is_visible[:, 2:]
    fringe: NDArray[np.bool_] = (across[:-2] | across[1:-1] | across[2:]) & ~is_visible[1:-1, 1:-1]
    return fringe


def drop_unused_color(pixels: Pixels) -> Pixels:
    """Return gray, with the alpha if there is one, when R, G and B are equal wherever they can show."""
    if channel_count(pixels) < 3:
        return pixels
    colored = (pixels[..., 0] != pixels[..., 1]) | (pixels[..., 1] != pixels[..., 2])
    if has_alpha(pixels):
        colored &= (pixels[..., 3] > 0) | fringe_of(pixels)
    if colored.any():
        return pixels
    return np.ascontiguousarray(pixels[..., [0, 3]] if has_alpha(pixels) else pixels[..., 0])
