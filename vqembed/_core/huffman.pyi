import numpy as np
from numpy.typing import NDArray

class HuffmanCode:
    def __init__(self, lengths: NDArray[np.uint8]) -> None: ...
