"""4x4 blocks, the full search for the nearest codeword, and the fields that the papers' schemes share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ..bitstream.header import Header, check_payload_holds
from ..errors import VqeError
from ..pixels import Pixels
from .bits import BitReader, BitWriter

Block = tuple[int, ...]  # Sixteen values in raster order.
Position = tuple[int, int]  # A block's column and row.


def cut(pixels: Pixels) -> dict[Position, Block]:
    """Return the blocks in raster order. The last row and column of pixels repeat to fill them."""
    height, width = pixels.shape
    padded = np.pad(pixels, ((0, -height % 4), (0, -width % 4)), mode="edge")
    return {
        (x, y): tuple(padded[4 * y : 4 * y + 4, 4 * x : 4 * x + 4].ravel().tolist())
        for x, y in _raster_order(width, height)
    }


def positions(header: Header, payload: bytes) -> list[Position]:
    """Return where a picture's blocks are, in raster order."""
    check_payload_holds(payload, (header.width + 3) // 4 * ((header.height + 3) // 4))
    return _raster_order(header.width, header.height)


def paint(header: Header, blocks: Mapping[Position, Block]) -> Pixels:
    padded = np.zeros((header.height + 3, header.width + 3), np.uint8)
    for (x, y), block in blocks.items():
        padded[4 * y : 4 * y + 4, 4 * x : 4 * x + 4] = np.reshape(block, (4, 4))
    return padded[: header.height, : header.width].copy()


def rounded_mean(values: Sequence[int]) -> int:
    """Halves round up."""
    return (2 * sum(values) + len(values)) // (2 * len(values))


def squared_distance(a: Block, b: Block) -> int:
    return sum((p - q) ** 2 for p, q in zip(a, b, strict=True))


class Codewords:
    def __init__(self, blocks: Sequence[Sequence[int]]) -> None:
        self.blocks: list[Block] = [tuple(block) for block in blocks]
        self._array = np.array(blocks, np.int64)

    def nearest(self, block: Block, distance: str = "l2") -> tuple[int, int]:
        """Return the lowest index among the nearest codewords, and its distance: L1, or squared L2."""
        differences = self._array - block
        distances = (abs(differences) if distance == "l1" else differences**2).sum(axis=1)
        return int(distances.argmin()), int(distances.min())


class FixedCode:
    """The numbers below `count`, each in as many bits as the highest needs."""

    def __init__(self, count: int) -> None:
        self._count, self._bits = count, (count - 1).bit_length()

    def write(self, writer: BitWriter, value: int) -> None:
        writer.write(value, self._bits)

    def read(self, reader: BitReader) -> int:
        value = reader.read(self._bits)
        if value >= self._count:
            raise no_such_codeword()
        return value


def no_such_codeword() -> VqeError:
    return VqeError("the file is damaged: a block names a codeword that does not exist")


def _raster_order(width: int, height: int) -> list[Position]:
    return [(x, y) for y in range((height + 3) // 4) for x in range((width + 3) // 4)]
