"""An animation as an APNG or GIF file, to look at."""

from __future__ import annotations

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image

from ..pixels import Pixels, has_alpha, with_channels

FORMATS = ("PNG", "GIF")

_LONGEST = 65_535  # Of a frame in an APNG file, in milliseconds.
_HALF_OPAQUE = 128


def preview(frames: Sequence[Pixels], durations: Sequence[int], loops: int, file_format: str) -> bytes:
    """APNG keeps every pixel. GIF has 256 colours a frame, no partial alpha, and times in steps of 10 ms."""
    channels = 4 if has_alpha(frames[0]) else 3
    shown = [with_channels(frame, channels) for frame in frames]
    options: dict[str, object] = {"loop": loops}
    if file_format == "GIF":
        shown = list(map(_clear_or_opaque, shown)) if channels == 4 else shown
        options = {"disposal": 2 if channels == 4 else 1}
        if loops != 1:
            options["loop"] = max(loops - 1, 0)  # A GIF does not count the first time.
    first, *later = map(Image.fromarray, shown)
    times = [min(duration, _LONGEST) for duration in durations]
    file = io.BytesIO()
    first.save(
        file,
        file_format,
        save_all=True,
        append_images=later,
        duration=times if later else times[0],
        **options,
    )
    return file.getvalue()


def _clear_or_opaque(frame: Pixels) -> Pixels:
    return np.where(frame[..., 3:] >= _HALF_OPAQUE, frame | np.array([0, 0, 0, 255], np.uint8), np.uint8(0))
