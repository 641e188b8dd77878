"""Designing a codebook for a set of 4x4 blocks: an initial codebook, then k-means.

All of it is integer arithmetic, so the result is the same on every machine.
"""

from __future__ import annotations

from collections.abc import Callable

from ..bitstream.tables.vq import MAX_SIZE, MIN_SIZE
from ..options import Option
from . import initial, lbg
from .lbg import Vectors as Vectors

SIZE = Option("size", int, "Number of codewords.", default=256, limits=(MIN_SIZE, MAX_SIZE))
INIT = Option(
    "init", str, "Initial codebook.", default="split", choices=(*initial.SEEDED, "split", *initial.UNSEEDED)
)
DISTANCE = Option("distance", str, "Distance that k-means uses.", default="l2", choices=("l2", "l1"))


def design(
    vectors: Vectors,
    *,
    size: int,
    init: str,
    distance: str,
    seed: int,
    progress: Callable[[float], None] = lambda done: None,
) -> Vectors:
    """Return `size` codewords in order of their sums. They repeat only if fewer vectors differ."""
    l1 = distance == "l1"
    if init == "split":
        start = lbg.split(vectors, size, l1, lambda done: progress(done / 4))
        return lbg.refine(vectors, start, l1, lambda done: progress((1 + 3 * done) / 4)).codewords
    if init in initial.SEEDED:
        start = initial.SEEDED[init](vectors, size, seed)
    else:
        start = initial.UNSEEDED[init](vectors, size)
    return lbg.refine(vectors, start, l1, progress).codewords
