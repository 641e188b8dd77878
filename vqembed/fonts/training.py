"""Fitting coding tables to glyphs, with integers only.

It is LBG on histograms: a codeword is a prefix code, and the distortion is bits. In turn, each context takes
its cheapest code, each byte takes its cheapest class, and the tokens are chosen again.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import isqrt, prod

import numpy as np
from numpy.typing import NDArray

from .._core import font as core
from ..bitstream.font_format import (
    AT_CONTEXTS,
    BLOCK_BYTES,
    CODE_REACH,
    LEFT_CLASS_STEP,
    MAX_BLOCKS,
    STATES,
    Numbers,
)
from .streams import (
    BIT,
    FIRST_RUN,
    LISTED,
    RUN,
    SLOT_BITS,
    SLOTS,
    SPELLED,
    SYMBOLS,
    Bytes,
    Columns,
    prices_of,
    words_of,
)

Prices = NDArray[np.int32]  # Codes × symbols.

_ESTIMATED_ROUNDS, _EXACT_ROUNDS = 8, 3
_CLASSES_BY_ROOT = (800, (32, 24)), (450, (24, 16)), (250, (12, 12)), (140, (8, 8)), (0, (4, 4))
_MOST_CODES = 72
_MOST_LISTED = (CODE_REACH - 1) * BLOCK_BYTES
_ESCAPE_BITS = SLOT_BITS + 8
_FIRST_PRICES = np.repeat(np.array([[5 * BIT, 4 * BIT]], np.int32), 256, axis=1)  # Every repeat is a run.
_MANTISSA_LOGS = np.array([(mantissa**BIT).bit_length() - 1 for mantissa in range(512)])
_POWERS = 1 << np.arange(62)
# What a run is taken to cost where the code has no word for it, so that other tokens must stand in.
_MISSING_RUN_PRICES = BIT * np.array([7 + 2 * (length + 1).bit_length() for length in range(256)])


@dataclass(frozen=True)
class Shape:
    above_classes: int  # A multiple of 4.
    left_classes: int
    codes: int
    byte_price: int = 8 * BIT  # Of the tables, against the bits of the glyphs.

    @classmethod
    def for_tokens(cls, count: int, bits: int) -> Shape:
        root = isqrt(count)
        above, left = next(classes for least, classes in _CLASSES_BY_ROOT if root >= least)
        if bits <= 2 and above > 8:  # Most pixels of the byte to the left are far away, and say little.
            return cls(2 * above, left // 2, codes=min(root // 9, _MOST_CODES))
        return cls(above, left, codes=min(max(root // 14, 2), _MOST_CODES))


def train_tables(columns: Columns, shape: Shape | None = None) -> bytes:
    tokens, _ = columns.tokens(np.zeros((256, 256, STATES), np.uint8), _FIRST_PRICES)
    model = _Model(tokens, shape or Shape.for_tokens(len(tokens), columns.bits))
    for round_number in range(_ESTIMATED_ROUNDS + _EXACT_ROUNDS):
        is_exact = round_number >= _ESTIMATED_ROUNDS
        prices = model.exact_prices() if is_exact else _estimated_prices(model.histograms())
        if round_number >= 2:
            model.count(columns.tokens(model.code_of(), prices)[0])
        model.improve(prices)
    return model.tables()


class _Model:
    def __init__(self, tokens: NDArray[np.int16], shape: Shape) -> None:
        self._shape = shape
        self.count(tokens)
        self._above_classes = self._cluster(self._aboves, 256, shape.above_classes)
        self._left_classes = self._cluster(self._lefts, 256, shape.left_classes)
        sizes = shape.left_classes, shape.above_classes, STATES
        self._codes = (
            self._cluster(self._contexts(), prod(sizes), shape.codes).astype(np.uint8).reshape(sizes)
        )

    def count(self, tokens: NDArray[np.int16]) -> None:
        sizes = 256, 256, STATES, SYMBOLS
        keys, self._counts = np.unique(np.ravel_multi_index(tuple(tokens.T), sizes), return_counts=True)
        fields = map(np.ascontiguousarray, np.unravel_index(keys, sizes))
        self._lefts, self._aboves, self._states, self._symbols = fields

    def code_of(self) -> Bytes:
        return np.ascontiguousarray(self._codes[np.ix_(self._left_classes, self._above_classes)])

    def histograms(self) -> Numbers:
        return self._histograms(self._codes.ravel()[self._contexts()], self._shape.codes)

    def exact_prices(self) -> Prices:
        return prices_of(np.stack([words_of(code)[1] for code in self._designed_codes()]))

    def improve(self, prices: Prices) -> None:
        prices = np.minimum(prices, 2 * _ESCAPE_BITS * BIT)
        by_left = self._codes.transpose(0, 2, 1).reshape(-1, self._shape.above_classes)
        others = self._left_classes[self._lefts] * STATES + self._states
        self._above_classes = self._price(self._aboves, 256, prices, others, by_left).argmin(axis=1)
        by_above = self._codes.reshape(self._shape.left_classes, -1).T
        others = self._above_classes[self._aboves] * STATES + self._states
        self._left_classes = self._price(self._lefts, 256, prices, others, by_above).argmin(axis=1)
        codes = self._price(self._contexts(), self._codes.size, prices).argmin(axis=1)
        self._codes = codes.astype(np.uint8).reshape(self._codes.shape)

    def tables(self) -> bytes:
        first_block = -(-(AT_CONTEXTS + self._codes.size) // BLOCK_BYTES)
        byte_price = self._shape.byte_price
        while True:
            codes = self._designed_codes(byte_price)
            # The longest comes last, where it needs the least padding.
            used = sorted(np.unique(self._codes).tolist(), key=lambda number: len(codes[number]))
            body, blocks = b"", np.zeros(len(codes), np.int64)
            for number in used:
                blocks[number] = first_block + len(body) // BLOCK_BYTES
                body += codes[number]
            if blocks.max() + CODE_REACH <= MAX_BLOCKS:
                break
            byte_price *= 2
        left_step = self._shape.above_classes * STATES // LEFT_CLASS_STEP
        classes = [*(self._above_classes * STATES), *(self._left_classes * left_step)]
        start = bytes([*classes, *blocks[self._codes].ravel()])
        tables = start.ljust(first_block * BLOCK_BYTES, b"\0") + body
        return tables.ljust((blocks.max() + CODE_REACH) * BLOCK_BYTES, b"\0")

    def _designed_codes(self, byte_price: int | None = None) -> list[bytes]:
        return [_design_code(counts, byte_price or self._shape.byte_price) for counts in self.histograms()]

    def _contexts(self) -> Numbers:
        pairs = (
            self._left_classes[self._lefts] * self._shape.above_classes + self._above_classes[self._aboves]
        )
        return pairs * STATES + self._states

    def _histograms(self, items: NDArray[np.integer], item_count: int) -> Numbers:
        histograms = np.zeros(item_count * SYMBOLS, np.int64)
        np.add.at(histograms, items.astype(np.int64) * SYMBOLS + self._symbols, self._counts)
        return histograms.reshape(item_count, SYMBOLS)

    def _price(
        self,
        items: Numbers,
        item_count: int,
        prices: Prices,
        others: Numbers | None = None,
        code_of: Bytes | None = None,
    ) -> Numbers:
        """Return each item's price for each code, or for each class, which with `others` gives a code."""
        if others is None or code_of is None:
            others, code_of = np.zeros_like(items), np.arange(len(prices), dtype=np.uint8)[None]
        return core.price_choices(
            items, others, self._symbols, self._counts, code_of.copy(), prices.T.copy(), item_count
        )

    def _cluster(self, items: Numbers, item_count: int, cluster_count: int) -> Numbers:
        """Group items whose tokens are alike. Each new group starts from the item that is served worst."""
        histograms = self._histograms(items, item_count)
        own_prices = _estimated_prices(histograms)
        alone = (histograms * own_prices).sum(axis=1)
        prices = _estimated_prices(histograms.sum(axis=0, keepdims=True))
        least = self._price(items, item_count, prices)[:, 0]
        for _ in range(cluster_count - 1):
            prices = np.vstack([prices, own_prices[(least - alone).argmax()]])
            least = np.minimum(least, self._price(items, item_count, prices[-1:])[:, 0])
        for _ in range(4):
            clusters: Numbers = self._price(items, item_count, prices).argmin(axis=1)
            prices = _estimated_prices(self._histograms(clusters[items], cluster_count))
        return clusters


