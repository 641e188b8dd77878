"""The forms that `exact` can give a picture, the memory that each may ask of a decoder, and the choice."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core import exact as core
from ..._core import exact_encoder, exact_palette
from ...bitstream.codebook import Codebook
from ...bitstream.exact_format import (
    LEVELS,
    MOST_SPARE_BYTES,
    RECENT_BYTES,
    SPARE_STEP,
    Scale,
    Settings,
    row_bytes,
)
from ...bitstream.header import Alpha, Color, Header
from ...bitstream.segments import join_counted, segment_rows
from ...pixels import Pixels, alpha_of, channel_count

Words = NDArray[np.uint32]

# What a picture up to 320 wide may ask of a decoder's memory. A wider one gets as much beyond its two rows.
# With the rest of the C decoder, this comes to 3 KB for an indexed picture without own codes, and else 5.5.
_USUAL_WIDTH = 320
_INDEXED_MEMORY = 1800
_DIRECT_MEMORY = 2600
_MEMORY_WITH_OWN_CODES = {False: 4300, True: 4000}  # By whether the form is direct.

_MOST_ROWS_UP = 255
_LEAST_PACKED_BITS = 2000
_NO_PALETTE: Words = np.empty(0, np.uint32)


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

    values: Words  # Colours, indices, or bytes of several indices.
    palette: Words
    index_bits: int = 8

    @property
    def is_direct(self) -> bool:
        return len(self.palette) == 0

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


class Draft:
    """A picture in one form, parsed and ready to write."""

    def __init__(
        self, header: Header, form: Form, levels: int, codebook: Codebook, search: Search | None
    ) -> None:
        """Without a search, every value is stored plainly."""
        self._header, self._form = header, form
        has_color, is_clear = header.color is not Color.GRAY, header.alpha is Alpha.CODED
        self.encoder = exact_encoder.Encoder(
            core_tables(codebook), form.palette, form.index_bits, LEVELS, levels, has_color, is_clear
        )
        self._segments = [form.values[rows] for rows in segment_rows(header.height, header.settings)]
        allowed = self._allowance(_DIRECT_MEMORY if form.is_direct else _INDEXED_MEMORY)
        reach = min(max((allowed - self._memory(0)) // self._row_bytes - 1, 1), _MOST_ROWS_UP)
        for rounds_left in reversed(range(search.rounds if search else 1)):
            if self.encoder.begin_round():
                self._tokens = [
                    self.encoder.parse(values, reach, search.depth, search.long_enough)[0]
                    if search
                    else self.encoder.parse_plainly(values)
                    for values in self._segments
                ]
            self._kept_rows = max(map(self.encoder.count, self._segments, self._tokens))
            room = self._allowance(_MEMORY_WITH_OWN_CODES[form.is_direct]) - self._memory(self._kept_rows)
            self.bits = self.encoder.choose_codes(room, is_final=not rounds_left)

    @property
    def _row_bytes(self) -> int:
        return row_bytes(self._form.values.shape[1], self._form.is_direct)

    def _two_rows(self, width: int) -> int:
        return 2 * row_bytes(width, self._form.is_direct)

    def _memory(self, rows: int) -> int:
        """Return what a decoder needs to keep so many rows, without the own codes."""
        unpacked_row = 8 * -(-self._header.width // 8) if self._form.index_bits < 8 else 0
        return 4 * len(self._form.palette) + unpacked_row + rows * self._row_bytes

    def _allowance(self, usual: int) -> int:
        """Return the most memory within `usual` that a header can name."""
        spare = min(usual - self._two_rows(min(self._header.width, _USUAL_WIDTH)), MOST_SPARE_BYTES)
        return self._two_rows(self._header.width) + spare // SPARE_STEP * SPARE_STEP

    def write(self) -> tuple[Header, bytes]:
        header, encoder = self._header, self.encoder
        spare = self._memory(self._kept_rows) + encoder.own_bytes - self._two_rows(header.width)
        settings = Settings(header.settings, self._form.is_direct, max(spare, 0))
        encoder.write_head()
        parts = []
        for values, tokens in zip(self._segments, self._tokens, strict=True):
            if settings.restart_rows:
                parts.append(encoder.take_bytes())
            encoder.write_segment(values, tokens)
        last = encoder.take_bytes()
        return replace(header, settings=settings.pack()), join_counted([*parts, last]) if parts else last


def best_draft(pixels: Pixels, codebook: Codebook, effort: int, restart_rows: int = 0) -> Draft:
    height, width = pixels.shape[:2]
    color = Color.CHROMA_444 if channel_count(pixels) >= 3 else Color.GRAY
    header = Header("exact", width, height, codebook.id, restart_rows, color, alpha_of(pixels))
    direct = Form(exact_palette.as_words(pixels.reshape(height, width, -1)), _NO_PALETTE)
    indexed = exact_palette.index_colors(direct.values.ravel())
    usual = Form(indexed[1].reshape(height, width), indexed[0]) if indexed else direct
    levels = fewest_levels(direct.values.ravel() if usual.is_direct else usual.palette, color)

    def draft(form: Form, search: Search | None) -> Draft:
        return Draft(header, form, levels, codebook, search)

    drafts = [draft(usual, SEARCHES[effort])]
    forms = [usual]
    # Packing wins only on busy pictures that are large enough for codes of their own.
    if 0 < len(usual.palette) <= 16 and drafts[0].bits > max(width * height // 8, _LEAST_PACKED_BITS):
        forms.append(usual.packed())
        drafts.append(draft(forms[-1], SEARCHES[effort]))
    # On noise, the search can be misled by its first prices.
    plain_bits = LEVELS[levels].green.bits + 2 * LEVELS[levels].outer.bits * (color is not Color.GRAY)
    plain_bits += 8 * (header.alpha is Alpha.CODED)
    least_bits = min(each.bits for each in drafts)
    if not usual.is_direct and least_bits > forms[-1].index_bits * width * height:
        drafts.append(draft(forms[-1], None))
    if least_bits > plain_bits * width * height:
        drafts.append(draft(direct, None))
    return min(drafts, key=lambda each: each.bits)


def roomiest_settings(header: Header) -> int:
    """Return settings that ask for as much memory as any picture that is no wider can get."""
    rows = 2 * row_bytes(min(header.width, _USUAL_WIDTH), is_direct=True)
    spare = min(_MEMORY_WITH_OWN_CODES[False] - RECENT_BYTES - rows, MOST_SPARE_BYTES)
    return replace(Settings.from_header(header), is_direct=True, spare_bytes=spare).pack()


def fewest_levels(colors: Words, color: Color) -> int:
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
