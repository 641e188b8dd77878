"""`hybrid`: each 4x4 block is its nearest codeword or its mean, whichever is closer.

A block's choice is a codeword's index, or the codebook's size plus a mean.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core import blocks, huffman, hybrid, search
from ...bitstream.codebook import Codebook
from ...bitstream.header import Header
from ...options import Option
from ...pixels import Pixels
from ..scheme import Scheme
from . import grid

# In the order of their numbers in the format. Form n > 0 uses predictor n - 1, and row n - 1 of the codes.
FORMS = ("pm-0", "pm-hc", "pm-ts1", "pm-ts2", "pm-ts3")

OPTIONS = (Option("form", str, "How indices and means are stored.", default="pm-ts3", choices=FORMS),)

_FLAT_BLOCKS = np.repeat(np.arange(256, dtype=np.uint8)[:, None], 16, axis=1)


def encode(pixels: Pixels, codebook: Codebook, *, form: str) -> tuple[Header, bytes]:
    choices = choose(pixels, codebook.arrays["codewords"])
    number = FORMS.index(form)
    return grid.header_for("hybrid", pixels, codebook.id, number), _coder(number, codebook).encode(choices)


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    choices = _coder(header.settings, codebook).decode(payload, *grid.checked_grid_shape(header, payload))
    by_choice = np.concatenate([codebook.arrays["codewords"], _FLAT_BLOCKS])
    return blocks.paint(choices, by_choice, header.height, header.width)


def read_settings(header: Header) -> dict[str, Any]:
    if header.settings >= len(FORMS):
        grid.refuse_settings(header)
    return {"form": FORMS[header.settings]}


def choose(pixels: Pixels, codewords: NDArray[np.uint8]) -> grid.IndexMap:
    vectors = blocks.cut(pixels)
    indices, codeword_errors = search.Search(codewords).nearest(vectors)
    means, mean_errors = blocks.remove_means(vectors)
    choices = np.where(codeword_errors <= mean_errors, indices, means.astype(np.uint16) + len(codewords))
    return choices.reshape(grid.grid_shape(*pixels.shape))


def transformations(codewords: NDArray[np.uint8]) -> tuple[NDArray[np.uint16], NDArray[np.uint16]]:
    """Return every choice as an index, and every choice as a mean."""
    sums, means = codewords.sum(axis=1, dtype=np.int16), np.arange(256, dtype=np.int16)
    closest = np.abs(sums - 16 * means[:, None]).argmin(axis=1)
    as_index = np.concatenate([np.arange(len(codewords)), closest])
    as_mean = np.concatenate([(sums + 8) // 16, means])
    return as_index.astype(np.uint16), as_mean.astype(np.uint16)


def _coder(form: int, codebook: Codebook) -> hybrid.HybridCoder:
    names = ("hybrid_index_lengths", "hybrid_mean_lengths") if form else ()
    codes = [huffman.HuffmanCode(codebook.arrays[name][form - 1]) for name in names]
    return hybrid.HybridCoder(*transformations(codebook.arrays["codewords"]), max(form - 1, 0), *codes)


SCHEME = Scheme(
    name="hybrid",
    options=OPTIONS,
    encode=encode,
    decode=decode,
    read_settings=read_settings,
    codebook_kind="vq",
)
