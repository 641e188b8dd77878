import numpy as np
from numpy.typing import NDArray

from ..bitstream.exact_format import Levels

_Bytes = NDArray[np.uint8]
_Values = NDArray[np.uint32]

def surroundings(rgba: _Values) -> tuple[_Bytes, _Bytes]: ...
def flat_corners(rgba: _Values, side: int) -> NDArray[np.bool_]: ...
def shown_error(wanted: _Values, got: _Values, shades: _Bytes) -> int: ...

class Clusters:
    def __init__(self, colors: _Values, lattice: _Bytes) -> None: ...
    def add(self, rgba: _Values, limits: _Bytes, numbers: _Values) -> None: ...
    def merged(self, most: int, price: int, error: int) -> tuple[_Values, int] | None: ...

def choose_values(
    rgba: _Values,
    limits: _Bytes,
    first_guess: _Values,
    palette: _Values,
    levels: Levels,
    has_color: bool,
    has_alpha: bool,
    prices: _Bytes,
    tokens: bytearray,
    price: int,
) -> _Values: ...
