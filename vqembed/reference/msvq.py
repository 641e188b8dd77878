"""The `msvq` decoder, in the order and the words of docs/format/msvq.md."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from ..bitstream.codebook import Codebook
from ..bitstream.header import Alpha, Color, Header
from ..bitstream.msvq_format import CODES, UNIT, split_segments
from ..errors import VqeError
from ..pixels import Pixels
from . import color
from .bits import BitReader
from .huffman import HuffmanCode

MEAN, VERTICAL, HORIZONTAL, PLANAR = range(4)
SPLIT_OR_RAW, FLAT, PREDICTED = range(3)
MANY_SHAPES = 7
LOAD_LIMIT = 1750

# By block size: the sums of the neighbours' activity at which the next code takes over.
_ACTIVITY_THRESHOLDS = {16: (1, 3, 5), 8: (2, 3, 5, 8), 4: (6, 9, 12)}


@dataclass(frozen=True)
class Predicted:
    """A prediction, an offset and some shapes. Gains carry their sign."""

    predictor: int = MEAN
    offset_gain: int = 0  # 0 is no offset.
    stages: tuple[tuple[int, int], ...] = ()  # Shape and gain, by rising shape. Shapes count from 1.


@dataclass(frozen=True)
class Flat:
    value: int


@dataclass(frozen=True)
class Raw:
    values: tuple[int, ...]


@dataclass(frozen=True)
class Split:
    """Four blocks of half the size follow."""


Block = Predicted | Flat | Raw | Split

# Gives the next block of the stream, from its size and its neighbours' activity.
NextBlock = Callable[[int, int], Block]
# For an animation's patch with holes: reads whether the stream leaves out the unit at this x and y.
IsHole = Callable[[int, int], bool]


class Codes:
    """A codebook's Huffman codes, by context."""

    def __init__(self, codebook: Codebook) -> None:
        self._codes = {name: [HuffmanCode(lengths) for lengths in codebook.arrays[name]] for name in CODES}

    def block(self, size: int, activity: int) -> HuffmanCode:
        context = sum(activity >= threshold for threshold in _ACTIVITY_THRESHOLDS[size])
        if size == UNIT:
            return self._codes["unit_codes"][context]
        return self._codes["block_codes"][context + (5 if size == 4 else 0)]

    def offset(self, size: int) -> HuffmanCode:
        return self._codes["offset_codes"][(16, 8, 4).index(size)]

    def stage(self, size: int, number: int, count: int) -> HuffmanCode:
        return self._codes["stage_codes"][4 * (size == 4) + 2 * (number > 0) + (number < count - 1)]


_codes = lru_cache(maxsize=8)(Codes)


