"""`vqembed train`."""

from __future__ import annotations

import click

from ..pixels import Pixels
from ..readers.fitting import Fitting
from ..readers.images import is_picture
from ..sets.encoding import note_gray_conversion
from ..sets.inputs import Input, extracted
from ..training import train as train_codebook
from . import outputs
from .arguments import expand
from .batch import collect, interruptibly
from .flags import Training, fitting_flags, jobs_flag, reporting_flags, training_flags
from .info import describe_codebook
from .reporter import Reporter, printable


@click.command(
    epilog="""\b
Examples:
  vqembed train photos/ --resize 320x240 -o photos.vqb
  vqembed train photos/ --scheme vq --size 256 -o gray.vqb
  vqembed encode photo.jpg --codebook photos.vqb -o photo.vqe"""
)
@click.argument("images", nargs=-1, required=True, metavar="IMAGE...")
@click.option("-o", "--output", required=True, metavar="BOOK", help="The codebook file to write, or '-'.")
@fitting_flags
@training_flags
@jobs_flag
@reporting_flags
def train(
    images: tuple[str, ...], output: str, training: Training, fitting: Fitting, jobs: int, reporter: Reporter
) -> None:
    """Fit a codebook to your own pictures.

    IMAGE is a file, a folder, a pattern, or '-' for standard input.
    """
    inputs = extracted(expand(images, is_picture, reporter), fitting, None, reporter)
    outputs.check([output], inputs, reporter)
    outputs.refuse_picture_name(output, "a codebook")

    def read(item: Input) -> Pixels:
        pixels = item.read_picture(fitting, reporter)
        note_gray_conversion(training.scheme, item, pixels, reporter)
        return pixels

    pictures = list(collect(inputs, read, label="Reading", jobs=jobs, reporter=reporter).values())
    with reporter.progress("Training") as show:
        book = interruptibly(
            lambda: train_codebook(pictures, scheme=training.scheme, progress=show, **training.options)
        )
    outputs.write(output, book.to_bytes())

    lines, record = describe_codebook(book)
    count = f"{len(pictures)} picture{'s' if len(pictures) > 1 else ''}"
    reporter.result(
        printable(f"{count} -> {output}: codebook {lines['codebook']}, {lines['size']}"),
        {"output": output, "pictures": len(pictures), **record},
    )
    reporter.stop_if_failed()
