"""The two ways in which LVGL 9 compresses a picture."""

from __future__ import annotations

import struct

import lz4.block

from ...errors import VqeError

_HEADER = struct.Struct("<III")  # The method, and the sizes with and without compression.
_RLE, _LZ4 = 1, 2
_LITERAL = 0x80


def decompress(data: bytes, size: int, pixel_bytes: int) -> bytes:
    """`size` is what the picture's header calls for."""
    if len(data) < _HEADER.size:
        raise VqeError("its compressed data is cut short")
    method, packed_size, stated_size = _HEADER.unpack_from(data)
    packed = data[_HEADER.size :]
    method &= 0xF
    if method not in (_RLE, _LZ4):
        raise VqeError(f"its compression method {method} is not known")
    if packed_size != len(packed):
        raise VqeError(f"its compressed data has {len(packed):,} bytes, but should have {packed_size:,}")
    if stated_size != size:
        raise VqeError(f"its size calls for {size:,} bytes, but its data expands to {stated_size:,}")
    try:
        if method == _RLE:
            unpacked = _expand_runs(packed, size, pixel_bytes)
        else:
            unpacked = lz4.block.decompress(packed, uncompressed_size=size)
    except lz4.block.LZ4BlockError:
        unpacked = b""
    if len(unpacked) != size:
        raise VqeError("its compressed data is damaged")
    return unpacked


def _expand_runs(packed: bytes, size: int, pixel_bytes: int) -> bytes:
    unpacked = bytearray()
    place = 0
    while place < len(packed) and len(unpacked) <= size:
        control = packed[place]
        pixels, repeats = (control - _LITERAL, 1) if control & _LITERAL else (1, control)
        start, place = place + 1, place + 1 + pixels * pixel_bytes
        unpacked += packed[start:place] * repeats
    # The converter pads the data to whole pixels, which an alpha plane need not fill.
    return bytes(unpacked[:size] if len(unpacked) <= size + pixel_bytes else unpacked)
