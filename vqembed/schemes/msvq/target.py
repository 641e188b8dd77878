"""The search for the setting at which `msvq` just meets a file size or an error. It uses integers only."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from .rate import COARSEST, Setting, log

_PROBED_UNITS = 4000  # The last resort may encode this many units in all.
_MOST_PROBES = 120


@dataclass(frozen=True)
class Trial:
    """One encoding of the picture, and how it measures against the target."""

    coarseness: int
    payload: bytes
    measure: int


def approach(limit: int, attempt: Callable[[Setting], Trial], start: int, rises: bool, units: int) -> Trial:
    """Return the trial that comes nearest to `limit` from below, or the lowest one if all are above.

    `rises` says whether the measure rises with the coarseness, as the error does, or falls, as the size does.
    """
    search = _Search(limit, attempt, rises)
    jump = search.close_in(start if rises else COARSEST - start)
    if jump is not None:
        first_units, first_position = search.bridge(jump, units)
        search.probe_around(jump, first_units, first_position, min(_PROBED_UNITS // units, _MOST_PROBES))
    assert search.best is not None
    return search.best


class _Search:
    """A search along positions, which are coarsenesses turned so that the measure rises with them."""

    def __init__(self, limit: int, attempt: Callable[[Setting], Trial], rises: bool) -> None:
        self._limit = limit
        self._attempt = attempt
        self._rises = rises
        self.best: Trial | None = None

    def close_in(self, position: int) -> int | None:
        """A secant search on logarithms. If the measure jumps over the limit, return the position before."""
        aim = log(self._limit) - 7  # Half a percent under the limit.
        below: tuple[int, int] | None = None  # A position, and the logarithm of its measure.
        above: tuple[int, int] | None = None
        visits = 0
        while True:
            measure = self._visit(position)
            visits += 1
            if self._within(percent=1):
                return None
            if measure <= self._limit:
                below = position, log(measure)
            else:
                above = position, log(measure)

            if below and above:
                width = above[0] - below[0]
                if width <= 4:
                    return below[0]
                guess = width * (aim - below[1]) // max(1, above[1] - below[1])
                # The margin makes the bracket shrink even where the guesses keep falling at one end.
                margin = max(1, width // (16 if visits < 5 else 3))
                position = below[0] + min(max(guess, margin), width - margin)
            elif position == (COARSEST if below else 0):
                return None
            else:
                # Both measures go roughly with the step. Where they level off, stride ever farther.
                stride = max(abs(aim - log(measure)), 4) << max(0, visits - 2)
                position = _bounded(position + (stride if below else -stride))

    def bridge(self, position: int, units: int) -> tuple[int, int]:
        """Keep the step, and give ever more units a price that takes the whole picture past the limit.

        Return how many may have it, and its position.
        """
        for distance in (16, 64, 256, 1024, 4096):
            farther = _bounded(position + distance)
            if self._within(percent=2) or self._visit(position, units, farther) > self._limit:
                break
        else:
            return 0, position
        few, many = 0, units
        while many - few > 1 and not self._within(percent=2):
            middle = (few + many) // 2
            if self._visit(position, middle, farther) > self._limit:
                many = middle
            else:
                few = middle
        return few, farther

    def probe_around(self, position: int, first_units: int, first_position: int, probes: int) -> None:
        """A picture of few units has few sizes, in no strict order. Try the settings nearby."""
        for turn in range(2, 2 + probes):
            if self._within(percent=2):
                return
            distance = (turn // 2) * (2 + turn // 8) * (1 if turn % 2 else -1)
            if turn // 2 % 2:
                self._visit(_bounded(position + distance))
            else:
                self._visit(position, first_units + turn // 4 % 2, _bounded(first_position + distance))

    def _visit(self, position: int, first_units: int = 0, first_position: int = 0) -> int:
        coarseness, first = (each if self._rises else COARSEST - each for each in (position, first_position))
        trial = self._attempt(Setting(coarseness, first_units, first))
        self.best = min(self.best or trial, trial, key=self._miss)
        return trial.measure

    def _miss(self, trial: Trial) -> tuple[bool, int, int]:
        return trial.measure > self._limit, abs(self._limit - trial.measure), len(trial.payload)

    def _within(self, percent: int) -> bool:
        return self.best is not None and 0 <= 100 * (self._limit - self.best.measure) <= percent * self._limit


def _bounded(position: int) -> int:
    return min(max(position, 0), COARSEST)
