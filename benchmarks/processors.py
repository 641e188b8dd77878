"""The same work on each processor, at each level of optimization, beside the peers' quoted counts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import vqembed
from vqembed.display.reduction import count_colors
from vqembed.pixels import Pixels

from .artwork import fits_a_device
from .common import SAMPLES, against, table
from .devices import FILE_BYTES, count_per_pixel
from .drawing import TARGET_NAMES, TARGETS, draw_all

LEVELS = ("-O2", "-Os", "-Og")
MOST_FOR_SIZE = 1.15  # Of -Os against -O2.

# Instructions a pixel, in the order of TARGETS.
LIMITS: dict[str, tuple[float | None, ...]] = {
    "photo": (26, 17.2, 22, 26),
    "artwork, median": (34, 23, 29, 33),
    "artwork, overall": (29, 17, 23, 26),
    "many colours, median": (64, None, 85, None),
}
# No package holds these. They were counted in the same way, on `astronaut` and on the artwork of the docs.
QUOTED = {
    "JPEGDEC 1.8.4, photo": (77.7, 51.6, 61.3, 61.0),
    "PNGdec 1.1.6, artwork, median": (103, 94, 100, 100),
    "PNGdec 1.1.6, artwork, overall": (88, 63, 69, 70),
}


def report(artwork: Sequence[Pixels], animations: Path) -> Iterator[str]:
    pictures = [picture for picture in artwork if fits_a_device(picture)]
    if not pictures:
        raise vqembed.VqeError("none of the artwork is small enough for a device")
    yield _stills(pictures)
    yield _animations(sorted(animations.glob("*.gif")))


def _stills(pictures: Sequence[Pixels]) -> str:
    photo = vqembed.encode(SAMPLES / "astronaut.png", max_bytes=FILE_BYTES)
    chosen = [vqembed.encode(picture, pixel_format="rgb565") for picture in pictures]
    many = [vqembed.encode(picture, scheme="exact") for picture in pictures if count_colors(picture) > 256]

    def measure(target: str, level: str) -> tuple[list[float], int]:
        """The rows of LIMITS, and the flash that the decoder takes."""
        drawn = draw_all([photo, *chosen, *many], target, level=level)
        artwork, colorful = drawn.only(np.s_[1 : 1 + len(chosen)]), drawn.only(np.s_[1 + len(chosen) :])
        counts = [drawn.per_pixel()[0], artwork.median(), artwork.overall()]
        return [*counts, *([colorful.median()] if many else [])], drawn.flash_bytes

    found = {level: [measure(target, level) for target in TARGETS] for level in LEVELS}
    counts = {level: np.array([each for each, _ in found[level]]).T for level in LEVELS}
    rows: list[Sequence[object]] = [
        [name, *map(_cell, row, limits)]
        for (name, limits), row in zip(LIMITS.items(), counts["-O2"], strict=False)
    ]
    for level, limit in (("-Os", MOST_FOR_SIZE), ("-Og", None)):
        ratios = (counts[level] / counts["-O2"]).max(axis=0)
        rows.append(
            [f"the worst of those at `{level}`, times", *(_cell(each, limit, ".2f") for each in ratios)]
        )
    rows.append(["flash", *(f"{flash:,}" for _, flash in found["-O2"])])
    rows += [[f"{name} (quoted)", *row] for name, row in QUOTED.items()]
    title = f"`astronaut` and {len(pictures)} pictures of artwork, {len(many)} of many colours, to RGB565:"
    return table(title, ["instructions a pixel", *TARGET_NAMES], rows)


def _cell(value: float, limit: float | None, form: str = ".1f") -> str:
    return f"{value:{form}}" if limit is None else against(value, limit, form)


def _animations(paths: Sequence[Path]) -> str:
    files = [vqembed.encode_animation(path, pixel_format="rgb565") for path in paths]
    medians = [
        np.median(
            [
                count_per_pixel(data, target, pixel_format="rgb565", blend=vqembed.info(data).has_alpha)
                for data in files
            ]
        )
        for target in TARGETS
    ]
    title = f"The median of {len(files)} animations with `auto`, for each pixel of the canvas and each frame:"
    return table(title, TARGET_NAMES, [[f"{each:.1f}" for each in medians]])
