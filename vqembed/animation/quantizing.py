"""The palette encoder for frames. A pixel is chosen when it changes and then stays, so it cannot flicker.

Colours merge for all frames at once. That alone is best for text, whose letters then still repeat. It does
little for a GIF of few colours, each of which has some pixel that may hardly move: there the trellis gains.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._core import palette as core
from ..bitstream.codebook import Codebook
from ..display.panel import shades_of
from ..display.reduction import Rgba
from ..schemes.exact.draft import MOST_COLORS, Form
from ..schemes.palette import Target
from ..schemes.palette.limits import flat_colors, limits_of
from ..schemes.palette.search import ANY_PRICE, MOST_CLUSTERS, lattice_of, numbers_in
from ..schemes.palette.trellis import Trellis, Trial, best_trial
from .changes import Mask, bands
from .colors import KeptFrames

# Colours merge in steps, each with at most so many left and a share of the error in percent. The panel's
# rounding can add to the error that merging counts, so each step is measured. A hole takes an index too.
_STEPS = ((MOST_CLUSTERS, 25), (MOST_COLORS - 1, 25), (MOST_COLORS - 1, 20), (MOST_COLORS - 1, 20))
_LEAST_FIRST_PRICE = 128  # Where limits end the merging early, its last price says little.


class Version(NamedTuple):
    frames: Iterator[Rgba]
    error: int


def quantized(
    kept: KeptFrames, codebook: Codebook, pixel_format: str | None, target: Target
) -> Iterator[Version]:
    """Yield versions of the frames that meet the target. Only their files can tell which is the smallest."""
    colors = pinned = np.empty(0, np.uint32)
    count = 0
    for frame, changed, places in _changes(kept):
        colors, pinned = np.union1d(colors, frame[changed]), np.union1d(pinned, flat_colors(frame))
        count = places.stop
        if len(colors) > MOST_CLUSTERS:
            return

    # A change takes the strictest limit of all the frames that show it, or a sprite would leave a trail.
    limits = np.full((count, 2), 255, np.uint8)
    latest = np.empty((kept.canvas.height, kept.canvas.width), np.intp)
    clusters, shades = core.Clusters(colors, lattice_of(colors)), shades_of(pixel_format)
    for frame, changed, places in _changes(kept):
        own = limits_of(frame, pinned, pixel_format, target.slack)
        latest[changed] = np.arange(places.start, places.stop)
        limits[latest] = np.minimum(limits[latest], own)
        clusters.add(frame, own, numbers_in(colors, frame))

    def error_with(new_colors: Rgba) -> int:
        return sum(core.shown_error(each, new_colors[numbers_in(colors, each)], shades) for _, each in kept)

    merges = [_Merge(colors, 0, 0)]
    for most, percent in _STEPS:
        merged = clusters.merged(most, ANY_PRICE, target.error * percent // 100)
        if not merged or (error := error_with(merged[0])) > target.error:
            break
        merges.append(_Merge(*merged, error))
    if merges[-1].error:
        yield Version((merges[-1].colors[numbers_in(colors, each)] for _, each in kept), merges[-1].error)

    start = merges[: len(_STEPS)][-1]  # The last step would leave the trellis nothing.

    def attempt(price: int) -> Trial:
        """Its `rgba` has a colour for each change."""
        chosen, error, shown = np.empty(count, np.uint32), 0, np.empty(latest.shape, np.uint32)
        for frame, changed, places in _changes(kept):
            shown[changed] = start.colors[numbers_in(colors, frame[changed])]
            wanted, own = np.where(changed, frame, shown), np.zeros((*frame.shape, 2), np.uint8)
            own[changed] = limits[places]
            for area in bands(changed, whole_cells=False):
                trellis = Trellis(Form.of(shown[area].copy()), kept.canvas, codebook)
                shown[area] = trellis.choose(wanted[area].copy(), own[area].copy(), price)
            chosen[places] = shown[changed]
            error += core.shown_error(frame, shown, shades)
        return Trial(price, error, chosen)

    if trial := best_trial(attempt, target.error, max(start.price, _LEAST_FIRST_PRICE), passes=3):
        yield Version(_played(kept, trial.rgba), trial.error)


class _Merge(NamedTuple):
    colors: Rgba  # For each of the frames' colours.
    price: int
    error: int


def _changes(kept: KeptFrames) -> Iterator[tuple[Rgba, Mask, slice]]:
    """Yield each frame, the pixels that it changes, and their places among the changes of all frames."""
    last, done = None, 0
    for _, frame in kept:
        changed = np.ones(frame.shape, bool) if last is None else frame != last
        places = slice(done, done + int(np.count_nonzero(changed)))
        yield frame, changed, places
        last, done = frame, places.stop


def _played(kept: KeptFrames, chosen: Rgba) -> Iterator[Rgba]:
    shown = np.empty((kept.canvas.height, kept.canvas.width), np.uint32)
    for _, changed, places in _changes(kept):
        shown[changed] = chosen[places]
        yield shown.copy()
