"""`vqembed encode`."""

from __future__ import annotations

from typing import Any, NamedTuple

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
from .flags import as_usage_error, encoding_of, jobs_flag, picture_flags, reporting_flags, take_fitting
from .font_flags import font_flags, or_fonts
from .fonts import encode_fonts, font_targets, pictures_and_fonts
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
  vqembed encode frames/ --animate --durations 80 -o boot.vqe
  vqembed encode ui_font_title.c -o title.vqf
  vqembed encode Inter.ttf --size 20 --bits 4 --characters 0123456789: -o clock.vqf"""
)
@click.argument("images", nargs=-1, required=True, metavar="IMAGE...")
@click.option("-o", "--output", metavar="OUT", help="A file, a folder or '-'. [default: beside each input]")
@picture_flags
@font_flags
@jobs_flag
@reporting_flags
def encode(
    images: tuple[str, ...],
    output: str | None,
    options: dict[str, Any],
    font_values: dict[str, Any],
    jobs: int,
    reporter: Reporter,
) -> None:
    """Compress pictures into .vqe files, and fonts into .vqf files.

    IMAGE is a file, a folder, a pattern, or '-' for standard input. With --animate and one .vqe file as
    OUT, several images are the frames of one animation. A font is an LVGL source, or a TTF or OTF file.
    """
    found = expand(images, or_fonts(is_picture, options), reporter)
    inputs, fonts = pictures_and_fonts(found, font_values, options, reporter)
    with as_usage_error():
        fitting, encoding = take_fitting(options), encoding_of(**options)
    inputs = extracted(inputs, fitting, encoding.options.get("pixel_format"), reporter)
    if inputs and fonts and (outputs.names_file(output, ".vqe") or outputs.names_file(output, ".vqf")):
        raise click.UsageError(
            f"pictures and fonts need a folder for their output, and {output} names a file"
        )
    if encoding.timing is not None:
        as_one = outputs.names_file(output, ".vqe")
        if as_one:
            reporter.stop_if_failed()  # Or a frame would be missing.
        inputs = with_animations(inputs, reporter, as_one=as_one)
    one_file = names_one_file(images) and not (inputs and fonts)
    targets = outputs.plan(inputs, output, ".vqe", reporter, one_file=one_file) if inputs else {}
    outputs.refuse_picture_name(output, "a .vqe file" if inputs else "a .vqf file")
    encode_fonts(font_targets(fonts, output, reporter, one_file=one_file) if fonts else {}, jobs, reporter)
    if inputs:
        _encode_pictures(targets, encoding, fitting, jobs, reporter)
    reporter.stop_if_failed()


def _encode_pictures(
    targets: dict[Input, str], encoding: Encoding, fitting: Fitting, jobs: int, reporter: Reporter
) -> None:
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

    run_batch(list(targets), work, finish, label="Encoding", jobs=jobs, reporter=reporter)
    files = [result.data for result in written.values()]
    possible = sum(result.auto_bytes for result in written.values())
    suggest_auto(sum(map(len, files)), possible, "the files would take", reporter)
    note_each_once({name: result.ignored for name, result in written.items()}, reporter)
    suggest_dither([name for name, result in written.items() if result.needs_dither], reporter)
    if encoding.options.get("dither"):
        note_missing_dither(files, reporter)
