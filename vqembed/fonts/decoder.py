"""From a `.vqf` file to a font in memory."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..bitstream import font_format as vqf
from ..readers.font import SUBPIXEL_LAYOUTS, Font, Glyph, Kerning
from .streams import decode_bitmap

_LVGL_STRUCTURE_BYTES = 88


@dataclass(frozen=True)
class FontInfo:
    """What a `.vqf` file holds. The four parts add up to `file_bytes`."""

    glyphs: int
    bits: int
    line_height: int
    max_width: int
    max_height: int
    pixels: int
    builtin_table_bytes: int  # Of the tables that it needs beside the file, which its depth's fonts share.
    file_bytes: int
    glyph_bytes: int  # The header, the streams, the boxes and the index.
    table_bytes: int
    character_map_bytes: int
    kerning_bytes: int
    raw_glyph_bytes: int  # LVGL's uncompressed bitmaps, and eight bytes for each glyph's descriptor.
    raw_bytes: int  # With about what LVGL's character map, kerning and structures take.


def decode_font(data: bytes) -> Font:
    """Return all the glyphs and metrics of a `.vqf` file."""
    file = vqf.unpack(data)
    header = file.header
    glyphs, rows, columns = {}, {}, {}
    for character, box, start, length in zip(
        *(each.tolist() for each in (file.characters, file.boxes, file.starts, file.lengths)), strict=True
    ):
        advance, width, height, left, bottom, row, column = box
        bitmap = decode_bitmap(file.tables, file.streams[start : start + length], width, height, header.bits)
        offsets = _as_int16(header.min_left + left), _as_int16(header.min_bottom + bottom)
        glyphs[character] = Glyph(bitmap, advance, *offsets)
        if row:
            rows[character] = row - 1
        if column:
            columns[character] = column - 1
    return Font(
        glyphs,
        header.bits,
        header.line_height,
        header.baseline,
        header.underline_position,
        header.underline_thickness,
        Kerning(rows, columns, file.kerning.astype(np.int32)),
        SUBPIXEL_LAYOUTS[header.subpixels],
        header.cap_height,
        header.x_height,
    )


def _as_int16(value: int) -> int:
    return (value + 0x8000 & 0xFFFF) - 0x8000


def font_info(data: bytes) -> FontInfo:
    """Check a `.vqf` file and describe it, without decoding its glyphs."""
    file = vqf.unpack(data)
    header, sizes = file.header, file.header.sizes()
    areas = file.boxes[:, 1] * file.boxes[:, 2]
    class_bytes = header.box_count * (header.widths.kerning_row + header.widths.kerning_column) // 8
    kerning_bytes = class_bytes + sizes["kerning_blocks"] + sizes["kerning_values"]
    map_bytes = sizes["ranges"] + sizes["listed"]
    raw_glyph_bytes = int(((areas * header.bits + 7) // 8 + 8).sum())
    # LVGL's converter stores classes or pairs, whichever is smaller.
    rows, columns = (
        np.bincount(file.boxes[:, field], minlength=count + 1)[1:]
        for field, count in enumerate(file.kerning.shape, 5)
    )
    raw_kerning_bytes = min(
        file.kerning.size + 2 * header.glyph_count, 3 * int(rows @ (file.kerning != 0) @ columns)
    )
    return FontInfo(
        glyphs=header.glyph_count,
        bits=header.bits,
        line_height=header.line_height,
        max_width=header.max_width,
        max_height=header.max_height,
        pixels=int(areas.sum()),
        builtin_table_bytes=0 if header.table_blocks else len(file.tables),
        file_bytes=len(data),
        glyph_bytes=len(data) - sizes["tables"] - map_bytes - kerning_bytes,
        table_bytes=sizes["tables"],
        character_map_bytes=map_bytes,
        kerning_bytes=kerning_bytes,
        raw_glyph_bytes=raw_glyph_bytes,
        raw_bytes=raw_glyph_bytes + raw_kerning_bytes + 2 * header.listed_count + _LVGL_STRUCTURE_BYTES,
    )
