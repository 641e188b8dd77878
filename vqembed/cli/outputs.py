"""Where a command's results go. No output replaces an input, and no two inputs share one."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from .. import files
from ..errors import VqeError
from ..readers import images
from ..sets.inputs import Input
from .arguments import STANDARD_STREAM
from .reporter import Reporter

_STANDARD_OUTPUT = (STANDARD_STREAM, "/dev/stdout")
_ALSO_READ = "vqembed.also_read"


def plan(
    inputs: Sequence[Input], output: str | None, suffix: str, reporter: Reporter, *, one_file: bool
) -> dict[Input, str]:
    """Return each input's output. `output` is a file, a folder, '-', or None for beside the input."""
    if output is None:
        targets = {item: _beside(item, suffix) for item in inputs}
    elif output in _STANDARD_OUTPUT:
        if len(inputs) > 1:
            raise click.UsageError(f"standard output takes one file, and there are {len(inputs)} inputs")
        targets = {inputs[0]: output}
    elif names_folder(output):
        targets = _in_folder(inputs, output, suffix)
    elif one_file or (len(inputs) == 1 and Path(output).suffix.lower() == suffix):
        targets = {inputs[0]: output}
    elif Path(output).exists() or Path(output).suffix.lower() in (suffix, *images.SUFFIXES):
        raise click.UsageError(f"several inputs need a folder for their output, and {output} names a file")
    else:
        targets = _in_folder(inputs, output, suffix)

    _refuse_shared(targets)
    check(targets.values(), inputs, reporter)
    return targets


def check(targets: Iterable[str], inputs: Sequence[Input], reporter: Reporter) -> None:
    """Refuse, before any work is done, outputs that cannot be written or would replace an input."""
    names = [file.name for item in inputs for file in item.files if file.path]
    names += click.get_current_context().meta.get(_ALSO_READ, [])
    sources = {_identity(name): name for name in names}
    for target in targets:
        if target in _STANDARD_OUTPUT:
            reporter.reserve_stdout()
        elif not target or names_folder(target):
            raise click.UsageError(f"the output must be a file, and '{target}' names a folder")
        elif (identity := _identity(target)) and identity in sources:
            raise VqeError(f"the output {target} would replace the input {sources[identity]}")


def protect(context: click.Context, *paths: str) -> None:
    """Have `check` treat files that a flag names as inputs too."""
    context.meta.setdefault(_ALSO_READ, []).extend(paths)


def refuse_picture_name(output: str | None, content: str) -> None:
    """Catch `-o *.png`, where the shell makes the first picture the output."""
    if output and Path(output).suffix.lower() in images.SUFFIXES and not names_folder(output):
        raise click.UsageError(f"the output is {content}, but {output} is the name of a picture")


def write(target: str, data: bytes) -> None:
    """Write the whole file or nothing, making its folder if need be."""
    if target in _STANDARD_OUTPUT:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    try:
        Path(target).parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise VqeError(f"cannot make the folder {Path(target).parent}: {error.strerror}") from error
    files.write_atomically(target, data)


def _beside(item: Input, suffix: str) -> str:
    if item.path is None:
        return STANDARD_STREAM
    if any(file.piped is not None for file in item.files):
        raise click.UsageError(f"{item.name} is a pipe, so name the output with -o")
    return str(item.path.with_suffix(suffix))


def names_file(output: str | None, suffix: str) -> bool:
    """Whether the output can hold only one result."""
    if output is None or names_folder(output):
        return False
    return output in _STANDARD_OUTPUT or Path(output).suffix.lower() == suffix


def names_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or Path(output).is_dir()


def _in_folder(inputs: Sequence[Input], folder: str, suffix: str) -> dict[Input, str]:
    if not folder:
        raise click.UsageError("the output's name is empty")
    return {item: str(Path(folder, item.relative.with_suffix(suffix))) for item in inputs}


def _refuse_shared(targets: dict[Input, str]) -> None:
    owners: dict[str, Input] = {}
    for item, target in targets.items():
        # Memory cards and most desktops do not tell upper case from lower.
        owner = owners.setdefault(os.path.realpath(target).casefold(), item)
        if owner is not item:
            raise VqeError(f"{owner.name} and {item.name} would both be written to {target}: rename one")


def _identity(name: str) -> tuple[int, int] | None:
    """Return what all names of one regular file have in common."""
    path = Path(os.path.realpath(name))
    if not path.is_file():
        return None
    status = path.stat()
    return status.st_dev, status.st_ino
