"""What `migrate` makes of a product's pictures and fonts, beside LVGL's best lossless format for each."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import vqembed
from vqembed.bitstream.container import LVGL_HEADER_SIZE
from vqembed.display.reduction import pack_rgba
from vqembed.pixels import Pixels
from vqembed.readers import lvgl

from .common import against, lz4_size, table

_COMPRESSION_HEADER = 12
_LONGEST_RUN = 127
_SHORTEST_RUN = 16  # As in LVGL's converter.
_LONGEST_FONT_RUN, _MOST_REPEAT_FLAGS, _GLYPH_DESCRIPTOR = 75, 11, 8
_LEAST_FOR_A_TARGET = 100_000  # In a smaller product, the decoder's flash counts for more.
_OF_16_BITS = ("RGB565", "RGB565A8", "RGB565_SWAPPED", "ARGB8565")


def report(folders: Sequence[Path]) -> Iterator[str]:
    headings = [
        "product",
        "as it is",
        "LVGL's best",
        "migrated",
        "of which decoder",
        "pictures against LVGL's best",
    ]
    title = "Bytes of the pictures and fonts that are migrated. LVGL's decompressors are not counted."
    yield table(title, headings, map(_row, folders))


def _row(folder: Path) -> list[object]:
    with tempfile.TemporaryDirectory() as output:
        result = vqembed.migrate(folder, output)
    sources = [lvgl.read_assets(source) for source in dict.fromkeys(each.source for each in result.assets)]
    pictures = [each for each in result.assets if each.scheme != "font"]
    best = sum(_best_bytes(picture) for source in sources for picture in source.pictures)
    share = sum(each.bytes_after for each in pictures) / max(best, 1)
    is_large = sum(each.bytes_before for each in pictures) >= _LEAST_FOR_A_TARGET
    best += sum(_best_font_bytes(font) for source in sources for font in source.fonts)

    cost = result.export.cost
    before, after = cost.flash_before_bytes + cost.files_before_bytes, cost.flash_bytes + cost.files_bytes
    unchanged = before - sum(each.bytes_before for each in result.assets)  # Descriptors, and copied files.
    sizes = (f"{size:,}" for size in (before, best + unchanged, after, cost.decoder_bytes))
    return [folder, *sizes, against(share, 0.7, ".2f") if is_large else f"{share:.2f}"]


def _best_font_bytes(font: lvgl.LvglFont) -> int:
    """Try LVGL's compression, which codes runs in each row's difference from the one above."""
    size, bits = 0, font.font.bits
    for glyph in font.font.glyphs.values():
        values = np.vstack([glyph.bitmap[:1], glyph.bitmap[1:] ^ glyph.bitmap[:-1]]).ravel()
        runs = (
            np.diff(np.flatnonzero(np.r_[True, values[1:] != values[:-1], True])) if values.size else values
        )
        whole, rest = np.divmod(runs.astype(int), _LONGEST_FONT_RUN)
        rest_bits = np.select([rest <= 1, rest <= _MOST_REPEAT_FLAGS], [rest * bits, 2 * bits + rest - 1], -1)
        counted = int(whole.sum() + np.count_nonzero(rest_bits < 0)) * (2 * bits + _MOST_REPEAT_FLAGS + 6)
        size += _GLYPH_DESCRIPTOR + -(-(counted + int(rest_bits.clip(0).sum())) // 8)
    return min(size, font.glyph_bytes) + font.other_bytes


def _best_bytes(picture: lvgl.Picture) -> int:
    """Try true colour and a palette, each plain and with RLE and LZ4. Clear pixels count as one colour."""
    header = 0 if picture.symbol else LVGL_HEADER_SIZE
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
        packed = min(_rle_bytes(data, pixel_bytes), lz4_size(data))
        sizes += [len(data), _COMPRESSION_HEADER + packed]
    return header + min(sizes)


def _indexed(pixels: Pixels) -> bytes | None:
    colors, places = np.unique(pack_rgba(pixels), return_inverse=True)
    bits = next((each for each in (1, 2, 4, 8) if len(colors) <= 1 << each), None)
    if bits is None:
        return None
    indices = places.reshape(*pixels.shape[:2], 1).astype(np.uint8)
    rows = np.packbits(np.unpackbits(indices, axis=2)[..., -bits:].reshape(len(pixels), -1), axis=1)
    return colors.tobytes().ljust(4 << bits, b"\0") + rows.tobytes()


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
