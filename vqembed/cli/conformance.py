"""`vqembed conformance`."""

from __future__ import annotations

import os
from pathlib import Path

import click

from .. import files
from ..conformance import all_files
from ..errors import VqeError
from .flags import reporting_flags
from .reporter import Reporter, printable


@click.command(
    epilog="""\b
Examples:
  vqembed conformance -o vectors"""
)
@click.option("-o", "--output", required=True, metavar="DIR", help="The folder to write to.")
@reporting_flags
def conformance(output: str, reporter: Reporter) -> None:
    """Write test files for a decoder of your own.

    vectors.json lists each picture with its codebook and the SHA-256 of its pixels, and fonts.json each font.
    """
    contents = {Path(output) / name: content for name, content in all_files().items()}
    for path, content in contents.items():
        if os.path.lexists(path) and files.read_bytes(path) != content:
            raise VqeError(f"{path} exists with other content: move it away, or write to another folder")
    try:
        Path(output).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise VqeError(f"cannot make the folder {output}: {error.strerror}") from error
    for path, content in contents.items():
        files.write_atomically(path, content)
    reporter.result(f"{printable(output)}: {len(contents)} files", {"output": output, "files": len(contents)})
