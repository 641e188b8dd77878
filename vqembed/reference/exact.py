"""`exact`, one pixel at a time, in the order of docs/format/exact.md."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from ..bitstream.codebook import Codebook
from ..bitstream.exact_format import (
    DEFAULT_SETS,
    LEVELS,
    MAX_CODE_LENGTH,
    NO_CODE,
    TOKEN_CONTEXTS,
    Scale,
    Settings,
    row_bytes,
    split_payload,
)
from ..bitstream.header import Alpha, Color, Header
from ..errors import VqeError
from ..pixels import Pixels
from .bits import BitReader
from .huffman import HuffmanCode

Rgba = tuple[int, int, int, int]
Value = Any  # An Rgba in the direct form, and otherwise a byte.


class Kind(IntEnum):
    """The high half of a token's symbol."""

    LITERAL = 0
    ALPHA = 1
    RECENT = 2
    VALUES = 3
    LEFT = 4
    UP = 5
    UP_LEFT = 6
    UP_RIGHT = 7
    FAR = 8
    AGAIN = 9
    MIRROR = 10


# The contexts after those of the tokens. Red and blue have three.
DISTANCE, VALUE, GREEN, RED_AND_BLUE, PALETTE = 8, 9, 10, 11, 14

LONG_RUN, TO_ROW_END = 14, 15  # The sizes that have another meaning in a length.
OWN_CODE_BYTES = 72
_NEIGHBOURS = {Kind.LEFT: (-1, 0), Kind.UP: (0, 1), Kind.UP_LEFT: (-1, 1), Kind.UP_RIGHT: (1, 1)}


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    settings = Settings.from_header(header)
    preamble, segments = split_payload(header, payload)
    stream = Stream(header, settings.is_direct, BitReader(preamble))
    stream.read_preamble(codebook)
    rows: list[list[Rgba]] = []
    for place, data in segments:
        if data is not None:
            stream.reader.finish()
            stream.reader = BitReader(data)
        values = stream.read_segment(header.width, place.stop - place.start, settings.memory(header.width))
        rows += [[stream.color_of(value) for value in row] for row in values]
    stream.reader.finish()
    channels = {1: [1], 2: [1, 3], 3: [0, 1, 2], 4: [0, 1, 2, 3]}[header.channels]
    pixels = np.array(rows, np.uint8)[..., channels]
    return np.ascontiguousarray(pixels[..., 0] if header.channels == 1 else pixels)


def require(condition: object, problem: str) -> None:
    if not condition:
        raise VqeError(f"the file is damaged: {problem}")


def signed(number: int) -> int:
    return (number + 1) // 2 if number % 2 else -number // 2


def median(left: int, above: int, corner: int) -> int:
    return sorted((left, above, left + above - corner))[1]


def predict_color(left: Rgba, above: Rgba, corner: Rgba) -> list[int]:
    """Green's median decides for all three channels."""
    darker, lighter = (left, above) if left[1] < above[1] else (above, left)
    if corner[1] >= lighter[1]:
        return list(darker)
    if corner[1] <= darker[1]:
        return list(lighter)
    return [left[channel] + above[channel] - corner[channel] for channel in range(3)]


def recent_slot(color: Rgba) -> int:
    return int.from_bytes(bytes(color), "little") * 0x9E3779B1 % 2**32 >> 26


