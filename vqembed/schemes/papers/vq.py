"""`vq`: each 4x4 block is its nearest codeword, and one of seven coders stores the indices."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

from ..._core import blocks, search
from ..._core import indices as core
from ...bitstream.codebook import Codebook
from ...bitstream.header import Header
from ...bitstream.tables.vq import MAX_COUNTER_BITS
from ...errors import VqeError
from ...options import Option
from ...pixels import Pixels
from ..scheme import Scheme
from . import grid

# In the order of their numbers in the format.
INDEX_CODERS = ("fixed", "huffman", "soc4", "soc", "ctas-isoc", "pipca-m1", "pipca-m2")

# The coders that take each option, and its default for them.
_COUNTER_BITS = {"soc": 2, "ctas-isoc": 2, "pipca-m1": 2, "pipca-m2": 2}
_SEARCH_RADIUS = {"soc": 2, "ctas-isoc": 8}

OPTIONS = (
    Option("index_coder", str, "How the indices are stored.", default="fixed", choices=INDEX_CODERS),
    Option(
        "counter_bits",
        int,
        "Bits that name a candidate in soc, ctas-isoc and pipca. The default is 2.",
        limits=(1, MAX_COUNTER_BITS),
    ),
    Option(
        "search_radius",
        int,
        "How many blocks away soc and ctas-isoc look. The defaults are 2 and 8.",
        limits=(1, 32),
    ),
)


class Settings(NamedTuple):
    """A value that the index coder does not take is 0."""

    index_coder: str
    counter_bits: int
    search_radius: int

    @classmethod
    def from_options(cls, index_coder: str, counter_bits: int | None, search_radius: int | None) -> Settings:
        return cls(
            index_coder,
            _option_for(index_coder, "counter_bits", counter_bits, _COUNTER_BITS),
            _option_for(index_coder, "search_radius", search_radius, _SEARCH_RADIUS),
        )

    @classmethod
    def from_header(cls, header: Header) -> Settings:
        bits = header.settings
        if bits & 15 >= len(INDEX_CODERS):
            grid.refuse_settings(header)
        coder = INDEX_CODERS[bits & 15]
        settings = cls(
            coder,
            (bits >> 4 & 3) + 1 if coder in _COUNTER_BITS else 0,
            (bits >> 6 & 31) + 1 if coder in _SEARCH_RADIUS else 0,
        )
        if settings.bits != bits:
            grid.refuse_settings(header)
        return settings

    @property
    def bits(self) -> int:
        number = INDEX_CODERS.index(self.index_coder)
        return number | max(self.counter_bits - 1, 0) << 4 | max(self.search_radius - 1, 0) << 6


def encode(pixels: Pixels, codebook: Codebook, **options: Any) -> tuple[Header, bytes]:
    settings = Settings.from_options(**options)
    indices = grid.nearest_indices(pixels, _search_in(codebook))
    return grid.header_for("vq", pixels, codebook.id, settings.bits), _coder(settings, codebook).encode(
        indices
    )


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    coder = _coder(Settings.from_header(header), codebook)
    indices = coder.decode(payload, *grid.checked_grid_shape(header, payload))
    return blocks.paint(indices, codebook.arrays["codewords"], header.height, header.width)


def read_settings(header: Header) -> dict[str, Any]:
    return {name: value for name, value in Settings.from_header(header)._asdict().items() if value}


@lru_cache(maxsize=8)
def _search_in(codebook: Codebook) -> search.Search:
    return search.Search(codebook.arrays["codewords"])


def _option_for(coder: str, name: str, given: int | None, defaults: dict[str, int]) -> int:
    if given is not None and coder not in defaults:
        raise VqeError(f"index coder {coder} has no option {name!r}: it belongs to {', '.join(defaults)}")
    return given or defaults.get(coder, 0)


def _coder(settings: Settings, codebook: Codebook) -> core.IndexCoder:
    number, size = INDEX_CODERS.index(settings.index_coder), len(codebook.arrays["codewords"])
    return core.IndexCoder(number, size, settings.counter_bits, settings.search_radius, codebook.arrays)


SCHEME = Scheme(
    name="vq",
    options=OPTIONS,
    encode=encode,
    decode=decode,
    read_settings=read_settings,
    codebook_kind="vq",
)
