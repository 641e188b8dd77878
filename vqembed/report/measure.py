"""Encodes a picture in each scheme and as JPEG, and measures the results."""

from __future__ import annotations

import bisect
import io
import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from PIL import Image

from .. import codec, metrics
from ..budget import RATE_OPTIONS
from ..images import read_image
from ..pixels import Pixels, channel_count, to_gray
from ..schemes import SCHEMES

JPEG = "JPEG"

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
    in_color = {scheme: options for scheme, options in settings.items() if not SCHEMES[scheme].gray_only}
    comparisons = [_compare_version(pixels, in_color)] if in_color else []
    if len(in_color) < len(settings):
        comparisons.append(_compare_version(to_gray(pixels), settings))
    return comparisons


def _compare_version(pixels: Pixels, settings: Settings) -> Comparison:
    opaque = _over_white(pixels)
    pairs: list[Pair] = []
    curves: dict[str, list[Score]] = {}
    for scheme, options in settings.items():
        data = codec.encode(pixels, scheme=scheme, **options)
        decoded = codec.decode(data, codebook=options.get("codebook"))
        setting = ", ".join(f"{name} {value}" for name, value in options.items() if name != "codebook")
        ours = Result(scheme, setting or "default", _score(opaque, decoded, data), _png(decoded))
        pairs.append(Pair(ours, _jpeg_of_size(opaque, len(data))))
        curves[scheme] = [ours.score, *_sweep(pixels, scheme, options)]

    curves[JPEG] = _jpeg_curve(opaque, [pair.jpeg.score for pair in pairs])
    height, width = pixels.shape[:2]
    return Comparison(width, height, channel_count(pixels), smallest_png(pixels), pairs, curves)


def _sweep(pixels: Pixels, scheme: str, options: Mapping[str, Any]) -> list[Score]:
    if not any(option.name == "quality" for option in SCHEMES[scheme].options):
        return []
    opaque = _over_white(pixels)
    others = {name: value for name, value in options.items() if name not in RATE_OPTIONS}
    files = [codec.encode(pixels, scheme=scheme, quality=quality, **others) for quality in _CURVE_QUALITIES]
    return [_score(opaque, codec.decode(data, codebook=options.get("codebook")), data) for data in files]


def _jpeg_of_size(opaque: Pixels, least_bytes: int) -> Result:
    """Return the better of the two chroma resolutions, each at the lowest quality that has the bytes."""

    def candidate(chroma: str) -> Result:
        file_at = cache(partial(_jpeg, opaque, chroma))
        index = bisect.bisect_left(_JPEG_QUALITIES[:-1], least_bytes, key=lambda each: len(file_at(each)))
        quality = _JPEG_QUALITIES[index]
        setting = f"quality {quality}" if opaque.ndim == 2 else f"quality {quality}, {chroma}"
        return Result(JPEG, setting, _jpeg_score(opaque, file_at(quality)), file_at(quality))

    return max(map(candidate, _jpeg_chromas(opaque)), key=lambda result: result.score.psnr)


def _jpeg_curve(opaque: Pixels, known: list[Score]) -> list[Score]:
    """Return the results that no smaller JPEG matches."""
    settings = itertools.product(_jpeg_chromas(opaque), _JPEG_CURVE_QUALITIES)
    scores = [_jpeg_score(opaque, _jpeg(opaque, *setting)) for setting in settings]
    curve: list[Score] = []
    for score in sorted(known + scores, key=lambda score: score.file_bytes):
        if not curve or score.psnr > curve[-1].psnr:
            curve.append(score)
    return curve


def _jpeg_chromas(opaque: Pixels) -> list[str]:
    return ["4:4:4"] if opaque.ndim == 2 else ["4:2:0", "4:4:4"]


def _jpeg_score(opaque: Pixels, data: bytes) -> Score:
    return _score(opaque, read_image(io.BytesIO(data)), data)


def _score(opaque: Pixels, decoded: Pixels, data: bytes) -> Score:
    seen = _over_white(decoded)
    return Score(len(data), metrics.psnr(opaque, seen), metrics.ssim(opaque, seen))


def _over_white(pixels: Pixels) -> Pixels:
    return read_image(pixels, background="white")


def _jpeg(opaque: Pixels, chroma: str, quality: int) -> bytes:
    return _saved(Image.fromarray(opaque), "JPEG", quality=quality, optimize=True, subsampling=chroma)


def _png(pixels: Pixels) -> bytes:
    return _saved(Image.fromarray(pixels), "PNG")


def smallest_png(pixels: Pixels) -> bytes:
    """Return a lossless PNG, with a palette where that is smaller."""
    picture = Image.fromarray(pixels)
    files = [_saved(picture, "PNG", optimize=True)]
    with_alpha = picture.convert("RGBA")
    if with_alpha.getcolors(256):
        colors, indices = np.unique(np.asarray(with_alpha).view(np.uint32), return_inverse=True)
        palette = colors.view(np.uint8).reshape(-1, 4)
        indexed = Image.fromarray(indices.astype(np.uint8).reshape(pixels.shape[:2]))
        indexed.putpalette(palette[:, :3].tobytes())
        alpha = {"transparency": palette[:, 3].tobytes()} if palette[:, 3].min() < 255 else {}
        files.append(_saved(indexed, "PNG", optimize=True, **alpha))
    return min(files, key=len)


def _saved(picture: Image.Image, file_format: str, **options: Any) -> bytes:
    file = io.BytesIO()
    picture.save(file, file_format, **options)
    return file.getvalue()
