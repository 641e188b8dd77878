"""Pixels in a display's own format: the C decoder's bytes. See docs/reference/c-reference.md."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._core import diffusion
from ..errors import VqeError
from ..options import Option
from ..pixels import Pixels, channel_count, has_alpha, with_channels
from ..readers.images import ImageSource, read_image
from .inks import InksSource, measured, recolored
from .pixel_formats import PIXEL_FORMATS, Channels, Codes, PixelFormat, find_format, shades

__all__ = ["PIXEL_FORMATS", "PixelFormat", "as_shown", "find_format", "from_panel", "to_panel"]

_BAND_ROWS = 256  # Worked on at once, to bound memory. A multiple of the page and of the dither matrix.
_DITHER = Option("dither", bool, "Use ordered dithering.")
_DIFFUSE = Option("diffuse", bool, "Dither by error diffusion.")
_WIDTH, _HEIGHT = (Option(side, int, "In pixels.", limits=(1, 1 << 31)) for side in ("width", "height"))


def to_panel(
    image: ImageSource,
    pixel_format: str,
    *,
    dither: bool = False,
    diffuse: bool = False,
    blend_over: bytes | None = None,
    inks: InksSource | None = None,
) -> bytes:
    """Return a picture as the frame buffer of a display, with no gaps between rows.

    `dither` is the C decoder's ordered dithering. `diffuse` is error diffusion, which only the host can do,
    and which `dither` stands for in a format of inks.
    `blend_over` is what the frame buffer holds already. Without it, a format that has no alpha ignores it.
    `inks` has the measured colours of e-paper's inks, by which they are matched and dithered.
    """
    chosen = find_format(pixel_format)
    dither, diffuse = _DITHER.check(dither), _DIFFUSE.check(diffuse)
    pixels = read_image(image)
    if inks is not None:
        pixels = in_pure_inks(pixels, pixel_format, inks, dither=dither or diffuse)
    height, width = pixels.shape[:2]
    under = None if blend_over is None else _unpack(blend_over, chosen, width, height)
    bands = [chosen.pack(codes) for codes in _code_bands(pixels, chosen, dither, diffuse, under)]
    return b"".join(band.tobytes() for plane in zip(*bands, strict=True) for band in plane)


def from_panel(
    data: bytes, pixel_format: str, width: int, height: int, *, inks: InksSource | None = None
) -> Pixels:
    """Return what a display shows for a frame buffer: gray, RGB, or for a format with alpha RGBA."""
    chosen = _format_with(pixel_format, inks)
    channels = chosen.channels(_unpack(data, chosen, _WIDTH.check(width), _HEIGHT.check(height)))
    return np.ascontiguousarray(channels[..., 0] if chosen.is_gray else channels)


def as_shown(
    pixels: Pixels,
    pixel_format: str,
    *,
    dither: bool = False,
    diffuse: bool = False,
    inks: InksSource | None = None,
) -> Pixels:
    """Reduce pixels to what a panel shows, so that `to_panel` needs no dithering to give the same bytes.

    The result is gray or RGB as the format is. It has alpha if the picture has: for blending, unchanged
    unless the format stores it.
    """
    chosen = _format_with(pixel_format, inks)
    if (
        inks is not None
    ):  # A pure colour means its ink, so text stays crisp and a stored picture stays as it is.
        pixels = recolored(pixels, find_format(pixel_format), chosen)
    bands = _code_bands(pixels, chosen, dither, diffuse, None)
    return _with_alpha_of(pixels, np.concatenate([chosen.channels(codes) for codes in bands]))


def in_pure_inks(pixels: Pixels, pixel_format: str, inks: InksSource, *, dither: bool) -> Pixels:
    """Choose each pixel's ink by the measured colours, and return the pure ones, which a decoder knows."""
    shown = as_shown(pixels, pixel_format, dither=dither, inks=inks)
    return recolored(shown, _format_with(pixel_format, inks), find_format(pixel_format))


def _format_with(pixel_format: str, inks: InksSource | None) -> PixelFormat:
    return find_format(pixel_format) if inks is None else measured(find_format(pixel_format), inks)


@cache
def shades_of(pixel_format: str | None) -> Pixels:
    """Return how a panel shows each level of red, of green and of blue. None stands for 8 bits."""
    ramp = np.arange(256, dtype=np.uint8).repeat(3).reshape(1, 256, 3)
    shown = ramp if pixel_format is None else with_channels(as_shown(ramp, pixel_format), 3)
    return np.ascontiguousarray(shown[0].T)


