import numpy as np
from numpy.typing import NDArray

EDGE_CELL: int

def survey(
    pixels: NDArray[np.uint8], first: int, stop: int
) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]: ...
def describe_cells(pixels: NDArray[np.uint8]) -> NDArray[np.int32]: ...
