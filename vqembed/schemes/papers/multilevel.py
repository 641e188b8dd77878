"""`multilevel`: a codebook is trained on the picture, packed, and stored ahead of the indices."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import clustering
from ..._core import blocks, multilevel, search
from ..._core import indices as core
from ...bitstream.header import Header
from ...bitstream.tables.vq import MIN_SIZE
from ...errors import VqeError
from ...options import Option
from ...pixels import Pixels
from ..scheme import Scheme
from . import grid, vq

INDEX_CODERS = ("fixed", "soc4")
LEVELS = ("raw", "mmse", "interpolated")  # In the order of their numbers in the format.

_CODER_NAMES = {vq.INDEX_CODERS.index(name): name for name in INDEX_CODERS}
_CODEWORD_BYTES = {"raw": 16, "mmse": 6, "interpolated": 4}

OPTIONS = (
    clustering.SIZE,
    Option("level", str, "How far the codebook is packed.", default="interpolated", choices=LEVELS),
    Option("index_coder", str, "How the indices are stored.", default="soc4", choices=INDEX_CODERS),
    replace(clustering.INIT, default="cbec"),
    clustering.DISTANCE,
    Option("seed", int, "Seed of the random initial codebook. The default is 0.", limits=(0, 2**32 - 1)),
    Option(
        "paper_order",
        bool,
        "Keep the indices that k-means chose before the codebook was packed, as the paper does.",
        default=False,
    ),
)


class Settings(NamedTuple):
    size: int
    level: str
    index_coder: str

    @classmethod
    def from_header(cls, header: Header) -> Settings:
        coder, level, size = header.settings & 15, header.settings >> 4 & 3, (header.settings >> 6) + 1
        if coder not in _CODER_NAMES or level >= len(LEVELS) or size < MIN_SIZE:
            grid.refuse_settings(header)
        return cls(size, LEVELS[level], _CODER_NAMES[coder])

    @property
    def bits(self) -> int:
        return vq.INDEX_CODERS.index(self.index_coder) | LEVELS.index(self.level) << 4 | (self.size - 1) << 6


def settle_seed(init: str, seed: int | None) -> int:
    if seed is not None and init != "random":
        raise VqeError(f"init {init} has no option 'seed': it belongs to init random")
    return seed or 0


def encode(
    pixels: Pixels,
    codebook: None,
    *,
    init: str,
    distance: str,
    seed: int | None,
    paper_order: bool,
    **stored: Any,
) -> tuple[Header, bytes]:
    settings, seed = Settings(**stored), settle_seed(init, seed)
    trained = clustering.design(
        blocks.cut(pixels), size=settings.size, init=init, distance=distance, seed=seed
    )
    packed = _pack(trained.astype(np.uint8), settings)
    if paper_order:
        codewords = search.Search(trained, l1=distance == "l1")
    else:
        codewords = search.Search(_unpack(packed, settings))
    stream = _coder(settings).encode(grid.nearest_indices(pixels, codewords))
    return grid.header_for("multilevel", pixels, 0, settings.bits), packed + stream


def decode(header: Header, payload: bytes, codebook: None) -> Pixels:
    settings = Settings.from_header(header)
    packed_bytes = settings.size * _CODEWORD_BYTES[settings.level]
    packed, stream = payload[:packed_bytes], payload[packed_bytes:]
    indices = _coder(settings).decode(stream, *grid.checked_grid_shape(header, stream))
    return blocks.paint(indices, _unpack(packed, settings), header.height, header.width)


def read_settings(header: Header) -> dict[str, Any]:
    return Settings.from_header(header)._asdict()


def _pack(codewords: NDArray[np.uint8], settings: Settings) -> bytes:
    if settings.level == "raw":
        return codewords.tobytes()
    return multilevel.pack(codewords, settings.level == "interpolated")


def _unpack(packed: bytes, settings: Settings) -> NDArray[np.uint8]:
    if settings.level == "raw":
        return np.frombuffer(packed, np.uint8).reshape(settings.size, 16)
    return multilevel.unpack(packed, settings.size, settings.level == "interpolated")


def _coder(settings: Settings) -> core.IndexCoder:
    return core.IndexCoder(vq.INDEX_CODERS.index(settings.index_coder), settings.size)


SCHEME = Scheme(name="multilevel", options=OPTIONS, encode=encode, decode=decode, read_settings=read_settings)
