"""Every way of drawing: odd widths, dithering, blending, and each kind of pixel format."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import vqembed
from vqembed.pixels import Pixels

from .common import SAMPLES, against, table
from .devices import FILE_BYTES, count_per_pixel
from .drawing import TARGET_NAMES, TARGETS, draw_all

# Each case's choices for `verify`, and its most instructions a pixel on the Cortex-M0.
PHOTO_CASES: dict[str, tuple[dict[str, Any], int]] = {
    "RGB565": ({}, 26),
    "RGB565, 511 wide": ({}, 36),
    "RGB565, dithered": ({"dither": True}, 39),
    "RGB888": ({"pixel_format": "rgb888"}, 36),
    "RGB565, built for size": ({"optimize": "size"}, 65),
}
FORMATS = (
    *("rgb565", "rgb565a8", "rgb888", "argb8888", "rgb666", "rgb444", "argb4444", "rgb332", "a8"),
    *("gray8", "gray4", "gray1", "ssd1306", "epaper-bwr", "epaper-7"),
)


def report() -> Iterator[str]:
    astronaut = vqembed.read_image(SAMPLES / "astronaut.png")
    yield _photo(astronaut)
    yield _formats(astronaut)


def _photo(picture: Pixels) -> str:
    whole, odd = (vqembed.encode(each, max_bytes=FILE_BYTES) for each in (picture, picture[:, :511]))
    rows = []
    for name, (choices, limit) in PHOTO_CASES.items():
        data = odd if "511" in name else whole
        first, *others = (count_per_pixel(data, target, pieces="frame", **choices) for target in TARGETS)
        rows.append([name, against(first, limit, ".1f"), *(f"{count:.1f}" for count in others)])
    return table("`astronaut` at 0.5 bits a pixel:", ["", *TARGET_NAMES], rows)


def _formats(astronaut: Pixels) -> str:
    """The same files for every format, so that the rows differ by the output code alone."""
    photo = vqembed.encode(astronaut[::2, ::2], max_bytes=FILE_BYTES // 4, chroma="420")
    gray = vqembed.encode(astronaut[::2, ::2, 1], max_bytes=FILE_BYTES // 4)
    icons = [vqembed.read_image(path) for path in sorted((SAMPLES / "ui").rglob("*.png"))]
    files = [
        vqembed.encode(each, scheme="exact", colors=256) for each in icons if each.shape[2:] in ((2,), (4,))
    ]
    rows = []
    for name in FORMATS:
        plain = draw_all([photo, gray, *files], TARGETS[0], name)
        dithered = draw_all([photo, gray], TARGETS[0], name, dither=True)
        counts = [found.per_pixel()[number] for number in (0, 1) for found in (plain, dithered)]
        counts.append(plain.only(np.s_[2:]).overall())
        rows.append([f"`{name}`", *(f"{count:.0f}" for count in counts)])
    headings = ["format", "colour photo", "dithered", "gray photo", "dithered", "icons, blended"]
    return table("By pixel format, on the Cortex-M0, decoding included:", headings, rows)
