"""Photos at a screen's size, judged by SSIMULACRA 2, and how many of them pay for the decoder."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence

import numpy as np
import pyjpegli
from numpy.typing import NDArray
from ssimulacra2 import compute_ssimulacra2

import vqembed
from vqembed.firmware import verify
from vqembed.pixels import Pixels

from .common import against, in_mode, open_with_pillow, save_with_pillow, table
from .quality import CODECS, Encode

LONGEST_SIDE = 384
RATES = (0.5, 1.0, 1.5)  # Bits a pixel.
SCORES = (50, 60, 70, 80)
LIMITS = (0.74, 0.78, 0.80, 0.81)  # As shares of JPEG's bytes. WebP's shares are limits too.
# The flash of TJpgDec R0.03 at its smallest, in colour on the Cortex-M0. It is quoted, as in devices.py.
PEER_FLASH = 3700


def _jpegli(picture: Pixels, quality: float) -> bytes:
    data: bytes = pyjpegli.encode(picture.tobytes(), picture.shape[1], picture.shape[0], int(quality))
    return data


_QUALITIES = (5, 17, 30, 43, 55, 66, 75, 82, 88, 93, 97, 100)
# Each codec with the settings that trace its curve, from small files to large.
_CURVES: dict[str, tuple[Encode, Sequence[float]]] = {
    "vqembed": (lambda picture, quality: vqembed.encode(picture, quality=quality), _QUALITIES),
    "vqembed for PSNR": (CODECS["vqembed"][0], _QUALITIES),
    "JPEG": (CODECS["JPEG"][0], (3, 7, 12, 20, 30, 43, 58, 72, 82, 89, 94, 98)),
    "jpegli": (_jpegli, (2, 6, 12, 22, 36, 52, 66, 77, 85, 91, 95, 98)),
    "WebP": (CODECS["WebP"][0], (0, 4, 12, 25, 40, 55, 70, 79, 85, 90, 95, 99)),
}


def report(photos: list[Pixels]) -> Iterator[str]:
    reduced = [vqembed.read_image(each, resize=(LONGEST_SIDE,) * 2) for each in in_mode(photos, "RGB")]
    curves = {codec: [_curve(picture, codec) for picture in reduced] for codec in _CURVES}
    log_rates = {codec: np.array([_log_rates_at(*each) for each in curves[codec]]) for codec in curves}
    # A photo counts at a score only if every codec's curve passes through that score.
    counts = ~np.isnan(sum(log_rates.values()))

    def share(codec: str, peer: str) -> NDArray[np.float64]:
        differences = np.where(counts, log_rates[codec] - log_rates[peer], 0)
        return np.asarray(np.exp(differences.sum(axis=0) / counts.sum(axis=0)))

    rows = []
    for codec, of_photos in curves.items():
        scores = np.mean([np.interp(np.log(RATES), *curve) for curve in of_photos], axis=0)
        cells = [f"{each:.2f}" for each in share(codec, "JPEG")]
        if codec == "vqembed":
            limits = np.minimum(LIMITS, share("WebP", "JPEG").round(2))
            cells = [against(*pair, ".2f") for pair in zip(share(codec, "JPEG"), limits, strict=True)]
        rows.append([codec, *(f"{each:.1f}" for each in scores), *cells])
    against_jpegli = (f"{each:.2f}" for each in share("vqembed", "jpegli"))
    rows.append(["vqembed against jpegli", *[""] * len(RATES), *against_jpegli])
    rows.append(["photos counted", *[len(reduced)] * len(RATES), *counts.sum(axis=0)])
    yield table(
        f"SSIMULACRA 2 of {len(reduced)} photos in colour, reduced to {LONGEST_SIDE} pixels:",
        [
            "codec",
            *(f"score at {rate:g} bpp" for rate in RATES),
            *(f"bytes at score {each}" for each in SCORES),
        ],
        rows,
    )
    yield _break_even(reduced[0], {peer: share("vqembed", peer) for peer in ("JPEG", "jpegli")})


def _curve(picture: Pixels, codec: str) -> tuple[list[float], list[float]]:
    """Return the logarithms of the bit rates, and the scores."""
    encode, settings = _CURVES[codec]
    original = save_with_pillow(picture, "BMP")
    files = sorted((encode(picture, setting) for setting in settings), key=len, reverse=True)
    log_rates: list[float] = []
    scores: list[float] = []
    for data in files:
        decoded = vqembed.decode(data) if "vqembed" in codec else open_with_pillow(data, picture)
        rate = 8 * len(data) / (picture.shape[0] * picture.shape[1])
        log_rates.insert(0, np.log(rate))
        scores.insert(
            0, compute_ssimulacra2(io.BytesIO(original), io.BytesIO(save_with_pillow(decoded, "BMP")))
        )
        if rate < RATES[0] and scores[0] < SCORES[0]:  # Smaller files do not matter, and the measure is slow.
            break
    return log_rates, scores


def _log_rates_at(log_rates: list[float], scores: list[float]) -> NDArray[np.float64]:
    return np.interp(SCORES, np.maximum.accumulate(scores), log_rates, left=np.nan, right=np.nan)


def _break_even(picture: Pixels, shares: dict[str, NDArray[np.float64]]) -> str:
    data = vqembed.encode(picture, chroma="420")
    rows = []
    for optimize in ("speed", "size"):
        flash = verify(data, "cortex-m0", optimize=optimize).flash_bytes
        assert flash is not None
        for peer, by_score in shares.items():
            cells = [
                f"{(flash - PEER_FLASH) / (1 - each) / 1000:.0f}" if each < 1 else "never"
                for each in by_score
            ]
            rows.append([f"for {optimize}, {flash:,} bytes", peer, *cells])
    return table(
        f"The kilobytes of JPEG files from which the smaller files pay for a decoder larger than TJpgDec's "
        f"{PEER_FLASH:,} bytes:",
        ["our decoder", "their encoder", *(f"at score {each}" for each in SCORES)],
        rows,
    )
