"""A picture's error: what the option `psnr` bounds, and what the commands print."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from .._core import palette
from ..pixels import Pixels, channel_count, with_channels
from .panel import shades_of
from .reduction import Rgba, kept_for_panel, pack_rgba

SHOWN_SAMPLES = 6  # Of a pixel.

_PEAK_SQUARED = 255 * 255
_BAND_ROWS = 64  # Worked on at once, to bound memory.


@dataclass(frozen=True)
class Distortion:
    """msvq keeps 8 bits of each channel, so `between` compares those. Files in exact's format hold a panel's
    colours, so `on_panel` compares what that shows."""

    squared_error: int = 0
    samples: int = 0

    @classmethod
    def between(
        cls, source: Pixels, decoded: Pixels, has_clear: bool, kept: Pixels | None = None
    ) -> Distortion:
        """The samples are the colour of visible pixels, and alpha unless every pixel is opaque.

        A pixel has no error if it is as in `kept`, the source in the panel's own colours.
        """
        channels = (3 if channel_count(source) >= 3 else 1) + has_clear
        total = cls()
        for top in range(0, len(source), _BAND_ROWS):
            rows = slice(top, top + _BAND_ROWS)
            wanted, got = with_channels(source[rows], channels), with_channels(decoded[rows], channels)
            differences, samples = wanted.astype(np.int32) - got, wanted.size
            if kept is not None:
                differences[(with_channels(kept[rows], channels) == got).all(axis=2)] = 0
            if has_clear:
                is_clear = wanted[..., -1] == 0
                differences[is_clear, :-1] = 0
                samples -= (channels - 1) * int(np.count_nonzero(is_clear))
            total += cls(int(np.square(differences).sum(dtype=np.int64)), samples)
        return total

    @classmethod
    def on_panel(cls, kept: Rgba, decoded: Rgba, pixel_format: str | None) -> Distortion:
        """The samples are red, green and blue, over black and over white."""
        return cls(palette.shown_error(kept, decoded, shades_of(pixel_format)), SHOWN_SAMPLES * kept.size)

    @classmethod
    def as_shown(cls, source: Pixels, decoded: Pixels, pixel_format: str | None) -> Distortion:
        """Reduce both pictures to the panel's colours, and compare what it shows."""
        if pixel_format is not None:
            source, decoded = (
                kept_for_panel(each, pixel_format, may_be_gray=False) for each in (source, decoded)
            )
        return cls.on_panel(pack_rgba(source), pack_rgba(decoded), pixel_format)

    def __add__(self, other: Distortion) -> Distortion:
        return Distortion(self.squared_error + other.squared_error, self.samples + other.samples)

    @property
    def psnr(self) -> float:
        return (
            10 * math.log10(_PEAK_SQUARED * self.samples / self.squared_error)
            if self.squared_error
            else math.inf
        )


def error_allowed(psnr: float, samples: int) -> int:
    """Return the largest sum of squared errors that still gives this PSNR, alike on every machine."""
    return int(_PEAK_SQUARED * samples / Decimal(10) ** (Decimal(psnr) / 10))


def psnr_rounded_down(error: int, samples: int) -> Decimal:
    return Decimal(int(1000 * (Decimal(_PEAK_SQUARED * samples) / error).log10())) / 100
