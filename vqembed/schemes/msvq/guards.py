"""What `msvq` must get right although squared error hardly counts it: alpha, gradients, flat areas and gray.

A pixel is *pinned* if it must come back exactly. A *cell* is 4x4 pixels, and it is *smooth* if it is part
of a gradient, where the encoder keeps errors and jumps within limits. All of this is integer arithmetic.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from operator import and_
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._core import msvq_cells
from ..._core import msvq_encoder as core
from ...bitstream.msvq_format import UNIT
from ...display import panel
from ...pixels import Pixels
from ...readers.fringe import TOLERANCE, Fringe
from .rate import WHOLE_STEP

Cells = NDArray[np.bool_]
_Value = TypeVar("_Value", bound=np.generic)

CELL = 4

# A cell's roughness is what its second differences have beyond the 1 that rounding gives. Drawn gradients
# have next to none, and the smoothest parts of photographs a little.
_CLEAN = 1  # For all of a square of cells.
_GRAINY = 36  # A resized or dithered gradient. It counts only in a picture that has nothing else.
_RIDGE = 8  # Where two slopes meet.
_GRADIENT_CELLS = 3  # The side of the smallest square that counts as a gradient.
_FLAT_CELLS = 2  # Likewise for a flat area.


@dataclass(frozen=True)
class Gradients:
    """Where the colour, or the alpha, changes smoothly."""

    smooth: Cells
    variation: int  # The sum of the first differences in those cells.
    busy_cells: int  # How many cells have edges or texture.

    @classmethod
    def find(cls, pixels: Pixels, first_channel: int, stop_channel: int) -> Gradients:
        roughness, variation = msvq_cells.survey(pixels, first_channel, stop_channel)
        all_gradient = 50 * np.count_nonzero(roughness > 2 * _GRAINY) < roughness.size
        squares = _squares(roughness.shape, _GRADIENT_CELLS)
        total = sum(
            (roughness[square] for square in squares), np.zeros_like(roughness[squares[0]], np.uint16)
        )
        is_gradient = total <= (_GRAINY * len(squares) if all_gradient else _CLEAN)
        is_gradient &= np.logical_or.reduce([variation[square] for square in squares])
        smooth = _grown(_covered(roughness.shape, squares, is_gradient))
        smooth &= roughness <= (2 * _GRAINY if all_gradient else _RIDGE)
        busy_cells = int(np.count_nonzero(roughness == msvq_cells.EDGE_CELL))
        return cls(smooth, int(variation.sum(where=smooth, dtype=np.int64)), busy_cells)

    def step_share(self, worth: int, least: int) -> int:
        """Gradients take far fewer bits with a finer step, and edges take more.

        The step is halved where the variation is `worth` for each busy cell.
        """
        busy = worth * (self.busy_cells + 1)
        return max(WHOLE_STEP * busy // (busy + self.variation), least)


@dataclass(frozen=True)
class Guards:
    """A picture as the encoder should aim for it, and the marks that go with its pixels."""

    pixels: Pixels  # Always height × width × channels.
    color: Gradients
    alpha: Gradients | None  # None if alpha is not coded.
    pins_alpha: bool
    flat: Cells | None = None
    pins_black_and_white: bool = False
    fringe: Cells | None = None  # By pixel: the clear ones that take the colour of the edge that they touch.
    gray: Cells | None = None  # The cells whose chroma is pinned.

    @classmethod
    def of(cls, pixels: Pixels, alpha_coded: bool, pixel_format: str | None) -> Guards:
        colors = _color_channels(pixels)
        alpha = Gradients.find(pixels, colors, colors + 1) if alpha_coded else None
        guards = cls(pixels, Gradients.find(pixels, 0, colors), alpha, pins_alpha=alpha_coded)
        if alpha_coded:
            pixels, fringe = _with_colored_fringe(pixels)
            guards = replace(guards, pixels=pixels, fringe=fringe)
        if pixel_format is None:
            return guards
        flat = _flat_cells(pixels, alpha_coded)
        # On a panel of few shades, a dither turns the least error in black or white into a speck.
        grays = np.arange(256, dtype=np.uint8).repeat(3).reshape(256, 3)
        return replace(
            guards,
            pixels=_with_panel_colors(pixels, flat, pixel_format) if colors == 3 else pixels,
            flat=flat,
            pins_black_and_white=len(np.unique(_as_shown(grays, pixel_format), axis=0)) <= 16,
        )

    def keeping_gray(self) -> Guards:
        """Return guards that also keep a tint out of gray areas."""
        if _color_channels(self.pixels) == 1:
            return self
        return replace(self, gray=_gray_cells(self.pixels, self.alpha is not None))

    def leaning_to(self, shown: Pixels, still: Cells) -> Guards:
        """Aim the `still` pixels halfway to the colours `shown`, but not where a trace would show.

        That weighs a jump as much as an error. An old error halves each time, so errors do not build up.
        """
        if self.pins_black_and_white:
            return self
        colors = _color_channels(self.pixels)
        old = shown[..., : min(colors, _color_channels(shown))]
        flat = _flat_cells(self.pixels, self.alpha is not None) if self.flat is None else self.flat
        is_free = still & ~_by_pixel(self.color.smooth | flat, shown)
        if self.gray is not None:
            is_free &= ~_by_pixel(self.gray, shown) | (old == old[..., :1]).all(axis=2)
        if self.alpha is not None:
            is_free &= self.pixels[..., -1] > 0
        aimed = self.pixels.copy()
        change = old[is_free].astype(np.int16) - aimed[is_free, :colors]
        aimed[is_free, :colors] = aimed[is_free, :colors] + (change + (change < 0)) // 2
        return replace(self, pixels=aimed)

    def step_shares(self) -> list[int]:
        """Return the share of their usual step that suits alpha, luma, Co and Cg."""
        alpha = self.alpha.step_share(32, WHOLE_STEP // 4) if self.alpha else WHOLE_STEP
        chroma = self.color.step_share(8, WHOLE_STEP // 8)
        return [alpha, self.color.step_share(32, WHOLE_STEP // 4), chroma, chroma]

    def loosened(self) -> Guards | None:
        """Return guards that take fewer bytes, if there are any. Alpha is the last to go."""
        if self.flat is not None or self.gray is not None:
            return replace(self, flat=None, pins_black_and_white=False, gray=None)
        return replace(self, pins_alpha=False) if self.pins_alpha else None

    def unit_row(self, top: int) -> tuple[Pixels, Pixels | None]:
        """Return the pixels of the row of units at `top`, and their marks if they have any."""
        pixels, rows = self.pixels[top : top + UNIT], slice(top // CELL, (top + UNIT) // CELL)
        cells = self.color.smooth[rows] * np.uint8(core.SMOOTH_COLOR)
        if self.alpha is not None:
            cells |= self.alpha.smooth[rows] * np.uint8(core.SMOOTH_ALPHA)
        if self.flat is not None:
            cells |= self.flat[rows] * np.uint8(core.PINNED_COLOR | core.PINNED_ALPHA)
        if self.gray is not None:
            cells |= self.gray[rows] * np.uint8(core.PINNED_CHROMA)
        if not (cells.any() or self.pins_alpha or self.pins_black_and_white):
            return pixels, None
        marks = np.ascontiguousarray(_by_pixel(cells, pixels))
        if self.pins_alpha and self.fringe is not None:
            marks[self.fringe[top : top + UNIT]] |= core.FRINGE
        if self.pins_alpha:
            marks[(pixels[..., -1] == 0) | (pixels[..., -1] == 255)] |= core.PINNED_ALPHA
        if self.pins_black_and_white:
            color = pixels[..., : _color_channels(pixels)]
            is_extreme = (color == 0).all(axis=2) | (color == 255).all(axis=2)
            if self.alpha is not None:
                is_extreme &= pixels[..., -1] > 0
            marks[is_extreme] |= core.PINNED_COLOR
        return pixels, marks

    def subsampling_shows(self, jump: int) -> bool:
        """Whether 4:2:0 alone would put steps of about `jump` levels into gradients of colour."""
        smooth, corners = self.color.smooth, self.pixels[::CELL, ::CELL, :3]
        steep = 0
        for before, after in (np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:]):
            pairs = smooth[before] & smooth[after]
            changes = corners[after][pairs].astype(np.int16) - corners[before][pairs]
            # Each channel less luma. In 4:2:0 that changes only at every second pixel.
            tints = 4 * changes - changes.sum(axis=1, keepdims=True) - changes[:, 1:2]
            steep += int(np.count_nonzero((np.abs(tints) > 2 * jump).any(axis=1)))
        return 100 * steep > smooth.size


def count_by_cell(marked: Cells) -> NDArray[np.uint8]:
    """Return how many of each cell's pixels are marked."""
    padded = np.pad(marked, [(0, -length % CELL) for length in marked.shape]).view(np.uint8)
    rows = np.add.reduce([padded[row::CELL] for row in range(CELL)], dtype=np.uint8)
    counts: NDArray[np.uint8] = np.add.reduce([rows[:, x::CELL] for x in range(CELL)], dtype=np.uint8)
    return counts


