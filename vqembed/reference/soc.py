"""Search-order coding: an index is named by its place among the indices decoded near it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from .bits import BitReader, BitWriter
from .blocks import FixedCode, Position, no_such_codeword

# The indices of the blocks before the current one.
Known = Mapping[Position, int]


def search_path(position: Position, radius: int) -> Iterator[Position]:
    """Go clockwise and outward from the left neighbour."""
    x, y = position
    for ring in range(1, radius + 1):
        yield from ((x - ring, y - up) for up in range(ring))
        yield from ((x + right, y - ring) for right in range(-ring, ring))
        yield from ((x + ring, y - up) for up in range(ring, 0, -1))


def first_different(indices: Iterable[int], count: int, ruled_out: Sequence[int] = ()) -> list[int]:
    """Return the first `count` indices that are neither repeats nor ruled out."""
    return [index for index in dict.fromkeys(indices) if index not in ruled_out][:count]


def read_candidate(reader: BitReader, counter_bits: int, candidates: Sequence[int]) -> int:
    counter = reader.read(counter_bits)
    if counter >= len(candidates):
        raise no_such_codeword()
    return candidates[counter]


class SocCoder:
    """0 and a counter that picks one of the candidates, or 1 and the original index."""

    def __init__(
        self, size: int, counter_bits: int, candidates: Callable[[Known, Position], list[int]]
    ) -> None:
        self._original, self._counter_bits, self._candidates = FixedCode(size), counter_bits, candidates

    def write(self, writer: BitWriter, known: Known, position: Position, index: int) -> None:
        candidates = self._candidates(known, position)
        if index in candidates:
            writer.write(0, 1)
            writer.write(candidates.index(index), self._counter_bits)
        else:
            writer.write(1, 1)
            self._original.write(writer, index)

    def read(self, reader: BitReader, known: Known, position: Position) -> int:
        if reader.read(1):
            return self._original.read(reader)
        return read_candidate(reader, self._counter_bits, self._candidates(known, position))


def soc4(size: int) -> SocCoder:
    """Section II.G of Vimala et al.: the left, upper, upper left and upper right neighbours."""

    def neighbours(known: Known, position: Position) -> list[int]:
        x, y = position
        return [known.get(at, 0) for at in [(x - 1, y), (x, y - 1), (x - 1, y - 1), (x + 1, y - 1)]]

    return SocCoder(size, 2, neighbours)


def soc(size: int, counter_bits: int, radius: int) -> SocCoder:
    """The first different indices on the search path."""

    def on_path(known: Known, position: Position) -> list[int]:
        return first_different(
            (known[at] for at in search_path(position, radius) if at in known), 2**counter_bits
        )

    return SocCoder(size, counter_bits, on_path)
