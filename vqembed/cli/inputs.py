"""From a command's arguments to the files that it reads."""

from __future__ import annotations

import glob
import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import click

from .. import container, files, images
from ..errors import VqeError
from ..fitting import Fitting
from ..images import is_picture as is_picture
from ..pixels import Pixels, drop_unused_color
from .reporter import Reporter

STANDARD_STREAM = "-"

# The largest picture, at 8 bytes a pixel. A pipe or device that gives more may never end.
_MAX_PIPED_BYTES = 8 * images.MAX_PIXELS


@dataclass(frozen=True)
class Input:
    name: str  # For messages.
    relative: Path  # The file's name, or its path below the folder that was asked for.
    path: Path | None = None  # None for standard input.
    piped: bytes | None = field(default=None, repr=False)  # A pipe can be read only once, so this keeps it.

    def read_bytes(self) -> bytes:
        return files.read_bytes(self.name) if self.piped is None else self.piped

    def is_vqe(self) -> bool:
        return is_vqe(Path(self.name)) if self.piped is None else container.has_magic(self.piped)

    def read_picture(self, fitting: Fitting, reporter: Reporter) -> Pixels:
        """Return the fitted pixels. A gray picture that was saved as RGB comes back as gray."""
        source = self.name if self.piped is None else io.BytesIO(self.piped)
        pixels = images.load(source, fitting, lambda text: reporter.notice(f"{self.name}: {text}"))
        return drop_unused_color(pixels)


def is_vqe(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return path.suffix.lower() == ".vqe" or container.has_magic(file.read(4))
    except OSError:
        return path.suffix.lower() == ".vqe"


def is_picture_or_vqe(path: Path) -> bool:
    return is_picture(path) or is_vqe(path)


def expand(arguments: Sequence[str], wanted: Callable[[Path], bool], reporter: Reporter) -> list[Input]:
    """Return the files that the arguments name, each once. `wanted` picks among the files of a folder.

    An argument that gives no file is reported as a failure. If none gives any, the command ends.
    """
    found: dict[str, Input] = {}
    for argument in dict.fromkeys(arguments):
        try:
            for item in _expand_one(argument, wanted, reporter):
                found.setdefault(os.path.abspath(item.name), item)  # noqa: PTH100 (links keep their own names)
        except (VqeError, OSError) as error:
            reporter.failure(argument, error)
    if not found:
        reporter.stop_if_failed()
    return list(found.values())


def names_one_file(arguments: Sequence[str]) -> bool:
    """Whether the arguments are one plain file, and not a batch that may happen to hold just one."""
    return len(arguments) == 1 and not _is_folder(arguments[0]) and not _is_pattern(arguments[0])


def _expand_one(argument: str, wanted: Callable[[Path], bool], reporter: Reporter) -> list[Input]:
    if argument == STANDARD_STREAM:
        if sys.stdin.isatty():
            raise click.UsageError("'-' reads standard input, which is a terminal: pipe a file into it")
        return [Input("standard input", Path("stdin"), piped=_read_pipe(sys.stdin.buffer))]
    if _is_pattern(argument):
        matches = [Path(match) for match in sorted(glob.glob(argument, recursive=True))]  # noqa: PTH207
        root = _fixed_part(argument)
        inputs = [Input(str(path), path.relative_to(root), path) for path in matches if path.is_file()]
        if not inputs:
            raise VqeError("no file matches this pattern")
        return inputs
    path = Path(argument)
    if _is_folder(argument):
        inputs = [
            Input(str(file), file.relative_to(path), file) for file in filter(wanted, _walk(path, reporter))
        ]
        if not inputs:
            raise VqeError("this folder holds no file that the command can use")
        return inputs
    if not argument:
        raise VqeError("an empty argument names no file")
    if path.is_file():
        return [Input(argument, Path(path.name), path)]
    try:
        with path.open("rb") as pipe:
            return [Input(argument, Path(path.name), path, _read_pipe(pipe))]
    except OSError as error:
        raise VqeError(f"cannot read {argument}: {error.strerror}") from error


def _read_pipe(pipe: IO[bytes]) -> bytes:
    content = io.BytesIO()
    while piece := pipe.read(io.DEFAULT_BUFFER_SIZE):
        content.write(piece)
        if content.tell() > _MAX_PIPED_BYTES:
            raise VqeError(f"a pipe may give at most {_MAX_PIPED_BYTES:,} bytes")
    return content.getvalue()


def _is_folder(argument: str) -> bool:
    return os.path.isdir(argument)  # noqa: PTH112 (Path takes "" for the current folder)


def _is_pattern(argument: str) -> bool:
    return _has_wildcard(argument) and not os.path.lexists(argument)


def _has_wildcard(text: str) -> bool:
    return any(letter in text for letter in "*?[")


def _fixed_part(pattern: str) -> Path:
    return next(folder for folder in Path(pattern).parents if not _has_wildcard(str(folder)))


def _walk(folder: Path, reporter: Reporter) -> Iterator[Path]:
    """Yield the files below a folder in sorted order, without hidden ones and linked folders."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink():
            try:
                yield from _walk(path, reporter)
            except OSError as error:
                reporter.failure(str(path), error)
