"""The pictures of a set, each with its name and options, as flags or a manifest give them."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..firmware.exporting import export
from ..readers.fitting import Fitting
from .encoding import Encoding
from .inputs import Input

# The keyword arguments of `firmware.export`, with their defaults.
EXPORT_DEFAULTS: dict[str, Any] = {
    name: parameter.default
    for name, parameter in inspect.signature(export).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY
}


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
    choices: Mapping[str, Any]  # A value for each of EXPORT_DEFAULTS.
    # The other files that the set depends on, and the folders in which a new file could change it.
    watched: Sequence[Path] = ()


def label_of(item: Input) -> str:
    return item.relative.with_suffix("").as_posix()
