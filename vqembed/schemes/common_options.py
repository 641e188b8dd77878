"""Options that several schemes take. Each is one flag, so it is declared once."""

from __future__ import annotations

from ..header import MAX_SIDE
from ..options import Option
from ..segments import RESTART_STEP

EFFORT = Option("effort", int, "Higher is slower to encode and gives smaller files.", 5, limits=(1, 9))
RESTART_ROWS = Option(
    "restart_rows",
    int,
    "Let a decoder begin after every N times 16 rows of pixels; 0 for never.",
    default=0,
    limits=(0, MAX_SIDE // RESTART_STEP),
)
