"""Options that several schemes take. Each is one flag, so it is declared once."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..bitstream.header import MAX_SIDE
from ..bitstream.segments import RESTART_STEP
from ..display.panel import PIXEL_FORMATS
from ..errors import VqeError
from ..options import Option

DEFAULT_QUALITY = 75

QUALITY = Option(
    "quality", int, f"Picture quality; {DEFAULT_QUALITY} unless a size or PSNR is given.", limits=(1, 100)
)
MAX_BYTES = Option("max_bytes", int, "The best picture that fits this file size.", limits=(1, 2**32))
PSNR = Option("psnr", float, "The smallest file that reaches this PSNR, in dB.", limits=(1, 100))
EFFORT = Option("effort", int, "Higher is slower to encode and gives smaller files.", 5, limits=(1, 9))
RESTART_ROWS = Option(
    "restart_rows",
    int,
    "Let a decoder begin after every N times 16 rows of pixels; 0 for never.",
    default=0,
    limits=(0, MAX_SIDE // RESTART_STEP),
)
PIXEL_FORMAT = Option(
    "pixel_format",
    str,
    "The panel's format. exact keeps only what it shows, and msvq gives flat areas exactly its values.",
    choices=tuple(PIXEL_FORMATS),
)

# The options that each settle a picture's size. They exclude one another, and a budget replaces them.
RATE_OPTIONS = ("quality", "max_bytes", "psnr")


def check_one_target(options: Mapping[str, Any]) -> None:
    given = [name for name in RATE_OPTIONS if options[name] is not None]
    if len(given) > 1:
        raise VqeError(f"{' and '.join(given)} exclude each other: give one of them")
