"""`palette`: a picture's pixels are moved a little, to where exact's format stores them in fewer bytes."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

from ...display.distortion import error_allowed
from ...errors import VqeError
from ..common_options import DEFAULT_QUALITY, EFFORT, MAX_BYTES, PIXEL_FORMAT, PSNR, QUALITY, RESTART_ROWS
from ..msvq import rate
from .limits import USUAL_SLACK

NAME = "palette"
OPTIONS = (QUALITY, MAX_BYTES, PSNR, EFFORT, RESTART_ROWS, PIXEL_FORMAT)

USUAL_PSNR = 40
MOST_EXACT_COLORS = 16


class Target(NamedTuple):
    error: int  # The most squared error, over black and white.
    slack: int = USUAL_SLACK  # How far a single pixel may move.

    @classmethod
    def of_quality(cls, quality: int | None, samples: int) -> Target:
        """The error follows msvq's step, so that a quality means about the same in both."""
        step, usual = (rate.step_for_quality(each) for each in (quality or DEFAULT_QUALITY, DEFAULT_QUALITY))
        error = error_allowed(USUAL_PSNR, samples) * step * step // (usual * usual)
        return cls(error, USUAL_SLACK * max(step, usual) // usual)

    @classmethod
    def of_psnr(cls, psnr: float, samples: int) -> Target:
        error = error_allowed(psnr, samples)
        lower = range(1, DEFAULT_QUALITY)
        quality = 1 + bisect_left(lower, True, key=lambda each: cls.of_quality(each, samples).error <= error)
        return cls(error, cls.of_quality(quality, samples).slack)

    def allows_loss(self, colors: int) -> bool:
        """A picture of very few colours stays exact, unless less than the default quality is asked."""
        return colors > MOST_EXACT_COLORS or self.slack > USUAL_SLACK


def file_for(options: Mapping[str, Any], samples: int, encode: Callable[[Target], bytes]) -> bytes:
    """Return the file that the options' quality, PSNR or size asks for."""
    if options["psnr"] is not None:
        return encode(Target.of_psnr(options["psnr"], samples))
    at = cache(lambda quality: encode(Target.of_quality(quality, samples)))
    limit = options["max_bytes"]
    if limit is None:
        return at(options["quality"])
    quality = bisect_left(range(1, 101), True, key=lambda each: len(at(each)) > limit)
    if quality == 0:
        raise VqeError(
            f"max_bytes={limit} is out of reach: with a palette it needs at least {len(at(1))} bytes"
        )
    return at(quality)
