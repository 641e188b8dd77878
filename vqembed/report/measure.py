"""Encodes a picture in each scheme and as JPEG, and measures the results."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

from .. import codec, metrics
from ..bitstream import builtin
from ..display.inks import InksSource
from ..display.panel import as_shown
from ..display.reduction import without_unshown_color
from ..firmware.needs import open_picture
from ..pixels import Pixels, channel_count, to_gray
from ..schemes import SCHEMES, auto
from ..schemes.common_options import RATE_OPTIONS
from ..schemes.request import is_gray_only
from . import peers

JPEG = "JPEG"

_UNLISTED = ("codebook", "pixel_format")
_CURVE_QUALITIES = (5, 20, 35, 50, 65, 80, 95)
_JPEG_CURVE_QUALITIES = (3, 6, 10, 20, 35, 55, 75, 88, 95, 98)
_JPEG_QUALITIES = range(1, 101)

# For each scheme to try, the other arguments of `vqembed.encode`.
Settings = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Score:
    file_bytes: int
    psnr: float
    ssim: float


@dataclass(frozen=True)
class Result:
    codec: str
    setting: str
    score: Score
    shown: bytes  # A file that a browser can show.


@dataclass(frozen=True)
class Pair:
    ours: Result
    jpeg: Result  # The smallest that has at least as many bytes, so that any doubt favours JPEG.


@dataclass(frozen=True)
class Comparison:
    """One version of a picture, as given or in gray, in every scheme that stores it."""

    width: int
    height: int
    channels: int
    png: bytes
    pairs: list[Pair]
    curves: dict[str, list[Score]]


def compare(pixels: Pixels, settings: Settings) -> list[Comparison]:
    """Compare the picture as it is, then in gray if some scheme stores nothing else."""
    if channel_count(pixels) == 1:
        return [_compare_version(pixels, settings)]
    in_color = {scheme: options for scheme, options in settings.items() if not is_gray_only(scheme)}
    comparisons = [_compare_version(pixels, in_color)] if in_color else []
    if len(in_color) < len(settings):
        comparisons.append(_compare_version(to_gray(pixels), settings))
    return comparisons


@dataclass(frozen=True)
class _Judge:
    """Measures results against the picture. With a pixel format, both are taken as that panel shows them."""

    pixels: Pixels
    pixel_format: str | None
    dither: bool
    inks: InksSource | None

    @cached_property
    def opaque(self) -> Pixels:
        """What JPEG is given."""
        panel = self.pixel_format
        return peers.over_white(without_unshown_color(self.pixels, panel) if panel else self.pixels)

    @cached_property
    def wanted(self) -> Pixels:
        return self._shown(self.pixels)

    def score(self, decoded: Pixels, data: bytes) -> Score:
        wanted, seen = peers.alike(peers.over_white(self.wanted), peers.over_white(self._shown(decoded)))
        return Score(len(data), metrics.psnr(wanted, seen), metrics.ssim(wanted, seen))

    def result(self, name: str, setting: str, decoded: Pixels, data: bytes) -> Result:
        is_viewable = name == JPEG and not self.pixel_format
        shown = data if is_viewable else peers.png(self._shown(decoded))
        return Result(name, setting, self.score(decoded, data), shown)

    def _shown(self, pixels: Pixels) -> Pixels:
        """Dithering leaves what was dithered before as it is."""
        return (
            as_shown(pixels, self.pixel_format, dither=self.dither, inks=self.inks)
            if self.pixel_format
            else pixels
        )


def _compare_version(pixels: Pixels, settings: Settings) -> Comparison:
    pixel_format = next(iter(settings.values())).get("pixel_format")
    inks = next((options["inks"] for options in settings.values() if options.get("inks")), None)
    judge = _Judge(pixels, pixel_format, any(options.get("dither") for options in settings.values()), inks)
    pairs: list[Pair] = []
    curves: dict[str, list[Score]] = {}
    for scheme, options in settings.items():
        data = codec.encode(pixels, scheme=scheme, **options)
        setting = [f"{name} {value}" for name, value in options.items() if name not in _UNLISTED]
        if len(auto.stored_as(scheme)) > 1:
            setting.insert(0, f"chose {codec.info(data).scheme}")
        ours = judge.result(scheme, ", ".join(setting) or "default", _decoded(data, options), data)
        pairs.append(Pair(ours, _jpeg_of_size(judge, len(data))))
        curves[scheme] = [ours.score, *_sweep(judge, scheme, options)]

    curves[JPEG] = _jpeg_curve(judge, [pair.jpeg.score for pair in pairs])
    height, width = pixels.shape[:2]
    return Comparison(width, height, channel_count(pixels), peers.smallest_png(judge.wanted), pairs, curves)


def _decoded(data: bytes, options: Mapping[str, Any]) -> Pixels:
    codebook = options.get("codebook")
    return codec.decode(data, codebook=open_picture(data, codebook and builtin.as_codebook(codebook))[1])


def _sweep(judge: _Judge, scheme: str, options: Mapping[str, Any]) -> list[Score]:
    if scheme in auto.NAMES or not any(option.name == "quality" for option in SCHEMES[scheme].options):
        return []
    others = {name: value for name, value in options.items() if name not in RATE_OPTIONS}
    files = [codec.encode(judge.pixels, scheme=scheme, quality=each, **others) for each in _CURVE_QUALITIES]
    return [judge.score(_decoded(data, options), data) for data in files]


def _jpeg_of_size(judge: _Judge, least_bytes: int) -> Result:
    """Return the better of the two chroma resolutions, each at the lowest quality that has the bytes."""
    opaque = judge.opaque

    def candidate(chroma: str) -> Result:
        file_at = cache(partial(peers.jpeg, opaque, chroma))
        index = bisect.bisect_left(_JPEG_QUALITIES[:-1], least_bytes, key=lambda each: len(file_at(each)))
        quality = _JPEG_QUALITIES[index]
        setting = f"quality {quality}" if opaque.ndim == 2 else f"quality {quality}, {chroma}"
        return judge.result(JPEG, setting, peers.jpeg_pixels(file_at(quality)), file_at(quality))

    return max(map(candidate, peers.jpeg_chromas(opaque)), key=lambda result: result.score.psnr)


def _jpeg_curve(judge: _Judge, known: list[Score]) -> list[Score]:
    """Return the results that no smaller JPEG matches."""
    settings = itertools.product(peers.jpeg_chromas(judge.opaque), _JPEG_CURVE_QUALITIES)
    files = (peers.jpeg(judge.opaque, *setting) for setting in settings)
    scores = [judge.score(peers.jpeg_pixels(data), data) for data in files]
    curve: list[Score] = []
    for score in sorted(known + scores, key=lambda score: score.file_bytes):
        if not curve or score.psnr > curve[-1].psnr:
            curve.append(score)
    return curve
