"""The font decoder in plain Python, written from docs/format/font.md. It shares no check with the others."""

from __future__ import annotations

import zlib
from itertools import accumulate, pairwise

import numpy as np

from ..bitstream.font_format import find_tables
from ..errors import VqeError
from ..readers.font import SUBPIXEL_LAYOUTS, Font, Glyph, Kerning

HEADER_SIZE = 68
MOST_FIELD_BITS = (16, 12, 12, 12, 12, 12, 12, 16, 16, 24, 24)
UNLISTED = 0xFFFF


class _Bits:
    """Past the end, every bit is 0."""

    def __init__(self, data: bytes) -> None:
        self.data, self.place = data, 0

    def peek(self, count: int) -> int:
        window = self.data[self.place // 8 : self.place // 8 + 5].ljust(5, b"\0")
        return int.from_bytes(window, "big") >> 40 - self.place % 8 - count & (1 << count) - 1

    def read(self, count: int) -> int:
        value = self.peek(count)
        self.place += count
        return value

    def section(self, count: int, *widths: int) -> list[tuple[int, ...]]:
        """Read records, and go on to the start of the next byte."""
        _require(self.place + count * sum(widths) <= 8 * len(self.data), "its sections do not fit")
        records = [tuple(map(self.read, widths)) for _ in range(count)]
        self.place += -self.place % 8
        return records

    def numbers(self, count: int, width: int) -> list[int]:
        return [number for (number,) in self.section(count, width)] if width else [0] * count


def decode_font(data: bytes) -> Font:
    data = bytes(data)
    _require(len(data) >= HEADER_SIZE + 4 and data[:4] == b"VQF\1", "it does not start as a font does")
    _require(zlib.crc32(data[:-4]) == int.from_bytes(data[-4:], "big"), "its CRC-32 does not match")
    file = _Bits(data[:-4])
    _, size, tables_id, stream_bytes, kerning_count = file.numbers(5, 32)
    glyph_count, range_count, listed_count, box_count, row_count, column_count, blocks = file.numbers(7, 16)
    least_left, least_bottom, most_width, most_height = file.numbers(4, 16)
    line_height, baseline, cap_height, x_height, *underline = map(_signed, file.numbers(6, 16))
    bits, subpixels, group_shift = file.numbers(3, 8)
    widths = file.numbers(11, 8)
    *box_widths, box_number_width, kerning_width, length_width, start_width = widths
    _require(
        size == len(data) <= 1 << 24
        and kerning_count <= 1 << 24
        and glyph_count >= 1
        and max(row_count, column_count, most_width, most_height) <= 4095
        and bits in (1, 2, 3, 4, 8)
        and subpixels <= 3
        and group_shift <= 4
        and all(width <= most for width, most in zip(widths, MOST_FIELD_BITS, strict=True)),
        "a value in its header is out of range",
    )

    ranges = file.section(range_count, 24, 8, 16, 16)
    listed = file.numbers(listed_count, 8)
    boxes = file.section(box_count, *box_widths)
    box_numbers = file.numbers(glyph_count, box_number_width)
    kerning_blocks = file.section((row_count * column_count + 31) // 32, 24, 32)
    kerning_values = file.numbers(kerning_count, kerning_width)
    lengths = file.numbers(glyph_count, length_width)
    group_starts = file.numbers(len(range(0, glyph_count, 1 << group_shift)), start_width)
    tables = bytes(file.numbers(64 * blocks, 8))
    streams = file.data[file.place // 8 :]

    *starts, total = accumulate(lengths, initial=0)
    _require(len(streams) == stream_bytes == total, "its streams do not fill it")
    _require(starts[:: 1 << group_shift] == group_starts, "a start is wrong")
    if tables_id:
        _require(not tables, "it has tables, and names others")
        tables = find_tables(tables_id)
    _check_tables(tables)
    if box_count != glyph_count:
        _require(max(box_numbers) < box_count, "a glyph has no box")
        boxes = [boxes[number] for number in box_numbers]
    _require(sum(box[1] * box[2] for box in boxes) <= 1 << 28, "it has too many pixels")
    for _, width, height, _, _, row, column in boxes:
        _require(width <= most_width and height <= most_height, "a glyph is too large")
        _require(row <= row_count and column <= column_count, "a glyph's kerning is outside the table")

    glyphs = {}
    rows: dict[int, int] = {}
    columns: dict[int, int] = {}
    for index, character in enumerate(_characters(ranges, listed, glyph_count)):
        advance, width, height, left, bottom, row, column = boxes[index]
        stream = _Bits(streams[starts[index] : starts[index] + lengths[index]])
        bitmap = np.array(_pixels(stream, tables, width, height, bits), np.uint8).reshape(height, width)
        glyphs[character] = Glyph(bitmap, advance, _signed(least_left + left), _signed(least_bottom + bottom))
        rows |= {character: row - 1} if row else {}
        columns |= {character: column - 1} if column else {}
    cells = [
        _kerning(cell, kerning_blocks, kerning_values, kerning_width)
        for cell in range(row_count * column_count)
    ]
    kerning = Kerning(rows, columns, np.array(cells, np.int32).reshape(row_count, column_count))
    layout = SUBPIXEL_LAYOUTS[subpixels]
    return Font(
        glyphs, bits, line_height, baseline, underline[0], underline[1], kerning, layout, cap_height, x_height
    )


def _characters(ranges: list[tuple[int, ...]], listed: list[int], glyph_count: int) -> list[int]:
    characters: list[int] = []
    used = 0
    for first, count_less_one, first_glyph, place in ranges:
        _require(first_glyph == len(characters) and place in (used, UNLISTED), "its ranges do not follow on")
        _require(not characters or first > characters[-1], "its ranges are out of order")
        if place == UNLISTED:
            characters += [first + offset for offset in range(count_less_one + 1)]
        else:
            used += count_less_one + 1
            characters += [first + offset for offset in listed[place:used]]
    _require(len(characters) == glyph_count and used == len(listed), "its ranges do not add up")
    _require(all(a < b for a, b in pairwise([*characters, 0x110000])), "its characters are out of order")
    return characters


def _kerning(cell: int, blocks: list[tuple[int, ...]], values: list[int], width: int) -> int:
    first, mask = blocks[cell // 32]
    flags = f"{mask:032b}"
    place = first + flags[: cell % 32].count("1")
    return _signed(values[place], width) if flags[cell % 32] == "1" and place < len(values) else 0


def _check_tables(tables: bytes) -> None:
    _require(len(tables) > 512, "its tables are too short")
    last_context = max(tables[:256]) + 16 * max(tables[256:512]) + 3
    _require(512 + last_context < len(tables), "a context is outside its tables")
    _require(64 * max(tables[512 : 513 + last_context]) + 256 <= len(tables), "a code is outside its tables")


def _pixels(stream: _Bits, tables: bytes, width: int, height: int, bits: int) -> list[list[int]]:
    stored_bits = 4 if bits == 3 else bits
    column_count = (width * stored_bits + 7) // 8
    columns = [[0] * height]
    for number in range(column_count):
        columns.append(_column(stream, tables, columns[-1], is_last=number == column_count - 1))
    rows = [_Bits(bytes(column[y] for column in columns[1:])) for y in range(height)]
    return [[row.read(stored_bits) >> stored_bits - bits for _ in range(width)] for row in rows]


def _column(stream: _Bits, tables: bytes, to_the_left: list[int], is_last: bool) -> list[int]:
    column: list[int] = []
    follows_run = False
    while len(column) < len(to_the_left):
        above, left = column[-1] if column else 0, to_the_left[len(column)]
        context = tables[above] + 16 * tables[256 + left] + 2 * is_last + follows_run
        code = 64 * tables[512 + context]
        slot = code + stream.peek(5)
        kind = tables[slot]
        value = (tables[slot + 32] + stream.read(kind & 15)) % 256
        follows_run = kind >= 0x80
        if follows_run:
            column += [above] * (value + 1)
        else:
            column.append(value if kind >= 0x10 else tables[code + value])
    return column[: len(to_the_left)]


def _signed(value: int, bits: int = 16) -> int:
    value %= 1 << bits
    return value - (1 << bits) if 2 * value >= 1 << bits else value


def _require(condition: bool, problem: str) -> None:
    if not condition:
        raise VqeError(f"the file is damaged: {problem}")
