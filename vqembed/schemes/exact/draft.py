"""The encoder of `exact`, for stills and for an animation's patches: rounds of parsing and choosing codes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core import exact as core
from ..._core import exact_encoder, exact_palette
from ...bitstream.codebook import Codebook
from ...bitstream.exact_format import (
    LEVELS,
    Scale,
    rows_bytes,
)
from ...bitstream.header import Alpha, Color, Header
from ...display.reduction import Rgba

USUAL_WIDTH = 320  # Limits on memory are for this width. A wider picture gets as much beyond its two rows.
MOST_COLORS = 256  # Of a palette.
NO_PALETTE: Rgba = np.empty(0, np.uint32)

_MOST_ROWS_UP = 255


class Search(NamedTuple):
    rounds: int  # Of parsing and choosing codes.
    depth: int  # How many earlier places a far copy tries.
    long_enough: int  # Where a copy is this long, nothing else is tried.


SEARCHES = {
    1: Search(1, 1, 8),
    2: Search(1, 4, 16),
    3: Search(1, 8, 32),
    4: Search(2, 4, 24),
    5: Search(2, 8, 48),
    6: Search(3, 16, 64),
    7: Search(3, 32, 128),
    8: Search(4, 64, 256),
    9: Search(6, 256, 512),
}


@lru_cache(maxsize=8)
def core_tables(codebook: Codebook) -> core.Tables:
    return core.Tables(codebook.arrays)


@dataclass(frozen=True)
class Form:
    """One way to see a picture as rows of values."""

    values: Rgba  # Colours, indices, or bytes of several indices.
    palette: Rgba
    index_bits: int = 8

    @classmethod
    def of(cls, rgba: Rgba) -> Form:
        """Return the indexed form if a palette holds the colours, and else the direct one."""
        indexed = exact_palette.index_colors(rgba.ravel())
        return cls(indexed[1].reshape(rgba.shape), indexed[0]) if indexed else cls(rgba, NO_PALETTE)

    @property
    def is_direct(self) -> bool:
        return len(self.palette) == 0

    def levels(self, color: Color) -> int:
        return fewest_levels(self.values.ravel() if self.is_direct else self.palette, color)

    def packed(self) -> Form:
        """Put 2, 4 or 8 indices in a byte. A dither's patterns then get words of their own."""
        bits = next(bits for bits in (1, 2, 4) if len(self.palette) <= 1 << bits)
        per_byte = 8 // bits
        indices = np.pad(self.values, [(0, 0), (0, -self.values.shape[1] % per_byte)], "edge")
        values = np.zeros_like(indices[:, ::per_byte], order="C")
        for place in range(per_byte):
            values <<= np.uint32(bits)
            values |= indices[:, place::per_byte]
        return Form(values, np.pad(self.palette, (0, (1 << bits) - len(self.palette)), "edge"), bits)


class Variant(NamedTuple):
    """Values that would do for a segment."""

    values: Rgba  # Packed, if the form is.
    extra_bits: int = 0  # What it is worth to avoid this one.
    has_holes: bool = False


class Segment(NamedTuple):
    width: int  # In pixels.
    variants: Callable[[], Iterable[Variant]]  # The most promising first.


class Memory(NamedTuple):
    """What a draft may ask of a decoder."""

    for_rows: int  # Those that copies reach.
    in_all: int  # With the palette and the own codes.
    least_for_rows: int = 0  # What own codes must leave, even if the rows take less.


