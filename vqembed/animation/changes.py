"""Which parts of a frame have to be drawn."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..bitstream.animation_format import GRID
from ..display.reduction import Rgba, unpack_rgba

Mask = NDArray[np.bool_]
Area = tuple[slice, slice]

_LEAST_GAP = 24  # So many unchanged rows cost a decoder more than a second patch does.


def bands(changed: Mask, whole_cells: bool) -> Iterator[Area]:
    """Yield rectangles that hold all changed pixels, from the top down."""
    rows = np.flatnonzero(changed.any(axis=1))
    cuts = [0, *(np.flatnonzero(np.diff(rows) > _LEAST_GAP) + 1), len(rows)] if len(rows) else []
    for first, stop in pairwise(cuts):
        yield bounds(changed, int(rows[first]), int(rows[stop - 1]) + 1, whole_cells)


def bounds(changed: Mask, top: int, bottom: int, whole_cells: bool) -> Area:
    """Return the rectangle around the changes in these rows, with its corner on the grid."""
    height, width = changed.shape
    columns = np.flatnonzero(changed[top:bottom].any(axis=0))
    left, right = int(columns[0]), int(columns[-1]) + 1
    if whole_cells:
        right, bottom = right + -right % GRID, bottom + -bottom % GRID
    else:
        right += left % GRID  # An equal margin keeps a symmetric shape in the middle, for mirrored copies.
    return slice(top - top % GRID, min(bottom, height)), slice(left - left % GRID, min(right, width))


def cells_of(values: NDArray[Any]) -> NDArray[Any]:
    """Return H×W as rows of cells × columns × 64. The last row and column repeat to fill their cells."""
    padded = np.pad(values, [(0, -length % GRID) for length in values.shape], "edge")
    rows, columns = (length // GRID for length in padded.shape)
    return padded.reshape(rows, GRID, columns, GRID).swapaxes(1, 2).reshape(rows, columns, GRID * GRID)


def whole_cells_of(changed: Mask) -> Mask:
    return pixels_of(cells_of(changed).max(axis=2), changed.shape)


def pixels_of(cells: Mask, shape: tuple[int, ...]) -> Mask:
    return cells.repeat(GRID, axis=0).repeat(GRID, axis=1)[: shape[0], : shape[1]]


def noticeable_cells(new: Rgba, old: Rgba, step: int) -> Mask:
    """Return the cells whose change is more than the noise of coding them with this step, in levels."""
    new_cells, old_cells = cells_of(new), cells_of(old)
    cells: Mask = (new_cells != old_cells).any(axis=2)
    rgba = new_cells[cells]
    pixels = unpack_rgba(rgba, 4).astype(np.int32)
    change = pixels - unpack_rgba(old_cells[cells], 4)
    count = GRID * GRID
    # Sums of 2×2 pixels, in which a GIF's dithering cancels.
    blurred = change.reshape(-1, GRID // 2, 2, GRID // 2, 2, 4).sum(axis=(2, 4))
    # A busy cell costs more bits to draw again, and hides more of an error.
    allowed = step * (step + 9 * np.minimum(_roughness(pixels), step)) // 36
    cells[cells] = (
        (np.abs(blurred).max(axis=(1, 2, 3), initial=0) > 4 * step)
        | (np.square(change).sum(axis=(1, 2)) > 3 * count * allowed)
        | (10 * np.abs(change.sum(axis=1)).max(axis=1, initial=0) > count * step)  # A fade.
        | change[..., 3].any(axis=1)
        | (rgba == rgba[:, :1]).all(axis=1)  # On a flat ground, the faintest trace would show.
    )
    return cells


def _roughness(cells: NDArray[np.int32]) -> NDArray[np.int64]:
    """Return the mean difference between neighbours in each cell, in levels."""
    colors = cells.reshape(-1, GRID, GRID, 4)[..., :3]
    down, across = (np.abs(np.diff(colors, axis=axis)).sum(axis=(1, 2, 3)) for axis in (1, 2))
    means: NDArray[np.int64] = (down + across) // (2 * 3 * GRID * (GRID - 1))
    return means
