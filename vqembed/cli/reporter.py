"""Everything that a command says: results, notices, errors and the progress bar."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from ..errors import VqeError
from ..sets.runner import with_name

if TYPE_CHECKING:
    from rich.console import Console

# What bad input or a full machine can raise. Anything else is a bug, and keeps its traceback.
FAILURES = (VqeError, OSError, MemoryError)


class Reporter:
    """Results go to standard output, and all else to standard error."""

    def __init__(self, *, as_json: bool = False, quiet: bool = False) -> None:
        self.as_json = as_json
        self.quiet = quiet
        self.failures = 0
        self._data_on_stdout = False
        self._bar_console: Console | None = None

    def reserve_stdout(self) -> None:
        """Leave standard output to a file's bytes."""
        if self.as_json:
            raise click.UsageError("--json and '-o -' both need standard output: write to a file")
        if sys.stdout.isatty():
            raise click.UsageError("'-o -' would write binary data to the terminal: pipe or redirect it")
        self._data_on_stdout = True

    def result(self, text: str, record: Mapping[str, object] | None = None) -> None:
        """Print `text`, or with --json print `record` on one line. Text may have several lines."""
        if self.as_json:
            if record is not None:
                self._print(json.dumps(record), to_stderr=False)
        elif not self.quiet:
            self._print("\n".join(map(printable, text.split("\n"))), to_stderr=self._data_on_stdout)

    def notice(self, text: str) -> None:
        if not self.quiet:
            self._print(f"vqembed: note: {printable(text)}", to_stderr=True)

    def failure(self, name: str, error: BaseException) -> None:
        """Report that one input failed. The command goes on, and ends with status 1."""
        self.failures += 1
        cause = describe_failure(error)
        self._print(_error_line(with_name(name, cause)), to_stderr=True)
        if self.as_json:
            self.result("", {"input": name, "error": cause})

    def stop_if_failed(self) -> None:
        if self.failures:
            raise click.exceptions.Exit(1)

    @contextmanager
    def progress(self, label: str) -> Iterator[Callable[[float], None]]:
        """Show a bar on a terminal. Call what this yields with the part that is done, from 0 to 1."""
        if self.quiet or not sys.stderr.isatty():
            yield lambda done: None
            return

        from rich.console import Console
        from rich.progress import Progress, SpinnerColumn

        console = Console(file=sys.stderr)
        columns = SpinnerColumn(), *Progress.get_default_columns()
        with Progress(
            *columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False
        ) as bar:
            task = bar.add_task(label, total=1)
            self._bar_console = console
            try:
                yield lambda done: bar.update(task, completed=done)
            finally:
                self._bar_console = None

    def _print(self, text: str, *, to_stderr: bool) -> None:
        if self._bar_console and (to_stderr or sys.stdout.isatty()):
            self._bar_console.out(text, highlight=False)  # This keeps the bar below the text.
        else:
            click.echo(text, err=to_stderr)


def describe_failure(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "not enough memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)


def print_error(message: str) -> None:
    click.echo(_error_line(message), err=True)


def printable(text: str) -> str:
    """Escape line breaks, terminal codes and undecodable bytes, any of which a file's name may hold."""
    shown = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def _error_line(message: str) -> str:
    return f"vqembed: error: {printable(message)}"