def _code_bands(
    pixels: Pixels, chosen: PixelFormat, dither: bool, diffuse: bool, under: Codes | None
) -> Iterator[Codes]:
    if diffuse or (dither and chosen.inks):
        pixels = _diffused(pixels, chosen)
    for rows in _bands(pixels):
        band = pixels[rows]
        channels = _channels(band, chosen)
        below = under[rows] if under is not None and has_alpha(band) else None
        if below is not None:
            channels = _blend(channels, band[..., -1:], chosen.channels(below))
        codes = chosen.codes(_ordered(channels, chosen) if dither and not diffuse else channels)
        yield codes if below is None else np.where(band[..., -1] == 0, below, codes)


def _bands(pixels: Pixels) -> Iterator[slice]:
    return (slice(top, top + _BAND_ROWS) for top in range(0, len(pixels), _BAND_ROWS))


def _channels(pixels: Pixels, chosen: PixelFormat) -> Channels:
    """Return the channels that the format has."""
    wide = np.atleast_3d(pixels).astype(np.int32)
    is_color = channel_count(pixels) >= 3
    if chosen.is_gray:
        luma_weights = np.array([[19595], [38470], [7471]], np.int32)  # BT.601, in 16 fraction bits.
        return (wide[..., :3] @ luma_weights + 0x8000) >> 16 if is_color else wide[..., :1]
    rgb = wide[..., :3] if is_color else wide[..., [0, 0, 0]]
    if not chosen.has_alpha:
        return rgb
    return np.dstack([rgb, wide[..., -1] if has_alpha(pixels) else np.full_like(wide[..., 0], 255)])


def _with_alpha_of(pixels: Pixels, channels: Pixels) -> Pixels:
    """Return H×W×C channels as a picture that has alpha just if `pixels` has."""
    if not has_alpha(pixels):
        channels = channels[..., :3]
    elif channels.shape[2] < 4:
        channels = np.dstack([channels, pixels[..., -1]])
    return np.ascontiguousarray(channels[..., 0] if channels.shape[2] == 1 else channels)


def _blend(over: Channels, alpha: Pixels, under: Pixels) -> Channels:
    solid = over.copy()
    solid[..., 3:] = 255
    weight = alpha.astype(np.int32)
    mixed: Channels = (solid * weight + under * (255 - weight) + 127) // 255
    return mixed


def _ordered(channels: Channels, chosen: PixelFormat) -> Channels:
    """Add the thresholds of ordered dithering, to all but alpha."""
    depths = np.array([*chosen.depths[:3], 8][: len(chosen.depths)], np.int32)
    rows, columns = np.ogrid[: channels.shape[0], : channels.shape[1]]
    thresholds = (4 * bayer_matrix() + 2)[rows % 8, columns % 8, np.newaxis]
    dithered: Channels = channels - (channels >> depths) + (thresholds >> depths)
    return dithered


def bayer_matrix() -> NDArray[np.int32]:
    matrix = np.zeros((1, 1), np.int32)
    while len(matrix) < 8:
        matrix = np.block([[4 * matrix, 4 * matrix + 2], [4 * matrix + 3, 4 * matrix + 1]])
    return matrix


def _diffused(pixels: Pixels, chosen: PixelFormat) -> Pixels:
    """Return the picture in the format's inks or shades, by error diffusion."""
    channels = np.concatenate([_channels(pixels[rows], chosen).astype(np.uint8) for rows in _bands(pixels)])
    alpha = pixels[..., -1] if has_alpha(pixels) else None
    if chosen.inks:
        diffusion.diffuse(channels, np.array([color for _, color in chosen.inks], np.uint8), alpha)
    for number, depth in enumerate(chosen.depths[:3]):
        if 0 < depth < 8:
            diffusion.diffuse(channels[..., number : number + 1], shades(depth)[:, np.newaxis], alpha)
    return _with_alpha_of(pixels, channels)


def _unpack(data: bytes, chosen: PixelFormat, width: int, height: int) -> Codes:
    if not isinstance(data, bytes | bytearray | memoryview):
        raise VqeError(f"expected the bytes of a frame buffer, not {type(data).__name__}")
    data = bytes(data)
    if len(data) != chosen.size(width, height):
        raise VqeError(
            f"{len(data)} bytes are not a frame buffer of {width}x{height} pixels in {chosen.name}"
        )
    return chosen.unpack(data, width, height)
