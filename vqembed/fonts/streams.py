"""From bitmaps to columns of bytes, and from those to each glyph's stream."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._core import font as core
from ..bitstream.font_format import (
    AT_CONTEXTS,
    AT_LEFT_CLASSES,
    BLOCK_BYTES,
    LEFT_CLASS_STEP,
    STATES,
    Numbers,
    stored_bits,
)

SLOT_BITS = 5
SLOTS = 1 << SLOT_BITS
LISTED, SPELLED, RUN = 0, 0x40, 0x80  # The kinds of slot.
LENGTH_MASK = 15

FIRST_RUN = 256  # Symbols below this are bytes. This one is a run of one.
SYMBOLS = 512

BIT = 64  # Prices are in 64ths of a bit.
_NO_WORD = 1 << 20

Bytes = NDArray[np.uint8]


@dataclass(frozen=True)
class Columns:
    """The columns of bytes of many glyphs, one after the other."""

    data: Bytes
    pitches: Numbers
    heights: Numbers
    bits: int  # Of a pixel.

    @classmethod
    def of(cls, bitmaps: Iterable[Bytes], bits: int) -> Columns:
        packed = [pack_rows(bitmap, bits) for bitmap in bitmaps]
        heights, pitches = np.array([each.shape for each in packed], np.int64).T.copy()
        return cls(np.concatenate([each.T.ravel() for each in packed]), pitches, heights, bits)

    @classmethod
    def joined(cls, parts: Sequence[Columns]) -> Columns:
        fields = zip(*((each.data, each.pitches, each.heights) for each in parts), strict=True)
        data, pitches, heights = map(np.concatenate, fields)
        return cls(data, pitches, heights, parts[0].bits)

    def tokens(self, code_of: Bytes, prices: NDArray[np.int32]) -> tuple[NDArray[np.int16], Numbers]:
        """Return each token's left, above, state and symbol, and where each glyph's tokens end."""
        return core.choose_tokens(self.data, self.pitches, self.heights, code_of, prices)


def pack_rows(bitmap: Bytes, bits: int) -> Bytes:
    """The first pixel is in a byte's highest bits. Three bits are widened to four, as LVGL 8 does."""
    shifts = _shifts(bits)
    height, width = bitmap.shape
    pitch = -(-width // len(shifts))
    padded = np.zeros((height, pitch * len(shifts)), np.uint8)
    padded[:, :width] = bitmap << 1 | bitmap >> 2 if bits == 3 else bitmap
    rows: Bytes = (padded.reshape(height, pitch, len(shifts)) << shifts).sum(axis=2, dtype=np.uint8)
    return rows


def decode_bitmap(tables: bytes, stream: bytes, width: int, height: int, bits: int) -> Bytes:
    shifts = _shifts(bits) + (bits == 3)
    pitch = -(-width // len(shifts))
    pixels = core.decode_rows(tables, stream, pitch, height)[:, :, None] >> shifts & (1 << bits) - 1
    return np.ascontiguousarray(pixels.reshape(height, pitch * len(shifts))[:, :width], np.uint8)


def write_streams(columns: Columns, tables: bytes) -> list[bytes]:
    """Every code of `tables` must have a word for every byte."""
    table = np.frombuffer(tables, np.uint8).astype(np.int64)
    lefts, aboves, states = np.ix_(
        table[AT_LEFT_CLASSES:AT_CONTEXTS], table[:AT_LEFT_CLASSES], np.arange(STATES)
    )
    contexts = LEFT_CLASS_STEP * lefts + aboves + states
    code_blocks = table[AT_CONTEXTS + contexts]
    blocks = np.flatnonzero(np.bincount(code_blocks.ravel()))
    code_of = np.searchsorted(blocks, code_blocks).astype(np.uint8)
    codes = [words_of(tables[BLOCK_BYTES * block :]) for block in blocks]
    words, lengths = (np.stack(each) for each in zip(*codes, strict=True))

    tokens, ends = columns.tokens(code_of, prices_of(lengths))
    chosen = code_of[tuple(tokens.T[:3])], tokens[:, 3]
    return core.write_streams(words[chosen], lengths[chosen], ends)


def words_of(code: bytes) -> tuple[NDArray[np.uint16], Bytes]:
    """Return each symbol's shortest word and its length, which is 0 if it has none."""
    words, lengths = np.zeros(SYMBOLS, np.uint16), np.zeros(SYMBOLS, np.uint8)
    listed = np.frombuffer(code, np.uint8)
    for slot in sorted(range(SLOTS), key=lambda slot: (code[slot] & LENGTH_MASK, slot), reverse=True):
        kind, base = code[slot], code[SLOTS + slot]
        length = kind & LENGTH_MASK
        own = (slot << length >> SLOT_BITS) + np.arange(1 << max(length - SLOT_BITS, 0))
        values = base + own & 255
        symbols = values + FIRST_RUN if kind >= RUN else values if kind > LENGTH_MASK else listed[values]
        words[symbols], lengths[symbols] = own, length
    return words, lengths


def prices_of(lengths: Bytes) -> NDArray[np.int32]:
    return np.where(lengths, lengths.astype(np.int32) * BIT, _NO_WORD).astype(np.int32)


def _shifts(bits: int) -> Bytes:
    return np.arange(8 - stored_bits(bits), -1, -stored_bits(bits)).astype(np.uint8)
