"""Patterns as a shell expands them, except that `**` does not follow links in a circle."""

from __future__ import annotations

import glob
import os
from collections import deque
from collections.abc import Iterator
from pathlib import Path


class _Circle(Exception):
    """A link leads back to a folder in which it lies."""


def matching_files(pattern: str, root: Path = Path()) -> list[Path]:
    """Return the files in the order of their paths with forward slashes, the same on every system."""
    found = {path.as_posix(): path for path in _matches(Path(pattern).parts, root) if path.is_file()}
    return [path for _, path in sorted(found.items())]


def folders_below(top: Path) -> list[Path]:
    """Return a folder and the visible ones below it. If links form a circle, each comes only once."""
    try:
        return list(_by_every_way(top, frozenset()))
    except _Circle:
        return list(_each_once(top))


def _matches(parts: tuple[str, ...], root: Path) -> Iterator[Path]:
    place = parts.index("**") if "**" in parts else len(parts)
    starts = glob.glob(str(Path(*parts[:place])), root_dir=root)  # noqa: PTH207 (it skips hidden files)
    for start in (root / each for each in starts):
        if place == len(parts):
            yield start
        elif start.is_dir():
            for folder in folders_below(start):
                yield from _matches(parts[place + 1 :] or ("*",), folder)


def _by_every_way(folder: Path, above: frozenset[Path]) -> Iterator[Path]:
    real = folder.resolve()
    if any(each.is_relative_to(real) for each in above):
        raise _Circle
    yield folder
    for child in _subfolders(folder):
        yield from _by_every_way(child, above | {real})


def _each_once(top: Path) -> Iterator[Path]:
    """Links come last, so that a folder keeps its own name."""
    waiting, seen = deque([top]), set(top.resolve().parents)
    while waiting:
        folder = waiting.popleft()
        if (real := folder.resolve()) not in seen:
            seen.add(real)
            yield folder
            for child in _subfolders(folder):
                is_link = child.resolve() != real / child.name
                (waiting.append if is_link else waiting.appendleft)(child)


def _subfolders(folder: Path) -> list[Path]:
    try:
        names = sorted(child.name for child in folder.iterdir())
    except OSError:  # A shell passes over it too.
        return []
    # Unlike Path.is_dir, this raises no error for a link that may not be followed.
    return [folder / name for name in names if name[0] != "." and os.path.isdir(folder / name)]  # noqa: PTH112
