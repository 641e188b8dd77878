"""`exact` patches: which of them share a preamble, and where each has its holes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from .._core import exact_palette
from ..bitstream.animation_format import Coding, Patch
from ..bitstream.codebook import Codebook
from ..bitstream.exact_format import LEVELS, RECENT_BYTES, Levels, rows_bytes
from ..bitstream.header import Alpha, Color, Header
from ..bitstream.msvq_format import most_work_bytes
from ..display.reduction import Rgba
from ..schemes.exact.draft import (
    SEARCHES,
    USUAL_WIDTH,
    Draft,
    Form,
    Memory,
    Segment,
    Variant,
    fewest_levels,
)
from .changes import Mask

# What a canvas of the usual width may ask of a decoder's memory, in all and for the rows that copies reach.
# With the rest of the C decoder the first comes to 6 KB.
_MEMORY = 3700
_MEMORY_FOR_ROWS = 1600

_MOST_COLORS = 256
_BITS_A_SPAN = 2  # What the drawing of one more run of pixels is worth.

# A run of unchanged pixels becomes a hole if it is so long, or has so many pixels that no neighbour predicts.
_HOLE_RULES = ((16, 1), (1, 1), (48, 3), (1 << 16, 1 << 16))


@dataclass(frozen=True)
class Change:
    """A rectangle to be drawn."""

    x: int
    y: int
    rgba: Rgba
    must_draw: Mask
    must_keep: Mask  # Pixels that are a little off, and would flicker if they were put right.

    @cached_property
    def colors(self) -> Rgba:
        return np.unique(self.rgba[self.must_draw])

    @cached_property
    def is_whole(self) -> bool:
        return bool(self.must_draw.all())

    def as_whole(self) -> Change:
        return replace(self, must_draw=np.ones_like(self.must_draw))


class Coded(NamedTuple):
    patches: list[Patch]  # One for each change.
    memory: int
    preamble_bytes: list[int]  # For each change, the memory that its preamble takes.


class _Run(NamedTuple):
    """Neighbouring changes that share a preamble."""

    changes: Sequence[Change]
    colors: Rgba | None  # None for the direct form.


@dataclass(frozen=True)
class Coder:
    canvas: Header
    codebook: Codebook
    effort: int
    lossy_bytes: int  # The memory that own codes must leave for msvq patches.

    def code(self, changes: Sequence[Change]) -> Coded:
        """Try a new palette whenever one is full, and else a single preamble."""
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
        patches: list[Patch] = []
        memory, preamble_bytes = 0, []
        for run in runs:
            values = _Values(self.canvas, run)
            draft = self._draft(values, is_packed=False)
            if 0 < len(values.palette) <= 16:
                draft = min(draft, self._draft(values, is_packed=True), key=lambda draft: draft.bits)
            patches += _patches(draft, values)
            shared_bytes = draft.preamble_bytes + RECENT_BYTES * values.is_direct
            memory = max(memory, shared_bytes + draft.rows_bytes)
            preamble_bytes += [shared_bytes] * len(run.changes)
        return Coded(patches, memory, preamble_bytes)

    def _draft(self, values: _Values, is_packed: bool) -> Draft:
        def form_of(rows: Rgba) -> Form:
            return Form(rows, values.palette).packed() if is_packed else Form(rows, values.palette)

        def variants(change: Change) -> Iterator[Variant]:
            for rows in values.with_holes(change):
                is_drawn = rows != values.hole
                spans = int(np.count_nonzero(_starts(is_drawn)))
                yield Variant(form_of(rows).values, _BITS_A_SPAN * spans, has_holes=not is_drawn.all())

        form, search = form_of(np.zeros((1, 1), np.uint32)), SEARCHES[self.effort]
        search = search._replace(rounds=search.rounds + 1)  # One more, to choose the holes.
        extra = _extra_for_width(self.canvas.width, values.is_direct, form.index_bits)
        in_all = _MEMORY + extra - RECENT_BYTES * values.is_direct
        memory = Memory(_MEMORY_FOR_ROWS + extra, in_all, self.lossy_bytes)
        segments = [Segment(change.rgba.shape[1], partial(variants, change)) for change in values.changes]
        return Draft(self.canvas, form, values.levels, self.codebook, search, segments, memory)


def _patches(draft: Draft, values: _Values) -> Iterator[Patch]:
    coding = Coding.DIRECT_PREAMBLE if values.is_direct else Coding.INDEXED_PREAMBLE
    for change, variant, data in zip(values.changes, draft.chosen, draft.write(), strict=True):
        height, width = change.rgba.shape
        yield Patch(coding, variant.has_holes, change.x, change.y, width, height, data, values.hole or 0)
        coding = Coding.SAME_PREAMBLE


def most_memory(width: int) -> int:
    """Return what an animation that is no wider can ask of a decoder, with msvq patches or without."""
    extra = _extra_for_width(width, is_direct=True, index_bits=8)
    return max(_MEMORY + extra, 4 * _MOST_COLORS + most_work_bytes(width))


def _extra_for_width(width: int, is_direct: bool, index_bits: int) -> int:
    rows, usual_rows = (rows_bytes(each, 2, is_direct, index_bits) for each in (width, USUAL_WIDTH))
    return max(rows - usual_rows, 0)


def _runs(changes: Sequence[Change]) -> Iterator[_Run]:
    def fitting(colors: Rgba, members: Sequence[Change]) -> Rgba | None:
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
        self.palette: Rgba = np.empty(0, np.uint32)
        if run.colors is None:
            self._colors = np.unique(np.concatenate([change.rgba.ravel() for change in run.changes]))
        else:
            self._colors = run.colors
            self.palette, self._indices = exact_palette.index_colors(run.colors) or (self.palette,) * 2
        self.levels = fewest_levels(self._colors, canvas.color)
        if has_holes and self.is_direct:
            self.hole = _unused_color(canvas, LEVELS[self.levels], self._colors)
        elif has_holes:
            self.hole, self.palette = 0, np.concatenate([self.palette[:1], self.palette])
            self._indices += 1

    def with_holes(self, change: Change) -> Iterator[Rgba]:
        """Yield the change's values with holes by each rule, the most promising first."""
        values, must_keep = change.rgba, change.must_keep
        if not self.is_direct:
            places = np.searchsorted(self._colors, values).clip(max=len(self._colors) - 1)
            values, must_keep = self._indices[places], must_keep | (self._colors[places] != values)
        if self.hole is None or change.is_whole:
            yield values
            return
        seen: list[Mask] = []
        for holes in _holes_by_rule(change.rgba, ~change.must_draw, must_keep):
            if not any(np.array_equal(holes, earlier) for earlier in seen):
                seen.append(holes)
                yield np.where(holes, np.uint32(self.hole), values)


def _unused_color(canvas: Header, levels: Levels, used: Rgba) -> int | None:
    outer, green = (np.array([scale.value(level) for level in range(256)], np.uint32) for scale in levels)
    if canvas.color is Color.GRAY:
        colors = green * np.uint32(0x010101)
    else:
        colors = np.add.outer(np.add.outer(outer[:32], green[:64] << 8), outer[:32] << 16).ravel()
    unused = np.setdiff1d(colors | np.uint32(0 if canvas.alpha is Alpha.CODED else 0xFF000000), used)
    return int(unused[0]) if len(unused) else None


def _holes_by_rule(rgba: Rgba, is_free: Mask, must_keep: Mask) -> Iterator[Mask]:
    is_novel = np.ones_like(is_free)
    is_novel[:, 1:] = rgba[:, 1:] != rgba[:, :-1]
    is_novel[1:] &= rgba[1:] != rgba[:-1]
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
