"""The frames and patches of an animation's payload, and their rules. See docs/format/animation.md."""

from __future__ import annotations

import struct
from dataclasses import dataclass, field, replace
from enum import IntEnum

from ..errors import VqeError
from .exact_format import RECENT_BYTES, rows_bytes
from .header import MAX_SIDE, Color, Header
from .msvq_format import work_bytes

MAX_FRAMES = 10_000
MAX_PIXELS = MAX_SIDE**2  # In all frames together: as many as the largest picture has.
MAX_LOOPS = 0xFFFF
MAX_NUMBER = (1 << 28) - 1

GRID = 8  # A patch's corner lies on it, and a quarter of a unit is as wide.
MEMORY_STEP = 8  # Of the header's settings.

_OPENING = struct.Struct(">HHII")


class Coding(IntEnum):
    SAME_PREAMBLE = 0
    INDEXED_PREAMBLE = 1
    DIRECT_PREAMBLE = 2
    GRAY = 3
    CHROMA_420 = 4
    CHROMA_444 = 5

    @property
    def is_exact(self) -> bool:
        return self < Coding.GRAY

    @property
    def color(self) -> Color:
        """The planes that an msvq patch of this coding has."""
        return Color(self - Coding.GRAY)


@dataclass(frozen=True)
class Patch:
    """A rectangle of a frame."""

    coding: Coding
    has_holes: bool
    x: int
    y: int
    width: int
    height: int
    data: bytes
    hole_color: int = 0  # With DIRECT_PREAMBLE: red in the lowest byte, and alpha in the highest.

    @property
    def area(self) -> tuple[slice, slice]:
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)

    def msvq_header(self, canvas: Header) -> Header:
        return Header("msvq", self.width, self.height, 0, 0, self.coding.color, canvas.alpha)

    def pack(self) -> bytes:
        numbers = (2 * self.coding + self.has_holes, self.x // GRID, self.y // GRID, self.width, self.height)
        hole = self.hole_color.to_bytes(4, "little") if self.coding is Coding.DIRECT_PREAMBLE else b""
        return b"".join([*map(_pack_number, numbers), hole, _pack_number(len(self.data)), self.data])


@dataclass(frozen=True)
class Frame:
    duration: int  # In milliseconds.
    patches: list[Patch] = field(default_factory=list)


@dataclass(frozen=True)
class Contents:
    loops: int
    exact_id: int  # Of the codebooks. One that no patch needs may be anything.
    msvq_id: int
    frames: list[Frame]

    @property
    def durations(self) -> list[int]:
        return [frame.duration for frame in self.frames]

    @property
    def codings(self) -> set[Coding]:
        return {patch.coding for frame in self.frames for patch in frame.patches}

    @property
    def codebook_ids(self) -> dict[str, int]:
        """The ids of the codebooks that the patches need, by their scheme."""
        ids = {True: ("exact", self.exact_id), False: ("msvq", self.msvq_id)}
        return dict(ids[coding.is_exact] for coding in sorted(self.codings))

    def pack(self) -> bytes:
        parts = [_OPENING.pack(len(self.frames), self.loops, self.exact_id, self.msvq_id)]
        for frame in self.frames:
            parts += [_pack_number(frame.duration), _pack_number(len(frame.patches))]
            parts += [patch.pack() for patch in frame.patches]
        return b"".join(parts)


def check_extent(frames: int, width: int, height: int) -> None:
    if frames > MAX_FRAMES:
        raise VqeError(f"the animation has more than the limit of {MAX_FRAMES:,} frames")
    if frames * width * height > MAX_PIXELS:
        raise VqeError(
            f"{frames:,} frames of {width}x{height} are above the limit of {MAX_PIXELS:,} pixels in all"
        )


def with_memory(canvas: Header, memory: int) -> Header:
    """Return the header that asks a decoder for at least so many bytes."""
    return replace(canvas, settings=-(-memory // MEMORY_STEP))


def unpack(header: Header, payload: bytes) -> Contents:
    """Check everything but the patches' own data."""
    _require(header.tables_id == 0, "an animation's header cannot name a codebook")
    reader = _Reader(payload)
    count, loops, exact_id, msvq_id = _OPENING.unpack(reader.take(_OPENING.size))
    _require(count > 0, "the animation has no frames")
    check_extent(count, header.width, header.height)
    frames = []
    has_preamble = False
    for number in range(count):
        frame = Frame(reader.number())
        pixels_left = header.width * header.height
        for _ in range(reader.number()):
            patch = _read_patch(reader, header)
            has_preamble |= patch.coding in (Coding.INDEXED_PREAMBLE, Coding.DIRECT_PREAMBLE)
            _require(
                has_preamble or patch.coding is not Coding.SAME_PREAMBLE, "a patch has no preamble to share"
            )
            pixels_left -= patch.width * patch.height
            _require(pixels_left >= 0, "a frame's patches are larger than the canvas")
            _require(number or not (pixels_left or patch.has_holes), "the first frame is not whole")
            frame.patches.append(patch)
        _require(number or frame.patches, "the first frame is not whole")
        frames.append(frame)
    _require(reader.at == len(payload), "data follows the last frame")
    return Contents(loops, exact_id, msvq_id, frames)


class Memory:
    """What a decoder has for the latest preamble, and for the patch at hand."""

    def __init__(self, header: Header) -> None:
        self._canvas = header
        self._preamble_bytes = 0
        self._left = MEMORY_STEP * header.settings
        self._is_direct, self._index_bits = False, 8

    def take_preamble(self, preamble_bytes: int, is_direct: bool, index_bits: int) -> None:
        self._preamble_bytes, self._is_direct, self._index_bits = preamble_bytes, is_direct, index_bits
        self._left = MEMORY_STEP * self._canvas.settings - preamble_bytes - RECENT_BYTES * is_direct

    def for_exact(self, patch: Patch) -> int:
        """Return what counts as the memory of an `exact` picture."""
        most = rows_bytes(patch.width, patch.height + 1, self._is_direct, self._index_bits)
        return self._preamble_bytes + min(self._left, most)

    def check_msvq(self, patch: Patch) -> None:
        needed = work_bytes(patch.msvq_header(self._canvas))
        _require(needed <= self._left, "the picture needs more memory than its header says")


def _read_patch(reader: _Reader, header: Header) -> Patch:
    number, has_holes = divmod(reader.number(), 2)
    last = Coding.GRAY if header.color is Color.GRAY else Coding.CHROMA_444
    _require(number <= last, "a patch has an unknown coding")
    x, y, width, height = GRID * reader.number(), GRID * reader.number(), reader.number(), reader.number()
    _require(0 < width <= header.width - x and 0 < height <= header.height - y, "a patch leaves the canvas")
    hole_color = int.from_bytes(reader.take(4), "little") if number == Coding.DIRECT_PREAMBLE else 0
    data = reader.take(reader.number())
    return Patch(Coding(number), bool(has_holes), x, y, width, height, data, hole_color)


def _pack_number(number: int) -> bytes:
    """Seven bits a byte, the highest first. Each byte but the last has its top bit set."""
    leading = [0x80 | number >> shift & 0x7F for shift in (21, 14, 7) if number >> shift]
    return bytes([*leading, number & 0x7F])


class _Reader:
    def __init__(self, payload: bytes) -> None:
        self._payload = payload
        self.at = 0

    def take(self, count: int) -> bytes:
        self.at += count
        _require(self.at <= len(self._payload), "its data ends before the animation does")
        return self._payload[self.at - count : self.at]

    def number(self) -> int:
        number = 0
        for _ in range(4):
            (byte,) = self.take(1)
            number = number << 7 | byte & 0x7F
            if byte < 0x80:
                return number
        raise VqeError("the file is damaged: a number is too long")


def _require(condition: object, problem: str) -> None:
    if not condition:
        raise VqeError(f"the file is damaged: {problem}")
