"""Canonical Huffman codes, read one bit at a time."""

from __future__ import annotations

from collections.abc import Iterable

from .bits import BitReader, BitWriter


class HuffmanCode:
    def __init__(self, lengths: Iterable[int]) -> None:
        # Words count upwards in order of length, then of symbol, and gain zeros as they get longer.
        self._words: dict[int, tuple[int, int]] = {}
        used = [(int(length), symbol) for symbol, length in enumerate(lengths) if length]
        word = previous_length = 0
        for length, symbol in sorted(used):
            word <<= length - previous_length
            self._words[symbol] = (word, length)
            word, previous_length = word + 1, length
        self._symbols = {word: symbol for symbol, word in self._words.items()}

    @property
    def symbols(self) -> list[int]:
        """The symbols that have a word."""
        return list(self._words)

    def write(self, writer: BitWriter, symbol: int) -> None:
        writer.write(*self._words[symbol])

    def read(self, reader: BitReader) -> int:
        word = length = 0
        while (word, length) not in self._symbols:
            word, length = word << 1 | reader.read(1), length + 1
        return self._symbols[word, length]
