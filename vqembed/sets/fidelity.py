"""What is said about a file beyond its size: how true it is, and whether `auto` would do better."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import auto, codec
from ..codebook import Codebook
from ..codec import Request
from ..panel import as_shown, find_format
from ..pixels import Pixels, channel_count, has_alpha
from ..reduction import as_words, count_colors
from .runner import Listener

_FEW_SHADES = 64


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
    return auto.Choice(auto.StillCandidates(request.pixels, None, options), options).rather_than(data)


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


def needs_dither(request: Request) -> bool:
    """Whether a picture of many shades loses them on a panel of very few, with nothing asked to keep them."""
    options = request.options
    if options.get("pixel_format") is None or options.get("dither") or options.get("diffuse"):
        return False
    panel = find_format(options["pixel_format"])
    has_few = bool(panel.inks) or panel.bits <= 2
    return has_few and not _is_mostly_flat(request.pixels) and count_colors(request.pixels) > _FEW_SHADES


def suggest_dither(names: Sequence[str], listener: Listener) -> None:
    """`names` are those of the pictures that need one."""
    if names:
        more = f" and {len(names) - 1} more" if len(names) > 1 else ""
        listener.notice(
            f"{names[0]}{more}: the panel has too few colours for these shades: try --dither or --diffuse"
        )


def _may_be_artwork(pixels: Pixels) -> bool:
    """A photo is not worth the time that `exact` takes."""
    return _is_mostly_flat(pixels) or count_colors(pixels) <= 256


def _is_mostly_flat(pixels: Pixels) -> bool:
    words = as_words(pixels[::4])
    return bool(2 * np.count_nonzero(words[:, 1:] == words[:, :-1]) > words.size)
