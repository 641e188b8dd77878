import numpy as np
from numpy.typing import NDArray

def decode_rows(tables: bytes, stream: bytes, pitch: int, height: int) -> NDArray[np.uint8]: ...
def choose_tokens(
    columns: NDArray[np.uint8],
    pitches: NDArray[np.int64],
    heights: NDArray[np.int64],
    code_of: NDArray[np.uint8],
    prices: NDArray[np.int32],
) -> tuple[NDArray[np.int16], NDArray[np.int64]]: ...
def write_streams(
    words: NDArray[np.uint16], lengths: NDArray[np.uint8], ends: NDArray[np.int64]
) -> list[bytes]: ...
def price_choices(
    items: NDArray[np.int64],
    others: NDArray[np.int64],
    symbols: NDArray[np.int64],
    counts: NDArray[np.int64],
    code_of: NDArray[np.uint8],
    prices_by_symbol: NDArray[np.int32],
    item_count: int,
) -> NDArray[np.int64]: ...
def fill_slots(
    counts: NDArray[np.int64], skip_prices: NDArray[np.int64], member_price: int
) -> tuple[NDArray[np.int64], NDArray[np.uint8]]: ...
