"""`mrvq`: each 4x4 block is its mean plus a residual codeword. The improved forms may leave that out."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core import blocks, huffman, mrvq, search
from ...bitstream.codebook import Codebook
from ...bitstream.header import Header
from ...errors import VqeError
from ...options import Option
from ...pixels import Pixels
from ..scheme import Scheme
from . import grid

# In the order of their numbers in the format.
FORMS = ("plain", "improved-raw", "improved")
DEFAULT_THRESHOLD = 300

OPTIONS = (
    Option("form", str, "The default is improved if a threshold is given, and else plain.", choices=FORMS),
    Option(
        "threshold",
        int,
        "A block keeps only its mean unless a residual lowers its squared error by more than this. "
        f"The default for the improved forms is {DEFAULT_THRESHOLD}.",
        limits=(0, 16 * 255**2),
    ),
)


def settle_options(form: str | None, threshold: int | None) -> tuple[str, int]:
    """Return the form, and the threshold that an improved form uses."""
    if threshold is None:
        return form or "plain", DEFAULT_THRESHOLD
    if form == "plain":
        raise VqeError("plain mrvq has no option 'threshold': it belongs to the improved forms")
    return form or "improved", threshold


def encode(pixels: Pixels, codebook: Codebook, **options: Any) -> tuple[Header, bytes]:
    form, threshold = settle_options(**options)
    codewords = codebook.arrays["codewords"]
    means, indices, gains = analyse(pixels, codewords)
    if form != "plain":
        indices[gains <= threshold] = len(codewords)
    header = grid.header_for("mrvq", pixels, codebook.id, FORMS.index(form))
    return header, _coder(form, codebook).encode(means, indices)


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    coder = _coder(FORMS[header.settings], codebook)
    means, indices = coder.decode(payload, *grid.checked_grid_shape(header, payload))
    return mrvq.paint(means, indices, codebook.arrays["codewords"], header.height, header.width)


def read_settings(header: Header) -> dict[str, Any]:
    if header.settings >= len(FORMS):
        grid.refuse_settings(header)
    return {"form": FORMS[header.settings]}


def analyse(
    pixels: Pixels, codewords: NDArray[np.int16]
) -> tuple[NDArray[np.uint8], grid.IndexMap, NDArray[np.int32]]:
    """Return each block's mean, its nearest residual, and how much that lowers its squared error."""
    shape = grid.grid_shape(*pixels.shape)
    residuals = blocks.cut(pixels)
    means, mean_errors = blocks.remove_means(residuals)
    indices, codeword_errors = search.Search(codewords).nearest(residuals)
    return means.reshape(shape), indices.reshape(shape), (mean_errors - codeword_errors).reshape(shape)


def _coder(form: str, codebook: Codebook) -> mrvq.MrvqCoder:
    names = ("index_lengths", "mean_lengths") if form == "improved" else ()
    codes = [huffman.HuffmanCode(codebook.arrays[name]) for name in names]
    return mrvq.MrvqCoder(len(codebook.arrays["codewords"]), form != "plain", *codes)


SCHEME = Scheme(
    name="mrvq",
    options=OPTIONS,
    encode=encode,
    decode=decode,
    read_settings=read_settings,
    codebook_kind="mrvq",
)
