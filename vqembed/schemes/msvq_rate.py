"""Rate control for `msvq`: from a quality or a target to the encoder's steps and prices.

One integer, the coarseness, sets them all. It is a logarithm: 1024 more doubles the step. Everything here
is integer arithmetic, so that a search takes the same path on every machine.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from ..container import Color

OCTAVE = 1024
COARSEST = 16 * OCTAVE  # At 0 a gray picture is lossless. Here no bit is worth its price.

# Steps are in 1/16 of a gray level. Past these limits only the price of a bit goes on changing.
_STEP_LIMITS = (2 * 16, 200 * 16)
_STEP_BY_QUALITY = {1: 180 * 16, 10: 90 * 16, 25: 46 * 16, 50: 26 * 16, 75: 16 * 16, 90: 8 * 16, 100: 36}

# Steps of alpha, luma, Co and Cg, in hundredths. For colour they make an error in any plane equally costly
# in R, G and B, where a 4:2:0 sample covers four pixels.
_PLANE_SCALES = {
    Color.GRAY: (70, 100, 0, 0),
    Color.CHROMA_420: (70, 100, 61, 50),
    Color.CHROMA_444: (70, 100, 122, 100),
}


def coarseness_for_quality(quality: int) -> int:
    (low, low_step), (high, high_step) = next(
        pair for pair in pairwise(_STEP_BY_QUALITY.items()) if quality <= pair[1][0]
    )
    return _log(low_step) + (_log(high_step) - _log(low_step)) * (quality - low) // (high - low)


def steps_and_prices(coarseness: int, color: Color) -> tuple[list[int], list[int]]:
    """Return each plane's step, and the squared error that the encoder trades for a quarter of a bit."""
    fine_steps = [_exp(coarseness) * scale // 100 for scale in _PLANE_SCALES[color]]
    lowest, highest = _STEP_LIMITS
    steps = [min(max(step // OCTAVE, lowest), highest) for step in fine_steps]
    # A bit is worth a tenth of the step's square. The two changes of unit cancel.
    prices = [max(1, step * step // (10 * OCTAVE * OCTAVE)) for step in fine_steps]
    return steps, prices


def subsampling_shows(error: int, samples: int, coarseness: int) -> bool:
    """Whether the squared error of 4:2:0 alone would be as large as that of the coding."""
    step = _exp(coarseness) // 16  # In 1/1024 of a gray level.
    return 10 * error * OCTAVE * OCTAVE > step * step * samples


def error_allowed(psnr: float, samples: int) -> int:
    """Return the largest sum of squared errors that still gives this PSNR."""
    return int(255 * 255 * samples / Decimal(10) ** (Decimal(psnr) / 10))


def psnr_rounded_down(error: int, samples: int) -> Decimal:
    return Decimal(int(1000 * (Decimal(255 * 255 * samples) / error).log10())) / 100


@dataclass(frozen=True)
class Trial:
    """One encoding of the picture, and how it measures against the target."""

    coarseness: int
    payload: bytes
    measure: int


def approach(limit: int, attempt: Callable[[int], Trial], start: int, rises: bool) -> Trial:
    """Return the trial that comes nearest to `limit` from below, or the lowest one if all are above.

    `rises` says whether the measure rises with the coarseness, as the error does, or falls, as the size does.
    """
    search = _Search(limit, attempt, rises)
    position: int | None = start if rises else COARSEST - start
    while position is not None and not search.within(percent=1):
        search.visit(position)
        position = search.next_position()

    # On a small picture the measure moves in jumps, and not always the same way. Look around the jump.
    if search.below and search.above:
        centre = search.below[0]
        for turn in range(2, 120):
            if search.within(percent=2):
                break
            distance = (turn // 2) * (2 + turn // 8)
            search.visit(min(max(centre + (distance if turn % 2 else -distance), 0), COARSEST))
    assert search.best is not None
    return search.best


class _Search:
    """A secant search on logarithms, along an axis on which the measure rises."""

    def __init__(self, limit: int, attempt: Callable[[int], Trial], rises: bool) -> None:
        self._limit = limit
        self._attempt = attempt
        self._rises = rises
        self._visits = 0
        self.best: Trial | None = None
        # The nearest position on each side of the limit, with the logarithm of its measure.
        self.below: tuple[int, int] | None = None
        self.above: tuple[int, int] | None = None

    def within(self, percent: int) -> bool:
        return self.best is not None and 0 <= 100 * (self._limit - self.best.measure) <= percent * self._limit

    def visit(self, position: int) -> None:
        trial = self._attempt(position if self._rises else COARSEST - position)
        self._visits += 1
        if trial.measure <= self._limit:
            self.below = position, _log(trial.measure)
        else:
            self.above = position, _log(trial.measure)
        self.best = min(self.best or trial, trial, key=self._miss)

    def next_position(self) -> int | None:
        """Return where to look next, or None if there is nowhere left."""
        aim = _log(self._limit) - 7  # Half a percent under the limit.
        if self.below and self.above:
            (low, low_log), (high, high_log) = self.below, self.above
            if high - low <= 1:
                return None
            guess = low + (high - low) * (aim - low_log) // max(1, high_log - low_log)
            # The margin makes the bracket shrink even where the guesses keep falling at one end.
            margin = max(1, (high - low) // (16 if self._visits < 5 else 3))
            return min(max(guess, low + margin), high - margin)

        # Both measures go roughly with the step. Where they level off, stride ever farther.
        position, logarithm = self.below or self.above or (0, 0)
        stride = max(abs(aim - logarithm), 4) << max(0, self._visits - 2)
        following = min(max(position + (stride if self.below else -stride), 0), COARSEST)
        return None if following == position else following

    def _miss(self, trial: Trial) -> tuple[bool, int, int]:
        return trial.measure > self._limit, abs(self._limit - trial.measure), len(trial.payload)


def _log(value: int) -> int:
    """Return 1024 times the binary logarithm, in straight lines between powers of two."""
    octaves = max(value, 1).bit_length() - 1
    return OCTAVE * (octaves - 1) + (max(value, 1) * OCTAVE >> octaves)


def _exp(logarithm: int) -> int:
    """Return 1024 times the value whose `_log` this is."""
    octaves, fraction = divmod(logarithm, OCTAVE)
    return (OCTAVE + fraction) << octaves
