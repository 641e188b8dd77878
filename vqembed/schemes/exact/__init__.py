"""`exact`, the lossless scheme: indices or colours, copied from their neighbours or predicted by them."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._core import exact as core
from ...bitstream.codebook import Codebook
from ...bitstream.exact_format import LEVELS, Settings, split_payload
from ...bitstream.header import Alpha, Color, Header
from ...display.few_colors import with_fewer_colors
from ...display.inks import INKS, Inks
from ...display.reduction import kept_for_panel
from ...errors import VqeError
from ...options import Option
from ...pixels import Pixels
from ..common_options import EFFORT, PIXEL_FORMAT, RESTART_ROWS
from ..scheme import Scheme
from .draft import core_tables
from .forms import encode_kept

OPTIONS = (
    EFFORT,
    RESTART_ROWS,
    PIXEL_FORMAT,
    Option("dither", bool, "Dither to the pixel format or the colours, and keep the result.", default=False),
    Option("diffuse", bool, "Dither by error diffusion, as e-paper's inks always are.", default=False),
    Option("colors", int, "First reduce the picture to this many colours.", limits=(2, 256)),
    INKS,
)


def encode(
    pixels: Pixels,
    codebook: Codebook,
    *,
    effort: int,
    restart_rows: int,
    pixel_format: str | None,
    dither: bool,
    diffuse: bool,
    colors: int | None,
    inks: Inks | None = None,  # `request.for_panel` has applied them.
) -> tuple[Header, bytes]:
    return encode_kept(
        kept_pixels(pixels, pixel_format, dither, diffuse, colors), codebook, effort, restart_rows
    )


def kept_pixels(
    pixels: Pixels, pixel_format: str | None, dither: bool, diffuse: bool, colors: int | None
) -> Pixels:
    """Return what the file will decode to, but for clear pixels that touch no visible one."""
    if (dither or diffuse) and pixel_format is None and colors is None:
        raise VqeError(f"{'dither' if dither else 'diffuse'} needs a pixel format or colors to dither to")
    if colors is not None:
        pixels = with_fewer_colors(pixels, colors, pixel_format, dither=dither, diffuse=diffuse)
        dither = diffuse = False
    return (
        pixels
        if pixel_format is None
        else kept_for_panel(pixels, pixel_format, dither=dither, diffuse=diffuse)
    )


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    settings = Settings.from_header(header)
    preamble, segments = split_payload(header, payload)
    has_color, has_alpha = header.color is not Color.GRAY, header.alpha is Alpha.CODED
    decoder = core.Decoder(core_tables(codebook), preamble, LEVELS, settings.is_direct, has_color, has_alpha)
    pixels = np.empty((header.height, header.width, header.channels), np.uint8)
    for rows, data in segments:
        if data is not None:
            decoder.continue_with(data)
        decoder.read_segment(pixels[rows], settings.memory(header.width))
    decoder.finish()
    return pixels.reshape(pixels.shape[:2]) if header.channels == 1 else pixels


def read_settings(header: Header) -> dict[str, Any]:
    settings = Settings.from_header(header)
    return {"form": "direct" if settings.is_direct else "indexed", "restart_rows": settings.restart_rows}


SCHEME = Scheme(
    name="exact",
    options=OPTIONS,
    encode=encode,
    decode=decode,
    read_settings=read_settings,
    codebook_kind="exact",
)
