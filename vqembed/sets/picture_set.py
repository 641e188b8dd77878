"""The pictures of a set, each with its name and options, as flags or a manifest give them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import TypeVar

from ..errors import VqeError
from ..firmware.options import ExportOptions
from ..readers.fitting import Fitting
from .encoding import Encoding
from .font_set import FontEntry
from .inputs import Input

_Item = TypeVar("_Item")


@dataclass(frozen=True, eq=False)
class Entry:
    label: str  # Its C name is made from this.
    input: Input
    fitting: Fitting
    encoding: Encoding
    is_left: bool = False  # It stays uncompressed, in LVGL's own format.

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
    fonts: Sequence[FontEntry] = ()

    def leaving(self, patterns: Sequence[str]) -> PictureSet:
        """Mark the pictures that are to stay uncompressed."""
        names = {entry: (entry.label, *(file.name for file in entry.input.files)) for entry in self.entries}
        left = matched_by(patterns, names)
        return replace(
            self, entries=[replace(each, is_left=each.is_left or each in left) for each in self.entries]
        )


def label_of(item: Input) -> str:
    return item.relative.with_suffix("").as_posix()


def matches(pattern: str, names: Iterable[str]) -> bool:
    """Whether a shell's pattern fits one of the names, or the end of one that is a path."""
    text = PurePosixPath(pattern.replace("\\", "/")).as_posix()
    paths = [PurePosixPath(name.replace("\\", "/")) for name in names]
    endings = [path.as_posix() for each in paths for path in (each, *each.parents[:-1])]
    return any(fnmatchcase(each, text) or fnmatchcase(each, f"*/{text}") for each in endings)


def matched_by(patterns: Sequence[str], names: Mapping[_Item, Sequence[str]]) -> set[_Item]:
    """Return the items that any pattern fits. A pattern that fits none is a mistake."""
    found: set[_Item] = set()
    for pattern in patterns:
        if not (own := {item for item in names if matches(pattern, names[item])}):
            raise VqeError(f"there is nothing to leave that is called {pattern}")
        found |= own
    return found