class Stream:
    """The bits, and what the preamble says about them."""

    def __init__(self, header: Header, is_direct: bool, reader: BitReader) -> None:
        self.reader = reader
        self.is_direct = is_direct
        self.has_color, self.has_alpha = header.color is not Color.GRAY, header.alpha is Alpha.CODED
        self.blank: Rgba = (0, 0, 0, 0 if self.has_alpha else 255)
        self.levels = LEVELS[0]
        self.index_bits = 8  # Of a pixel. A packed picture has 4, 2 or 1.
        self.value_count = 256
        self.palette: list[Rgba] = []
        self.codes: list[HuffmanCode | None] = []
        self.preamble_bytes = 0

    def read_preamble(self, codebook: Codebook) -> None:
        self.levels = LEVELS[self.reader.read(3)]
        colors, default_set = 0, "direct"
        if not self.is_direct:
            self.index_bits = 8 >> self.reader.read(2)
            if self.index_bits < 8:
                colors, default_set = 2**self.index_bits, "packed"
            else:
                colors = self.value_count = self.reader.read(8) + 1
                default_set = "few" if colors <= 4 else "indexed"
        for default in codebook.arrays["defaults"][DEFAULT_SETS.index(default_set)]:
            self.codes.append(self._read_choice(codebook, int(default)))
        require(all(self.codes[:TOKEN_CONTEXTS]), "tokens have no code")

        color = self.blank
        for _ in range(colors):
            color = self.read_palette_entry(color)
            self.palette.append(color)
        self.preamble_bytes += 4 * colors

    def read_palette_entry(self, before: Rgba) -> Rgba:
        kind, size = divmod(self.symbol(PALETTE), 16)
        if (kind, size) == (Kind.VALUES, 0):
            return self.plain_color()
        return self.literal_color(kind, size, before, before, before)

    def _read_choice(self, codebook: Codebook, number: int) -> HuffmanCode | None:
        if self.reader.read(1):
            if not self.reader.read(1):
                number = self.reader.read(4)
            elif not self.reader.read(1):
                earlier = self.reader.read(4)
                require(earlier < len(self.codes), "a context takes the code of a later one")
                return self.codes[earlier]
            else:
                return self._read_own_code()
        return None if number == NO_CODE else HuffmanCode(codebook.arrays["codes"][number])

    def _read_own_code(self) -> HuffmanCode:
        lengths, length = [], 0
        for _ in range(16):
            listed = self.reader.read(4) + 1 if self.reader.read(1) else 0
            for _ in range(listed):
                if self.reader.read(1):
                    length = (
                        self.reader.read(4) if self.reader.read(1) else length + 1 - 2 * self.reader.read(1)
                    )
                require(0 <= length <= MAX_CODE_LENGTH, "a code has a word of an impossible length")
                lengths.append(length)
            lengths += [0] * (16 - listed)
        used = [length for length in lengths if length]
        is_complete = sum(2 ** (MAX_CODE_LENGTH - length) for length in used) == 2**MAX_CODE_LENGTH
        require(is_complete and used.count(8) < 256, "a code is not complete")
        self.preamble_bytes += OWN_CODE_BYTES + len(used)
        return HuffmanCode(lengths)

    def symbol(self, context: int) -> int:
        code = self.codes[context]
        if code:
            return code.read(self.reader)
        return self.reader.read((self.value_count - 1).bit_length()) if context == VALUE else 0

    def number(self, size: int) -> int:
        return size if size < 2 else (1 << size - 2) + 1 + self.reader.read(size - 2)

    def pair(self, context: int) -> tuple[int, int]:
        first, second = divmod(self.symbol(context), 16)
        return self.number(first), self.number(second)

    def plain_color(self) -> Rgba:
        green = self._plain(self.levels.green)
        red = blue = green
        if self.has_color:
            red, blue = self._plain(self.levels.outer), self._plain(self.levels.outer)
        return red, green, blue, self.reader.read(8) if self.has_alpha else 255

    def _plain(self, scale: Scale) -> int:
        return scale.value(self.reader.read(scale.bits))

    def literal_color(self, kind: int, size: int, left: Rgba, above: Rgba, corner: Rgba) -> Rgba:
        require(kind == Kind.LITERAL or (kind == Kind.ALPHA and self.has_alpha), "a token is out of place")
        alpha = median(left[3], above[3], corner[3])
        if kind == Kind.ALPHA:
            alpha = (alpha + signed(self.number(size))) % 256
            size = self.symbol(GREEN) % 16
        guess = predict_color(left, above, corner)
        outer, middle = self.levels
        green = middle.value(middle.level(guess[1]) + signed(self.number(size)))
        if not self.has_color:
            return green, green, green, alpha
        steps = self.pair(RED_AND_BLUE + (size > 2) + (size > 5))
        red, blue = (
            outer.value(outer.level(channel + green - guess[1]) + signed(step))
            for channel, step in zip((guess[0], guess[2]), steps, strict=True)
        )
        return red, green, blue, alpha

    def checked_index(self, index: int) -> int:
        require(0 <= index < self.value_count, "an index lies outside the palette")
        return index

    def new_segment(self, width: int, kept_rows: int) -> Segment:
        return Segment(self, width, kept_rows)

    def read_segment(self, width: int, height: int, memory: int) -> list[list[Value]]:
        """Return each pixel's colour or index."""
        per_value = 8 // self.index_bits
        values = -(-width // per_value)
        unpacked_row = 8 * -(-width // 8) if per_value > 1 else 0
        kept_rows = (memory - self.preamble_bytes - unpacked_row) // row_bytes(values, self.is_direct)
        require(kept_rows >= 2, "the picture needs more memory than its header says")
        segment = self.new_segment(values, kept_rows)
        rows = [segment.read_row() for _ in range(height)]
        if self.is_direct:
            return rows
        shifts = range(8 - self.index_bits, -1, -self.index_bits)
        return [
            [(value >> shift) % 2**self.index_bits for value in row for shift in shifts][:width]
            for row in rows
        ]

    def color_of(self, value: Value) -> Rgba:
        color: Rgba = value if self.is_direct else self.palette[value]
        return color


@dataclass
class Run:
    """What is left of a token of several values."""

    length: int
    value_at: Callable[[int], Value]


class Segment:
    def __init__(self, stream: Stream, width: int, kept_rows: int) -> None:
        self._stream, self._width, self._kept_rows = stream, width, kept_rows
        blank = stream.blank if stream.is_direct else 0
        self._rows: list[list[Value]] = [[blank] * width] * kept_rows
        self._recent = [stream.blank] * 64
        self._last_far = _NEIGHBOURS[Kind.UP]
        self._after_copy = False
        self._run = Run(0, lambda x: blank)

    def read_row(self) -> list[Value]:
        row = list(self._rows[-1])
        self._rows.append(row)
        for x in range(self._width):
            if not self._run.length:
                self._run = self._read_token(x)
            row[x] = self._run.value_at(x)
            self._run.length -= 1
        return row

    def _read_token(self, x: int) -> Run:
        stream, (upper, row) = self._stream, self._rows[-2:]
        above = upper[x]
        left, corner = (row[x - 1], upper[x - 1]) if x else (above, above)
        kind, size = divmod(stream.symbol(4 * self._after_copy + self._activity(left, above, corner)), 16)
        self._after_copy = kind > Kind.VALUES
        if kind < Kind.VALUES:
            value = self._read_single(kind, size, left, above, corner)
            return Run(1, lambda x: value)

        require(kind <= Kind.MIRROR, "a token is unknown")
        if size == TO_ROW_END:
            length = self._width - x
        else:
            length = 1 + (stream.reader.read(16) if size == LONG_RUN else stream.number(size))
        if kind == Kind.VALUES and stream.is_direct:
            return Run(length, lambda x: stream.plain_color())
        if kind == Kind.VALUES:
            return Run(length, lambda x: stream.checked_index(stream.symbol(VALUE)))
        if kind == Kind.MIRROR:
            return Run(length, lambda x: self._rows[-1][-1 - x])
        if kind == Kind.FAR:
            up, across = stream.pair(DISTANCE)
            require(up < self._kept_rows and abs(signed(across)) <= self._width, "a copy reaches too far")
            self._last_far = signed(across), up
        across, up = _NEIGHBOURS.get(Kind(kind), self._last_far)
        return Run(length, lambda x: self._rows[-1 - up][(x + across) % self._width])

    def _activity(self, left: Value, above: Value, corner: Value) -> int:
        if not self._stream.is_direct:
            return int(2 * (left != above) + (above != corner))
        change = self._stream.levels.green.level(abs(left[1] - corner[1]) + abs(above[1] - corner[1]))
        return 0 if left == above else int(1 + (change > 6) + (change > 30))

    def _read_single(self, kind: int, size: int, left: Value, above: Value, corner: Value) -> Value:
        stream = self._stream
        if not stream.is_direct:
            require(kind == Kind.LITERAL, "a token is out of place")
            index = median(left, above, corner) + signed(stream.number(size))
            count = stream.value_count
            return stream.checked_index(index + count * (index < 0) - count * (index >= count))
        if (kind, size) == (Kind.RECENT, 0):
            return self._recent[stream.reader.read(6)]
        color = stream.literal_color(kind, size, left, above, corner)
        self._recent[recent_slot(color)] = color
        return color
