"""A picture in a given number of colours, found by LBG, and dithered to them. It uses integers only."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._core import diffusion, search
from ..clustering import lbg
from ..pixels import Pixels, channel_count, with_channels
from .panel import bayer_matrix
from .reduction import Rgba, ground_of, kept_for_panel, pack_rgba, pack_with_fringe, unpack_rgba

_VECTOR_LENGTH = 16  # What the search works on. Unused places are 0.
_SAMPLE = 1 << 15  # About how many colours k-means looks at.
_MIXED = 16  # How many colours an ordered dither mixes for a pixel.


def with_fewer_colors(
    pixels: Pixels,
    count: int,
    pixel_format: str | None = None,
    *,
    dither: bool = False,
    diffuse: bool = False,
) -> Pixels:
    """Return the picture in at most so many colours. Clear and opaque pixels stay so."""
    if not (dither or diffuse) and len(np.unique(pack_with_fringe(pixels))) <= count:
        return pixels
    colors = FewColors(*np.unique(pack_rgba(pixels), return_counts=True), count, pixel_format)
    return colors.apply(pixels, ground_of(pixels), dither=dither, diffuse=diffuse)


class FewColors:
    """A palette of `size` colours for these different colours, which are sorted and occur so often."""

    def __init__(
        self, rgba: Rgba, counts: NDArray[np.intp], size: int, pixel_format: str | None = None
    ) -> None:
        self._pixel_format, self._search = pixel_format, None
        first = int(rgba[0] == 0)  # The clear colour is kept apart.
        self._palette = unpack_rgba(rgba[np.newaxis], 4)[0]
        if len(rgba) <= size:
            return
        vectors = _as_vectors(self._palette[first:])
        codewords = _find_codewords(vectors, counts[first:], size - first)
        self._search = search.Search(codewords)
        weights = np.maximum(codewords[:, 3:4].astype(np.int32), 1)
        palette = np.hstack([(codewords[:, :3].astype(np.int32) * 255 + weights // 2) // weights, weights])
        # One opaque member makes a whole cell opaque.
        palette[self._search.nearest(vectors)[0][vectors[:, 3] == 255], 3] = 255
        self._palette = palette.clip(0, 255).astype(np.uint8)

    def apply(
        self, pixels: Pixels, ground: int = 0, *, dither: bool = False, diffuse: bool = False
    ) -> Pixels:
        """`ground` is the one colour of the clear pixels. Only opaque pixels are dithered."""
        rgba, places = np.unique(pack_rgba(pixels), return_inverse=True)
        places, wanted = places.reshape(pixels.shape[:2]), unpack_rgba(rgba[np.newaxis], 4)[0]
        colors = (
            self._palette[self._search.nearest(_as_vectors(wanted))[0]] if self._search else wanted.copy()
        )
        colors[rgba == 0] = list(ground.to_bytes(4, "little"))
        reduced, is_opaque = colors[places], wanted[places, 3] == 255
        if (dither or diffuse) and is_opaque.any():
            inks = self._palette[np.newaxis, self._palette[:, 3] == 255, :3]
            if self._pixel_format:
                inks = with_channels(kept_for_panel(inks, self._pixel_format), 3)
            if diffuse:
                mixed = wanted[places, :3]
                diffusion.diffuse(mixed, inks[0], is_opaque.view(np.uint8))
            else:
                mixed = _ordered(wanted[:, :3], places, inks[0])
            reduced[is_opaque, :3] = mixed[is_opaque]
        return with_channels(reduced, channel_count(pixels)).reshape(pixels.shape)


def _ordered(colors: Pixels, places: NDArray[np.intp], inks: Pixels) -> Pixels:
    """Find inks whose mean is each colour, and let the threshold matrix pick among them by lightness."""
    inks = inks[np.argsort(inks.astype(np.int32) @ [3, 6, 1], kind="stable")]
    nearest = search.Search(_padded(inks)).nearest
    mixes, error = np.empty((len(colors), _MIXED), np.uint8), np.zeros(colors.shape, np.int32)
    for turn in range(_MIXED):
        mixes[:, turn] = nearest(_padded((colors + error).clip(0, 255)))[0]
        error += colors.astype(np.int32) - inks[mixes[:, turn]]
    rows, columns = np.ogrid[: places.shape[0], : places.shape[1]]
    picks: Pixels = inks[np.sort(mixes)[places, bayer_matrix()[rows % 8, columns % 8] * _MIXED // 64]]
    return picks


def _padded(colors: NDArray[np.integer]) -> NDArray[np.int16]:
    return np.pad(colors.astype(np.int16), [(0, 0), (0, _VECTOR_LENGTH - colors.shape[1])])


def _as_vectors(colors: Pixels) -> NDArray[np.int16]:
    alpha = colors[:, 3:].astype(np.int32)
    shown = (colors[:, :3] * alpha + 127) // 255  # A colour matters as much as it shows.
    # Opaque colours lie so far from the rest that they get their own cells.
    return _padded(np.hstack([shown, alpha, *[255 * (alpha == 255)] * 4]))


def _find_codewords(vectors: NDArray[np.int16], counts: NDArray[np.intp], size: int) -> NDArray[np.int16]:
    # A rare colour counts once at least, so that a small detail can get a codeword.
    repeats = np.maximum(counts * min(_SAMPLE, int(counts.sum())) // counts.sum(), 1)
    picks = np.repeat(np.arange(len(vectors)), repeats)
    sample = vectors[picks[:: max(len(picks) // _SAMPLE, 1)]]
    start = lbg.split(sample, size, False, lambda done: None)
    return lbg.refine(sample, start, False, lambda done: None).codewords
