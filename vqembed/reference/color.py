"""From decoded planes to pixels. Colour is YCoCg."""

from __future__ import annotations

import numpy as np

from ..pixels import Pixels


def to_rgb(luma: Pixels, co: Pixels, cg: Pixels) -> Pixels:
    orange, green = co.astype(int) - 128, cg.astype(int) - 128
    rgb = np.dstack([luma + orange - green, luma + green, luma - orange - green])
    return np.asarray(np.clip(rgb, 0, 255), np.uint8)


def upsample(chroma: Pixels) -> Pixels:
    """Give each 4:2:0 sample to its four pixels."""
    return chroma.repeat(2, axis=0).repeat(2, axis=1)
