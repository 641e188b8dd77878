"""The tables of `exact`: a pool of Huffman codes, and which of them each context takes by default."""

from __future__ import annotations

from .. import exact_format as layout
from .rules import Arrays, require, require_arrays, require_code


def check(arrays: Arrays) -> None:
    require_arrays(
        arrays,
        {
            "codes": ("uint8", (layout.CODES, layout.SYMBOLS)),
            "defaults": ("uint8", (len(layout.DEFAULT_SETS), layout.CONTEXTS)),
        },
    )
    codes, defaults = arrays["codes"], arrays["defaults"]
    for lengths in codes:
        require(lengths.any() and (lengths != 8).any(), "a code needs words, and not 256 of one length")
        require_code("codes", lengths[lengths > 0], layout.MAX_CODE_LENGTH)
    require(
        codes[0, : layout.GENERAL_SYMBOLS].all(),
        f"the first code must have a word for each symbol below {layout.GENERAL_SYMBOLS}",
    )
    require(
        defaults.max() <= layout.NO_CODE and defaults[:, : layout.TOKEN_CONTEXTS].max() < layout.NO_CODE,
        "defaults names a code that is not there",
    )
