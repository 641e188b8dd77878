"""Picture quality at equal file size, beside JPEG, WebP and JPEG 2000."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray
from skimage.metrics import structural_similarity

import vqembed
from vqembed.metrics import psnr
from vqembed.pixels import Pixels

from .common import against, in_mode, open_with_pillow, save_with_pillow, table

RATES = (0.25, 0.5, 1.0)  # Bits a pixel.
TARGETS = {
    "gray PSNR": (30.5, 33.6, 37.3),
    "gray SSIM": (0.808, 0.885, 0.942),
    "colour PSNR": (29.2, 31.8, 34.7),
}

Encode = Callable[[Pixels, float], bytes]


def _flat_jpeg(picture: Pixels, step: float) -> bytes:
    return save_with_pillow(picture, "JPEG", qtables=[[int(step)] * 64] * 2, optimize=True)


def _jpeg_2000(picture: Pixels, rate: float) -> bytes:
    ratio = 8 * (picture.size // (picture.shape[0] * picture.shape[1])) / rate
    options = {"irreversible": True, "no_jp2": True, "mct": int(picture.ndim == 3)}
    return save_with_pillow(picture, "JPEG2000", quality_mode="rates", quality_layers=[ratio], **options)


# Each codec with the settings that trace its curve, from small files to large.
CODECS: dict[str, tuple[Encode, Sequence[float]]] = {
    "vqembed": (
        lambda picture, quality: vqembed.encode(picture, quality=quality, tune="psnr"),
        (1, 5, 10, 17, 25, 37, 50, 63, 75, 82, 88, 93, 97),
    ),
    "JPEG": (
        lambda picture, quality: save_with_pillow(picture, "JPEG", quality=quality, optimize=True),
        (1, 3, 5, 8, 12, 18, 25, 35, 50, 65, 75, 85, 92, 97),
    ),
    "JPEG, flat tables": (_flat_jpeg, (255, 190, 140, 100, 72, 52, 38, 27, 19, 14, 10, 7, 5, 3)),
    "WebP": (
        lambda picture, quality: save_with_pillow(picture, "WEBP", quality=quality),
        (0, 2, 6, 14, 25, 40, 55, 72, 80, 86, 91, 95, 99),
    ),
    "JPEG 2000": (_jpeg_2000, (0.24, 0.26, 0.49, 0.52, 0.98, 1.03)),
}


def at_rates(picture: Pixels, codec: str) -> NDArray[np.float64]:
    """Return PSNR and, for gray, SSIM at each of RATES, interpolated in the logarithm of the rate."""
    encode, settings = CODECS[codec]
    decode = vqembed.decode if codec == "vqembed" else partial(open_with_pillow, like=picture)
    points = []
    for setting in settings:
        data = encode(picture, setting)
        decoded = decode(data)
        rate = 8 * len(data) / (picture.shape[0] * picture.shape[1])
        points.append((rate, psnr(picture, decoded), decoded))
        if rate > RATES[-1]:
            break
    # Only the points around each rate matter, and SSIM is slow.
    points.sort(key=lambda point: point[0])
    after = np.searchsorted([point[0] for point in points], RATES)
    near = [points[index] for index in np.unique(np.clip([after - 1, after], 0, len(points) - 1))]
    rates, psnrs, decodings = zip(*near, strict=True)
    ssims = [
        structural_similarity(picture, decoded) if picture.ndim == 2 else np.nan for decoded in decodings
    ]
    return np.array([np.interp(np.log(RATES), np.log(rates), values) for values in (psnrs, ssims)])


def report(photos: list[Pixels]) -> Iterator[str]:
    results: dict[str, dict[str, NDArray[np.float64]]] = {measure: {} for measure in TARGETS}
    for codec in CODECS:
        gray, colour = (
            np.mean([at_rates(picture, codec) for picture in in_mode(photos, mode)], axis=0)
            for mode in ("L", "RGB")
        )
        results["gray PSNR"][codec], results["gray SSIM"][codec] = gray
        results["colour PSNR"][codec] = colour[0]

    peers = [codec for codec in CODECS if codec != "vqembed"]
    for measure, by_codec in results.items():
        form = ".3f" if "SSIM" in measure else ".2f"
        ours = zip(by_codec["vqembed"], TARGETS[measure], strict=True)
        rows = [["vqembed", *(against(value, limit, form, at_least=True) for value, limit in ours)]]
        rows += [[peer, *(format(value, form) for value in by_codec[peer])] for peer in peers]
        yield table(
            f"Mean {measure} of {len(photos)} photos:", ["codec", *(f"{rate:g} bpp" for rate in RATES)], rows
        )
    yield _savings(results)


def _savings(results: dict[str, dict[str, NDArray[np.float64]]]) -> str:
    """At the lowest rate, JPEG's quality is below all of vqembed's points."""
    rows = []
    for measure, by_codec in results.items():
        row = [measure]
        for peer in ("JPEG", "JPEG, flat tables"):
            ours = np.interp(by_codec[peer], by_codec["vqembed"], np.log(RATES), left=np.nan, right=np.nan)
            row += [f"{each:.0%}" for each in (1 - np.exp(ours) / RATES)[1:]]
        rows.append(row)
    return table(
        "The share of JPEG's bytes that vqembed saves at the same mean quality:",
        ["measure", *(f"{peer}, {rate:g} bpp" for peer in ("JPEG", "flat tables") for rate in RATES[1:])],
        rows,
    )
