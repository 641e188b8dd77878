"""`exact` patches: which of them share a head, and where each has its holes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._core import exact_encoder, exact_palette
from ..bitstream.animation_format import Coding, Patch, rows_bytes
from ..bitstream.codebook import Codebook
from ..bitstream.exact_format import LEVELS, RECENT_BYTES, Levels
from ..bitstream.header import Alpha, Color, Header
from ..bitstream.msvq_format import work_bytes
from ..display.reduction import Words
from ..schemes.exact.forms import SEARCHES, Form, core_tables, fewest_levels
from .changes import Mask

# What a canvas up to 320 wide may ask of a decoder's memory, in all and for the rows that copies reach. With
# the rest of the C decoder the first comes to 6 KB. A wider canvas gets as much beyond its two rows.
_MEMORY = 3700
_MEMORY_FOR_ROWS = 1600
_USUAL_WIDTH = 320

_MOST_COLORS = 256
_MOST_ROWS_UP = 255
_BITS_A_SPAN = 2  # What the drawing of one more run of pixels is worth.

# A run of unchanged pixels becomes a hole if it is so long, or has so many pixels that no neighbour predicts.
_HOLE_RULES = ((16, 1), (1, 1), (48, 3), (1 << 16, 1 << 16))


@dataclass(frozen=True)
class Change:
    """A rectangle to be drawn."""

    x: int
    y: int
    words: Words
    must_draw: Mask
    must_keep: Mask  # Pixels that are a little off, and would flicker if they were put right.

    @cached_property
    def colors(self) -> Words:
        return np.unique(self.words[self.must_draw])

    @cached_property
    def is_whole(self) -> bool:
        return bool(self.must_draw.all())

    def as_whole(self) -> Change:
        return replace(self, must_draw=np.ones_like(self.must_draw))


class Coded(NamedTuple):
    patches: list[Patch]  # One for each change.
    memory: int
    head_bytes: list[int]  # For each change, the memory that its head takes.


class _Run(NamedTuple):
    """Neighbouring changes that share a head."""

    changes: Sequence[Change]
    colors: Words | None  # None for the direct form.


@dataclass(frozen=True)
class Coder:
    canvas: Header
    codebook: Codebook
    effort: int
    lossy_bytes: int  # The memory that own codes must leave for msvq patches.

    def code(self, changes: Sequence[Change]) -> Coded:
        """Try a new palette whenever one is full, and else a single head."""
        plans = [list(_runs(changes))]
        if len(plans[0]) > 1:
            whole = list(_runs([change.as_whole() for change in changes]))
            fits = len(whole) == 1 and whole[0].colors is not None
            may_be_whole = not any(change.must_keep.any() for change in changes)
            plans.append(whole if fits and may_be_whole else [_Run(changes, None)])
        return min(
            map(self._code_runs, plans), key=lambda coded: sum(len(each.data) for each in coded.patches)
        )

    def _code_runs(self, runs: list[_Run]) -> Coded:
        patches, memory, head_bytes = [], 0, []
        for run in runs:
            values = _Values(self.canvas, run)
            draft = _Draft(self, values, is_packed=False)
            if 0 < len(values.palette) <= 16:
                draft = min(draft, _Draft(self, values, is_packed=True), key=lambda draft: draft.bits)
            patches += draft.write()
            memory = max(memory, draft.head_bytes + draft.rows_bytes)
            head_bytes += [draft.head_bytes] * len(run.changes)
        return Coded(patches, memory, head_bytes)


def most_memory(canvas: Header) -> int:
    """Return what an animation that is no wider can ask of a decoder, with msvq patches or without."""
    extra = _extra_for_width(canvas.width, is_direct=True, index_bits=8)
    return max(_MEMORY + extra, 4 * _MOST_COLORS + work_bytes(canvas))


def _extra_for_width(width: int, is_direct: bool, index_bits: int) -> int:
    rows, usual_rows = (rows_bytes(each, 2, is_direct, index_bits) for each in (width, _USUAL_WIDTH))
    return max(rows - usual_rows, 0)


def _runs(changes: Sequence[Change]) -> Iterator[_Run]:
    def fitting(colors: Words, members: Sequence[Change]) -> Words | None:
        """A hole takes an index too."""
        is_full = len(colors) == _MOST_COLORS and not all(change.is_whole for change in members)
        return None if is_full or len(colors) > _MOST_COLORS else colors

    start, colors = 0, fitting(changes[0].colors, changes[:1])
    for at, change in enumerate(changes[1:], 1):
        own = fitting(change.colors, [change])
        if colors is None and own is None:
            continue
        joined = (
            None if colors is None else fitting(np.union1d(colors, change.colors), changes[start : at + 1])
        )
        if joined is None:
            yield _Run(changes[start:at], colors)
            start = at
        colors = own if joined is None else joined
    yield _Run(changes[start:], colors)


class _Values:
    """A run's pixels as indices or colours, and the value that stands for a hole."""

    def __init__(self, canvas: Header, run: _Run) -> None:
        self.changes, self.is_direct = run.changes, run.colors is None
        has_holes = not all(change.is_whole for change in run.changes)
        self.hole: int | None = None
        self.palette: Words = np.empty(0, np.uint32)
        if run.colors is None:
            self._colors = np.unique(np.concatenate([change.words.ravel() for change in run.changes]))
        else:
            self._colors = run.colors
            self.palette, self._indices = exact_palette.index_colors(run.colors) or (self.palette,) * 2
        self.levels = fewest_levels(self._colors, canvas.color)
        if has_holes and self.is_direct:
            self.hole = _unused_color(canvas, LEVELS[self.levels], self._colors)
        elif has_holes:
            self.hole, self.palette = 0, np.concatenate([self.palette[:1], self.palette])
            self._indices += 1

    def ways(self, change: Change) -> Iterator[Words]:
        """Yield the change's values with holes by each rule, the most promising first."""
        values, must_keep = change.words, change.must_keep
        if not self.is_direct:
            places = np.searchsorted(self._colors, values).clip(max=len(self._colors) - 1)
            values, must_keep = self._indices[places], must_keep | (self._colors[places] != values)
        if self.hole is None or change.is_whole:
            yield values
            return
        seen: list[Mask] = []
        for holes in _holes_by_rule(change.words, ~change.must_draw, must_keep):
            if not any(np.array_equal(holes, earlier) for earlier in seen):
                seen.append(holes)
                yield np.where(holes, np.uint32(self.hole), values)


