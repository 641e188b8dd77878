"""What is said about options that would suit a picture better."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..display.panel import find_format
from ..display.reduction import count_colors, is_mostly_flat, may_be_artwork
from ..schemes import auto
from ..schemes.request import Request
from ..schemes.still import StillCandidates
from .runner import Listener

_FEW_SHADES = 64


def file_of_auto(request: Request, data: bytes) -> bytes:
    """Return what `auto` would give for a picture whose `msvq` file this is."""
    if request.options["max_bytes"] is not None or not may_be_artwork(request.pixels):
        return data
    options = {option.name: request.options.get(option.name, option.default) for option in auto.OPTIONS}
    return auto.Choice(StillCandidates(request.pixels, None, options), options).rather_than(data)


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
    return has_few and not is_mostly_flat(request.pixels) and count_colors(request.pixels) > _FEW_SHADES


def suggest_dither(names: Sequence[str], listener: Listener) -> None:
    """`names` are those of the pictures that need one."""
    advice = "the panel has too few colours for these shades: try --dither or --diffuse"
    note_each_once(dict.fromkeys(names, advice), listener)


def note_each_once(texts: Mapping[str, str | None], listener: Listener) -> None:
    """`texts` has what there is to say of each picture, by its name."""
    for text in dict.fromkeys(filter(None, texts.values())):
        first, *others = (name for name in texts if texts[name] == text)
        listener.notice(f"{first} and {len(others)} more: {text}" if others else f"{first}: {text}")
