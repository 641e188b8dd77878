"""`vqembed decode`."""

from __future__ import annotations

import io
from pathlib import Path

import click
from PIL import Image

from .. import codec
from ..codebook import Codebook
from ..errors import VqeError
from ..pixels import Pixels
from . import outputs
from .batch import run_batch
from .flags import codebook_flag, jobs_flag, reporting_flags
from .inputs import Input, expand, is_vqe, names_one_file
from .reporter import Reporter, printable


@click.command(
    epilog="""\b
Examples:
  vqembed decode photo.vqe -o decoded.png
  vqembed decode encoded/ -o decoded/"""
)
@click.argument("files", nargs=-1, required=True, metavar="FILE.vqe...")
@click.option("-o", "--output", required=True, metavar="OUT", help="A picture file, a folder or '-'.")
@codebook_flag
@jobs_flag
@reporting_flags
def decode(
    files: tuple[str, ...], output: str, codebook: Codebook | None, jobs: int, reporter: Reporter
) -> None:
    """Turn .vqe files back into pictures."""
    inputs = expand(files, is_vqe, reporter)
    targets = outputs.plan(inputs, output, ".png", reporter, one_file=names_one_file(files))

    def work(item: Input) -> bytes:
        return _picture_file(codec.decode(item.read_bytes(), codebook=codebook), Path(targets[item]).suffix)

    def finish(item: Input, data: bytes) -> None:
        outputs.write(targets[item], data)
        reporter.result(
            printable(f"{item.name} -> {targets[item]}"), {"input": item.name, "output": targets[item]}
        )

    run_batch(inputs, work, finish, label="Decoding", jobs=jobs, reporter=reporter)
    reporter.stop_if_failed()


def _picture_file(pixels: Pixels, suffix: str) -> bytes:
    file_format = Image.registered_extensions().get(suffix.lower() or ".png")
    if file_format not in Image.SAVE:
        raise VqeError(f"cannot write {suffix} files")
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, file_format)
    return file.getvalue()
