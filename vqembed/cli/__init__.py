"""The `vqembed` command. Each subcommand has a module; docs/reference/cli.md describes them."""

from __future__ import annotations

import os
import signal
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import click

from .. import __version__
from .._core import MissingCore
from ..readers.svg import stop_renderers
from .compare import compare
from .conformance import conformance
from .decode import decode
from .encode import encode
from .export import export
from .info import info
from .migrate import migrate
from .reporter import FAILURES, describe_failure, print_error
from .train import train
from .verify import verify

_COMMANDS = [
    encode,
    decode,
    info,
    train,
    export,
    migrate,
    verify,
    compare,
    conformance,
]


@click.group(
    commands=_COMMANDS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="""\b
Examples:
  vqembed migrate ui/ -o ui_packed/
  vqembed encode photo.jpg --resize 320x240 -o photo.vqe
  vqembed export photo.vqe -o pictures
  vqembed encode --help""",
)
@click.version_option(__version__, message="vqembed %(version)s")
def vqembed() -> None:
    """Compress pictures and fonts for microcontrollers, and export them as C."""


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status. Every failure becomes one line on standard error."""
    try:
        return vqembed.main(arguments, "vqembed", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return error.exit_code
    except click.ClickException as error:
        print_error(error.format_message())
        return error.exit_code
    except (*FAILURES, MissingCore) as error:
        print_error(describe_failure(error))
        return 1


def main() -> NoReturn:
    warnings.filterwarnings("ignore", module="PIL")  # Remarks on metadata, meant for programmers.
    for stream, mode in {"stdin": "r", "stdout": "w", "stderr": "w"}.items():
        if getattr(sys, stream) is None:  # The caller closed it.
            setattr(sys, stream, Path(os.devnull).open(mode))  # noqa: SIM115 (open until the end)
    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _raise_stopped)
    try:
        sys.exit(run(sys.argv[1:]))
    except _Stopped as stopped:
        _die_of(stopped.number)


class _Stopped(BaseException):
    """Unwinds the main thread after a signal, so that temporary files are removed."""

    def __init__(self, number: int) -> None:
        self.number = number


def _raise_stopped(number: int, _frame: object) -> NoReturn:
    raise _Stopped(number)


def _die_of(number: int) -> NoReturn:
    """End at once, without waiting for worker threads, and in the way that makes a shell's loop stop too."""
    print_error("interrupted")
    stop_renderers()
    if sys.platform != "win32":
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
    os._exit(128 + number)
