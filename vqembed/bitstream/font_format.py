"""The `.vqf` file: a header, tables of bit fields, the glyphs' streams and a CRC. See docs/format/font.md."""

from __future__ import annotations

import struct
import zlib
from dataclasses import astuple, dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import VqeError
from .builtin import FOLDER

MAGIC = b"VQF"
VERSION = 1
DEPTHS = (1, 2, 3, 4, 8)

MAX_GLYPHS = 0xFFFF
MAX_SIDE = 4095
MAX_PIXELS = 1 << 28  # Of all glyphs together.
MAX_KERNING_CLASSES = 4095
MAX_FILE_BYTES = 1 << 24
MAX_CHARACTER = 0x10FFFF

MAX_GROUP_SHIFT = 4  # A group has 2^shift glyphs, and one start.
KERNING_BLOCK = 32  # Cells of the table. A block has the place of its first value, and a bit for each cell.
UNLISTED = 0xFFFF  # In a range of characters that has no gaps.

# The coding tables: the classes of the bytes above and to the left, each context's code, and the codes.
AT_LEFT_CLASSES, AT_CONTEXTS = 256, 512
LEFT_CLASS_STEP = 16
STATES = 4  # A token may follow a run, and may be in the last column.
BLOCK_BYTES = 64
MAX_BLOCKS = 259
CODE_REACH = 4  # Blocks that a code can read: its slots and its list.

Numbers = NDArray[np.int64]

_START = struct.Struct(">3sBI")
_CRC = struct.Struct(">I")


class Widths(NamedTuple):
    """The bits of each kind of field. The first seven make a box."""

    advance: int
    width: int
    height: int
    left: int
    bottom: int
    kerning_row: int
    kerning_column: int
    box_number: int
    kerning_value: int
    length: int
    start: int


BOX_FIELDS = 7
MAX_WIDTHS = Widths(16, 12, 12, 12, 12, 12, 12, 16, 16, 24, 24)
RANGE_WIDTHS = (24, 8, 16, 16)  # First character, count less one, first glyph, and place in the list.


