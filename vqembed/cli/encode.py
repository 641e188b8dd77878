"""`vqembed encode`."""

from __future__ import annotations

from typing import NamedTuple

import click

from .. import codec
from ..readers.fitting import Fitting
from ..readers.images import is_picture
from ..schemes.request import ignored_options
from ..sets.advice import (
    file_of_auto,
    needs_dither,
    note_each_once,
    note_missing_dither,
    suggest_auto,
    suggest_dither,
)
from ..sets.animations import with_animations
from ..sets.encoding import Encoding
from ..sets.inputs import Input, extracted
from . import outputs
from .arguments import expand, names_one_file
from .batch import run_batch
from .flags import encoding_flags, fitting_flags, jobs_flag, reporting_flags
from .info import record_of, summary_of
from .reporter import Reporter, printable


class _Result(NamedTuple):
    data: bytes
    auto_bytes: int  # What auto would take.
    needs_dither: bool
    ignored: str | None = None


@click.command(
    epilog="""\b
Examples:
  vqembed encode photo.jpg --resize 320x240 -o photo.vqe
  vqembed encode photo.jpg --max-bytes 8k -o photo.vqe
  vqembed encode icons/ --pixel-format rgb565 -o encoded/
  vqembed encode spinner.gif --animate --pixel-format rgb565 -o spinner.vqe
  vqembed encode frames/ --animate --durations 80 -o boot.vqe"""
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

    IMAGE is a file, a folder, a pattern, or '-' for standard input. With --animate and one .vqe file as
    OUT, several images are the frames of one animation.
    """
    inputs = extracted(
        expand(images, is_picture, reporter), fitting, encoding.options.get("pixel_format"), reporter
    )
    if encoding.timing is not None:
        as_one = outputs.names_file(output, ".vqe")
        if as_one:
            reporter.stop_if_failed()  # Or a frame would be missing.
        inputs = with_animations(inputs, reporter, as_one=as_one)
    targets = outputs.plan(inputs, output, ".vqe", reporter, one_file=names_one_file(images))
    outputs.refuse_picture_name(output, "a .vqe file")
    written: dict[str, _Result] = {}

    def work(item: Input) -> _Result:
        request = encoding.request(item, fitting, reporter)
        data = request.encode()
        if reporter.quiet:
            return _Result(data, len(data), needs_dither=False)
        with_auto = file_of_auto(request, data) if encoding.is_by_default else data
        return _Result(data, len(with_auto), needs_dither(request), ignored_options(request))

    def finish(item: Input, result: _Result) -> None:
        outputs.write(targets[item], result.data)
        written[item.name], facts = result, codec.info(result.data)
        reporter.result(
            printable(f"{item.name} -> {targets[item]}: {summary_of(facts)}"),
            {"input": item.name, "output": targets[item], **record_of(facts)},
        )

    run_batch(inputs, work, finish, label="Encoding", jobs=jobs, reporter=reporter)
    files = [result.data for result in written.values()]
    possible = sum(result.auto_bytes for result in written.values())
    suggest_auto(sum(map(len, files)), possible, "the files would take", reporter)
    note_each_once({name: result.ignored for name, result in written.items()}, reporter)
    suggest_dither([name for name, result in written.items() if result.needs_dither], reporter)
    if encoding.options.get("dither"):
        note_missing_dither(files, reporter)
    reporter.stop_if_failed()
