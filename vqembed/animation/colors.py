"""An animation's frames in the colours that `exact` keeps of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..bitstream.header import ANIMATION, Alpha, Color, Header
from ..display.few_colors import FewColors
from ..display.reduction import (
    Rgba,
    ground_of,
    kept_for_panel,
    pack_rgba,
    pack_with_fringe,
    unpack_rgba,
)
from ..pixels import Pixels, channel_count, with_channels
from ..schemes import exact
from .frames import Frames

_MOST_COUNTED_COLORS = 1 << 18


class KeptFrames:
    def __init__(self, frames: Frames, options: Mapping[str, Any]) -> None:
        self._frames, self._options = frames, options
        # One colour serves the clear ground of all frames, so that it is drawn only once.
        self._ground = next(filter(None, map(ground_of, frames)), 0) if frames.alpha is Alpha.CODED else 0
        has_color = channel_count(self._kept(next(iter(frames)))) >= 3
        color = Color.CHROMA_444 if has_color else Color.GRAY
        self.canvas = Header(ANIMATION, frames.width, frames.height, 0, 0, color, frames.alpha)

    def __iter__(self) -> Iterator[tuple[Rgba, Rgba]]:
        """Yield each frame as it was given, and as it is kept."""
        ground = unpack_rgba(np.full((1, 1), self._ground, np.uint32), self._frames.channels)
        kept_ground = int(pack_rgba(with_channels(self._shown(ground), 3))[0, 0]) & 0xFFFFFF
        last: tuple[Rgba, Rgba] | None = None
        for frame in self._frames:
            source = pack_with_fringe(frame, self._ground)
            kept = pack_with_fringe(self._kept(frame), kept_ground)
            if last:  # Error diffusion would spread a change over everything below it.
                kept = np.where(source == last[0], last[1], kept)
            last = source, kept
            yield last

    def count_colors(self) -> int:
        """Return the number of colours, or 257 for more than 256. Clear pixels count as one."""
        colors, has_clear = np.empty(0, np.uint32), False
        for _, kept in self:
            colors = np.union1d(colors, kept[kept >> 24 > 0])
            has_clear |= bool((kept >> 24 == 0).any())
            if len(colors) > 256:
                return 257
        return len(colors) + has_clear

    @cached_property
    def _few_colors(self) -> FewColors | None:
        """One palette serves all frames, or still areas would change their colour."""
        size = self._options["colors"]
        if size is None:
            return None
        rgba, counts = np.empty(0, np.uint32), np.empty(0, np.intp)
        for frame in self._frames:
            own_rgba, own_counts = np.unique(pack_rgba(frame), return_counts=True)
            rgba, places = np.unique(np.concatenate([rgba, own_rgba]), return_inverse=True)
            added = np.concatenate([counts, own_counts])
            counts = np.zeros(len(rgba), np.intp)
            np.add.at(counts, places, added)
            while len(rgba) > _MOST_COUNTED_COLORS:
                rgba, counts = rgba[::2], np.add.reduceat(counts, np.arange(0, len(counts), 2))
        return FewColors(rgba, counts, size, self._options["pixel_format"])

    def _kept(self, frame: Pixels) -> Pixels:
        dithering = {name: self._options[name] for name in ("dither", "diffuse")}
        if self._few_colors:
            return self._shown(self._few_colors.apply(frame, self._ground, **dithering))
        return self._shown(frame, **dithering)

    def _shown(self, frame: Pixels, *, dither: bool = False, diffuse: bool = False) -> Pixels:
        panel = self._options["pixel_format"]
        if panel and self._frames.has_color:  # Even a gray frame must then give the panel's own colours.
            return kept_for_panel(frame, panel, dither=dither, diffuse=diffuse, may_be_gray=False)
        return exact.kept_pixels(
            frame[..., 0] if frame.shape[2] == 1 else frame, panel, dither, diffuse, None
        )
