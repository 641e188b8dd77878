import numpy as np
from numpy.typing import NDArray

from .huffman import HuffmanCode

class HybridCoder:
    def __init__(
        self,
        as_index: NDArray[np.uint16],
        as_mean: NDArray[np.uint16],
        predictor: int,
        index_code: HuffmanCode | None = None,
        mean_code: HuffmanCode | None = None,
    ) -> None: ...
    def symbols(self, choices: NDArray[np.uint16]) -> NDArray[np.uint16]: ...
    def encode(self, choices: NDArray[np.uint16]) -> bytes: ...
    def decode(self, payload: bytes, rows: int, columns: int) -> NDArray[np.uint16]: ...
