"""Fewer shades along the edges of drawn artwork, where they cost the most bytes and show the least."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from ..display.reduction import Words, from_words

_MOST_COLORS = 2048  # Artwork has no more.
_SMOOTH = 16  # In levels: 2×2 pixels that differ by no more are part of a flat area or a gradient.
_MOST_ERROR = 64


class Shades:
    """An animation's colours, and which of them occur mostly on edges."""

    def __init__(self, counts: Counter[int], smooth_counts: Counter[int]) -> None:
        words = sorted(counts)
        self._words = np.array(words, np.uint32)
        self._most_common_first = np.argsort([-counts[word] for word in words], kind="stable")
        self._must_stay = np.array([word == 0 or 4 * smooth_counts[word] > counts[word] for word in words])
        self._looks = _looks(self._words)

    @classmethod
    def of(cls, frames: Iterable[Words]) -> Shades | None:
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

    def merger(self, error: int) -> Callable[[Words], Words] | None:
        """Return what moves each rare edge colour to a common one within `error` levels, if any moves."""
        is_opaque = self._words >> 24 == 255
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
        merged = self._words[targets]
        return None if stays.all() else lambda frame: merged[np.searchsorted(self._words, frame)]


def _looks(words: Words) -> NDArray[np.int16]:
    """Return red, green and blue, each as far as it shows, and alpha."""
    channels = from_words(np.atleast_2d(words), 4).astype(np.uint16)
    channels[..., :3] = channels[..., :3] * channels[..., 3:] // 255
    return channels.astype(np.int16).reshape(*words.shape, 4)


def _count(words: Words) -> dict[int, int]:
    return dict(zip(*(part.tolist() for part in np.unique(words, return_counts=True)), strict=True))
