"""The files that a manifest's names and patterns stand for."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from ..errors import VqeError
from ..files import natural_key
from ..readers import lvgl
from .globbing import folders_below, matching_files
from .inputs import Input, fixed_part, has_wildcard, is_picture_or_vqe, note_unused, walk, without_svg_sources
from .runner import Listener


class Finder:
    """Finds files from one folder, and remembers where it has looked."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._searched: dict[Path, bool] = {}  # Each folder, and whether those below it were searched too.
        self._accounted_for: set[Path] = set()

    @property
    def folders(self) -> list[Path]:
        """The folders in which a new file could match."""
        below = [
            each for folder, is_deep in self._searched.items() if is_deep for each in folders_below(folder)
        ]
        return sorted({*self._searched, *below}, key=Path.as_posix)

    def path_of(self, text: str) -> Path:
        return self._root / _with_slashes(text)

    def paths_of(self, patterns: Sequence[str]) -> list[Path]:
        """Return the files that names and patterns stand for, whatever they hold."""
        paths = []
        for pattern in patterns:
            path, text = self.path_of(pattern), _with_slashes(pattern)
            found = (
                [path] if path.is_file() else matching_files(text, self._root) if has_wildcard(text) else []
            )
            if not found:
                raise VqeError(f"there is no file {path}")
            if found != [path]:
                self._searched.setdefault(self._root / fixed_part(text), "**" in text)
            paths += found
        return list(dict.fromkeys(paths))

    def find(self, patterns: Sequence[str], excluded: Sequence[str]) -> list[Input]:
        """Return each file once: in the order of the patterns, and for one pattern in natural order."""
        found = {item.path: item for pattern in patterns for item in self._matches(pattern)}
        left_out = {item.path for pattern in excluded for item in self._matches(pattern, is_used=False)}
        self._accounted_for.update(path for path in (*found, *left_out) if path)
        if not found.keys() - left_out:
            raise VqeError("exclude leaves none of its files")
        return [item for path, item in found.items() if path not in left_out]

    def note_unused(self, listener: Listener) -> None:
        seen = set(self._accounted_for)
        for folder, is_deep in sorted(self._searched.items()):
            paths = walk(folder, _refuse) if is_deep else sorted(folder.iterdir(), key=Path.as_posix)
            unused = [path for path in paths if path not in seen and path.is_file() and path.name[0] != "."]
            note_unused(folder, unused, listener)
            seen.update(unused)

    def _matches(self, pattern: str, *, is_used: bool = True) -> list[Input]:
        path, text = self.path_of(pattern), _with_slashes(pattern)
        try:
            if path.is_file():
                return [Input(str(path), Path(path.name), path)]
            if path.is_dir():
                folder, is_deep, paths = path, True, list(walk(path, _refuse))
            elif has_wildcard(text):
                folder = self._root / fixed_part(text)
                is_deep = "**" in text or has_wildcard(str(Path(text).parent))
                paths = matching_files(text, self._root)
            else:
                raise VqeError(f"there is no file {path}")
        except OSError as error:
            _refuse(str(path), error)
        if is_used:
            paths = _pictures_among(paths, "" if path.is_dir() else path.suffix.lower())
            paths = without_svg_sources(paths) if path.is_dir() else paths
            self._searched[folder] = is_deep or self._searched.get(folder, False)
        if not paths:
            raise VqeError(f"no picture matches {path}")
        return [Input(str(each), each.relative_to(folder), each) for each in sorted(paths, key=natural_key)]


def _pictures_among(paths: Sequence[Path], suffix: str) -> list[Path]:
    """C sources and raw files count only for a pattern that asks for their `suffix`."""
    pictures = list(filter(is_picture_or_vqe, paths))
    if suffix in (".bin", ".raw") and not pictures:
        return list(paths)
    if suffix in (*lvgl.SOURCE_SUFFIXES, ".bin"):
        return list({*pictures, *filter(lvgl.holds_assets, paths)} or paths)
    return pictures


def _with_slashes(text: str) -> str:
    return text.replace("\\", "/")


def _refuse(folder: str, error: OSError) -> NoReturn:
    raise VqeError(f"cannot search {folder}: {error.strerror}") from error
