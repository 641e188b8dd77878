from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Tables:
    def __init__(self, arrays: Mapping[str, NDArray[Any]]) -> None: ...

def decode_segment(
    tables: Tables,
    data: bytes,
    subsampled: bool,
    has_alpha: bool,
    out: NDArray[np.uint8],
    quarters: NDArray[np.uint8] | None = None,
) -> None: ...
