import numpy as np
from numpy.typing import NDArray

from ..bitstream.tables.rules import Arrays

class IndexCoder:
    def __init__(
        self, method: int, size: int, counter_bits: int = 0, radius: int = 0, tables: Arrays | None = None
    ) -> None: ...
    def encode(self, indices: NDArray[np.uint16]) -> bytes: ...
    def decode(self, payload: bytes, rows: int, columns: int) -> NDArray[np.uint16]: ...
