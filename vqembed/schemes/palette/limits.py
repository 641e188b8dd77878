"""How far each pixel may move. Squared error hardly counts the faults that these limits rule out.

A limit has two numbers, in levels: for the pixel as it shows over black and white, and for its colour
without alpha, which a GUI mixes into the neighbours when it turns the picture.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._core import palette as core
from ...display.panel import shades_of
from ...display.reduction import Rgba
from ...readers.fringe import TOLERANCE

Limits = NDArray[np.uint8]
Mask = NDArray[np.bool_]

USUAL_SLACK = 256  # At the default quality and above.

_MOST_CHANGE = 32
_FLAT_SIDE = 4  # Of the smallest square that counts as a flat area.
_GRADIENT_RADIUS = 4
_GRADIENT_STEP = 9  # One shade of RGB565.


def flat_colors(rgba: Rgba) -> Rgba:
    """Return the visible colours that fill a flat area."""
    colors = np.unique(rgba[core.flat_corners(rgba, _FLAT_SIDE)])
    return colors[colors >> 24 > 0]


def limits_of(rgba: Rgba, pinned: Rgba, pixel_format: str | None, slack: int) -> Limits:
    """Pixels of the `pinned` colours stay as they are."""
    contrast, opacity = core.surroundings(rgba)
    is_pinned = np.isin(rgba, pinned)
    is_gradient = _grown(~_grown(contrast > _GRADIENT_STEP, _GRADIENT_RADIUS), _GRADIENT_RADIUS)
    kinds = np.where(is_gradient, 2, _grown(is_pinned, 1))

    # Texture hides an error. Beside a flat colour, anti-aliasing must stay between both sides. A gradient
    # may move by less than its own steps.
    levels = np.arange(256)
    by_contrast = np.stack([3 * levels // 2, np.maximum(levels // 3, levels - 24), levels // 3])
    least, most = _bounds(pixel_format)
    by_contrast = (by_contrast.clip(least, most) + 8) * slack // USUAL_SLACK - 8
    by_opacity = 255 * TOLERANCE * slack // (USUAL_SLACK * np.maximum(levels, 1))

    limits = np.empty((*rgba.shape, 2), np.uint8)
    limits[..., 0] = by_contrast.clip(0, 255).astype(np.uint8)[kinds, contrast]
    limits[..., 1] = by_opacity.clip(0, 255).astype(np.uint8)[opacity]
    limits[rgba >> 24 == 0, 0] = 0
    limits[is_pinned] = 0
    return limits


def _bounds(pixel_format: str | None) -> tuple[int, int]:
    """Return a change too small to put a band on this panel, and the largest that shows as at most 32."""
    counts = [len(np.unique(channel)) for channel in shades_of(pixel_format)]
    if min(counts) == 1:  # The panel takes alpha alone.
        return 0, _MOST_CHANGE
    shown_step = -(-255 // (min(counts) - 1))
    return 256 // max(counts) - 1, _MOST_CHANGE // shown_step * (256 // min(counts))


def _grown(mask: Mask, radius: int) -> Mask:
    for _ in range(radius):
        wide = np.pad(mask, 1, "edge")
        rows = wide[:-2] | wide[1:-1] | wide[2:]
        mask = rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]
    return mask
