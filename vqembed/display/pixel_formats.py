"""One record for each pixel format: how channels become a pixel's code, and codes become bytes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..errors import VqeError
from ..pixels import Pixels

Channels = NDArray[np.int32]  # H×W×C with values of 8 bits: gray, RGB, or RGB and alpha.
Codes = NDArray[np.uint32]  # H×W: each pixel's bits, those of a second plane above those of the first.
Ink = tuple[int, tuple[int, int, int]]  # Its code and its colour.

PAGE_ROWS = 8


@dataclass(frozen=True)
class PixelFormat:
    name: str
    bits: int  # Of a pixel, in the first plane.
    depths: tuple[int, ...]  # The bits of each channel: gray, RGB, or RGB and alpha.
    shifts: tuple[int, ...] = (0,)  # Where each channel lies in the code.
    is_reversed: bool = False  # The high byte comes first, or a byte's first pixel is in its low bits.
    is_paged: bool = False
    second_bits: int = 0  # Of a pixel, in a second plane that follows all of the first.
    inks: tuple[Ink, ...] = ()  # If given, a pixel is the nearest of these, and of two the first.

    @property
    def c_name(self) -> str:
        return "vqe_" + self.name.replace("-", "_")

    @property
    def is_gray(self) -> bool:
        return len(self.depths) == 1

    @property
    def has_alpha(self) -> bool:
        return len(self.depths) == 4

    def shape(self, width: int, height: int) -> tuple[int, int]:
        """Return how many rows or pages a rectangle has, and the bytes of each in the first plane."""
        return (-(-height // PAGE_ROWS), width) if self.is_paged else (height, -(-width * self.bits // 8))

    def size(self, width: int, height: int) -> int:
        lines, stride = self.shape(width, height)
        return lines * stride * (self.bits + self.second_bits) // self.bits

    def codes(self, channels: Channels) -> Codes:
        """Each channel keeps its top bits."""
        if self.inks:
            distances = [_distance(channels - np.array(color, np.int32)) for _, color in self.inks]
            nearest: Codes = np.array([code for code, _ in self.inks], np.uint32)[
                np.argmin(distances, axis=0)
            ]
            return nearest
        codes = np.zeros(channels.shape[:2], np.uint32)
        for number, (depth, shift) in enumerate(zip(self.depths, self.shifts, strict=True)):
            codes |= (channels[..., number] >> 8 - depth).astype(np.uint32) << shift
        return codes

    def channels(self, codes: Codes) -> Pixels:
        """Return what the panel shows, as H×W×C. A code that no ink has counts as the first ink."""
        if self.inks:
            colors = np.full((16, 3), self.inks[0][1], np.uint8)
            for code, color in self.inks:
                colors[code] = color
            return colors[codes]
        fields = zip(self.depths, self.shifts, strict=True)
        return np.dstack([shades(depth)[codes >> shift & (1 << depth) - 1] for depth, shift in fields])

    def pack(self, codes: Codes) -> list[Pixels]:
        """Return each plane's bytes, a row of them for each row or page."""
        if not self.second_bits:
            return [self._pack_plane(codes, self.bits)]
        second, first = np.divmod(codes, np.uint32(1 << self.bits))
        return [self._pack_plane(first, self.bits), self._pack_plane(second, self.second_bits)]

    def unpack(self, data: bytes, width: int, height: int) -> Codes:
        """`data` must have the rectangle's size."""
        lines, stride = self.shape(width, height)
        first, second = np.split(np.frombuffer(data, np.uint8), [lines * stride])
        codes = self._unpack_plane(first.reshape(lines, -1), self.bits)[:height, :width]
        if self.second_bits:
            codes |= self._unpack_plane(second.reshape(lines, -1), self.second_bits)[:, :width] << self.bits
        return codes

    def _pack_plane(self, codes: Codes, bits: int) -> Pixels:
        if bits % 8 == 0:
            return _split(codes, 8, bits // 8, high_first=self.is_reversed).astype(np.uint8)
        if bits > 8:
            codes, bits = _split(codes, 4, bits // 4, high_first=True), 4
        codes = codes.T if self.is_paged else codes
        padded = np.pad(codes, [(0, 0), (0, -codes.shape[1] % (8 // bits))])
        packed = _join(padded, bits, 8 // bits, high_first=not self.is_reversed).astype(np.uint8)
        return packed.T if self.is_paged else packed

    def _unpack_plane(self, lines: Pixels, bits: int) -> Codes:
        if bits % 8 == 0:
            return _join(lines, 8, bits // 8, high_first=self.is_reversed)
        if bits > 8:
            return _join(self._unpack_plane(lines, 4), 4, bits // 4, high_first=True)
        codes = _split(lines.T if self.is_paged else lines, bits, 8 // bits, high_first=not self.is_reversed)
        return codes.T if self.is_paged else codes


def shades(depth: int) -> Pixels:
    """Return what each level of a channel shows: its bits, repeated to fill eight."""
    widened = np.arange(1 << depth) << 8 - depth
    for _ in range(8):
        widened |= widened >> depth
    return widened.astype(np.uint8)


def _distance(differences: Channels) -> Channels:
    """Hue counts for more than brightness, or a middle gray would be nearest to orange."""
    squares, total = (
        np.square(differences).sum(axis=2, dtype=np.int32),
        differences.sum(axis=2, dtype=np.int32),
    )
    distance: Channels = 7 * squares - total * total
    return distance


def _split(values: Codes | Pixels, bits: int, count: int, *, high_first: bool) -> Codes:
    """Replace each value of a row with its `count` fields."""
    places = np.arange(0, count * bits, bits, dtype=np.uint32)
    fields = values[..., np.newaxis] >> (places[::-1] if high_first else places) & (1 << bits) - 1
    return fields.astype(np.uint32).reshape(len(values), -1)


def _join(fields: Codes | Pixels, bits: int, count: int, *, high_first: bool) -> Codes:
    """The reverse of `_split`. Fields that are left over are dropped."""
    values = np.zeros((len(fields), fields.shape[1] // count), np.uint32)
    for place in range(count):
        field = fields[:, place::count][:, : values.shape[1]].astype(np.uint32)
        values |= field << bits * (count - 1 - place if high_first else place)
    return values


_WHITE, _BLACK, _ORANGE = (255, 255, 255), (0, 0, 0), (255, 128, 0)
_RED, _GREEN, _BLUE, _YELLOW = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0)
INK_NAMES = {
    **{_BLACK: "black", _WHITE: "white", _RED: "red", _YELLOW: "yellow"},
    **{_GREEN: "green", _BLUE: "blue", _ORANGE: "orange"},
}
_FOUR_INKS = ((1, _WHITE), (2, _YELLOW), (3, _RED), (0, _BLACK))
_SIX_INKS = ((1, _WHITE), (2, _YELLOW), (3, _RED), (5, _BLUE), (6, _GREEN), (0, _BLACK))
_SEVEN_INKS = ((1, _WHITE), (2, _GREEN), (3, _BLUE), (4, _RED), (5, _YELLOW), (6, _ORANGE), (0, _BLACK))

PIXEL_FORMATS = {
    pixel_format.name: pixel_format
    for pixel_format in (
        PixelFormat("gray8", 8, (8,)),
        PixelFormat("rgb565", 16, (5, 6, 5), (11, 5, 0)),
        PixelFormat("rgb565-be", 16, (5, 6, 5), (11, 5, 0), is_reversed=True),
        PixelFormat("bgr565", 16, (5, 6, 5), (0, 5, 11)),
        PixelFormat("bgr565-be", 16, (5, 6, 5), (0, 5, 11), is_reversed=True),
        PixelFormat("rgb888", 24, (8, 8, 8), (0, 8, 16)),
        PixelFormat("bgr888", 24, (8, 8, 8), (16, 8, 0)),
        PixelFormat("argb8888", 32, (8, 8, 8, 8), (16, 8, 0, 24)),
        PixelFormat("gray4", 4, (4,)),
        PixelFormat("gray4-lsb", 4, (4,), is_reversed=True),
        PixelFormat("gray2", 2, (2,)),
        PixelFormat("gray2-lsb", 2, (2,), is_reversed=True),
        PixelFormat("gray1", 1, (1,)),
        PixelFormat("gray1-lsb", 1, (1,), is_reversed=True),
        PixelFormat("ssd1306", 1, (1,), is_reversed=True, is_paged=True),
        PixelFormat("rgb666", 24, (6, 6, 6), (2, 10, 18)),
        PixelFormat("rgb332", 8, (3, 3, 2), (5, 2, 0)),
        PixelFormat("rgb444", 12, (4, 4, 4), (8, 4, 0)),
        PixelFormat("argb4444", 16, (4, 4, 4, 4), (8, 4, 0, 12)),
        PixelFormat("argb8565", 24, (5, 6, 5, 8), (11, 5, 0, 16)),
        PixelFormat("argb8565-be", 24, (5, 6, 5, 8), (19, 13, 8, 0), is_reversed=True),
        PixelFormat("a8", 8, (0, 0, 0, 8), (0, 0, 0, 0)),
        PixelFormat("rgb565a8", 16, (5, 6, 5, 8), (11, 5, 0, 16), second_bits=8),
        PixelFormat("epaper-bwr", 1, (8, 8, 8), second_bits=1, inks=((3, _WHITE), (1, _RED), (2, _BLACK))),
        PixelFormat("epaper-bwy", 1, (8, 8, 8), second_bits=1, inks=((3, _WHITE), (1, _YELLOW), (2, _BLACK))),
        PixelFormat("epaper-4", 2, (8, 8, 8), inks=_FOUR_INKS),
        PixelFormat("epaper-6", 4, (8, 8, 8), inks=_SIX_INKS),
        PixelFormat("epaper-7", 4, (8, 8, 8), inks=_SEVEN_INKS),
    )
}


def find_format(name: str) -> PixelFormat:
    if not isinstance(name, str) or name not in PIXEL_FORMATS:
        raise VqeError(f"unknown pixel format {name!r}: choose from {', '.join(PIXEL_FORMATS)}")
    return PIXEL_FORMATS[name]