def _estimated_prices(histograms: Numbers) -> Prices:
    weights = 16 * histograms + 1
    prices = _log2(weights.sum(axis=1, keepdims=True)) - _log2(weights)
    return np.array(np.clip(prices, BIT, _ESCAPE_BITS * BIT), np.int32)


def _log2(values: Numbers) -> Numbers:
    shifts = np.maximum(np.searchsorted(_POWERS, values, side="right") - 9, 0)
    logs: Numbers = BIT * shifts + _MANTISSA_LOGS[values >> shifts]
    return logs


@dataclass(frozen=True)
class _Bucket:
    length: int  # Of its words.
    kind: int
    first: int  # The value of its first word.

    @property
    def slots(self) -> int:
        return 1 << max(SLOT_BITS - self.length, 0)


def _design_code(counts: Numbers, byte_price: int) -> bytes:
    """Return the slots and the list of a short code for these counts, in which every byte has a word."""
    ranked = np.argsort(-counts[:FIRST_RUN], kind="stable")
    byte_counts = counts[ranked]
    byte_prices, byte_lengths = core.fill_slots(byte_counts, np.full(256, 1 << 50), byte_price)
    run_prices, run_lengths = core.fill_slots(counts[FIRST_RUN:], counts[FIRST_RUN:] * _MISSING_RUN_PRICES, 0)
    rarer = np.append(np.cumsum(byte_counts[::-1])[::-1], 0)

    # The rarest bytes share an escape of 2^n slots, in which the byte itself follows.
    plans = []
    for escape_bits in range(SLOT_BITS + 1):
        free = SLOTS - (1 << escape_bits)
        totals = byte_prices[: _MOST_LISTED + 1, : free + 1] + run_prices[-1, free::-1]
        totals += (rarer[: _MOST_LISTED + 1] * (_ESCAPE_BITS - escape_bits) * BIT)[:, None]
        plans.append((totals.min(), *divmod(int(totals.argmin()), free + 1), escape_bits))
    _, ranks, byte_slots, escape_bits = min(plans)

    buckets = _trace(byte_lengths, ranks, byte_slots, LISTED, BLOCK_BYTES)
    buckets += _trace(run_lengths, 256, SLOTS - (1 << escape_bits) - byte_slots, RUN, 0)
    buckets += [
        _Bucket(_ESCAPE_BITS - escape_bits, SPELLED, first) for first in range(0, 256, 256 >> escape_bits)
    ]

    kinds = bases = b""
    for bucket in sorted(buckets, key=lambda bucket: bucket.length):
        first_word = len(kinds) << bucket.length >> SLOT_BITS
        kinds += bytes([bucket.kind | bucket.length]) * bucket.slots
        bases += bytes([bucket.first - first_word & 255]) * bucket.slots
    listed = bytes(ranked[:ranks].tolist()) + bytes(-ranks % BLOCK_BYTES)
    return kinds.ljust(SLOTS, bytes([SPELLED | SLOT_BITS])) + bases.ljust(SLOTS, b"\0") + listed


def _trace(lengths: Bytes, done: int, slots: int, kind: int, first: int) -> list[_Bucket]:
    """Follow a table of `fill_slots` back to its buckets."""
    buckets: list[_Bucket] = []
    while done:
        if length := int(lengths[done, slots]):
            done -= 1 << max(length - SLOT_BITS, 0)
            buckets.insert(0, _Bucket(length, kind, first + done))
            slots -= buckets[0].slots
        else:
            done -= 1
    return buckets