def _with_colored_fringe(pixels: Pixels) -> tuple[Pixels, Cells]:
    """Spread the edge's colour where a GUI that turns the picture would show another as an outline."""
    mask, neighbours = Fringe.of(pixels)
    shows = neighbours[:, -1] > TOLERANCE
    mask[mask] = shows
    aimed = pixels.copy()
    aimed[mask, :-1] = neighbours[shows, :-1]
    return aimed, mask


def _flat_cells(pixels: Pixels, alpha_coded: bool) -> Cells:
    """Return the visible cells that lie in a square of one colour."""
    corners = pixels[::CELL, ::CELL]
    is_plain = corners[..., -1] > 0 if alpha_coded else np.ones(corners.shape[:2], bool)
    for row, column in product(range(CELL), repeat=2):
        others = pixels[row::CELL, column::CELL]
        area = np.s_[: others.shape[0], : others.shape[1]]
        is_plain[area] &= _are_equal(others, corners[area])
    squares = _squares(is_plain.shape, _FLAT_CELLS)
    is_same = [is_plain[square] & _are_equal(corners[square], corners[squares[0]]) for square in squares]
    return _covered(is_plain.shape, squares, np.logical_and.reduce(is_same))


def _are_equal(first: Pixels, second: Pixels) -> Cells:
    """Channel by channel, since NumPy is slow to reduce so short an axis."""
    equal: Cells = reduce(and_, (first[..., each] == second[..., each] for each in range(first.shape[2])))
    return equal