class Plane:
    """One plane of one segment, padded to whole units."""

    def __init__(self, codebook: Codebook, units: tuple[int, int], root_size: int, step: int) -> None:
        self.codebook = codebook
        self.root_size = root_size
        self.step = step
        self.pixels = np.zeros((units[0] * root_size, units[1] * root_size), np.uint8)
        self._activities = np.zeros(self.pixels.shape, int)

    def neighbours_activity(self, x: int, y: int) -> int:
        return int((self._activities[y - 1, x] if y else 0) + (self._activities[y, x - 1] if x else 0))

    def draw(self, block: Predicted | Flat | Raw, x: int, y: int, size: int) -> None:
        area = np.s_[y : y + size, x : x + size]
        if isinstance(block, Flat):
            self.pixels[area], shapes = block.value, 0
        elif isinstance(block, Raw):
            self.pixels[area], shapes = np.reshape(block.values, (4, 4)), MANY_SHAPES
        else:
            total = self._prediction(block.predictor, x, y, size) + self._residual(block, size)
            self.pixels[area], shapes = np.clip((total + 16) // 32, 0, 255), len(block.stages)
        self._activities[area] = {16: 0, 8: min(1 + shapes // 2, 3), 4: min(2 + shapes, 7)}[size]

    def _prediction(self, predictor: int, x: int, y: int, size: int) -> NDArray[np.int64]:
        """Return the prediction in 1/32 of a level."""
        above = self.pixels[y - 1, x : x + size].astype(np.int64) if y else np.full(size, 128)
        if x:
            left = self.pixels[y : y + size, x - 1].astype(np.int64)
        else:
            unit_top = y - y % self.root_size
            left = np.full(size, int(self.pixels[unit_top - 1, 0]) if unit_top else 128)

        row, column = np.indices((size, size))
        middle, last = size // 2 - 1, size - 1
        if predictor == MEAN:
            return np.full((size, size), 8 * (above[middle] + above[last] + left[middle] + left[last]))
        if predictor == VERTICAL:
            return np.asarray(32 * above[column])
        if predictor == HORIZONTAL:
            return np.asarray(32 * left[row])
        downwards = above[column] * (last - row) + left[last] * (row + 1)
        rightwards = left[row] * (last - column) + above[last] * (column + 1)
        return np.asarray((downwards + rightwards) * (16 // size))

    def _residual(self, block: Predicted, size: int) -> NDArray[np.int64]:
        offset = amplitude_of(block.offset_gain, self.step, size, is_offset=True)
        residual = np.full((size, size), 16 * offset)
        load = abs(offset)
        for shape, gain in block.stages:
            shapes = self.codebook.arrays[f"shapes_{size}"]
            if shape > len(shapes):
                raise VqeError("the file is damaged: a block names a shape that the codebook does not have")
            amplitude = amplitude_of(gain, self.step, size, is_offset=False)
            residual += amplitude * shapes[shape - 1].astype(np.int64)
            load += 4 * abs(amplitude)
        if load > LOAD_LIMIT:
            raise VqeError("the file is damaged: a block's amplitudes exceed the limit")
        return residual


def amplitude_of(gain: int, step: int, size: int, *, is_offset: bool) -> int:
    magnitude = ((4 * abs(gain) + (not is_offset)) * step + 16 * size) // (32 * size)
    return -magnitude if gain < 0 else magnitude


def read_block(reader: BitReader, codes: Codes, size: int, activity: int) -> Block:
    symbol = codes.block(size, activity).read(reader)
    if symbol == SPLIT_OR_RAW:
        return Split() if size > 4 else Raw(tuple(reader.read(8) for _ in range(16)))
    if symbol == FLAT:
        return Flat(reader.read(8))

    count, rest = divmod(symbol - PREDICTED, 8)
    has_offset, predictor = divmod(rest, 4)
    if count == MANY_SHAPES:
        count += reader.read(3)
    offset_gain = _read_gain(reader, codes.offset(size).read(reader)) if has_offset else 0
    stages = []
    shape = 0
    for number in range(count):
        gap_length, gain_length = divmod(codes.stage(size, number, count).read(reader), 8)
        shape += 1 + _read_number(reader, gap_length)
        stages.append((shape, _read_gain(reader, gain_length)))
    return Predicted(predictor, offset_gain, tuple(stages))


def _read_number(reader: BitReader, bit_length: int) -> int:
    """The symbol gave the number's length in bits, so its leading 1 is not stored."""
    return 1 << (bit_length - 1) | reader.read(bit_length - 1) if bit_length else 0


def _read_gain(reader: BitReader, bit_length: int) -> int:
    magnitude = 1 + _read_number(reader, bit_length)
    return -magnitude if reader.read(1) else magnitude


def root_sizes(header: Header) -> dict[str, int]:
    """Return the planes in the order of the stream, each with the size of its share of a unit."""
    sizes = {"alpha": UNIT} if header.alpha is Alpha.CODED else {}
    sizes["luma"] = UNIT
    if header.color is not Color.GRAY:
        sizes["co"] = sizes["cg"] = UNIT // 2 if header.color is Color.CHROMA_420 else UNIT
    return sizes


def walk_segment(
    header: Header,
    height: int,
    codebook: Codebook,
    steps: dict[str, int],
    next_block: NextBlock,
    is_hole: IsHole | None = None,
) -> dict[str, Plane]:
    """Visit a segment's blocks in the order of the stream, and draw what `next_block` gives for each."""
    units = (-(-height // UNIT), -(-header.width // UNIT))
    planes = {name: Plane(codebook, units, size, steps[name]) for name, size in root_sizes(header).items()}

    def walk(plane: Plane, x: int, y: int, size: int) -> None:
        block = next_block(size, plane.neighbours_activity(x, y))
        if isinstance(block, Split):
            half = size // 2
            for down, across in np.ndindex(2, 2):
                walk(plane, x + across * half, y + down * half, half)
        else:
            plane.draw(block, x, y, size)

    for row, column in np.ndindex(units):
        hole, transparent = is_hole and is_hole(column * UNIT, row * UNIT), False
        for name, plane in planes.items():
            size = plane.root_size
            x, y = column * size, row * size
            if hole:
                plane.draw(Flat(128), x, y, size)
            elif transparent:
                plane.draw(Predicted(MEAN), x, y, size)
            else:
                walk(plane, x, y, size)
                transparent = name == "alpha" and not plane.pixels[y : y + size, x : x + size].any()
    return planes


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    segments = split_segments(header, payload)
    return np.vstack(
        [decode_segment(header, rows.stop - rows.start, BitReader(data), codebook) for rows, data in segments]
    )


def decode_segment(
    header: Header, height: int, reader: BitReader, codebook: Codebook, is_hole: IsHole | None = None
) -> Pixels:
    steps = {name: reader.read(16) for name in root_sizes(header)}
    planes = walk_segment(
        header, height, codebook, steps, partial(read_block, reader, _codes(codebook)), is_hole
    )
    reader.finish()

    pixels = planes["luma"].pixels
    if header.color is not Color.GRAY:
        co, cg = planes["co"].pixels, planes["cg"].pixels
        if header.color is Color.CHROMA_420:
            co, cg = color.upsample(co), color.upsample(cg)
        pixels = color.to_rgb(pixels, co, cg)
    if header.alpha is not Alpha.NONE:
        alpha = (
            planes["alpha"].pixels
            if header.alpha is Alpha.CODED
            else np.full(pixels.shape[:2], 255, np.uint8)
        )
        pixels = np.dstack([pixels, alpha])
    return pixels[:height, : header.width]
