"""How close two pictures are: PSNR and SSIM."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .errors import VqeError
from .pixels import Pixels
from .readers.images import ImageSource, read_image

_PEAK = 255
_SQUARE_SIDE = 8
_C1 = (0.01 * _PEAK) ** 2
_C2 = (0.03 * _PEAK) ** 2

# Both measures work on strips of about this many samples, so their memory does not grow with the picture.
_STRIP_SAMPLES = 1 << 17


def psnr(a: ImageSource, b: ImageSource) -> float:
    """Return the peak signal-to-noise ratio in dB over all channels. Equal pictures give infinity."""
    first, second = _same_shape(a, b)
    squared_error = 0
    for rows in _strips(first, overlap=0):
        difference = first[rows].astype(np.int32) - second[rows]
        squared_error += int(np.square(difference).sum(dtype=np.int64))
    return 10 * math.log10(_PEAK**2 * first.size / squared_error) if squared_error else math.inf


def ssim(a: ImageSource, b: ImageSource) -> float:
    """Return the mean structural similarity over every square of 8×8 pixels, in every channel.

    Along a side shorter than 8 pixels, the square is as long as that side.
    """
    first, second = _same_shape(a, b)
    square = (min(_SQUARE_SIDE, first.shape[0]), min(_SQUARE_SIDE, first.shape[1]))
    total, count = 0.0, 0
    for rows in _strips(first, overlap=square[0] - 1):
        similarities = _similarities(first[rows].astype(np.int32), second[rows].astype(np.int32), square)
        total += float(similarities.sum())
        count += similarities.size
    return total / count


def _same_shape(a: ImageSource, b: ImageSource) -> tuple[Pixels, Pixels]:
    first, second = read_image(a), read_image(b)
    if first.shape != second.shape:
        raise VqeError(f"cannot compare pictures of shapes {first.shape} and {second.shape}")
    if first.size == 0:
        raise VqeError("cannot compare pictures that have no pixels")
    return first, second


def _strips(pixels: Pixels, overlap: int) -> Iterator[slice]:
    step = max(_SQUARE_SIDE, _STRIP_SAMPLES // pixels[0].size)
    for top in range(0, len(pixels) - overlap, step):
        yield slice(top, top + step + overlap)


def _similarities(x: NDArray[np.int32], y: NDArray[np.int32], square: tuple[int, int]) -> NDArray[np.float64]:
    mean_x, mean_y = _square_means(x, square), _square_means(y, square)
    squared_means = mean_x * mean_x + mean_y * mean_y
    variances = _square_means(x * x + y * y, square) - squared_means
    covariance = _square_means(x * y, square) - mean_x * mean_y
    return (2 * mean_x * mean_y + _C1) * (2 * covariance + _C2) / ((squared_means + _C1) * (variances + _C2))


def _square_means(values: NDArray[np.int32], square: tuple[int, int]) -> NDArray[np.float64]:
    height, width = square
    rows, columns = values.shape[0] - height + 1, values.shape[1] - width + 1
    down = functools.reduce(np.add, (values[top : top + rows] for top in range(height)))
    sums = functools.reduce(np.add, (down[:, left : left + columns] for left in range(width)))
    return np.asarray(sums / (height * width), np.float64)
