from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..bitstream.exact_format import Levels

class Tables:
    def __init__(self, arrays: Mapping[str, NDArray[Any]]) -> None: ...

class Decoder:
    def __init__(
        self,
        tables: Tables,
        data: bytes,
        all_levels: Sequence[Levels],
        is_direct: bool,
        has_color: bool,
        has_alpha: bool,
    ) -> None: ...
    @property
    def preamble_bytes(self) -> int: ...
    @property
    def index_bits(self) -> int: ...
    def continue_with(self, data: bytes) -> None: ...
    def finish(self) -> None: ...
    def read_segment(self, out: NDArray[np.uint8], memory: int, hole: int = -1) -> None: ...
