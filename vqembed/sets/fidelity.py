"""What is said about a file beyond its size: how true it is, and whether `auto` would do better."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .. import codec
from ..bitstream.codebook import Codebook
from ..bitstream.header import Alpha
from ..display.panel import as_shown, find_format
from ..display.reduction import as_words, count_colors
from ..pixels import Pixels, alpha_of, channel_count, with_channels
from ..schemes import auto
from ..schemes.request import Request
from .runner import Listener

_FEW_SHADES = 64
_BAND_ROWS = 64


def psnr_of(request: Request, data: bytes, codebook: Codebook | None) -> float:
    """Return infinity if the panel shows the file as it would the picture, or else the PSNR of all frames.

    As in the option `psnr`, it counts the colour of visible pixels, and alpha unless all are opaque.
    """
    panel, dither = request.options.get("pixel_format"), bool(request.options.get("dither"))
    is_own = codebook is not None and (
        codec.is_animation(data) or codebook.id == codec.info(data).codebook_id
    )
    decoded_frames = codec.each_frame(data, codebook=codebook if is_own else None)
    has_clear = any(alpha_of(frame) is Alpha.CODED for frame in request.frames)
    looks_the_same, error, samples = bool(panel), 0, 0
    for wanted, decoded in zip(request.frames, decoded_frames, strict=True):
        looks_the_same = looks_the_same and np.array_equal(
            as_words(as_shown(wanted, str(panel), dither=dither)), as_words(as_shown(decoded, str(panel)))
        )
        for differences in _differences(wanted, decoded, has_clear):
            error += int(np.square(differences).sum())
            samples += differences.size
    return 10 * math.log10(255**2 * samples / error) if error and not looks_the_same else math.inf


def _differences(wanted: Pixels, decoded: Pixels, has_clear: bool) -> Iterator[NDArray[np.int64]]:
    """Yield them for a band of rows at a time, to bound the memory."""
    channels = (3 if channel_count(wanted) >= 3 else 1) + has_clear
    for top in range(0, len(wanted), _BAND_ROWS):
        band, other = (with_channels(each[top : top + _BAND_ROWS], channels) for each in (wanted, decoded))
        differences = band.astype(np.int64) - other
        if has_clear:
            yield differences[band[..., -1] > 0, :-1]
        yield differences[..., -1] if has_clear else differences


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


def note_missing_dither(files: Sequence[bytes], listener: Listener) -> None:
    """`files` are those for which a dither was asked."""
    if count := sum("msvq" in auto.schemes_in(data) for data in files):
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
