"""What `migrate` makes of a product's pictures, beside the best lossless format that LVGL has for each."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import lz4.block
import numpy as np

import vqembed
from vqembed.display.reduction import pack_rgba
from vqembed.pixels import Pixels
from vqembed.readers import lvgl

from .common import against, table

_HEADER = 12  # Of a .bin file, and again of compressed data.
_LONGEST_RUN = 127
_SHORTEST_RUN = 16  # As in LVGL's converter.
_LEAST_FOR_A_TARGET = 100_000  # In a smaller product, the decoder's flash counts for more.
_OF_16_BITS = ("RGB565", "RGB565A8", "RGB565_SWAPPED", "ARGB8565")


def report(folders: Sequence[Path]) -> Iterator[str]:
    headings = ["product", "pictures", "as they are", "LVGL's best", "migrated", "share of LVGL's best"]
    yield table("Bytes of the pictures that are migrated, before the decoder.", headings, map(_row, folders))


def _row(folder: Path) -> list[object]:
    with tempfile.TemporaryDirectory() as output:
        assets = [each for each in vqembed.migrate(folder, output).assets if each.scheme != "font"]
    best = 0
    for source in dict.fromkeys(each.source for each in assets):
        best += sum(_best_bytes(picture) for picture in lvgl.read_assets(source).pictures)
    before, after = sum(each.bytes_before for each in assets), sum(each.bytes_after for each in assets)
    share = after / max(best, 1)
    judged = against(share, 0.7, ".2f") if before >= _LEAST_FOR_A_TARGET else f"{share:.2f}"
    return [folder, len(assets), f"{before:,}", f"{best:,}", f"{after:,}", judged]


def _best_bytes(picture: lvgl.Picture) -> int:
    """Try true colour and a palette, each plain and with RLE and LZ4. Clear pixels count as one colour."""
    header = 0 if picture.symbol else _HEADER
    if picture.pixels is None:
        return header + len(picture.stored)
    pixels = picture.pixels * (picture.pixels[..., 3:] > 0)
    is_opaque = pixels[..., 3].min() == 255
    if picture.depth == 16 or picture.color_format in _OF_16_BITS:
        forms = [(vqembed.to_panel(pixels, "rgb565" if is_opaque else "rgb565a8"), 2)]
    else:
        forms = [(vqembed.to_panel(pixels, "bgr888" if is_opaque else "argb8888"), 3 if is_opaque else 4)]
    if indexed := _indexed(pixels):
        forms.append((indexed, 1))
    sizes = [len(picture.stored)]
    for data, pixel_bytes in forms:
        packed = min(_rle_bytes(data, pixel_bytes), _lz4_bytes(data))
        sizes += [len(data), _HEADER + packed]
    return header + min(sizes)


def _indexed(pixels: Pixels) -> bytes | None:
    colors, places = np.unique(pack_rgba(pixels), return_inverse=True)
    bits = next((each for each in (1, 2, 4, 8) if len(colors) <= 1 << each), None)
    if bits is None:
        return None
    indices = places.reshape(*pixels.shape[:2], 1).astype(np.uint8)
    rows = np.packbits(np.unpackbits(indices, axis=2)[..., -bits:].reshape(len(pixels), -1), axis=1)
    return colors.tobytes().ljust(4 << bits, b"\0") + rows.tobytes()


def _lz4_bytes(data: bytes) -> int:
    """At LZ4's strongest setting, which LVGL reads though its converter does not use it."""
    return len(lz4.block.compress(data, "high_compression", compression=12, store_size=False))


def _rle_bytes(data: bytes, pixel_bytes: int) -> int:
    values = np.frombuffer(data + bytes(-len(data) % pixel_bytes), np.uint8).reshape(-1, pixel_bytes)
    starts = np.flatnonzero(np.r_[True, (values[1:] != values[:-1]).any(axis=1), True])
    size = literals = 0
    for length in np.diff(starts).tolist():
        if length < _SHORTEST_RUN:
            literals += length
            size += length * pixel_bytes
        else:
            size += -(-literals // _LONGEST_RUN) + -(-length // _LONGEST_RUN) * (1 + pixel_bytes)
            literals = 0
    return size + -(-literals // _LONGEST_RUN)
