"""The search for the pixels that exact stores in the fewest bytes, within an error and each pixel's limit.

Colours merge in pairs until they have spent a share of the error. The trellis spends the rest on longer
runs and cheaper values, at the prices of exact's own codes. Then each colour moves to the mean of the pixels
that chose it, some more merge, and the trellis runs again.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._core import palette as core
from ...bitstream.codebook import Codebook
from ...bitstream.header import Header
from ...display.panel import shades_of
from ...display.reduction import Rgba
from ..exact.draft import MOST_COLORS, Form
from . import Target
from .limits import flat_colors, limits_of
from .trellis import Trellis, Trial, best_trial

MOST_CLUSTERS = 1 << 18  # More colours than that are no artwork, and would take too much memory.
ANY_PRICE = 1 << 40

_DIRECT_PRICE = 32
_SMALL_PIXELS = 1 << 14


def quantized(
    rgba: Rgba, header: Header, codebook: Codebook, pixel_format: str | None, target: Target, effort: int
) -> Iterator[Rgba]:
    """Yield versions of a picture that meet the target. Only their files can tell which is the smallest."""
    limits, shades = limits_of(rgba, flat_colors(rgba), pixel_format, target.slack), shades_of(pixel_format)
    colors = np.unique(rgba)
    lattice = lattice_of(colors)

    def merged(guess: Rgba, price: int, error: int) -> tuple[Rgba, int] | None:
        """Return the picture in a palette, and the price of the last merge."""
        own = np.unique(guess)
        numbers, clusters = numbers_in(own, guess), core.Clusters(own, lattice)
        clusters.add(rgba, limits, numbers)
        found = clusters.merged(MOST_COLORS, price, error)
        return found and (found[0][numbers], found[1])

    def refined(guess: Rgba, price: int, passes: int) -> Trial | None:
        trellis = Trellis(Form.of(guess), header, codebook)

        def attempt(price: int) -> Trial:
            chosen = trellis.choose(rgba, limits, price)
            return Trial(price, core.shown_error(rgba, chosen, shades), chosen)

        return best_trial(attempt, target.error, price, passes)

    shares, passes_by_round = _plan(effort, rgba.size)
    is_indexed = False
    for percent in shares if len(colors) <= MOST_CLUSTERS else ():
        guess, price, error = rgba, ANY_PRICE, target.error * percent // 100
        for passes in passes_by_round:
            if not (start := merged(guess, price, error)):
                break
            if not (trial := refined(start[0], start[1] if guess is rgba else price, passes)):
                break
            is_indexed = True
            yield trial.rgba
            guess, price, error = trial.rgba, trial.price, target.error // 4
    # Where 256 colours are too few, longer runs still pay.
    if not is_indexed and len(colors) > MOST_COLORS and (trial := refined(rgba, _DIRECT_PRICE, passes=4)):
        yield trial.rgba


def numbers_in(colors: Rgba, rgba: Rgba) -> Rgba:
    """Return each pixel's place among sorted colours."""
    return np.searchsorted(colors, rgba).astype(np.uint32)


def lattice_of(colors: Rgba) -> NDArray[np.uint8]:
    """For each channel and level, the nearest that occurs. New colours then keep to the panel's."""
    occurring = [np.unique(colors >> shift & 255).astype(np.int16) for shift in (0, 8, 16, 24)]
    levels = np.arange(256, dtype=np.int16)[:, np.newaxis]
    return np.array([each[np.abs(levels - each).argmin(axis=1)] for each in occurring], np.uint8)


def _plan(effort: int, pixels: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Return the shares of the error, in percent, to try for the first palette, and each round's passes."""
    is_small = pixels <= _SMALL_PIXELS
    if effort >= 9:
        return (15, 30, 45, 60, 75, 90), (2, 4, 4, 4)
    if effort >= 7:
        return ((30, 55, 80), (2, 4, 4, 4)) if is_small else ((50,), (2, 2, 4))
    return (30, 55, 80) if effort >= 5 and is_small else (50,), (2, 4)
