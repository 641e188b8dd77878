"""Fewer colours for a picture: those that a panel shows, or a number of them. It uses integers only."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ._core import exact_palette, search
from .clustering import lbg
from .panel import as_shown, find_format
from .pixels import Pixels, channel_count, drop_unused_color

_VECTOR_LENGTH = 16  # What the search works on. Unused places are 0.
_SAMPLE = 1 << 15  # About how many colours k-means looks at.


def kept_for_panel(pixels: Pixels, pixel_format: str, *, dither: bool, diffuse: bool) -> Pixels:
    """Return the colours that a panel shows, with 8 bits a channel."""
    shown = as_shown(pixels, pixel_format, dither=dither, diffuse=diffuse)
    if dither or diffuse or channel_count(shown) < 3 or channel_count(drop_unused_color(pixels)) >= 3:
        return shown
    # Green has the most bits, and the others' bits are its top ones. So gray can stay gray.
    channels = {1: [1], 2: [1, 3], 3: [1, 1, 1], 4: [1, 1, 1, 3]}[channel_count(pixels)]
    return np.take(shown, channels, axis=2).reshape(pixels.shape)


def without_unshown_color(pixels: Pixels, pixel_format: str) -> Pixels:
    """Return the picture in gray, at full depth, if the panel is gray; in black if it takes alpha alone."""
    chosen = find_format(pixel_format)
    if not any(chosen.depths[:3]):
        return drop_unused_color(as_shown(pixels, pixel_format))
    return as_shown(pixels, "gray8") if channel_count(pixels) >= 3 and chosen.is_gray else pixels


def as_words(pixels: Pixels) -> NDArray[np.uint32]:
    """Return a word for each pixel, which is the same exactly where two pixels look the same."""
    return exact_palette.as_words(np.atleast_3d(pixels))


def count_colors(pixels: Pixels) -> int:
    """Return how many there are, or 257 for more than 256. Each alpha counts, and clear pixels as one."""
    indexed = exact_palette.index_colors(as_words(pixels).ravel())
    return len(indexed[0]) if indexed else 257


def with_fewer_colors(pixels: Pixels, count: int) -> Pixels:
    """Return the picture in at most so many colours, found by LBG. Clear and opaque pixels stay so."""
    words, places, counts = np.unique(as_words(pixels), return_inverse=True, return_counts=True)
    if len(words) <= count:
        return pixels
    colors = words.astype("<u4").view(np.uint8).reshape(-1, 4)
    first = int(words[0] == 0)  # The clear colour is kept apart.
    colors[first:] = _nearest_of_few(colors[first:], counts[first:], count - first)
    channels = {1: [1], 2: [1, 3], 3: [0, 1, 2], 4: [0, 1, 2, 3]}[channel_count(pixels)]
    return colors[:, channels][places.ravel()].reshape(pixels.shape)


def _nearest_of_few(colors: Pixels, counts: NDArray[np.intp], size: int) -> Pixels:
    """Replace each visible colour with the nearest of `size` codewords."""
    alpha = colors[:, 3:].astype(np.int32)
    vectors = np.zeros((len(colors), _VECTOR_LENGTH), np.int16)
    vectors[:, :3] = (colors[:, :3] * alpha + 127) // 255  # A colour matters as much as it shows.
    vectors[:, 3:4] = alpha
    vectors[:, 4:8] = 255 * (alpha == 255)  # So far from the rest that opaque colours get their own cells.

    # A rare colour counts once at least, so that a small detail can get a codeword.
    repeats = np.maximum(counts * min(_SAMPLE, int(counts.sum())) // counts.sum(), 1)
    picks = np.repeat(np.arange(len(colors)), repeats)
    sample = vectors[picks[:: max(len(picks) // _SAMPLE, 1)]]
    start = lbg.split(sample, size, False, lambda done: None)
    codewords = lbg.refine(sample, start, False, lambda done: None).codewords
    nearest, _ = search.Search(codewords).nearest(vectors)

    # One opaque member makes a whole cell opaque.
    weights = np.maximum(codewords[:, 3:4].astype(np.int32), 1)
    palette = np.hstack([(codewords[:, :3].astype(np.int32) * 255 + weights // 2) // weights, weights])
    palette[nearest[alpha[:, 0] == 255], 3] = 255
    chosen: Pixels = palette.clip(0, 255).astype(np.uint8)[nearest]
    return chosen
