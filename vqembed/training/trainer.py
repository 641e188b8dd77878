"""What a scheme's training gives to `train`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..bitstream.codebook import Codebook
from ..options import Option

# Called with the part of the work that is done, from 0 to 1.
Progress = Callable[[float], None]

SEED = Option("seed", int, "Seed of the training's random choices.", default=0, limits=(0, 2**32 - 1))


@dataclass(frozen=True)
class Trainer:
    options: tuple[Option, ...]
    # (list of pixel arrays, progress, **checked options) -> codebook
    train: Callable[..., Codebook]
