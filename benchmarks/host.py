"""Speed on one core of this computer, beside libjpeg-turbo, WebP and faiss."""

from __future__ import annotations

import io
import statistics
from collections.abc import Callable, Iterator

from PIL import Image

import vqembed
from vqembed.metrics import psnr
from vqembed.pixels import Pixels

from . import search
from .common import (
    against,
    best_seconds,
    in_mode,
    jpeg_near,
    open_with_pillow,
    save_with_pillow,
    table,
    target,
)

MOST_PHOTOS = 8


def report(photos: list[Pixels]) -> Iterator[str]:
    chosen = photos[:: -(-len(photos) // MOST_PHOTOS)]
    rows = [
        _row(f"{name}, {rate:g} bpp", in_mode(chosen, mode), rate)
        for name, mode in (("gray", "L"), ("colour", "RGB"))
        for rate in (0.5, 1.0)
    ]
    headings = [
        "pictures",
        "decode",
        "libjpeg-turbo",
        "ratio",
        "WebP encode",
        "effort 5",
        "ratio",
        "effort 1",
        "ratio",
    ]
    yield table(f"Megapixels a second, on {len(chosen)} of the photos:", headings, rows)

    figures = search.measure(photos)
    yield search.describe(figures) + "\n"
    yield target(
        "the search is 5 times as fast as faiss", f"{figures.search_ratio:.1f}", figures.search_ratio >= 5
    )
    yield from whole_call(photos)
    trains_well = figures.kmeans_ratio >= 2 and figures.kmeans_error <= figures.faiss_error
    yield target("k-means is twice as fast, at no higher error", f"{figures.kmeans_ratio:.1f}", trains_well)


def whole_call(photos: list[Pixels]) -> Iterator[str]:
    by_path = search.whole_call_ratios(photos)
    means = {path: statistics.harmonic_mean(ratios) for path, ratios in by_path.items()}
    yield table(
        'The whole of `encode(scheme="vq")` on 512×2048 pixels, in times the speed of faiss\'s search alone:',
        ["path", "all pictures", "slowest picture", "fastest picture"],
        [
            [path, *(f"{each:.1f}" for each in (means[path], min(own), max(own)))]
            for path, own in by_path.items()
        ],
    )
    mean = means["fastest path"]
    yield target("the whole call is 5 times as fast as faiss", f"{mean:.2f}", mean >= 5)


def _row(name: str, pictures: list[Pixels], rate: float) -> list[str]:
    pixels = sum(picture.shape[0] * picture.shape[1] for picture in pictures)

    def quality_for_rate(encode: Callable[[Pixels, int], bytes]) -> int:
        def miss(quality: int) -> float:
            return abs(sum(len(encode(picture, quality)) for picture in pictures) - rate * pixels / 8)

        return min(range(2, 96, 4), key=miss)

    quality = quality_for_rate(lambda picture, quality: vqembed.encode(picture, quality=quality, effort=1))
    webp_quality = quality_for_rate(
        lambda picture, quality: save_with_pillow(picture, "WEBP", quality=quality)
    )
    files = [vqembed.encode(picture, quality=quality) for picture in pictures]
    jpegs = [_jpeg_of_equal_psnr(picture, data) for picture, data in zip(pictures, files, strict=True)]

    decoders = [
        lambda: [vqembed.decode(data) for data in files],
        lambda: [Image.open(io.BytesIO(data)).load() for data in jpegs],
    ]
    encoders = [
        lambda: [save_with_pillow(picture, "WEBP", quality=webp_quality) for picture in pictures],
        lambda: [vqembed.encode(picture, quality=quality) for picture in pictures],
        lambda: [vqembed.encode(picture, quality=quality, effort=1) for picture in pictures],
    ]
    ours, jpeg = (pixels / seconds / 1e6 for seconds in best_seconds(decoders, 40))
    webp, default, quickest = (pixels / seconds / 1e6 for seconds in best_seconds(encoders, 3))
    return [
        *(name, f"{ours:.0f}", f"{jpeg:.0f}", against(ours / jpeg, 1, ".2f", at_least=True)),
        *(f"{webp:.1f}", f"{default:.1f}", against(default / webp, 0.34, ".2f", at_least=True)),
        *(f"{quickest:.1f}", against(quickest / webp, 1, ".2f", at_least=True)),
    ]


def _jpeg_of_equal_psnr(picture: Pixels, data: bytes) -> bytes:
    wanted = psnr(picture, vqembed.decode(data))
    return jpeg_near(picture, lambda jpeg: psnr(picture, open_with_pillow(jpeg, picture)) - wanted)
