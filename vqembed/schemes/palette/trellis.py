"""Choosing pixels and exact's tokens together, and the price of a bit at which that meets an error."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..._core import palette as core
from ...bitstream.codebook import Codebook
from ...bitstream.exact_format import LEVELS
from ...bitstream.header import Alpha, Color, Header
from ...display.reduction import Rgba
from ..exact.draft import SEARCHES, Form
from ..exact.forms import draft_of
from .limits import Limits

# A price is the squared error that a bit is worth. Above the highest, only the limits decide.
_LOWEST_PRICE, _HIGHEST_PRICE = 4, 4096
_MOST_EXTRA_PASSES = 6


class Trellis:
    """Starts from a first guess within the limits, at the prices of the codes that exact gives that."""

    def __init__(self, first_guess: Form, header: Header, codebook: Codebook) -> None:
        """Of `header`, only the planes count."""
        height, width = first_guess.values.shape
        header = replace(header, width=width, height=height, settings=0)
        levels = first_guess.levels(header.color)
        draft = draft_of(header, first_guess, levels, codebook, SEARCHES[2])
        self._prices, (self._tokens,) = draft.prices_and_tokens()
        self._guess = first_guess
        self._coding = LEVELS[levels], header.color is not Color.GRAY, header.alpha is Alpha.CODED

    def choose(self, rgba: Rgba, limits: Limits, price: int) -> Rgba:
        """Return the colours with the least error plus `price` for each bit."""
        guess = self._guess
        values = core.choose_values(
            rgba, limits, guess.values, guess.palette, *self._coding, self._prices, self._tokens, price
        )
        return values if guess.is_direct else guess.palette[values]


class Trial(NamedTuple):
    price: int
    error: int
    rgba: Rgba


def best_trial(attempt: Callable[[int], Trial], allowed: int, price: int, passes: int) -> Trial | None:
    """Return the trial with the highest price within the `allowed` error. It goes on until one is."""
    price = min(max(price, _LOWEST_PRICE), _HIGHEST_PRICE)
    below: Trial | None = None
    above: Trial | None = None
    for done in range(1, passes + _MOST_EXTRA_PASSES + 1):
        trial = attempt(price)
        below, above = (trial, above) if trial.error <= allowed else (below, trial)
        if below and (done >= passes or 25 * below.error >= 24 * allowed or below.price == _HIGHEST_PRICE):
            break
        if below and above:
            width = above.price - below.price
            step = width * (allowed - allowed // 40 - below.error) // (above.error - below.error)
            price = below.price + min(max(step, 1), width - 1)
        else:  # The error goes about with the root of the price.
            scaled = price * allowed**2 // max(trial.error, 1) ** 2
            price = min(scaled + 1, 4 * price, _HIGHEST_PRICE) if below else scaled * 15 // 16
        if price in [each.price for each in (below, above) if each]:
            break
    return below