def _gray_cells(pixels: Pixels, alpha_coded: bool) -> Cells | None:
    """Return the cells that lie in a square without any colour, if there are any."""
    is_colored = (pixels[..., 0] != pixels[..., 1]) | (pixels[..., 2] != pixels[..., 1])
    if alpha_coded:
        is_colored &= pixels[..., 3] > 0
    is_gray = count_by_cell(is_colored) == 0
    squares = _squares(is_gray.shape, _FLAT_CELLS)
    gray = _covered(is_gray.shape, squares, np.logical_and.reduce([is_gray[square] for square in squares]))
    return gray if gray.any() else None


def _with_panel_colors(pixels: Pixels, flat: Cells, pixel_format: str) -> Pixels:
    """Give each flat cell the nearest colour that YCoCg can hold and that the panel shows as its own."""
    if not flat.any():
        return pixels
    corners = pixels[::CELL, ::CELL, :3].copy()
    colors, places = np.unique(corners[flat], axis=0, return_inverse=True)
    wanted = _as_shown(colors, pixel_format)
    chosen, is_open = colors.copy(), np.ones(len(colors), bool)
    for change in sorted(product(range(-2, 3), repeat=3), key=lambda change: np.dot(change, change)):
        near = (colors[is_open] + np.array(change)).clip(0, 255)
        red, green, blue = near.T
        # YCoCg holds the colours for which Co and Cg are whole numbers.
        fits = ((red - blue) % 2 == 0) & ((2 * green - red - blue) % 4 == 0)
        fits &= (_as_shown(near.astype(np.uint8), pixel_format) == wanted[is_open]).all(axis=1)
        found = np.flatnonzero(is_open)[fits]
        chosen[found], is_open[found] = near[fits], False
        if not is_open.any():
            break
    corners[flat] = chosen[places.ravel()]
    aimed = pixels.copy()
    np.copyto(aimed[..., :3], _by_pixel(corners, pixels), where=_by_pixel(flat, pixels)[..., np.newaxis])
    return aimed


def _as_shown(colors: Pixels, pixel_format: str) -> Pixels:
    return panel.as_shown(colors[np.newaxis], pixel_format).reshape(len(colors), -1)


def _color_channels(pixels: Pixels) -> int:
    return 3 if pixels.shape[2] >= 3 else 1


def _by_pixel(cells: NDArray[_Value], pixels: Pixels) -> NDArray[_Value]:
    return cells.repeat(CELL, axis=1).repeat(CELL, axis=0)[: pixels.shape[0], : pixels.shape[1]]


def _squares(shape: tuple[int, ...], side: int) -> list[tuple[slice, slice]]:
    """Return a slice for each place in a square of cells, which picks that cell of every such square."""
    down, across = (
        [slice(start, start + length - min(side, length) + 1) for start in range(min(side, length))]
        for length in shape
    )
    return list(product(down, across))


def _covered(shape: tuple[int, ...], squares: list[tuple[slice, slice]], chosen: Cells) -> Cells:
    cells = np.zeros(shape, bool)
    for square in squares:
        cells[square] |= chosen
    return cells


def _grown(cells: Cells) -> Cells:
    wide = np.pad(cells, 1)
    grown: Cells = cells | wide[:-2, 1:-1] | wide[2:, 1:-1] | wide[1:-1, :-2] | wide[1:-1, 2:]
    return grown
