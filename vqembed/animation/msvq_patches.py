"""An `msvq` patch for the cells of a frame that changed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..bitstream.animation_format import GRID, Coding, Patch
from ..bitstream.codebook import Codebook
from ..bitstream.header import Alpha, Color, Header
from ..pixels import Pixels, drop_unused_color
from ..schemes.msvq import Job
from ..schemes.msvq.rate import Setting
from .changes import Mask, bounds


def code_patch(
    canvas: Header,
    frame: Pixels,
    changed: Mask,
    codebook: Codebook,
    coarseness: int,
    effort: int,
    chroma: str,
    pixel_format: str | None,
    tune: str = "psnr",
    before: tuple[Mask, Pixels] | None = None,
) -> Patch:
    """`changed` has whole cells. `before` has the pixels that stand still, and what the panel shows."""
    rows = np.flatnonzero(changed.any(axis=1))
    area = bounds(changed, int(rows[0]), int(rows[-1]) + 1, whole_cells=True)
    pixels = np.ascontiguousarray(drop_unused_color(frame[area]))
    job = Job.of(pixels, codebook, effort, 0, pixel_format, tune)
    if before:
        still, shown = before
        job = job.steadied(still[area], shown[area])
    if canvas.alpha is Alpha.CODED:  # Even where this part is opaque.
        job = replace(job, header=replace(job.header, alpha=Alpha.CODED))
    if job.header.color is not Color.GRAY and (
        chroma == "444" or (chroma == "auto" and job.subsampling_shows(coarseness))
    ):
        job = job.in_full_color()
    cells = changed[area][::GRID, ::GRID]
    has_holes = not cells.all()
    data = replace(job, quarters=_quarters(cells) if has_holes else None).payload(Setting(coarseness))
    coding, header = Coding(Coding.GRAY + job.header.color), job.header
    return Patch(coding, has_holes, area[1].start, area[0].start, header.width, header.height, data)


def _quarters(cells: Mask) -> Pixels:
    """A quarter outside the patch goes with its neighbour, so that a unit can still be whole."""
    padded = np.pad(cells, [(0, length % 2) for length in cells.shape], "edge").astype(np.uint8)
    return 8 * padded[::2, ::2] | 4 * padded[::2, 1::2] | 2 * padded[1::2, ::2] | padded[1::2, 1::2]
