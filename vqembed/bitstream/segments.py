"""The segments that restarts divide a payload into. See docs/format/container.md."""

from __future__ import annotations

from collections.abc import Iterable

from ..errors import VqeError

RESTART_STEP = 16  # The header counts the distance between restarts in this many rows of pixels.

_COUNT_BYTES = 4


def segment_rows(height: int, restart_rows: int) -> list[slice]:
    """Return the pixel rows of each segment."""
    rows = RESTART_STEP * restart_rows or height
    return [slice(top, min(top + rows, height)) for top in range(0, height, rows)]


def join_counted(segments: Iterable[bytes]) -> bytes:
    return b"".join(len(segment).to_bytes(_COUNT_BYTES, "big") + segment for segment in segments)


def split_counted(payload: bytes, count: int) -> list[bytes]:
    """Return the segments of a payload that must hold exactly this many."""
    segments = []
    end = 0
    for _ in range(count):
        start = end + _COUNT_BYTES
        end = start + int.from_bytes(payload[end:start], "big")
        if end > len(payload):
            raise VqeError("the file is damaged: a segment runs past the end of the data")
        segments.append(payload[start:end])
    if end < len(payload):
        raise VqeError("the file is damaged: data follows the last segment")
    return segments
