"""The pictures of a set, each with its name and options, as flags or a manifest give them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..firmware.options import ExportOptions
from ..readers.fitting import Fitting
from .encoding import Encoding
from .inputs import Input


@dataclass(frozen=True)
class Entry:
    label: str  # Its C name is made from this.
    input: Input
    fitting: Fitting
    encoding: Encoding

    @property
    def name(self) -> str:
        return self.input.name


@dataclass(frozen=True)
class PictureSet:
    entries: Sequence[Entry]
    budget: int | None
    options: ExportOptions
    # The other files that the set depends on, and the folders in which a new file could change it.
    watched: Sequence[Path] = ()


def label_of(item: Input) -> str:
    return item.relative.with_suffix("").as_posix()
