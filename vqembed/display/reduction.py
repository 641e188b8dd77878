"""A picture's colours: as a panel shows them, packed in one number each, and counted."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._core import exact_palette
from ..pixels import Pixels, channel_count, drop_unused_color, fringe_of, has_alpha, with_channels
from .panel import as_shown, find_format

Rgba = NDArray[np.uint32]  # A colour in one number: red in the low byte, then green, blue and alpha.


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
    """Return a number for each pixel. A clear one that touches a visible one keeps its colour, for turning.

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
    """Return the number of colours, or 257 for more than 256. Each alpha counts, and clear pixels as one."""
    indexed = exact_palette.index_colors(pack_rgba(pixels).ravel())
    return len(indexed[0]) if indexed else 257


def may_be_artwork(pixels: Pixels) -> bool:
    """A quick look, since a photo is not worth the time that the encoders for artwork take."""
    return is_mostly_flat(pixels) or count_colors(pixels) <= 256


def is_mostly_flat(pixels: Pixels) -> bool:
    rgba = pack_rgba(pixels[::4])
    return bool(2 * np.count_nonzero(rgba[:, 1:] == rgba[:, :-1]) > rgba.size)


def unpack_rgba(rgba: Rgba, channels: int) -> Pixels:
    """Return H×W×channels."""
    return with_channels(rgba.astype("<u4")[..., np.newaxis].view(np.uint8), channels)
