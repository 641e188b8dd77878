"""Training for `mrvq`: the residual codewords, then the Huffman codes of the improved form."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import blocks, mrvq
from ..bitstream.codebook import Codebook
from ..pixels import Pixels
from ..schemes.papers.mrvq import analyse
from . import vq
from .trainer import Progress, Trainer

# The threshold decides which residuals occur, so the index code is fitted to the paper's whole range.
_THRESHOLDS = range(0, 301, 50)


def train(pictures: list[Pixels], progress: Progress, **options: Any) -> Codebook:
    grays = vq.gray_pictures(pictures)
    residuals = vq.all_blocks(grays)
    blocks.remove_means(residuals)
    codebook = with_tables(vq.design(residuals, progress, options), grays, _THRESHOLDS)
    progress(1)
    return codebook


def with_tables(codewords: NDArray[np.int16], grays: list[Pixels], thresholds: Sequence[int]) -> Codebook:
    """Return the codebook of these residuals, with codes fitted to the pictures at these thresholds."""
    index_counts, error_counts = np.zeros(len(codewords), np.int64), np.zeros(256, np.int64)
    for gray in grays:
        means, indices, gains = analyse(gray, codewords)
        np.add.at(error_counts, mrvq.mean_errors(means), 1)
        for threshold in thresholds:
            np.add.at(index_counts, indices[gains > threshold], 1)

    arrays: dict[str, NDArray[Any]] = {
        "codewords": codewords,
        "index_lengths": vq.fitted_code(index_counts),
        "mean_lengths": vq.fitted_code(error_counts),
    }
    return Codebook("mrvq", arrays)


TRAINER = Trainer(vq.OPTIONS, train)
