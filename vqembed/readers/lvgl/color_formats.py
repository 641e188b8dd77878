"""How LVGL's colour formats lie in memory, and their numbers in each version."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...display.pixel_formats import shades

Bytes = NDArray[np.uint8]
Field = tuple[int, int]  # A channel's lowest bit in a little-endian pixel, and how many bits it has.

_ABSENT = (0, 0)
CHROMA_KEY = (0, 255, 0)  # The default of LV_COLOR_CHROMA_KEY.
KEY_MASKS = {8: (0xE0, 0xE0, 0xC0), 16: (0xF8, 0xFC, 0xF8)}  # LVGL compares colours at its own depth.


@dataclass(frozen=True)
class Layout:
    bits: int  # Of a pixel, in the first plane. Rows start on a byte, with the first pixel in the high bits.
    colors: tuple[Field, Field, Field] = (_ABSENT, _ABSENT, _ABSENT)
    alpha: Field = _ABSENT
    is_indexed: bool = False  # A palette of ARGB8888 comes first.
    has_alpha_plane: bool = False  # It follows the colours, with half their stride.
    is_swapped: bool = False  # A pixel's first two bytes have changed places.
    is_chroma_keyed: bool = False
    key_mask: tuple[int, int, int] = (255, 255, 255)  # The bits in which a colour must match the key.
    is_premultiplied: bool = False

    @property
    def is_mask(self) -> bool:
        return self.alpha[1] == self.bits

    @property
    def has_alpha(self) -> bool:
        return self.alpha != _ABSENT or self.is_indexed or self.has_alpha_plane or self.is_chroma_keyed

    @property
    def palette_bytes(self) -> int:
        return 4 << self.bits if self.is_indexed else 0

    def row_bytes(self, width: int) -> int:
        return -(-width * self.bits // 8)

    def total_bytes(self, stride: int, height: int) -> int:
        return self.palette_bytes + (stride + stride // 2 * self.has_alpha_plane) * height

    def to_rgba(self, data: bytes, width: int, height: int, stride: int) -> Bytes:
        """`data` must have at least `total_bytes`. A mask is black, as LVGL draws it without a recolour."""
        palette, rows, rest = np.split(
            np.frombuffer(data, np.uint8), [self.palette_bytes, self.palette_bytes + stride * height]
        )
        codes = self._codes(rows.reshape(height, stride)[:, : self.row_bytes(width)])[:, :width]
        if self.is_indexed:
            pixels: Bytes = palette.reshape(-1, 4)[:, [2, 1, 0, 3]][codes]
        else:
            pixels = np.full((height, width, 4), (0, 0, 0, 255), np.uint8)
            for channel, (shift, bits) in enumerate((*self.colors, self.alpha)):
                if bits:
                    pixels[..., channel] = shades(bits)[codes >> shift & (1 << bits) - 1]
        if self.has_alpha_plane:
            pixels[..., 3] = rest[: stride // 2 * height].reshape(height, -1)[:, :width]
        if self.is_chroma_keyed:
            pixels[((pixels[..., :3] ^ CHROMA_KEY) & self.key_mask == 0).all(axis=2), 3] = 0
        if self.is_premultiplied:
            alpha = pixels[..., 3:].astype(np.uint16)
            pixels[..., :3] = np.minimum(
                (pixels[..., :3].astype(np.uint16) * 255 + alpha // 2) // alpha.clip(1), 255
            )
        return np.ascontiguousarray(pixels)

    def _codes(self, rows: Bytes) -> NDArray[np.uint8] | NDArray[np.uint32]:
        if self.bits <= 8:
            return unpack_bits(rows, self.bits)
        parts = rows.reshape(len(rows), -1, self.bits // 8)
        codes = np.zeros(parts.shape[:2], np.uint32)
        for byte in range(self.bits // 8):
            place = 1 - byte if self.is_swapped and byte < 2 else byte
            codes |= parts[..., byte].astype(np.uint32) << 8 * place
        return codes


def unpack_bits(rows: Bytes, bits: int) -> Bytes:
    """Split each byte of each row into values of 1, 2, 4 or 8 bits, the highest first."""
    shifts = np.arange(8 - bits, -1, -bits, dtype=np.uint8)
    values: Bytes = np.bitwise_and(rows[..., np.newaxis] >> shifts, (1 << bits) - 1)
    return values.reshape(*rows.shape[:-1], rows.shape[-1] * len(shifts))


_GRAY = ((0, 8), (0, 8), (0, 8))
_RGB332 = ((5, 3), (2, 3), (0, 2))
_RGB565 = ((11, 5), (5, 6), (0, 5))
_RGB888 = ((16, 8), (8, 8), (0, 8))
_SMALL_DEPTHS = (1, 2, 4, 8)

RAW_FORMATS = ("RAW", "RAW_ALPHA", "RAW_CHROMA_KEYED")  # A file of another kind, for a decoder of its own.

# The formats of LVGL 9 are LV_COLOR_FORMAT_*: each one's number and layout.
_FORMATS_9 = {
    "L8": (0x06, Layout(8, _GRAY)),
    **{f"I{bits}": (0x07 + n, Layout(bits, is_indexed=True)) for n, bits in enumerate(_SMALL_DEPTHS)},
    **{f"A{bits}": (0x0B + n, Layout(bits, alpha=(0, bits))) for n, bits in enumerate(_SMALL_DEPTHS)},
    "RGB888": (0x0F, Layout(24, _RGB888)),
    "ARGB8888": (0x10, Layout(32, _RGB888, (24, 8))),
    "XRGB8888": (0x11, Layout(32, _RGB888)),
    "RGB565": (0x12, Layout(16, _RGB565)),
    "ARGB8565": (0x13, Layout(24, _RGB565, (16, 8))),
    "RGB565A8": (0x14, Layout(16, _RGB565, has_alpha_plane=True)),
    "AL88": (0x15, Layout(16, _GRAY, (8, 8))),
    "ARGB1555": (0x16, Layout(16, ((10, 5), (5, 5), (0, 5)), (15, 1))),
    "ARGB4444": (0x17, Layout(16, ((8, 4), (4, 4), (0, 4)), (12, 4))),
    "ARGB2222": (0x18, Layout(8, ((4, 2), (2, 2), (0, 2)), (6, 2))),
    "ARGB8888_PREMULTIPLIED": (0x1A, Layout(32, _RGB888, (24, 8), is_premultiplied=True)),
    "RGB565_SWAPPED": (0x1B, Layout(16, _RGB565, is_swapped=True)),
}
_LAYOUTS_9 = {name: layout for name, (_, layout) in _FORMATS_9.items()}


def _by_depth(**names: int) -> dict[int | None, Layout]:
    return {depth: _LAYOUTS_9[name] for name, depth in names.items()}


_TRUE_COLOR = _by_depth(RGB565=16, XRGB8888=32) | {8: Layout(8, _RGB332)}

# For each version and format, the layout at each LV_COLOR_DEPTH, or under None if it is the same at all.
# Version 7 has the formats of 8, which are LV_IMG_CF_*.
LAYOUTS: dict[int, dict[str, dict[int | None, Layout]]] = {
    8: {
        "TRUE_COLOR": _TRUE_COLOR,
        "TRUE_COLOR_ALPHA": _by_depth(ARGB8565=16, ARGB8888=32) | {8: Layout(16, _RGB332, (8, 8))},
        "TRUE_COLOR_CHROMA_KEYED": {
            depth: replace(layout, is_chroma_keyed=True) for depth, layout in _TRUE_COLOR.items()
        },
        **{f"INDEXED_{bits}BIT": {None: _LAYOUTS_9[f"I{bits}"]} for bits in _SMALL_DEPTHS},
        **{f"ALPHA_{bits}BIT": {None: _LAYOUTS_9[f"A{bits}"]} for bits in _SMALL_DEPTHS},
        "RGB565A8": _by_depth(RGB565A8=16),
    },
    9: {
        **{name: {None: layout} for name, layout in _LAYOUTS_9.items()},
        "NATIVE": _by_depth(RGB565=16, XRGB8888=32, RGB888=24, L8=8),
        "NATIVE_WITH_ALPHA": _by_depth(RGB565A8=16, ARGB8888=32, AL88=8) | _by_depth(ARGB8888=24),
    },
}

NAMES = {
    8: dict(enumerate((*RAW_FORMATS, *list(LAYOUTS[8])[:-1]), 1)) | {20: "RGB565A8"},
    9: dict(enumerate(RAW_FORMATS[:2], 1)) | {number: name for name, (number, _) in _FORMATS_9.items()},
}
