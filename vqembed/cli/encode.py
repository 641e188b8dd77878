"""`vqembed encode`."""

from __future__ import annotations

import click

from .. import codec
from ..fitting import Fitting
from . import outputs
from .batch import run_batch
from .fidelity import bytes_with_auto, suggest_auto
from .flags import Encoding, encoding_flags, fitting_flags, jobs_flag, reporting_flags
from .info import record_of, summary_of
from .inputs import Input, expand, is_picture, names_one_file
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
    may_suggest = encoding.is_by_default and not reporter.quiet
    sizes: list[tuple[int, int]] = []

    def work(item: Input) -> tuple[bytes, int]:
        request = encoding.request(item, item.read_picture(fitting, reporter), reporter)
        data = request.encode()
        return data, bytes_with_auto(request, data) if may_suggest else len(data)

    def finish(item: Input, result: tuple[bytes, int]) -> None:
        data, auto_bytes = result
        outputs.write(targets[item], data)
        sizes.append((len(data), auto_bytes))
        facts = codec.info(data)
        reporter.result(
            printable(f"{item.name} -> {targets[item]}: {summary_of(facts)}"),
            {"input": item.name, "output": targets[item], **record_of(facts)},
        )

    run_batch(inputs, work, finish, label="Encoding", jobs=jobs, reporter=reporter)
    suggest_auto(sizes, reporter)
    reporter.stop_if_failed()
