"""An animation in an export. Its patches' schemes bring the tables."""

from __future__ import annotations

from ...bitstream.msvq_format import UNIT
from .decoder import BAND_ROWS, Decoder, Needs
from .exact import STATE_BYTES

_PLAYER_BYTES = 688  # As in vqe_animation_player.h.


def describe(needs: Needs) -> Decoder:
    return Decoder(
        "vqe_animation",
        (),
        None,
        unit=(UNIT, UNIT),
        work_size=_PLAYER_BYTES + STATE_BYTES + needs.memory,
        strip_height=BAND_ROWS,
    )
