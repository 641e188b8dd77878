"""An animation's patches, drawn in the order of docs/format/animation.md."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from ..bitstream.animation_format import Coding, Contents, Memory, Patch
from ..bitstream.codebook import Codebook
from ..bitstream.header import Header
from ..pixels import Pixels, with_channels
from . import exact, msvq
from .bits import BitReader


def play(header: Header, contents: Contents, codebooks: Mapping[str, Codebook]) -> Iterator[Pixels]:
    canvas = np.zeros((header.height, header.width, 4), np.uint8)
    memory = Memory(header)
    for frame in contents.frames:
        for patch in frame.patches:
            if patch.coding in (Coding.INDEXED_PREAMBLE, Coding.DIRECT_PREAMBLE):
                preamble = Preamble(header, patch, codebooks["exact"], memory)
            elif patch.coding is Coding.SAME_PREAMBLE:
                preamble.stream.reader = BitReader(patch.data)
            if patch.coding.is_exact:
                preamble.draw(canvas[patch.area], patch, memory.for_exact(patch))
            else:
                memory.check_msvq(patch)
                _draw_msvq(canvas[patch.area], patch, header, codebooks["msvq"])
        pixels = with_channels(canvas, header.channels).copy()
        yield pixels[..., 0] if header.channels == 1 else pixels


class Preamble:
    def __init__(self, header: Header, patch: Patch, codebook: Codebook, memory: Memory) -> None:
        is_direct = patch.coding is Coding.DIRECT_PREAMBLE
        self.stream = stream = exact.Stream(header, is_direct, BitReader(patch.data))
        stream.read_preamble(codebook)
        memory.take_preamble(stream.preamble_bytes, is_direct, stream.index_bits)
        self._hole = tuple(patch.hole_color.to_bytes(4, "little")) if is_direct else 0

    def draw(self, area: Pixels, patch: Patch, memory: int) -> None:
        for y, row in enumerate(self.stream.read_segment(patch.width, patch.height, memory)):
            for x, value in enumerate(row):
                if not (patch.has_holes and value == self._hole):
                    area[y, x] = self.stream.color_of(value)
        self.stream.reader.finish()


def _draw_msvq(area: Pixels, patch: Patch, header: Header, codebook: Codebook) -> None:
    reader = BitReader(patch.data)
    shows = np.ones((patch.height + 15, patch.width + 15), bool)

    def read_quarters(x: int, y: int) -> bool:
        quarters = 0b1111 if reader.read(1) else 0 if reader.read(1) else reader.read(4)
        for number, (down, across) in enumerate(np.ndindex(2, 2)):
            top, left = y + 8 * down, x + 8 * across
            shows[top : top + 8, left : left + 8] = quarters & 0b1000 >> number
        return quarters == 0

    own = patch.msvq_header(header)
    pixels = msvq.decode_segment(
        own, patch.height, reader, codebook, read_quarters if patch.has_holes else None
    )
    drawn = shows[: patch.height, : patch.width]
    area[drawn] = with_channels(pixels, 4)[drawn]
