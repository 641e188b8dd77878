from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .msvq import Tables

PINNED_ALPHA: int
PINNED_COLOR: int
SMOOTH_ALPHA: int
SMOOTH_COLOR: int
FRINGE: int
PINNED_CHROMA: int

class Encoder:
    @property
    def example_count(self) -> int: ...
    def __init__(
        self,
        tables: Tables,
        width: int,
        channels: int,
        subsampled: bool,
        has_alpha: bool,
        steps: Sequence[int],
        prices: Sequence[int],
        limits: tuple[int, int],
        effort: int,
    ) -> None: ...
    def set_first_prices(self, prices: Sequence[int], limits: tuple[int, int], units: int) -> None: ...
    def observe(self, symbol_counts: NDArray[np.int64], examples: NDArray[np.int16]) -> None: ...
    def encode_row(
        self,
        pixels: NDArray[np.uint8],
        marks: NDArray[np.uint8] | None = None,
        quarters: NDArray[np.uint8] | None = None,
        weights: NDArray[np.uint16] | None = None,
    ) -> None: ...
    def finish(self) -> bytes: ...

def subsampling_error(rows: NDArray[np.uint8]) -> tuple[int, int]: ...
