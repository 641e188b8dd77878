"""The coding tree assignment scheme of Liu et al., with ISOC or PIPCA as its pair search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..bitstream.tables.rules import Arrays
from .bits import BitReader, BitWriter
from .blocks import FixedCode, Position
from .soc import Known, first_different, read_candidate, search_path

# Where the other half of an index pair lies.
LEFT, UPPER = (-1, 0), (0, -1)

# (known indices, position, LEFT or UPPER) -> the indices to try, in order
PairSearch = Callable[[Known, Position, Position], Iterable[int]]


class Tree(NamedTuple):
    """The words of one rule of Table 1."""

    neighbours: dict[str, int]  # NICA: the word alone gives the index.
    searches: dict[str, Position]  # A counter follows.
    original: str  # The original index follows.


def assign_tree(known: Known, position: Position) -> Tree:
    x, y = position
    if x == 0 and y == 0:
        return Tree({}, {}, "")
    if y == 0:  # Rule 5.
        return Tree({"1": known[x - 1, y]}, {"01": LEFT}, "00")
    if x == 0:  # Rule 5.
        return Tree({"1": known[x, y - 1]}, {"01": UPPER}, "00")

    left, upper, upper_left = known[x - 1, y], known[x, y - 1], known[x - 1, y - 1]
    upper_right = known.get((x + 1, y - 1), upper)
    # Equally common indices keep this order, which settles P1 in rule 2 and O1 in rule 3.
    (first, repeats), *others = Counter([left, upper, upper_right, upper_left]).most_common()
    if repeats >= 3:  # Rule 1.
        return Tree({"1": first}, {"01": LEFT, "001": UPPER}, "000")
    if repeats == 2:  # Rules 2 and 3.
        return Tree({"00": first, "01": others[0][0]}, {"10": LEFT, "110": UPPER}, "111")
    return Tree({"0000": left, "0001": upper}, {"01": LEFT, "001": UPPER}, "1")  # Rule 4.


def isoc(radius: int) -> PairSearch:
    """Section 2.2: the blocks on the search path whose partner equals this block's."""

    def search(known: Known, position: Position, side: Position) -> Iterable[int]:
        partner = known[_beside(position, side)]
        path = search_path(position, radius)
        return (known[at] for at in path if at in known and known.get(_beside(at, side)) == partner)

    return search


def pipca(tables: Arrays) -> PairSearch:
    """Section 3.1: the partner's row of a principal index-pattern table."""
    patterns = {LEFT: tables["left_patterns"].tolist(), UPPER: tables["upper_patterns"].tolist()}
    return lambda known, position, side: patterns[side][known[_beside(position, side)]]


class CtasCoder:
    """With `skips_repeats`, the counter passes over what is ruled out: the paper's repetition array."""

    def __init__(self, size: int, counter_bits: int, search: PairSearch, *, skips_repeats: bool) -> None:
        self._original, self._counter_bits = FixedCode(size), counter_bits
        self._search, self._skips_repeats = search, skips_repeats

    def write(self, writer: BitWriter, known: Known, position: Position, index: int) -> None:
        tree = assign_tree(known, position)
        for word, neighbour in tree.neighbours.items():
            if index == neighbour:
                return _write_word(writer, word)
        for word, candidates in self._candidates(tree, known, position):
            if index in candidates:
                _write_word(writer, word)
                return writer.write(candidates.index(index), self._counter_bits)
        _write_word(writer, tree.original)
        return self._original.write(writer, index)

    def read(self, reader: BitReader, known: Known, position: Position) -> int:
        tree = assign_tree(known, position)
        word = ""
        while word not in (*tree.neighbours, *tree.searches, tree.original):
            word += str(reader.read(1))
        if word in tree.neighbours:
            return tree.neighbours[word]
        if word in tree.searches:
            return read_candidate(
                reader, self._counter_bits, dict(self._candidates(tree, known, position))[word]
            )
        return self._original.read(reader)

    def _candidates(self, tree: Tree, known: Known, position: Position) -> Iterator[tuple[str, list[int]]]:
        ruled_out = list(tree.neighbours.values())
        for word, side in tree.searches.items():
            found = self._search(known, position, side)
            candidates = first_different(
                found, 2**self._counter_bits, ruled_out if self._skips_repeats else ()
            )
            ruled_out += candidates
            yield word, candidates


def _beside(position: Position, side: Position) -> Position:
    return position[0] + side[0], position[1] + side[1]


def _write_word(writer: BitWriter, word: str) -> None:
    for bit in word:
        writer.write(int(bit), 1)
