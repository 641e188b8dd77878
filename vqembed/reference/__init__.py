"""The codec in plain Python, written to be read beside the papers and docs/format/.

It shares the container and the option checks with the fast path, and none of its arithmetic.
It works without the compiled core.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

from .. import codec
from ..animation.player import Animation, open_animation
from ..bitstream import container
from ..bitstream.builtin import CodebookSource
from ..bitstream.header import Header
from ..errors import VqeError
from ..pixels import Pixels
from ..readers.images import ImageSource
from ..schemes import DEFAULT_SCHEME, SCHEMES
from ..schemes.request import prepare_encoding
from . import animation
from .font import decode_font as decode_font

# A scheme's module has `decode`, and `encode` if the model has its search. They take a Scheme's arguments.
_MODELS = {name: import_module(f".{name}", __name__) for name in SCHEMES}
_DECODERS: dict[str, Callable[..., Pixels]] = {name: model.decode for name, model in _MODELS.items()}
_ENCODERS: dict[str, Callable[..., tuple[Header, bytes]]] = {
    name: model.encode for name, model in _MODELS.items() if hasattr(model, "encode")
}


def encode(
    image: ImageSource,
    *,
    scheme: str = DEFAULT_SCHEME,
    codebook: CodebookSource | None = None,
    **options: Any,
) -> bytes:
    """Return the same bytes as `vqembed.encode`, for the papers' schemes."""
    _, pixels, tables, checked = prepare_encoding(image, scheme, codebook, options)
    if scheme not in _ENCODERS:
        raise VqeError(f"the reference model has no search for {scheme}: it encodes {', '.join(_ENCODERS)}")
    return container.pack(*_ENCODERS[scheme](pixels, tables, **checked))


def decode(data: codec.Data, *, codebook: CodebookSource | None = None, check_crc: bool = True) -> Pixels:
    """Return the same pixels as `vqembed.decode`."""
    if codec.is_animation(data):
        return next(animation.play(*open_animation(data, codebook, check_crc)))
    header, payload, tables = codec.prepare_decoding(data, codebook, check_crc)
    return _DECODERS[header.scheme](header, payload, tables)


def decode_animation(
    data: codec.Data, *, codebook: CodebookSource | None = None, check_crc: bool = True
) -> Animation:
    """Return the same frames as `vqembed.decode_animation`."""
    header, contents, codebooks = open_animation(data, codebook, check_crc)
    return Animation(list(animation.play(header, contents, codebooks)), contents.durations, contents.loops)
