import numpy as np
from numpy.typing import NDArray

def diffuse(
    pixels: NDArray[np.uint8], colors: NDArray[np.uint8], alpha: NDArray[np.uint8] | None
) -> None: ...
