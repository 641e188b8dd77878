"""`vqembed encode`."""

from __future__ import annotations

import click

from .. import codec
from ..fitting import Fitting
from ..images import is_picture
from ..sets.encoding import Encoding
from ..sets.fidelity import file_of_auto, note_missing_dither, suggest_auto
from ..sets.inputs import Input
from . import outputs
from .batch import run_batch
from .flags import encoding_flags, fitting_flags, jobs_flag, reporting_flags
from .info import record_of, summary_of
from .inputs import expand, names_one_file
from .reporter import Reporter, printable


@click.command(
    epilog="""\b
Examples:
  vqembed encode photo.jpg --resize 320x240 -o photo.vqe
  vqembed encode photo.jpg --max-bytes 8k -o photo.vqe
  vqembed encode icons/ --pixel-format rgb565 -o encoded/"""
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
    written: list[tuple[codec.Info, int]] = []  # With the bytes that auto would take.

    def work(item: Input) -> tuple[bytes, int]:
        pixels = item.read_picture(fitting, reporter)
        data = encoding.encode(item, pixels, reporter)
        if reporter.quiet or not encoding.is_by_default:
            return data, len(data)
        return data, len(file_of_auto(encoding.request(item, pixels, reporter), data))

    def finish(item: Input, result: tuple[bytes, int]) -> None:
        data, auto_bytes = result
        outputs.write(targets[item], data)
        facts = codec.info(data)
        written.append((facts, auto_bytes))
        reporter.result(
            printable(f"{item.name} -> {targets[item]}: {summary_of(facts)}"),
            {"input": item.name, "output": targets[item], **record_of(facts)},
        )

    run_batch(inputs, work, finish, label="Encoding", jobs=jobs, reporter=reporter)
    actual, possible = sum(facts.file_bytes for facts, _ in written), sum(size for _, size in written)
    suggest_auto(actual, possible, "the files would take", reporter)
    if encoding.options.get("dither"):
        note_missing_dither([facts.scheme for facts, _ in written], reporter)
    reporter.stop_if_failed()
