"""`vqembed encode`."""

from __future__ import annotations

import click

from .. import codec
from ..fitting import Fitting
from . import outputs
from .batch import run_batch
from .flags import Encoding, encoding_flags, fitting_flags, jobs_flag, reporting_flags
from .info import record_of, summary_of
from .inputs import Input, expand, is_picture, names_one_file
from .reporter import Reporter, printable


@click.command(
    epilog="""\b
Examples:
  vqembed encode photo.jpg --resize 320x240 -o photo.vqe
  vqembed encode photo.jpg --max-bytes 8k -o photo.vqe
  vqembed encode icons/ --quality 90 -o encoded/"""
)
@click.argument("images", nargs=-1, required=True, metavar="IMAGE...")
@click.option("-o", "--output", metavar="OUT", help="A file, a folder or '-'. [default: beside each input]")
@fitting_flags
@encoding_flags
@jobs_flag
@reporting_flags
def encode(
    images: tuple[str, ...],
    output: str | None,
    encoding: Encoding,
    fitting: Fitting,
    jobs: int,
    reporter: Reporter,
) -> None:
    """Compress pictures into .vqe files.

    IMAGE is a file, a folder, a pattern, or '-' for standard input.
    """
    inputs = expand(images, is_picture, reporter)
    targets = outputs.plan(inputs, output, ".vqe", reporter, one_file=names_one_file(images))
    outputs.refuse_picture_name(output, "a .vqe file")

    def work(item: Input) -> bytes:
        return encoding.encode(item, item.read_picture(fitting, reporter), reporter)

    def finish(item: Input, data: bytes) -> None:
        outputs.write(targets[item], data)
        facts = codec.info(data)
        reporter.result(
            printable(f"{item.name} -> {targets[item]}: {summary_of(facts)}"),
            {"input": item.name, "output": targets[item], **record_of(facts)},
        )

    run_batch(inputs, work, finish, label="Encoding", jobs=jobs, reporter=reporter)
    reporter.stop_if_failed()
