"""How much the eye makes of an error in each 4x4 cell: the weights of `tune="perceptual"`.

Texture masks errors of its own scale. So an error in a pixel is weighed against the variance of the pixels
around it, and one in a cell's mean against that of the means around it: grain hides noise, but not blotches.
The constants were fitted to SSIMULACRA 2 and Butteraugli together. All of this is integer arithmetic.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._core import msvq_cells as core
from ...pixels import Pixels
from . import rate
from .guards import CELL, Cells, count_by_cell

# Luma and chroma × rows of cells × columns × 2. In 256ths, what a squared error counts in each pixel of the
# cell, and on top of that in its mean.
Weights = NDArray[np.uint16]

WHOLE = 256

# The weights where the picture is flat, and the variances, in squared levels, that count as flat.
_PIXEL_WEIGHT, _PIXEL_VARIANCE = 330, 29
_MEAN_WEIGHT, _MEAN_VARIANCE = 980, 70
_LEAST_PIXEL_WEIGHT = 92  # It keeps text and outlines sharp.
_CHROMA_LEAST, _CHROMA_SHARE = (62, 115), (100, 40)  # On top of the least, a share of luma's weights.
_ON_GRAY = (1536, 2048)  # What chroma gains where a tint would show most.

_ROOTS = np.arange(WHOLE + 1, dtype=np.int32).repeat(2 * np.arange(WHOLE + 1) + 1)  # Rounded down.


def weights_of(pixels: Pixels) -> Weights:
    means, variances, grayness = core.describe_cells(pixels)  # Means are in 16ths of a level.
    # In a mean of reciprocals, a calm neighbour, where ringing would show, outweighs a busy one.
    calm = _blurred(WHOLE * WHOLE * _PIXEL_VARIANCE // (variances + _PIXEL_VARIANCE))
    of_pixels = np.maximum(_PIXEL_WEIGHT * _ROOTS[calm] // WHOLE, _LEAST_PIXEL_WEIGHT)

    around, squares = (_blurred(_blurred(each)) for each in (means, means * means))
    spread = np.maximum(squares - around * around, 0) >> 8
    of_means = _MEAN_WEIGHT * _MEAN_VARIANCE // (spread + _MEAN_VARIANCE)

    weights = np.empty((2, *means.shape, 2), np.uint16)
    brightness = 256 + (means >> 4)  # An error counts twice as much in black as in white.
    for kind, plain in enumerate((of_pixels, of_means)):
        weights[0, ..., kind] = luma = plain * 384 // brightness
        on_gray = _ON_GRAY[kind] * grayness * grayness // WHOLE
        weights[1, ..., kind] = _CHROMA_LEAST[kind] + (luma * _CHROMA_SHARE[kind] + on_gray) // WHOLE
    return weights


def with_still_pixels(weights: Weights, still: Cells) -> Weights:
    """No texture masks the jump of a pixel that should stand still, so its error counts once more."""
    raised = weights.copy()
    raised[..., 0] += count_by_cell(still).astype(np.uint16) * (WHOLE // (CELL * CELL))
    return raised


def weights_at(weights: Weights, coarseness: int) -> Weights | None:
    """They fade out in the last octave before quality 100, from where every level of every pixel counts."""
    share = (coarseness - rate.coarseness_for_quality(100)) * WHOLE // rate.OCTAVE
    if share >= WHOLE:
        return weights
    if share <= 0:
        return None
    faded = (weights.astype(np.uint32) * share // WHOLE).astype(np.uint16)
    faded[..., 0] += WHOLE - share
    return faded


def _blurred(cells: NDArray[np.int32]) -> NDArray[np.int32]:
    wide = np.pad(cells, 1, "edge")
    rows = wide[:-2] + 2 * wide[1:-1] + wide[2:]
    blurred: NDArray[np.int32] = (rows[:, :-2] + 2 * rows[:, 1:-1] + rows[:, 2:] + 8) >> 4
    return blurred
