"""Pixels in a display's own format: the bytes that the C decoder writes. See docs/firmware.md."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from .errors import VqeError
from .images import ImageSource, read_image
from .options import Option
from .pixels import Pixels, channel_count, has_alpha

Channels = NDArray[np.int32]  # H×W×C with values of 8 bits: gray, RGB, or RGB and alpha.

_Value = TypeVar("_Value", bound=np.generic)

PAGE_ROWS = 8

_BAND_ROWS = 256  # Worked on at once, to bound memory. A multiple of the page and of the dither matrix.
_DITHER = Option("dither", bool, "Use ordered dithering.")
_WIDTH, _HEIGHT = (Option(side, int, "In pixels.", limits=(1, 1 << 31)) for side in ("width", "height"))


@dataclass(frozen=True)
class PixelFormat:
    name: str
    bits: int
    is_reversed: bool = False  # The high byte comes first, or a byte's first pixel is in its low bits.
    is_bgr: bool = False
    is_paged: bool = False

    @property
    def c_name(self) -> str:
        return "vqe_" + self.name.replace("-", "_")

    @property
    def depths(self) -> tuple[int, ...]:
        """The bits of each channel."""
        return {16: (5, 6, 5), 24: (8, 8, 8), 32: (8, 8, 8, 8)}.get(self.bits, (self.bits,))

    def shape(self, width: int, height: int) -> tuple[int, int]:
        """Return how many rows or pages a rectangle has, and the bytes of each."""
        return (-(-height // PAGE_ROWS), width) if self.is_paged else (height, -(-width * self.bits // 8))

    def size(self, width: int, height: int) -> int:
        lines, stride = self.shape(width, height)
        return lines * stride


PIXEL_FORMATS = {
    pixel_format.name: pixel_format
    for pixel_format in (
        PixelFormat("gray8", 8),
        PixelFormat("rgb565", 16),
        PixelFormat("rgb565-be", 16, is_reversed=True),
        PixelFormat("bgr565", 16, is_bgr=True),
        PixelFormat("bgr565-be", 16, is_reversed=True, is_bgr=True),
        PixelFormat("rgb888", 24),
        PixelFormat("bgr888", 24, is_bgr=True),
        PixelFormat("argb8888", 32, is_bgr=True),
        PixelFormat("gray4", 4),
        PixelFormat("gray4-lsb", 4, is_reversed=True),
        PixelFormat("gray2", 2),
        PixelFormat("gray2-lsb", 2, is_reversed=True),
        PixelFormat("gray1", 1),
        PixelFormat("gray1-lsb", 1, is_reversed=True),
        PixelFormat("ssd1306", 1, is_reversed=True, is_paged=True),
    )
}


def find_format(name: str) -> PixelFormat:
    if not isinstance(name, str) or name not in PIXEL_FORMATS:
        raise VqeError(f"unknown pixel format {name!r}: choose from {', '.join(PIXEL_FORMATS)}")
    return PIXEL_FORMATS[name]


def to_panel(
    image: ImageSource, pixel_format: str, *, dither: bool = False, blend_over: bytes | None = None
) -> bytes:
    """Return a picture as the frame buffer of a display, with no gaps between rows.

    `blend_over` is what the frame buffer holds already. Without it, only argb8888 takes note of alpha.
    """
    chosen = find_format(pixel_format)
    dither = _DITHER.check(dither)
    pixels = read_image(image)
    height, width = pixels.shape[:2]
    under = None if blend_over is None else _unpack(_lines(blend_over, chosen, width, height), chosen, width)
    bands = []
    for top in range(0, height, _BAND_ROWS):
        band = pixels[top : top + _BAND_ROWS]
        channels = _channels(band, chosen)
        if under is not None and has_alpha(band):
            channels = _blend(channels, band[..., -1:], under[top : top + len(band)])
        bands.append(_pack(_levels(channels, chosen, dither), chosen).tobytes())
    return b"".join(bands)


def from_panel(data: bytes, pixel_format: str, width: int, height: int) -> Pixels:
    """Return what a display shows for a frame buffer: gray, RGB, or for argb8888 RGBA."""
    chosen = find_format(pixel_format)
    width, height = _WIDTH.check(width), _HEIGHT.check(height)
    channels = _unpack(_lines(data, chosen, width, height), chosen, width)[:height]
    return np.ascontiguousarray(channels[..., 0] if chosen.bits <= 8 else channels)


def _channels(pixels: Pixels, chosen: PixelFormat) -> Channels:
    """Return the channels that the format has."""
    wide = np.atleast_3d(pixels).astype(np.int32)
    is_color = channel_count(pixels) >= 3
    if chosen.bits <= 8:
        luma_weights = np.array([[19595], [38470], [7471]], np.int32)  # BT.601, in 16 fraction bits.
        return (wide[..., :3] @ luma_weights + 0x8000) >> 16 if is_color else wide[..., :1]
    rgb = wide[..., :3] if is_color else wide[..., [0, 0, 0]]
    if chosen.bits < 32:
        return rgb
    return np.dstack([rgb, wide[..., -1] if has_alpha(pixels) else np.full_like(wide[..., 0], 255)])


def _blend(over: Channels, alpha: Pixels, under: Pixels) -> Channels:
    solid = over.copy()
    solid[..., 3:] = 255
    weight = alpha.astype(np.int32)
    mixed: Channels = (solid * weight + under * (255 - weight) + 127) // 255
    return mixed


def _levels(channels: Channels, chosen: PixelFormat, dither: bool) -> Channels:
    """Cut each channel down to its depth."""
    depths = np.array(chosen.depths, np.int32)
    if dither:
        rows, columns = np.ogrid[: channels.shape[0], : channels.shape[1]]
        thresholds = (4 * _bayer_matrix() + 2)[rows % 8, columns % 8, np.newaxis]
        channels = channels - (channels >> depths) + (thresholds >> depths)
    return channels >> (8 - depths)


def _bayer_matrix() -> NDArray[np.int32]:
    matrix = np.zeros((1, 1), np.int32)
    while len(matrix) < 8:
        matrix = np.block([[4 * matrix, 4 * matrix + 2], [4 * matrix + 3, 4 * matrix + 1]])
    return matrix


def _pack(levels: Channels, chosen: PixelFormat) -> NDArray[np.generic]:
    if chosen.bits <= 8:
        plane = levels[..., 0].T if chosen.is_paged else levels[..., 0]
        shifts = _shifts(chosen)
        padded = np.pad(plane, [(0, 0), (0, -plane.shape[1] % len(shifts))])
        packed: Pixels = (padded.reshape(len(plane), -1, len(shifts)) << shifts).sum(axis=2).astype(np.uint8)
        return packed.T if chosen.is_paged else packed
    levels = _swap_red_and_blue(levels, chosen)
    if chosen.bits == 16:
        return (levels[..., 0] << 11 | levels[..., 1] << 5 | levels[..., 2]).astype(_word_type(chosen))
    return levels.astype(np.uint8)


def _lines(data: bytes, chosen: PixelFormat, width: int, height: int) -> Pixels:
    if not isinstance(data, bytes | bytearray | memoryview):
        raise VqeError(f"expected the bytes of a frame buffer, not {type(data).__name__}")
    data = bytes(data)
    if len(data) != chosen.size(width, height):
        raise VqeError(
            f"{len(data)} bytes are not a frame buffer of {width}x{height} pixels in {chosen.name}"
        )
    return np.frombuffer(data, np.uint8).reshape(chosen.shape(width, height))


def _unpack(lines: Pixels, chosen: PixelFormat, width: int) -> Pixels:
    """Return H×W×C channels, widened to 8 bits. A last page gives all of its rows."""
    if chosen.bits <= 8:
        packed = lines.T if chosen.is_paged else lines
        top_level = (1 << chosen.bits) - 1
        plane = (packed[..., np.newaxis] >> _shifts(chosen) & top_level).reshape(len(packed), -1)
        gray: Pixels = (plane.T if chosen.is_paged else plane[:, :width]) * np.uint8(255 // top_level)
        return gray[..., np.newaxis]
    if chosen.bits > 16:
        return _swap_red_and_blue(lines.reshape(len(lines), width, -1), chosen)
    words = lines.view(_word_type(chosen))
    widened = [(words >> 11) * 33 >> 2, (words >> 5 & 63) * 65 >> 4, (words & 31) * 33 >> 2]
    return _swap_red_and_blue(np.dstack(widened).astype(np.uint8), chosen)


def _shifts(chosen: PixelFormat) -> NDArray[np.uint8]:
    """Return where each of a byte's pixels lies in it."""
    shifts = np.arange(0, 8, chosen.bits, dtype=np.uint8)
    return shifts if chosen.is_reversed else shifts[::-1]


def _word_type(chosen: PixelFormat) -> str:
    return ">u2" if chosen.is_reversed else "<u2"


def _swap_red_and_blue(channels: NDArray[_Value], chosen: PixelFormat) -> NDArray[_Value]:
    return channels[..., [2, 1, 0, 3][: channels.shape[2]]] if chosen.is_bgr else channels