def _unused_color(canvas: Header, levels: Levels, used: Words) -> int | None:
    outer, green = (np.array([scale.value(level) for level in range(256)], np.uint32) for scale in levels)
    if canvas.color is Color.GRAY:
        colors = green * np.uint32(0x010101)
    else:
        colors = np.add.outer(np.add.outer(outer[:32], green[:64] << 8), outer[:32] << 16).ravel()
    unused = np.setdiff1d(colors | np.uint32(0 if canvas.alpha is Alpha.CODED else 0xFF000000), used)
    return int(unused[0]) if len(unused) else None


def _holes_by_rule(words: Words, is_free: Mask, must_keep: Mask) -> Iterator[Mask]:
    is_novel = np.ones_like(is_free)
    is_novel[:, 1:] = words[:, 1:] != words[:, :-1]
    is_novel[1:] &= words[1:] != words[:-1]
    numbers = np.cumsum(_starts(is_free)).reshape(is_free.shape)[is_free]  # Of the runs, from 1.
    lengths = np.bincount(numbers)
    novel = np.bincount(numbers[is_novel[is_free]], minlength=len(lengths))
    forced = np.bincount(numbers[must_keep[is_free]], minlength=len(lengths)) > 0
    for long_enough, novel_enough in _HOLE_RULES:
        holes = np.zeros_like(is_free)
        holes[is_free] = (forced | (lengths >= long_enough) | (novel >= novel_enough))[numbers]
        yield holes


