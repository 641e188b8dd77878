"""Restart rows for pictures that LVGL takes in strips."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..bitstream.segments import RESTART_STEP
from ..schemes.common_options import RESTART_ROWS
from ..schemes.request import options_of

WHOLE_PIXELS = 4096  # As in vqe_lvgl.h.
# A restart every 32 rows costs about 4% more bytes, and lets LVGL redraw a part without the rows above it.
_RESTART_ROWS = 2


def with_restarts(scheme: str, options: Mapping[str, Any], width: int, height: int) -> dict[str, Any]:
    """Add restart rows if LVGL will take the picture in strips, unless the options set them."""
    has_restarts = any(option.name == RESTART_ROWS.name for option in options_of(scheme))
    if has_restarts and width * height > WHOLE_PIXELS and height > RESTART_STEP * _RESTART_ROWS:
        return {RESTART_ROWS.name: _RESTART_ROWS, **options}
    return dict(options)
