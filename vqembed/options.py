"""Declared options. One declaration serves the keyword argument, its check and the command's flag."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import VqeError


@dataclass(frozen=True)
class Option:
    name: str
    type: type[int] | type[float] | type[str] | type[bool]
    help: str
    default: Any = None
    choices: tuple[str, ...] = ()  # For str.
    limits: tuple[float, float] | None = None  # For int and float, both included.
    parse: Callable[[object], Any] | None = None  # In place of these checks. It must accept its own results.

    def check(self, value: object) -> Any:
        """Return `value` as this option's type, or refuse it."""
        if self.parse is not None:
            return self.parse(value)
        if self.type is str:
            if not isinstance(value, str) or value not in self.choices:
                raise VqeError(
                    f"{self.name} must be one of {', '.join(map(repr, self.choices))}, not {value!r}"
                )
            return value
        if self.type is bool:
            if not isinstance(value, bool | np.bool_):
                raise VqeError(f"{self.name} must be true or false, not {value!r}")
            return bool(value)
        wanted, described = (
            (numbers.Integral, "an integer") if self.type is int else (numbers.Real, "a number")
        )
        if isinstance(value, bool) or not isinstance(value, wanted):
            raise VqeError(f"{self.name} must be {described}, not {value!r}")
        number: Any = value
        if self.limits and not self.limits[0] <= number <= self.limits[1]:
            raise VqeError(f"{self.name} must be from {self.limits[0]} to {self.limits[1]}, not {value}")
        return self.type(number)


def resolve(declared: Sequence[Option], given: Mapping[str, object], owner: str) -> dict[str, Any]:
    """Check the given options and fill in the defaults. None counts as not given."""
    names = [option.name for option in declared]
    for name, value in given.items():
        if name not in names and value is not None:
            raise VqeError(f"{owner} has no option {name!r}; its options are {', '.join(names)}")
    return {
        option.name: option.default if given.get(option.name) is None else option.check(given[option.name])
        for option in declared
    }


def parse_byte_count(text: str, name: str = "it") -> int:
    """Read 8000, 200k or 1.5M. As in linker scripts, k is 1024."""
    match = re.fullmatch(r"(\d{1,15})b?|(\d{1,12}(?:\.\d+)?) ?([km])(?:i?b)?", text.lower())
    if not match:
        raise VqeError(f"{name} must be a number of bytes such as 8000, 200k or 1.5M, not {text!r}")
    return int(match[1] or float(match[2]) * {"k": 1 << 10, "m": 1 << 20}[match[3]])