@dataclass(frozen=True)
class FontHeader:
    tables_id: int
    stream_bytes: int
    kerning_count: int
    glyph_count: int
    range_count: int
    listed_count: int
    box_count: int
    kerning_rows: int
    kerning_columns: int
    table_blocks: int
    min_left: int
    min_bottom: int
    max_width: int
    max_height: int
    line_height: int
    baseline: int
    cap_height: int
    x_height: int
    underline_position: int
    underline_thickness: int
    bits: int
    subpixels: int
    group_shift: int
    widths: Widths

    def layout(self) -> dict[str, tuple[int, tuple[int, ...]]]:
        """Return each section's number of records and the widths of their fields, in the file's order."""
        widths = self.widths
        kerning_blocks = -(-self.kerning_rows * self.kerning_columns // KERNING_BLOCK)
        return {
            "ranges": (self.range_count, RANGE_WIDTHS),
            "listed": (self.listed_count, (8,)),
            "boxes": (self.box_count, widths[:BOX_FIELDS]),
            "box_numbers": (self.glyph_count, (widths.box_number,)),
            "kerning_blocks": (kerning_blocks, (24, KERNING_BLOCK)),
            "kerning_values": (self.kerning_count, (widths.kerning_value,)),
            "lengths": (self.glyph_count, (widths.length,)),
            "starts": (-(-self.glyph_count >> self.group_shift), (widths.start,)),
            "tables": (self.table_blocks * BLOCK_BYTES, (8,)),
            "streams": (self.stream_bytes, (8,)),
        }

    def sizes(self) -> dict[str, int]:
        return {name: -(-count * sum(widths) // 8) for name, (count, widths) in self.layout().items()}


_FIELDS = struct.Struct(f">3I7H2h2H6h3B{len(MAX_WIDTHS)}B")
HEADER_SIZE = _START.size + _FIELDS.size


@dataclass(frozen=True)
class FontFile:
    """A checked file. The arrays have an element for each glyph."""

    header: FontHeader
    characters: Numbers
    boxes: Numbers  # A row of BOX_FIELDS, as they are stored.
    starts: Numbers
    lengths: Numbers
    kerning: Numbers  # Rows × columns.
    tables: bytes
    streams: bytes


def has_magic(start: bytes) -> bool:
    return start.startswith(MAGIC)


def stored_bits(bits: int) -> int:
    """Return the bits that a pixel takes in a row of bytes."""
    return 4 if bits == 3 else bits


@cache
def builtin_tables(bits: int) -> bytes:
    """A released file never changes."""
    return (FOLDER / f"font-{bits}bit-1.bin").read_bytes()


def tables_id(tables: bytes) -> int:
    return zlib.crc32(tables)


def find_tables(wanted_id: int) -> bytes:
    for tables in map(builtin_tables, DEPTHS):
        if tables_id(tables) == wanted_id:
            return tables
    raise VqeError(f"the font needs tables {wanted_id:08x}, which are not built in")


def pack(header: FontHeader, sections: dict[str, ArrayLike | bytes]) -> bytes:
    body = b"".join(_pack_records(sections[name], widths) for name, (_, widths) in header.layout().items())
    size = HEADER_SIZE + len(body) + _CRC.size
    if size > MAX_FILE_BYTES:
        raise VqeError(f"the font would take {size:,} bytes, and the limit is {MAX_FILE_BYTES:,}")
    data = _START.pack(MAGIC, VERSION, size) + _FIELDS.pack(*astuple(header)[:-1], *header.widths) + body
    return data + _CRC.pack(zlib.crc32(data))


def read_header(data: bytes) -> FontHeader:
    """Check the size, the CRC and the header."""
    if not isinstance(data, bytes | bytearray | memoryview):
        raise VqeError(f"expected the bytes of a .vqf file, not {type(data).__name__}")
    if not MAGIC.startswith(data[: len(MAGIC)]):
        raise VqeError("not a .vqf file: it does not start with 'VQF'")
    if len(data) < HEADER_SIZE + _CRC.size:
        raise VqeError(f"the file is truncated: it has only {len(data)} bytes")
    _, version, size = _START.unpack_from(data)
    if version != VERSION:
        raise VqeError(f"unknown font format version {version}: this vqembed reads version {VERSION}")
    if len(data) < size:
        raise VqeError(f"the file is truncated: {len(data)} of {size} bytes")
    _require(len(data) == size, f"{len(data) - size} bytes follow the end of the font")
    _require(
        zlib.crc32(data[: -_CRC.size]) == _CRC.unpack(data[-_CRC.size :])[0], "its CRC-32 does not match"
    )

    fields = _FIELDS.unpack_from(data, _START.size)
    header = FontHeader(*fields[: -len(MAX_WIDTHS)], Widths(*fields[-len(MAX_WIDTHS) :]))  # type: ignore[call-arg]
    _require(
        max(size, header.kerning_count) <= MAX_FILE_BYTES
        and header.glyph_count > 0
        and header.bits in DEPTHS
        and header.subpixels < 4
        and header.group_shift <= MAX_GROUP_SHIFT
        and max(header.max_width, header.max_height) <= MAX_SIDE
        and max(header.kerning_rows, header.kerning_columns) <= MAX_KERNING_CLASSES
        and all(width <= most for width, most in zip(header.widths, MAX_WIDTHS, strict=True)),
        "a value in its header is out of range",
    )
    _require(HEADER_SIZE + sum(header.sizes().values()) + _CRC.size == size, "its sections do not fill it")
    return header


def unpack(data: bytes) -> FontFile:
    """Check every rule of the format. After that, any glyph can be decoded."""
    header = read_header(data)
    sections, place = {}, HEADER_SIZE
    for name, size in header.sizes().items():
        sections[name] = bytes(data[place : place + size])
        place += size

    def records(name: str) -> Numbers:
        return _unpack_records(sections[name], *header.layout()[name])

    tables = sections["tables"] if header.tables_id == 0 else find_tables(header.tables_id)
    _require(header.tables_id == 0 or not sections["tables"], "it has tables, and names others")
    _check_tables(tables)

    boxes = records("boxes")
    if header.box_count != header.glyph_count:
        numbers = records("box_numbers")[:, 0]
        _require(numbers.max() < header.box_count, "a glyph has no box")
        boxes = boxes[numbers]
    _, widths, heights, _, _, rows, columns = boxes.T
    _require(
        widths.max() <= header.max_width
        and heights.max() <= header.max_height
        and (widths * heights).sum() <= MAX_PIXELS,
        "its glyphs are too large",
    )
    _require(
        rows.max() <= header.kerning_rows and columns.max() <= header.kerning_columns,
        "a glyph's kerning is outside the table",
    )
    kerning = _kerning(header, records("kerning_blocks"), records("kerning_values")[:, 0])

    lengths = records("lengths")[:, 0]
    starts = np.cumsum(lengths) - lengths
    _require(
        np.array_equal(starts[:: 1 << header.group_shift], records("starts")[:, 0])
        and lengths.sum() == header.stream_bytes,
        "its glyphs' streams do not follow each other",
    )
    characters = _characters(records("ranges"), records("listed")[:, 0], header.glyph_count)
    return FontFile(header, characters, boxes, starts, lengths, kerning, tables, sections["streams"])


def _kerning(header: FontHeader, blocks: Numbers, values: Numbers) -> Numbers:
    sign = 1 << header.widths.kerning_value >> 1
    values = np.append((values ^ sign) - sign, 0)
    has_value = blocks[:, 1:] >> np.arange(KERNING_BLOCK)[::-1] & 1
    places = np.minimum(blocks[:, :1] + has_value.cumsum(axis=1) - has_value, header.kerning_count)
    cells: Numbers = (values[places] * has_value).ravel()[: header.kerning_rows * header.kerning_columns]
    return cells.reshape(header.kerning_rows, header.kerning_columns)


def _check_tables(tables: bytes) -> None:
    problem = "its coding tables point outside themselves"
    _require(len(tables) > AT_CONTEXTS, problem)
    last = max(tables[:AT_LEFT_CLASSES]) + LEFT_CLASS_STEP * max(tables[AT_LEFT_CLASSES:AT_CONTEXTS])
    last += STATES - 1
    _require(AT_CONTEXTS + last < len(tables), problem)
    last_code = max(tables[AT_CONTEXTS : AT_CONTEXTS + last + 1])
    _require((last_code + CODE_REACH) * BLOCK_BYTES <= len(tables), problem)


def _characters(ranges: Numbers, listed: Numbers, glyph_count: int) -> Numbers:
    problem = "its character map is out of order"
    characters: list[int] = []
    used = 0
    for first, last_place, first_glyph, place in ranges.tolist():
        _require(first_glyph == len(characters) and (not characters or first > characters[-1]), problem)
        if place == UNLISTED:
            characters += range(first, first + last_place + 1)
        else:
            _require(place == used and place + last_place < len(listed), problem)
            used += last_place + 1
            characters += (first + listed[place:used]).tolist()
    result = np.array(characters, np.int64)
    _require(len(result) == glyph_count and used == len(listed), problem)
    _require((np.diff(result) > 0).all() and result[-1] <= MAX_CHARACTER, problem)
    return result


def _require(condition: bool | np.bool_, problem: str) -> None:
    if not condition:
        raise VqeError(f"the file is damaged: {problem}")


def _pack_records(records: ArrayLike | bytes, widths: tuple[int, ...]) -> bytes:
    if isinstance(records, bytes):
        return records
    fields = np.asarray(records, np.int64).reshape(-1, len(widths))
    bits = np.empty((len(fields), sum(widths)), np.uint8)
    for place, (field, shift) in enumerate(_bit_places(widths)):
        bits[:, place] = fields[:, field] >> shift & 1
    return np.packbits(bits).tobytes()


def _unpack_records(data: bytes, count: int, widths: tuple[int, ...]) -> Numbers:
    bits = np.unpackbits(np.frombuffer(data, np.uint8), count=count * sum(widths)).reshape(count, sum(widths))
    fields = np.zeros((count, len(widths)), np.int64)
    for place, (field, shift) in enumerate(_bit_places(widths)):
        fields[:, field] |= bits[:, place].astype(np.int64) << shift
    return fields


def _bit_places(widths: tuple[int, ...]) -> list[tuple[int, int]]:
    """Return the field of each bit of a record, and its place in that field."""
    return [(field, shift) for field, width in enumerate(widths) for shift in reversed(range(width))]
