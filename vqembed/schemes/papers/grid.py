"""What the schemes of 4x4 blocks share."""

from __future__ import annotations

from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from ..._core import search
from ...bitstream.header import Header, check_payload_holds
from ...errors import VqeError
from ...pixels import Pixels

IndexMap = NDArray[np.uint16]


def grid_shape(height: int, width: int) -> tuple[int, int]:
    """Return the rows and columns of blocks."""
    return (height + 3) // 4, (width + 3) // 4


def checked_grid_shape(header: Header, stream: bytes) -> tuple[int, int]:
    """Return the rows and columns of blocks, if the stream has a bit for each."""
    rows, columns = grid_shape(header.height, header.width)
    check_payload_holds(stream, rows * columns)
    return rows, columns


def nearest_indices(pixels: Pixels, codewords: search.Search) -> IndexMap:
    return codewords.nearest_to_blocks(np.ascontiguousarray(pixels))


def header_for(scheme: str, pixels: Pixels, tables_id: int, settings: int) -> Header:
    return Header(scheme, pixels.shape[1], pixels.shape[0], tables_id, settings)


def refuse_settings(header: Header) -> NoReturn:
    raise VqeError(f"unknown settings 0x{header.settings:04x} for scheme {header.scheme}")
