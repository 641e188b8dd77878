"""The search for the pixels that exact stores in the fewest bytes, within an error and each pixel's limit.

Colours merge in pairs until they have spent a share of the error. The trellis spends the rest on longer
runs and cheaper values, at the prices of exact's own codes. Then each colour moves to the mean of the pixels
that chose it, and the trellis runs again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core import exact_palette
from ..._core import palette as core
from ...bitstream.codebook import Codebook
from ...bitstream.exact_format import LEVELS
from ...bitstream.header import Alpha, Color, Header
from ...display.panel import shades_of
from ...display.reduction import Rgba
from ..exact.draft import SEARCHES, Form, fewest_levels
from ..exact.forms import NO_PALETTE, draft_of
from . import Target
from .limits import flat_colors, limits_of

_MOST_COLORS = 256
_MOST_CLUSTERS = 1 << 18  # More colours than that are no artwork, and would take too much memory.
_ANY_PRICE = 1 << 40
_PRICES = (4, 4096)  # Squared error a bit. Above that, only the limits decide.
_DIRECT_PRICE = 32
_SMALL_PIXELS = 1 << 14


class _Trial(NamedTuple):
    price: int
    error: int
    values: Rgba
    rgba: Rgba


def quantized(
    rgba: Rgba, header: Header, codebook: Codebook, pixel_format: str | None, target: Target, effort: int
) -> Iterator[Rgba]:
    """Yield versions of a picture that meet the target. Only their files can tell which is the smallest."""
    search = _Search(rgba, header, codebook, pixel_format, target)
    colors = np.unique(rgba)
    numbers, lattice = np.searchsorted(colors, rgba).astype(np.uint32), lattice_of(colors)
    is_indexed = False
    for percent in _shares(effort, rgba.size) if len(colors) <= _MOST_CLUSTERS else ():
        clusters = core.Clusters(colors, lattice)
        clusters.add(rgba, search.limits, numbers)
        if not (merged := clusters.merged(_MOST_COLORS, _ANY_PRICE, target.error * percent // 100)):
            break
        price = min(max(merged[1], _PRICES[0]), _PRICES[1])
        if found := search.with_palette(merged[0][numbers], lattice, price):
            is_indexed = True
            yield found.rgba
    # Where 256 colours are too few, longer runs still pay.
    if not is_indexed and len(colors) > _MOST_COLORS:
        yield from (
            found.rgba for found in [search.trellis(Form(rgba, NO_PALETTE), _DIRECT_PRICE, 4)] if found
        )


def color_map(
    frames: Callable[[], Iterable[Rgba]], pixel_format: str | None, target: Target
) -> Callable[[Rgba], Rgba] | None:
    """Return what gives frames one palette, or None if that has no room.

    Each colour has one replacement wherever it occurs, so a pixel that does not change cannot flicker.
    """
    colors = pinned = np.empty(0, np.uint32)
    for frame in frames():
        colors, pinned = np.union1d(colors, frame), np.union1d(pinned, flat_colors(frame))
        if len(colors) > _MOST_CLUSTERS:
            return None

    def numbers_of(frame: Rgba) -> Rgba:
        return np.searchsorted(colors, frame).astype(np.uint32)

    clusters = core.Clusters(colors, lattice_of(colors))
    for frame in frames():
        clusters.add(frame, limits_of(frame, pinned, pixel_format, target.slack), numbers_of(frame))
    # The panel's rounding can add to the error that merging counts, so each step is measured.
    best, shades = None, shades_of(pixel_format)
    for percent in (25, 25, 20, 20):
        merged = clusters.merged(
            _MOST_COLORS - 1, _ANY_PRICE, target.error * percent // 100
        )  # One for holes.
        if (
            not merged
            or sum(core.shown_error(each, merged[0][numbers_of(each)], shades) for each in frames())
            > target.error
        ):
            break
        best = merged[0]
    return None if best is None else lambda frame: best[numbers_of(frame)]


def lattice_of(colors: Rgba) -> NDArray[np.uint8]:
    """For each channel and level, the nearest that occurs. New colours then keep to the panel's."""
    occurring = [np.unique(colors >> shift & 255).astype(np.int16) for shift in (0, 8, 16, 24)]
    levels = np.arange(256, dtype=np.int16)[:, np.newaxis]
    return np.array([each[np.abs(levels - each).argmin(axis=1)] for each in occurring], np.uint8)


def _shares(effort: int, pixels: int) -> tuple[int, ...]:
    """Return how much of the error, in percent, the palette alone may take. The best differs by picture."""
    if effort >= 8:
        return 15, 30, 45, 60, 75, 90
    return (30, 55, 80) if effort >= 5 and pixels <= _SMALL_PIXELS else (50,)


class _Search:
    def __init__(
        self, rgba: Rgba, header: Header, codebook: Codebook, pixel_format: str | None, target: Target
    ) -> None:
        self._rgba, self._header, self._codebook, self._allowed = rgba, header, codebook, target.error
        self._shades = shades_of(pixel_format)
        self.limits = limits_of(rgba, flat_colors(rgba), pixel_format, target.slack)

    def with_palette(self, first_guess: Rgba, lattice: NDArray[np.uint8], price: int) -> _Trial | None:
        form = _indexed(first_guess)
        if not (first := self.trellis(form, price, passes=2)):
            return None
        clusters = core.Clusters(form.palette, lattice)
        clusters.add(self._rgba, self.limits, first.values)
        moved = clusters.merged(_MOST_COLORS, first.price, self._allowed // 10)
        return (moved and self.trellis(_indexed(moved[0][first.values]), first.price, passes=4)) or first

    def trellis(self, form: Form, price: int, passes: int) -> _Trial | None:
        """Return the trial with the highest price that meets the target. It goes on until one does."""
        attempt, allowed = self._attempt_from(form), self._allowed
        below: _Trial | None = None
        above: _Trial | None = None
        for done in range(1, passes + 7):
            trial = attempt(price)
            below, above = (trial, above) if trial.error <= allowed else (below, trial)
            if below and (done >= passes or 25 * below.error >= 24 * allowed or below.price == _PRICES[1]):
                break
            if below and above:
                width = above.price - below.price
                step = width * (allowed - allowed // 40 - below.error) // (above.error - below.error)
                price = below.price + min(max(step, 1), width - 1)
            else:  # The error goes about with the root of the price.
                scaled = price * allowed**2 // max(trial.error, 1) ** 2
                price = min(scaled + 1, 4 * price, _PRICES[1]) if below else scaled * 15 // 16
            if price in [each.price for each in (below, above) if each]:
                break
        return below

    def _attempt_from(self, form: Form) -> Callable[[int], _Trial]:
        header = self._header
        levels = fewest_levels(form.values.ravel() if form.is_direct else form.palette, header.color)
        prices, (tokens,) = draft_of(header, form, levels, self._codebook, SEARCHES[2]).prices_and_tokens()
        coding = form.palette, LEVELS[levels], header.color is not Color.GRAY, header.alpha is Alpha.CODED

        def attempt(price: int) -> _Trial:
            values = core.choose_values(self._rgba, self.limits, form.values, *coding, prices, tokens, price)
            rgba = values if form.is_direct else form.palette[values]
            return _Trial(price, core.shown_error(self._rgba, rgba, self._shades), values, rgba)

        return attempt


def _indexed(rgba: Rgba) -> Form:
    indexed = exact_palette.index_colors(rgba.ravel())
    assert indexed is not None
    return Form(indexed[1].reshape(rgba.shape), indexed[0])
