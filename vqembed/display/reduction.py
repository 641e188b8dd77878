"""Fewer colours for a picture: those that a panel shows, or a number of them. It uses integers only."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._core import exact_palette, search
from ..clustering import lbg
from ..pixels import Pixels, channel_count, drop_unused_color, fringe_of, has_alpha, with_channels
from .panel import as_shown, find_format

Rgba = NDArray[np.uint32]  # A colour in one number: red in the low byte, then green, blue and alpha.

_VECTOR_LENGTH = 16  # What the search works on. Unused places are 0.
_SAMPLE = 1 << 15  # About how many colours k-means looks at.


def kept_for_panel(
    pixels: Pixels,
    pixel_format: str,
    *,
    dither: bool = False,
    diffuse: bool = False,
    may_be_gray: bool = True,
) -> Pixels:
    """Return the colours that a panel shows, with 8 bits a channel."""
    shown = as_shown(pixels, pixel_format, dither=dither, diffuse=diffuse)
    is_gray = may_be_gray and channel_count(drop_unused_color(pixels)) < 3
    if dither or diffuse or channel_count(shown) < 3 or not is_gray:
        return shown
    # Green has the most bits, and the others' bits are its top ones. So gray can stay gray.
    gray = with_channels(shown, 1 + has_alpha(pixels))
    return with_channels(gray, channel_count(pixels)).reshape(pixels.shape)


def without_unshown_color(pixels: Pixels, pixel_format: str) -> Pixels:
    """Return the picture in gray, at full depth, if the panel is gray; in black if it takes alpha alone."""
    chosen = find_format(pixel_format)
    if not any(chosen.depths[:3]):
        return drop_unused_color(as_shown(pixels, pixel_format))
    return as_shown(pixels, "gray8") if channel_count(pixels) >= 3 and chosen.is_gray else pixels


def pack_rgba(pixels: Pixels) -> Rgba:
    """Return numbers that are equal exactly where two pixels look the same."""
    return exact_palette.pack_rgba(np.atleast_3d(pixels))


def pack_with_fringe(pixels: Pixels, ground: int | None = None) -> Rgba:
    """As `pack_rgba`, but a clear pixel that touches a visible one keeps its colour, for turning and zooming.

    The other clear pixels become `ground`, which by default is the commonest of those colours.
    """
    rgba = pack_rgba(pixels)
    if has_alpha(pixels):
        fringe, colors = _fringe_colors(pixels)
        if ground or colors.any():
            rgba[rgba == 0] = _commonest(colors) if ground is None else ground
            rgba[fringe] = colors
    return rgba


def ground_of(pixels: Pixels) -> int:
    """Return the commonest colour of the clear pixels that touch visible ones."""
    return _commonest(_fringe_colors(pixels)[1]) if has_alpha(pixels) else 0


def _fringe_colors(pixels: Pixels) -> tuple[NDArray[np.bool_], Rgba]:
    fringe = fringe_of(pixels)
    return fringe, pack_rgba(pixels[fringe][np.newaxis, :, :-1])[0] & np.uint32(0xFFFFFF)


def _commonest(rgba: Rgba) -> int:
    colors, counts = np.unique(rgba, return_counts=True)
    return int(colors[counts.argmax()]) if len(colors) else 0


def count_colors(pixels: Pixels) -> int:
    """Return how many there are, or 257 for more than 256. Each alpha counts, and clear pixels as one."""
    indexed = exact_palette.index_colors(pack_rgba(pixels).ravel())
    return len(indexed[0]) if indexed else 257


def unpack_rgba(rgba: Rgba, channels: int) -> Pixels:
    """Return H×W×channels."""
    return with_channels(rgba.astype("<u4")[..., np.newaxis].view(np.uint8), channels)


def with_fewer_colors(pixels: Pixels, count: int) -> Pixels:
    """Return the picture in at most so many colours, found by LBG. Clear and opaque pixels stay so."""
    rgba, counts = np.unique(pack_rgba(pixels), return_counts=True)
    if len(np.unique(pack_with_fringe(pixels))) <= count:
        return pixels
    return FewColors(rgba, counts, count).apply(pixels, ground_of(pixels))


class FewColors:
    """A palette of `size` colours for these different colours, which are sorted and occur so often."""

    def __init__(self, rgba: Rgba, counts: NDArray[np.intp], size: int) -> None:
        first = int(rgba[0] == 0)  # The clear colour is kept apart.
        self._has_room = len(rgba) <= size
        if self._has_room:
            return
        vectors = _as_vectors(rgba[first:])
        codewords = _find_codewords(vectors, counts[first:], size - first)
        self._search = search.Search(codewords)
        weights = np.maximum(codewords[:, 3:4].astype(np.int32), 1)
        palette = np.hstack([(codewords[:, :3].astype(np.int32) * 255 + weights // 2) // weights, weights])
        # One opaque member makes a whole cell opaque.
        palette[self._search.nearest(vectors)[0][vectors[:, 3] == 255], 3] = 255
        self._palette = palette.clip(0, 255).astype(np.uint8)

    def apply(self, pixels: Pixels, ground: int = 0) -> Pixels:
        """`ground` is the one colour of the clear pixels."""
        rgba, places = np.unique(pack_rgba(pixels), return_inverse=True)
        if self._has_room:
            colors = unpack_rgba(rgba[np.newaxis], 4)[0]
        else:
            colors = self._palette[self._search.nearest(_as_vectors(rgba))[0]]
        colors[rgba == 0] = list(ground.to_bytes(4, "little"))
        reduced: Pixels = with_channels(colors[np.newaxis], channel_count(pixels))[0, places.ravel()]
        return reduced.reshape(pixels.shape)


def _as_vectors(rgba: Rgba) -> NDArray[np.int16]:
    colors = unpack_rgba(rgba[np.newaxis], 4)[0]
    alpha = colors[:, 3:].astype(np.int32)
    vectors = np.zeros((len(colors), _VECTOR_LENGTH), np.int16)
    vectors[:, :3] = (colors[:, :3] * alpha + 127) // 255  # A colour matters as much as it shows.
    vectors[:, 3:4] = alpha
    vectors[:, 4:8] = 255 * (alpha == 255)  # So far from the rest that opaque colours get their own cells.
    return vectors


def _find_codewords(vectors: NDArray[np.int16], counts: NDArray[np.intp], size: int) -> NDArray[np.int16]:
    # A rare colour counts once at least, so that a small detail can get a codeword.
    repeats = np.maximum(counts * min(_SAMPLE, int(counts.sum())) // counts.sum(), 1)
    picks = np.repeat(np.arange(len(vectors)), repeats)
    sample = vectors[picks[:: max(len(picks) // _SAMPLE, 1)]]
    start = lbg.split(sample, size, False, lambda done: None)
    return lbg.refine(sample, start, False, lambda done: None).codewords
