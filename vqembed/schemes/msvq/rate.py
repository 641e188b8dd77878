"""Rate control for `msvq`: from a quality to the encoder's steps and prices.

One integer, the coarseness, sets them all. It is a logarithm: 1024 more doubles the step. Everything here
is integer arithmetic, so that it is the same on every machine.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...bitstream.header import Color

OCTAVE = 1024
COARSEST = 16 * OCTAVE  # At 0 a gray picture is lossless. Here no bit is worth its price.
WHOLE_STEP = 256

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


@dataclass(frozen=True)
class Setting:
    """How coarsely to code a picture. Its first units may take the prices of another coarseness."""

    coarseness: int
    first_units: int = 0
    first_coarseness: int = 0


def coarseness_for_quality(quality: int) -> int:
    (low, low_step), (high, high_step) = next(
        pair for pair in pairwise(_STEP_BY_QUALITY.items()) if quality <= pair[1][0]
    )
    return log(low_step) + (log(high_step) - log(low_step)) * (quality - low) // (high - low)


def step_for_quality(quality: int) -> int:
    return _exp(coarseness_for_quality(quality)) // OCTAVE


def steps(coarseness: int, color: Color, shares: Sequence[int] = (WHOLE_STEP,) * 4) -> list[int]:
    """Return each plane's step, or the given share of it."""
    lowest, highest = _STEP_LIMITS
    return [
        min(max(step * share // (WHOLE_STEP * OCTAVE), lowest), highest)
        for step, share in zip(_fine_steps(coarseness, color), shares, strict=True)
    ]


def prices(coarseness: int, color: Color) -> list[int]:
    """Return for each plane the squared error that the encoder trades for a quarter of a bit."""
    # A bit is worth a tenth of the step's square. The two changes of unit cancel.
    return [max(1, step * step // (10 * OCTAVE * OCTAVE)) for step in _fine_steps(coarseness, color)]


def gradient_limits(coarseness: int) -> tuple[int, int]:
    """Return the largest error and jump in a gradient. Below quality 75 they grow with the step."""
    usual_step = _STEP_BY_QUALITY[75]
    step = max(_exp(coarseness) // OCTAVE, usual_step)
    return 5 * step // usual_step, 3 * step // usual_step


def _fine_steps(coarseness: int, color: Color) -> list[int]:
    return [_exp(coarseness) * scale // 100 for scale in _PLANE_SCALES[color]]


def subsampling_shows(error: int, samples: int, coarseness: int) -> bool:
    """Whether the squared error of 4:2:0 alone would be as large as that of the coding."""
    step = _exp(coarseness) // 16  # In 1/1024 of a gray level.
    return 10 * error * OCTAVE * OCTAVE > step * step * samples


def log(value: int) -> int:
    """Return 1024 times the binary logarithm, in straight lines between powers of two."""
    octaves = max(value, 1).bit_length() - 1
    return OCTAVE * (octaves - 1) + (max(value, 1) * OCTAVE >> octaves)


def _exp(logarithm: int) -> int:
    """Return 1024 times the value whose `log` this is."""
    octaves, fraction = divmod(logarithm, OCTAVE)
    return (OCTAVE + fraction) << octaves
