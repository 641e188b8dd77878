"""The numbers that define an `exact` stream, and its division into segments. See docs/format/exact.md."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .header import SCHEME_FIELDS, Header, check_payload_holds
from .segments import segment_rows, split_counted

SYMBOLS = 256
MAX_CODE_LENGTH = 12
CONTEXTS = 15
TOKEN_CONTEXTS = 8  # The first ones.
CODES = 15  # In a codebook.
NO_CODE = 15
GENERAL_SYMBOLS = 176  # A codebook's first code has a word for each of these, so any picture can use it.
DEFAULT_SETS = ("few", "indexed", "packed", "direct")

RESTART_MASK = SCHEME_FIELDS["exact"].restart_mask
SPARE_STEP = 128
MOST_SPARE_BYTES = 31 * SPARE_STEP
RECENT_BYTES = 256  # What the direct form needs on top.

_DIRECT_BIT = 10
_SPARE_SHIFT = 11
_MOST_PIXELS_A_BIT = 1 << 16


class Scale(NamedTuple):
    """The values that a channel can have. A value's top bits are its level."""

    bits: int
    factor: int
    bias: int = 0

    def value(self, level: int) -> int:
        return level % (1 << self.bits) * self.factor + self.bias >> 8

    def level(self, value: int) -> int:
        return value >> 8 - self.bits


class Levels(NamedTuple):
    outer: Scale  # Of red and blue.
    green: Scale


# From the most bits to the fewest. Tools widen five and six bits in four ways, and artwork that was once
# RGB565 shows which.
LEVELS = (
    Levels(Scale(8, 256), Scale(8, 256)),
    Levels(Scale(6, 1040), Scale(6, 1040)),  # The top bits repeat below.
    Levels(Scale(5, 2048), Scale(6, 1024)),  # The low bits are zero.
    Levels(Scale(5, 2106), Scale(6, 1036, 12)),  # Scaled to 255, and rounded down.
    Levels(Scale(5, 2106, 128), Scale(6, 1036, 132)),  # Scaled to 255, and rounded.
    Levels(Scale(5, 2112), Scale(6, 1040)),  # The top bits repeat below.
    Levels(Scale(5, 2106), Scale(5, 2106)),  # Scaled to 255, and rounded down.
    Levels(Scale(4, 4352), Scale(4, 4352)),  # The top bits repeat below.
)


@dataclass(frozen=True)
class Settings:
    restart_rows: int
    is_direct: bool
    spare_bytes: int  # Memory beyond two rows: for the palette, the picture's own codes, and more rows.

    @classmethod
    def from_header(cls, header: Header) -> Settings:
        bits = header.settings
        return cls(bits & RESTART_MASK, bool(bits >> _DIRECT_BIT & 1), SPARE_STEP * (bits >> _SPARE_SHIFT))

    def pack(self) -> int:
        spare_steps = -(-self.spare_bytes // SPARE_STEP)
        return self.restart_rows | self.is_direct << _DIRECT_BIT | spare_steps << _SPARE_SHIFT

    def memory(self, width: int) -> int:
        return 2 * row_bytes(width, self.is_direct) + self.spare_bytes


def row_bytes(values: int, is_direct: bool) -> int:
    """Return what a row of so many values counts for in a decoder's memory."""
    return 4 + 4 * (values if is_direct else -(-values // 4))


def split_payload(header: Header, payload: bytes) -> tuple[bytes, list[tuple[slice, bytes | None]]]:
    """Return the bytes that start with the preamble, and each segment's pixel rows and bytes.

    Without restarts the only segment follows the preamble's last bit, and has None for its bytes.
    """
    check_payload_holds(payload, header.width * header.height // _MOST_PIXELS_A_BIT)
    restart_rows = Settings.from_header(header).restart_rows
    rows = segment_rows(header.height, restart_rows)
    if not restart_rows:
        return payload, [(rows[0], None)]
    preamble, *segments = split_counted(payload, 1 + len(rows))
    return preamble, list(zip(rows, segments, strict=True))


def rows_bytes(width: int, rows: int, is_direct: bool, index_bits: int) -> int:
    """Return the memory for so many kept rows, with the row that it unpacks into."""
    unpacked_row = 8 * -(-width // 8) if index_bits < 8 else 0
    return unpacked_row + rows * row_bytes(-(-width * index_bits // 8), is_direct)
