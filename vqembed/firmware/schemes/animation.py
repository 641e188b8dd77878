"""An animation in an export. Its patches' schemes bring the tables."""

from __future__ import annotations

from ...bitstream.animation_format import MEMORY_STEP
from ...bitstream.codebook import Codebook
from ...bitstream.header import Header
from ...bitstream.msvq_format import UNIT
from .decoder import Decoder, Feature
from .exact import STATE_BYTES

_PLAYER_BYTES = 688  # As in vqe_animation_player.h.


def describe(header: Header, codebook: Codebook | None, small: bool) -> Decoder:
    return Decoder(
        "vqe_animation",
        (),
        None,
        unit=(UNIT, UNIT),
        work_size=_PLAYER_BYTES + STATE_BYTES + MEMORY_STEP * header.settings,
        kind=Feature.ANIMATION,
        all_kinds=Feature.ANIMATION,
    )
