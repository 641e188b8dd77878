import numpy as np
from numpy.typing import NDArray

from .huffman import HuffmanCode

def mean_errors(means: NDArray[np.uint8]) -> NDArray[np.uint8]: ...

class MrvqCoder:
    def __init__(
        self,
        size: int,
        typed: bool,
        index_code: HuffmanCode | None = None,
        mean_code: HuffmanCode | None = None,
    ) -> None: ...
    def encode(self, means: NDArray[np.uint8], indices: NDArray[np.uint16]) -> bytes: ...
    def decode(
        self, payload: bytes, rows: int, columns: int
    ) -> tuple[NDArray[np.uint8], NDArray[np.uint16]]: ...

def paint(
    means: NDArray[np.uint8],
    indices: NDArray[np.uint16],
    codewords: NDArray[np.int16],
    height: int,
    width: int,
) -> NDArray[np.uint8]: ...
