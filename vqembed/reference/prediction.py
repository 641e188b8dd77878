"""Linear prediction: Eq. 4 to 6 of Hu et al., and Eq. 5 of Chuang et al."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from .blocks import Position

Predictor = Callable[[int, int], int]


def from_left(left: int, upper: int) -> int:
    return left


def from_upper(left: int, upper: int) -> int:
    return upper


def from_average(left: int, upper: int) -> int:
    return (left + upper) // 2


def predict(predictor: Predictor, known: Mapping[Position, int], position: Position, count: int) -> int:
    """Predict a value below `count` from the values before it."""
    x, y = position
    if x == 0 and y == 0:
        return count // 2
    if y == 0:
        return known[x - 1, y]
    if x == 0:
        return known[x, y - 1]
    return predictor(known[x - 1, y], known[x, y - 1])
