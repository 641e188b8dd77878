"""The colours that an e-paper panel's inks really have. Files hold the pure ones."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..errors import VqeError
from ..options import Option
from ..pixels import Pixels, has_alpha, with_channels
from ..readers.fitting import Rgb, parse_color
from .pixel_formats import INK_NAMES, PixelFormat

Inks = Mapping[str, Rgb]  # By the inks' names.
InksSource = Mapping[str, Rgb | str] | str


def _parse(given: object) -> Inks:
    if isinstance(given, str) and all("=" in part for part in given.split(",")):
        pairs = (part.split("=", 1) for part in given.split(","))
        given = {name.strip(): color.strip() for name, color in pairs}
    if not isinstance(given, Mapping):
        raise VqeError(f"inks must be names with colours, such as green=59683f,red=52180a, not {given!r}")
    for name in given:
        if name not in INK_NAMES.values():
            raise VqeError(f"there is no ink {name!r}: choose from {', '.join(INK_NAMES.values())}")
    return {name: parse_color(color, f"the {name} ink") for name, color in given.items()}


INKS = Option(
    "inks",
    str,
    "The measured colours of an e-paper panel's inks, such as green=59683f,red=52180a.",
    parse=_parse,
)


def measured(pure: PixelFormat | None, inks: InksSource) -> PixelFormat:
    """Return the format with these colours. Inks that are not named stay pure."""
    if pure is None or not pure.inks:
        raise VqeError("inks need a pixel format for coloured e-paper, such as epaper-6")
    colors = _parse(inks)
    if unknown := colors.keys() - {INK_NAMES[color] for _, color in pure.inks}:
        raise VqeError(f"{pure.name} has no {min(unknown)} ink")
    own = tuple((code, colors.get(INK_NAMES[color], color)) for code, color in pure.inks)
    if len({color for _, color in own}) < len(own):
        raise VqeError("two inks have the same colour")
    return replace(pure, inks=own)


def recolored(pixels: Pixels, old: PixelFormat, new: PixelFormat) -> Pixels:
    """Give each pixel that has exactly the colour of an ink of `old` the colour that it has in `new`."""
    source = with_channels(pixels, 3 + has_alpha(pixels))
    result = source.copy()
    for (_, before), (_, after) in zip(old.inks, new.inks, strict=True):
        result[np.all(source[..., :3] == before, axis=2), :3] = after
    return result
