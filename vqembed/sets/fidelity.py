"""What is said about a file beyond its size: how true it is, and whether `auto` would do better."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import auto, codec
from ..codebook import Codebook
from ..codec import Request
from ..panel import as_shown
from ..pixels import Pixels, channel_count, has_alpha
from ..reduction import as_words, count_colors
from .runner import Listener


def psnr_of(request: Request, data: bytes, codebook: Codebook | None) -> float:
    """Return infinity if the panel shows the file as it would the picture, or else the PSNR.

    As in the option `psnr`, it counts the colour of visible pixels, and alpha unless all are opaque.
    """
    is_own = codebook is not None and codebook.id == codec.info(data).codebook_id
    wanted, decoded = request.pixels, codec.decode(data, codebook=codebook if is_own else None)
    if panel := request.options.get("pixel_format"):
        shown = as_shown(wanted, panel, dither=bool(request.options.get("dither")))
        if np.array_equal(as_words(shown), as_words(as_shown(decoded, panel))):
            return math.inf
    colors = 3 if channel_count(wanted) >= 3 else 1
    error = samples = 0
    has_clear = has_alpha(wanted) and wanted[..., -1].min() < 255
    for wanted_row, decoded_row in zip(np.atleast_3d(wanted), np.atleast_3d(decoded), strict=True):
        differences = wanted_row[:, :colors].astype(np.int64) - decoded_row[:, :colors]
        if has_clear:
            alpha = wanted_row[:, -1].astype(np.int64)
            differences = np.append(differences[alpha > 0], alpha - decoded_row[:, -1])
        error += int(np.square(differences).sum())
        samples += differences.size
    return 10 * math.log10(255**2 * samples / error) if error else math.inf


def file_of_auto(request: Request, data: bytes) -> bytes:
    """Return what `auto` would give for a picture whose `msvq` file this is."""
    if request.options["max_bytes"] is not None or not _may_be_artwork(request.pixels):
        return data
    options = {option.name: request.options.get(option.name, option.default) for option in auto.OPTIONS}
    return auto.Choice(request.pixels, None, options).rather_than(data)


def suggest_auto(actual: int, possible: int, what: str, listener: Listener) -> None:
    if auto.is_clearly_smaller(possible, actual):
        listener.notice(
            f"with --scheme auto {what} {possible:,} bytes instead of {actual:,}, "
            "but decoders from vqembed 0.1 cannot read its exact files"
        )


def note_missing_dither(schemes: Sequence[str], listener: Listener) -> None:
    """`schemes` are those of the files for which a dither was asked."""
    if count := schemes.count("msvq"):
        listener.notice(
            f"msvq cannot store a dither, and auto chose it for {count} of the pictures: "
            "call vqe_enable_dither on the device, or use --scheme exact"
        )


def _may_be_artwork(pixels: Pixels) -> bool:
    """A photo is not worth the time that `exact` takes."""
    words = as_words(pixels[::4])
    return (
        bool(2 * np.count_nonzero(words[:, 1:] == words[:, :-1]) > words.size) or count_colors(pixels) <= 256
    )
