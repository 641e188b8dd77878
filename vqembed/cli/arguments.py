"""From a command's arguments to the files that it reads."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

import click

from ..errors import VqeError
from ..readers import images, lvgl
from ..sets.globbing import matching_files
from ..sets.inputs import (
    Input,
    fixed_part,
    has_wildcard,
    is_svg,
    is_vqe,
    is_vqe_or_vqf,
    note_unused,
    walk,
    without_svg_sources,
)
from .reporter import Reporter

STANDARD_STREAM = "-"

# The largest picture, at 8 bytes a pixel. A pipe or device that gives more may never end.
_MAX_PIPED_BYTES = 8 * images.MAX_PIXELS


def expand(arguments: Sequence[str], wanted: Callable[[Path], bool], reporter: Reporter) -> list[Input]:
    """Return the files that the arguments name, each once. `wanted` picks among the files of a folder.

    An argument that gives no file is reported as a failure. If none gives any, the command ends.
    """
    found: list[Input] = []
    drawings: list[Input] = []
    for argument in dict.fromkeys(arguments):
        try:
            for item in _expand_one(argument, wanted, reporter):
                # Folders once gave no SVG files, and programs count on the others' places in an export.
                is_late = _is_folder(argument) and is_svg(Path(item.name))
                (drawings if is_late else found).append(item)
        except (VqeError, OSError) as error:
            reporter.failure(argument, error)
    once: dict[str, Input] = {}
    for item in found + drawings:
        once.setdefault(os.path.abspath(item.name), item)  # noqa: PTH100 (links keep their own names)
    if not once:
        reporter.stop_if_failed()
    return list(once.values())


def names_one_file(arguments: Sequence[str]) -> bool:
    """Whether the arguments are one plain file, and not a batch that may happen to hold just one."""
    return len(arguments) == 1 and not _is_folder(arguments[0]) and not _is_pattern(arguments[0])


def _expand_one(argument: str, wanted: Callable[[Path], bool], reporter: Reporter) -> list[Input]:
    if argument == STANDARD_STREAM:
        if sys.stdin.isatty():
            raise click.UsageError("'-' reads standard input, which is a terminal: pipe a file into it")
        return [Input("standard input", Path("stdin"), piped=_read_pipe(sys.stdin.buffer))]
    if _is_pattern(argument):
        root = fixed_part(argument)
        inputs = [Input(str(path), path.relative_to(root), path) for path in matching_files(argument)]
        if not inputs:
            raise VqeError("no file matches this pattern")
        return inputs
    path = Path(argument)
    if _is_folder(argument):
        return _in_folder(path, wanted, reporter)
    if not argument:
        raise VqeError("an empty argument names no file")
    if path.is_file():
        return [Input(argument, Path(path.name), path)]
    try:
        with path.open("rb") as pipe:
            return [Input(argument, Path(path.name), path, _read_pipe(pipe))]
    except OSError as error:
        raise VqeError(f"cannot read {argument}: {error.strerror}") from error


def _in_folder(folder: Path, wanted: Callable[[Path], bool], reporter: Reporter) -> list[Input]:
    present = list(walk(folder, reporter.failure))
    used = without_svg_sources(list(filter(wanted, present)))
    wants_sources = wanted not in (is_vqe, is_vqe_or_vqf)
    if wants_sources:
        note_unused(folder, sorted(set(present) - set(used), key=Path.as_posix), reporter)
    if not used:
        has_sources = wants_sources and any(map(lvgl.holds_assets, present))
        advice = ": name LVGL's sources one by one, or use `vqembed migrate`" if has_sources else ""
        raise VqeError(f"this folder holds no file that the command can use{advice}")
    return [Input(str(file), file.relative_to(folder), file) for file in used]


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
    return has_wildcard(argument) and not os.path.lexists(argument)