class Draft:
    """Segments that share a preamble, parsed and ready to write."""

    def __init__(
        self,
        header: Header,
        form: Form,
        levels: int,
        codebook: Codebook,
        search: Search | None,
        segments: Sequence[Segment],
        memory: Memory,
    ) -> None:
        """`form` gives the palette and the packing. Without a search, every value is stored plainly."""
        self.form, self._search, self._memory = form, search, memory
        has_color, has_alpha = header.color is not Color.GRAY, header.alpha is Alpha.CODED
        self.encoder = encoder = exact_encoder.Encoder(
            core_tables(codebook), form.palette, form.index_bits, LEVELS, levels, has_color, has_alpha
        )
        rounds, palette_bytes = search.rounds if search else 1, 4 * len(form.palette)
        self._parsed: list[tuple[Variant, bytearray]] = []
        for number in range(rounds):
            is_outdated = encoder.begin_round()
            # The first round has only the built-in codes' prices, so variants are chosen in the second.
            if number == 0:
                self._parsed = [self._best(each, islice(each.variants(), 1)) for each in segments]
            elif number == 1 or is_outdated:
                self._parsed = [
                    self._improved(each, last, is_outdated, tries_all=number == 1)
                    for each, last in zip(segments, self._parsed, strict=True)
                ]
            self.rows_bytes = max(
                self._rows_bytes(each.width, encoder.count(variant.values, tokens))
                for each, (variant, tokens) in zip(segments, self._parsed, strict=True)
            )
            room = memory.in_all - palette_bytes - max(self.rows_bytes, memory.least_for_rows)
            self.bits = encoder.choose_codes(room, is_final=number == rounds - 1)
        self.preamble_bytes = palette_bytes + encoder.own_bytes

    @property
    def chosen(self) -> list[Variant]:
        return [variant for variant, _ in self._parsed]

    def prices_and_tokens(self) -> tuple[NDArray[np.uint8], list[bytearray]]:
        """Return the chosen codes' prices, and each segment's tokens. Writing must not follow."""
        self.encoder.begin_round()
        return self.encoder.price_table(), [tokens for _, tokens in self._parsed]

    def write(self, *, preamble_apart: bool = False) -> list[bytes]:
        """Return each segment's bytes. The preamble starts the first of them, or comes before it."""
        self.encoder.write_preamble()
        parts = [self.encoder.take_bytes()] if preamble_apart else []
        for variant, tokens in self._parsed:
            self.encoder.write_segment(variant.values, tokens)
            parts.append(self.encoder.take_bytes())
        return parts

    def _improved(
        self, segment: Segment, last: tuple[Variant, bytearray], is_outdated: bool, *, tries_all: bool
    ) -> tuple[Variant, bytearray]:
        variants = list(segment.variants()) if tries_all else [last[0]]
        return self._best(segment, variants) if is_outdated or len(variants) > 1 else last

    def _best(self, segment: Segment, variants: Iterable[Variant]) -> tuple[Variant, bytearray]:
        priced = [(variant, *self._parse(segment.width, variant.values)) for variant in variants]
        return min(priced, key=lambda each: each[0].extra_bits + each[2])[:2]

    def _parse(self, width: int, values: Rgba) -> tuple[bytearray, int]:
        if self._search is None:
            return self.encoder.parse_plainly(values), 0
        unpacked_row, one_row = (self._rows_bytes(width, count) for count in (0, 1))
        kept_rows = (self._memory.for_rows - unpacked_row) // (one_row - unpacked_row)
        reach = min(max(kept_rows - 1, 1), _MOST_ROWS_UP)
        return self.encoder.parse(values, reach, self._search.depth, self._search.long_enough)

    def _rows_bytes(self, width: int, count: int) -> int:
        return rows_bytes(width, count, self.form.is_direct, self.form.index_bits)


def fewest_levels(colors: Rgba, color: Color) -> int:
    """Return the number of the last entry of LEVELS that has all these colours."""
    outer, green = _level_flags()
    return exact_palette.common_flags(colors, green if color is Color.GRAY else outer, green).bit_length() - 1


@lru_cache(maxsize=1)
def _level_flags() -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """For each value of red or blue, and of green: a bit for each entry of LEVELS that has it."""

    def flags(scales: list[Scale]) -> NDArray[np.uint8]:
        has = [[scale.value(scale.level(value)) == value for scale in scales] for value in range(256)]
        return np.packbits(has, axis=1, bitorder="little").ravel()

    return flags([levels.outer for levels in LEVELS]), flags([levels.green for levels in LEVELS])
