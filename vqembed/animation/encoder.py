"""The choice of an animation's quality, and between its schemes."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..bitstream import animation_format, container
from ..bitstream.animation_format import Patch
from ..bitstream.codebook import Codebook
from ..bitstream.header import Color
from ..display.distortion import SHOWN_SAMPLES, Distortion, error_allowed, psnr_rounded_down
from ..errors import VqeError
from ..schemes import auto, msvq, palette
from ..schemes.common_options import DEFAULT_QUALITY
from ..schemes.msvq import rate
from ..schemes.palette import Target
from . import player
from .changes import Mask
from .colors import KeptFrames
from .frames import Frames
from .passes import Passes, Result
from .quantizing import quantized

# To be preferred, a lossy coding must take less than this share of the bytes of a truer one.
_MSVQ_SHARE = Fraction(4, 5)
_PALETTE_SHARE = Fraction(9, 10)


class AnimationEncoder:
    """Frames with all the options that stay the same from one rate to the next."""

    def __init__(
        self, frames: Frames, codebook: Codebook | None, options: Mapping[str, Any], scheme: str
    ) -> None:
        """`options` has a checked value for each of auto's."""
        self._frames, self._codebook, self._options = frames, codebook, options
        self._scheme, self._allows_exact = scheme, scheme in auto.NAMES
        self._samples = SHOWN_SAMPLES * frames.width * frames.height * len(frames)
        self._by_target: dict[Target, Result] = {}
        self._kept = KeptFrames(frames, options)
        self._passes = Passes(frames, self._kept, codebook, options)
        self._by_quality: dict[tuple[int, str], Result] = {}

    def exact_file(self) -> bytes:
        return self._exact_file

    def lossy_file(self, options: Mapping[str, Any]) -> bytes:
        at = partial(self._at, tune=msvq.chosen_tune(options["tune"], options["psnr"]))
        if options["max_bytes"] is not None:
            return _within(at, options["max_bytes"])
        if options["psnr"] is not None:
            return _reaching(at, options["psnr"])
        return at(options["quality"] or DEFAULT_QUALITY).data

    def palette_file(self, options: Mapping[str, Any]) -> bytes:
        return palette.file_for(options, self._samples, lambda target: self._with_palette(target).data)

    def rivals(self, lossy: bytes | None, options: Mapping[str, Any]) -> list[bytes]:
        """`lossy_file` has tried a palette already, and `auto` goes by that."""
        files = []
        if lossy:
            with suppress(VqeError):  # The other tuning may not reach the PSNR.
                files.append(self.lossy_file(options) if "msvq" in auto.schemes_in(lossy) else lossy)
        if self._scheme != auto.NAME and not options["dither"]:
            with suppress(VqeError):  # It may not fit.
                files.append(self.palette_file(options))
        return files

    def distortion(self, data: bytes) -> Distortion:
        panel, total = self._options["pixel_format"], Distortion()
        frames = player.play(*player.open_animation(data, self._codebook))
        for source, decoded in zip(self._frames, frames, strict=True):
            total += Distortion.as_shown(source, decoded, panel)
        return total

    def is_worth_its_loss(self, lossy: bytes, exact_file: bytes) -> bool:
        share = _MSVQ_SHARE if "msvq" in auto.schemes_in(lossy) else _PALETTE_SHARE
        return len(lossy) < share * len(exact_file)

    def count_colors(self) -> int:
        return self._kept.count_colors()

    def _at(self, quality: int, tune: str) -> Result:
        if (quality, tune) not in self._by_quality:
            coarseness = rate.coarseness_for_quality(quality)
            step = rate.steps(coarseness, Color.GRAY)[1] // 16
            best = self._passes.lossy(coarseness, step, tune, self._prefers_exact)
            if self._may_take_palette(best):
                rival = self._with_palette(Target.of_quality(quality, self._samples))
                best = best if len(best.data) < _MSVQ_SHARE * len(rival.data) else rival
            self._by_quality[quality, tune] = best
        return self._by_quality[quality, tune]

    def _with_palette(self, target: Target) -> Result:
        """Return the exact file if no smaller one meets the target."""
        if target not in self._by_target:
            results = [Result(self._exact_file, Distortion())]
            if target.allows_loss(self.count_colors()):
                tables = auto.tables_for("exact", self._codebook)
                for frames, error in quantized(self._kept, tables, self._options["pixel_format"], target):
                    results.append(Result(self._passes.exact(frames), Distortion(error, self._samples)))
            self._by_target[target] = min(results, key=lambda result: len(result.data))
        return self._by_target[target]

    def _may_take_palette(self, rival: Result) -> bool:
        """A palette seldom saves half, so it is not tried against a rival that does."""
        is_allowed = self._allows_exact and not self._options["dither"]
        return is_allowed and 2 * len(rival.data) > len(self._exact_file)

    def _prefers_exact(self, number: int, patch: Patch, to_draw: Mask, differs: Mask) -> bool:
        """The exact file tells what a pixel of this frame costs there."""
        if not self._allows_exact:
            return False
        counted = int(np.count_nonzero(differs)) if number else differs.size
        estimate = self._exact_frame_bytes[number] * int(np.count_nonzero(to_draw))
        return counted > 0 and len(patch.data) * counted >= _MSVQ_SHARE * estimate

    @cached_property
    def _exact_file(self) -> bytes:
        return self._passes.exact(kept for _, kept in self._kept)

    @cached_property
    def _exact_frame_bytes(self) -> list[int]:
        frames = animation_format.unpack(*container.unpack(self._exact_file)).frames
        return [sum(len(patch.data) for patch in frame.patches) for frame in frames]


def _within(at: Callable[[int], Result], limit: int) -> bytes:
    quality = _first_quality(lambda quality: len(at(quality).data) > limit) - 1
    if quality == 0:
        least = len(at(1).data)
        raise VqeError(f"max_bytes={limit} is out of reach: this animation needs at least {least} bytes")
    return at(quality).data


def _reaching(at: Callable[[int], Result], psnr: float) -> bytes:
    def is_reached(quality: int) -> bool:
        distortion = at(quality).distortion
        return distortion.squared_error <= error_allowed(psnr, distortion.samples)

    quality = _first_quality(is_reached)
    if quality > 100:
        least = at(100).distortion
        best = psnr_rounded_down(least.squared_error, least.samples)
        raise VqeError(f"psnr={psnr:g} is out of reach: this animation reaches at most {best} dB")
    return at(quality).data


def _first_quality(is_reached: Callable[[int], bool]) -> int:
    """Return the lowest quality for which this is true, or 101."""
    return 1 + bisect_left(range(1, 101), True, key=is_reached)
