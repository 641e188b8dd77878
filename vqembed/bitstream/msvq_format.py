"""The numbers that define an `msvq` stream, and its division into segments. See docs/format/msvq.md."""

from __future__ import annotations

from .header import Alpha, Color, Header, check_payload_holds
from .segments import join_counted, split_counted
from .segments import segment_rows as segment_rows

UNIT = 16
MAX_SHAPES = 127
SHAPE_RANGE = (-64, 63)
SHAPE_NORMS = {8: 128, 4: 64}  # By block size. The encoder's choice of gains assumes these.
MAX_CODE_LENGTH = 12

# Each kind of Huffman code: how many contexts and how many symbols it has.
CODES = {
    "unit_codes": (4, 10),
    "block_codes": (9, 66),
    "offset_codes": (3, 12),
    "stage_codes": (8, 64),
}

# The code of a block's symbol, counting on from the unit codes: by depth and the neighbours' activity.
BLOCK_CODES = (
    (0, 1, 1, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3),
    (4, 4, 5, 6, 6, 7, 7, 7, 8, 8, 8, 8, 8, 8, 8),
    (9, 9, 9, 9, 9, 9, 10, 10, 10, 11, 11, 11, 12, 12, 12),
)


def unit_count(width: int, height: int) -> int:
    return -(-width // UNIT) * -(-height // UNIT)


def work_bytes(header: Header) -> int:
    """Return the memory that a decoder needs: for each plane a unit, a row, and the row's activities."""
    whole, halved = (_plane_bytes(header.width, side) for side in (UNIT, UNIT // 2))
    chroma = {Color.GRAY: 0, Color.CHROMA_420: halved, Color.CHROMA_444: whole}[header.color]
    return (1 + (header.alpha is Alpha.CODED)) * whole + 2 * chroma


def most_work_bytes(width: int) -> int:
    """Return what any picture that is no wider needs: four whole planes."""
    return 4 * _plane_bytes(width, UNIT)


def _plane_bytes(picture_width: int, side: int) -> int:
    width = side * -(-picture_width // UNIT)
    return side * side + 8 + width + 4 * -(-width // UNIT)


def join_segments(segments: list[bytes], restart_rows: int) -> bytes:
    return join_counted(segments) if restart_rows else segments[0]


def split_segments(header: Header, payload: bytes) -> list[tuple[slice, bytes]]:
    """Return each segment's pixel rows and bytes. A payload too short for its picture is refused here."""
    always_coded = 1 if header.alpha is Alpha.CODED or header.color is Color.GRAY else 3
    check_payload_holds(payload, unit_count(header.width, header.height) * always_coded)
    rows = segment_rows(header.height, header.settings)
    if not header.settings:
        return [(rows[0], payload)]
    return list(zip(rows, split_counted(payload, len(rows)), strict=True))
