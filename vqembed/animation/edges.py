"""Fewer shades along the edges of drawn artwork, where they cost the most bytes and show the least."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from ..display.reduction import Rgba, unpack_rgba

_MOST_COLORS = 2048  # Artwork has no more.
_SMOOTH = 16  # In levels: 2×2 pixels that differ by no more are part of a flat area or a gradient.
_MOST_ERROR = 64


class Shades:
    """An animation's colours, and which of them occur mostly on edges."""

    def __init__(self, counts: Counter[int], smooth_counts: Counter[int]) -> None:
        rgba = sorted(counts)
        self._rgba = np.array(rgba, np.uint32)
        self._most_common_first = np.argsort([-counts[color] for color in rgba], kind="stable")
        self._must_stay = np.array(
            [color >> 24 == 0 or 4 * smooth_counts[color] > counts[color] for color in rgba]
        )
        self._looks = _looks(self._rgba)

    @classmethod
    def of(cls, frames: Iterable[Rgba]) -> Shades | None:
        """Return None if the frames have too many colours to be artwork."""
        counts: Counter[int] = Counter()
        smooth_counts: Counter[int] = Counter()
        for frame in frames:
            counts.update(_count(frame))
            if len(counts) > _MOST_COLORS:
                return None
            looks = _looks(frame)
            corners = np.stack([looks[:-1, :-1], looks[1:, :-1], looks[:-1, 1:], looks[1:, 1:]])
            smooth_counts.update(_count(frame[:-1, :-1][(np.ptp(corners, axis=0) <= _SMOOTH).all(axis=-1)]))
        return cls(counts, smooth_counts)

    def merger(self, error: int) -> Callable[[Rgba], Rgba] | None:
        """Return what moves each rare edge colour to a common one within `error` levels, if any moves."""
        is_opaque = self._rgba >> 24 == 255
        stays = self._must_stay.copy()
        targets = np.arange(len(stays))
        for color in self._most_common_first[~stays[self._most_common_first]]:
            distances = np.abs(self._looks - self._looks[color]).max(axis=1)
            near = np.flatnonzero(
                stays & (is_opaque == is_opaque[color]) & (distances <= min(error, _MOST_ERROR))
            )
            if len(near):
                targets[color] = near[distances[near].argmin()]
            else:
                stays[color] = True
        merged = self._rgba[targets]
        return None if stays.all() else lambda frame: merged[np.searchsorted(self._rgba, frame)]


def _looks(rgba: Rgba) -> NDArray[np.int16]:
    """Return red, green and blue, each as far as it shows, and alpha."""
    channels = unpack_rgba(np.atleast_2d(rgba), 4).astype(np.uint16)
    channels[..., :3] = channels[..., :3] * channels[..., 3:] // 255
    return channels.astype(np.int16).reshape(*rgba.shape, 4)


def _count(rgba: Rgba) -> dict[int, int]:
    return dict(zip(*(part.tolist() for part in np.unique(rgba, return_counts=True)), strict=True))
