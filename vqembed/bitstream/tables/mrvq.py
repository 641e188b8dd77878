"""The residual codebook of `mrvq`."""

from __future__ import annotations

import numpy as np

from .rules import Arrays, require, require_arrays, require_code
from .vq import checked_size


def check(arrays: Arrays) -> None:
    size = checked_size(arrays)
    require_arrays(
        arrays,
        {
            "codewords": ("int16", (size, 16)),
            "index_lengths": ("uint8", (size,)),
            "mean_lengths": ("uint8", (256,)),
        },
    )
    codewords = arrays["codewords"].astype(np.int32)
    low, high = codewords.min(axis=1), codewords.max(axis=1)
    require(
        ((low <= 0) & (high >= 0) & (high - low <= 255)).all(),
        "the values of a residual must lie around 0, at most 255 apart",
    )
    require_code("index_lengths", arrays["index_lengths"])
    require_code("mean_lengths", arrays["mean_lengths"])
