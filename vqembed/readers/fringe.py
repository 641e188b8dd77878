"""Colours for clear pixels. A GUI that turns or zooms a picture mixes them into its edge.

The *fringe* is the clear pixels that touch a visible one, and the *ground* is all other clear pixels.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..pixels import Pixels, fringe_of

# In levels, beside an opaque pixel. Interpolation shows at most a quarter of it.
TOLERANCE = 32
_MOST_COLORS = 32


class Fringe(NamedTuple):
    mask: NDArray[np.bool_]
    neighbours: Pixels  # For each pixel of the mask, the most opaque pixel that it touches.

    @classmethod
    def of(cls, pixels: Pixels) -> Fringe:
        mask = fringe_of(pixels)
        rows, columns = np.nonzero(mask)
        best = pixels[mask]
        for down, across in sorted(product((-1, 0, 1), repeat=2), key=lambda step: all(step)):
            near = pixels[(rows + down).clip(0, len(mask) - 1), (columns + across).clip(0, mask.shape[1] - 1)]
            best = np.where(near[:, -1:] > best[:, -1:], near, best)
        return cls(mask, best)


def with_edge_colors(pixels: Pixels) -> Pixels:
    """Give the clear pixels of a picture that has no colour there a few colours, close to its edge's.

    The colour that is most wanted is taken, until each pixel of the fringe has one within the tolerance.
    """
    fringe = Fringe.of(pixels)
    wanted = fringe.neighbours[:, :-1]
    if not len(wanted):
        return pixels
    colors, places = np.unique(wanted, axis=0, return_inverse=True)
    places, opacities = places.ravel(), fringe.neighbours[:, -1].astype(np.int64)
    chosen, errors = np.empty_like(wanted), np.full(len(wanted), 255 * 255 + 1)
    result = pixels.copy()
    for number in range(_MOST_COLORS):
        is_open = errors > 255 * TOLERANCE
        if not is_open.any():
            break
        votes = np.zeros(len(colors), np.int64)
        np.add.at(votes, places[is_open], opacities[is_open])
        color = colors[votes.argmax()]
        new_errors = opacities * np.abs(wanted.astype(np.int16) - color).max(axis=1)
        takes = is_open & (new_errors < errors)
        chosen[takes], errors[takes] = color, new_errors[takes]
        if number == 0:
            result[pixels[..., -1] == 0, :-1] = color
    result[fringe.mask, :-1] = chosen
    return result