def _starts(mask: Mask) -> Mask:
    """Return where each run in a row begins."""
    starts = mask.copy()
    starts[:, 1:] &= ~mask[:, :-1]
    return starts


class _Way(NamedTuple):
    values: Words  # Packed, if the head says so.
    has_holes: bool
    tokens: bytearray


class _Draft:
    """A run, parsed and ready to write."""

    def __init__(self, coder: Coder, values: _Values, is_packed: bool) -> None:
        canvas = coder.canvas
        self._values, self._is_packed, self._search = values, is_packed, SEARCHES[coder.effort]
        self._head = self._form(np.zeros((1, 1), np.uint32))
        has_color, has_alpha = canvas.color is not Color.GRAY, canvas.alpha is Alpha.CODED
        self._encoder = encoder = exact_encoder.Encoder(
            core_tables(coder.codebook),
            self._head.palette,
            self._head.index_bits,
            LEVELS,
            values.levels,
            has_color,
            has_alpha,
        )
        self._extra = _extra_for_width(canvas.width, values.is_direct, self._head.index_bits)
        self._ways: list[_Way] = []
        # The first round has only the built-in codes' prices, so the holes are chosen in the second.
        for number in range(self._search.rounds + 1):
            encoder.begin_round()
            if number < 2:
                self._ways = [self._best_way(change, tries_all=number == 1) for change in values.changes]
            else:
                pairs = zip(values.changes, self._ways, strict=True)
                self._ways = [
                    way._replace(tokens=self._parse(change, way.values)[0]) for change, way in pairs
                ]
            self.rows_bytes = max(
                self._rows(change.words.shape[1], encoder.count(way.values, way.tokens))
                for change, way in zip(values.changes, self._ways, strict=True)
            )
            room = _MEMORY + self._extra - self._palette_bytes - max(self.rows_bytes, coder.lossy_bytes)
            self.bits = encoder.choose_codes(room, is_final=number == self._search.rounds)
        self.head_bytes = self._palette_bytes + encoder.own_bytes

    @property
    def _palette_bytes(self) -> int:
        return RECENT_BYTES if self._values.is_direct else 4 * len(self._head.palette)

    def _form(self, values: Words) -> Form:
        form = Form(values, self._values.palette)
        return form.packed() if self._is_packed else form

    def _rows(self, width: int, count: int) -> int:
        return rows_bytes(width, count, self._values.is_direct, self._head.index_bits)

    def _parse(self, change: Change, values: Words) -> tuple[bytearray, int]:
        unpacked_row, one_row = (self._rows(change.words.shape[1], count) for count in (0, 1))
        kept_rows = (_MEMORY_FOR_ROWS + self._extra - unpacked_row) // (one_row - unpacked_row)
        reach = min(max(kept_rows - 1, 1), _MOST_ROWS_UP)
        return self._encoder.parse(values, reach, self._search.depth, self._search.long_enough)

    def _best_way(self, change: Change, tries_all: bool) -> _Way:
        priced = []
        for values in self._values.ways(change):
            packed = self._form(values).values
            tokens, bits = self._parse(change, packed)
            is_drawn = values != self._values.hole
            bits += _BITS_A_SPAN * int(np.count_nonzero(_starts(is_drawn)))
            priced.append((bits, _Way(packed, not is_drawn.all(), tokens)))
            if not tries_all:
                break
        return min(priced, key=lambda pair: pair[0])[1]

    def write(self) -> list[Patch]:
        self._encoder.write_head()
        coding = Coding.DIRECT_HEAD if self._values.is_direct else Coding.INDEXED_HEAD
        patches = []
        for change, way in zip(self._values.changes, self._ways, strict=True):
            self._encoder.write_segment(way.values, way.tokens)
            height, width = change.words.shape
            data, hole = self._encoder.take_bytes(), self._values.hole or 0
            patches.append(Patch(coding, way.has_holes, change.x, change.y, width, height, data, hole))
            coding = Coding.SAME_HEAD
        return patches
