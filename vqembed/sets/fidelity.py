"""How true a file is to its picture."""

from __future__ import annotations

import math

import numpy as np

from .. import codec
from ..bitstream.codebook import Codebook
from ..bitstream.header import Alpha
from ..display.distortion import Distortion
from ..display.panel import as_shown
from ..display.reduction import kept_for_panel, pack_rgba
from ..pixels import alpha_of, channel_count
from ..schemes import auto
from ..schemes.request import Request


def psnr_of(request: Request, data: bytes, codebook: Codebook | None) -> float:
    """Return infinity if the panel shows the file as it would the picture, or else the PSNR of all frames."""
    panel, dither = request.options.get("pixel_format"), bool(request.options.get("dither"))
    is_own = codebook is not None and (
        codec.is_animation(data) or codebook.id == codec.info(data).codebook_id
    )
    decoded_frames = codec.each_frame(data, codebook=codebook if is_own else None)
    has_clear = any(alpha_of(frame) is Alpha.CODED for frame in request.frames)
    is_in_exact_format = auto.schemes_in(data) == ["exact"]
    looks_the_same, total = bool(panel), Distortion()
    for source, decoded in zip(request.frames, decoded_frames, strict=True):
        kept = None
        if panel:
            kept = kept_for_panel(source, panel, dither=dither, may_be_gray=channel_count(source) < 3)
            looks_the_same &= np.array_equal(
                pack_rgba(as_shown(kept, panel)), pack_rgba(as_shown(decoded, panel))
            )
        if is_in_exact_format:
            total += Distortion.on_panel(
                pack_rgba(source if kept is None else kept), pack_rgba(decoded), panel
            )
        else:
            total += Distortion.between(
                source, decoded, has_clear, kept if codec.is_animation(data) else None
            )
    return math.inf if looks_the_same else total.psnr
