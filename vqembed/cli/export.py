"""`vqembed export`."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

import click
import numpy as np

from .. import codec, container, firmware
from ..budget import share_budget
from ..errors import VqeError
from ..firmware.exporting import DEFAULT_NAME, LAYOUT, OPTIMIZE, Export, check_names, open_picture
from ..firmware.sources import FIRMWARE_REF
from ..fitting import Fitting
from ..pixels import Pixels
from ..schemes import find_scheme
from .batch import collect, interruptibly
from .flags import Encoding, byte_count, encoding_flags, fitting_flags, jobs_flag, reporting_flags
from .inputs import STANDARD_STREAM, Input, expand, is_picture_or_vqe
from .reporter import Reporter, printable

# The size that the macros of --tables-only are for when no picture is given.
_DEFAULT_SCREEN = (320, 240)

optimize_flag = click.option(
    "--optimize",
    type=click.Choice(OPTIMIZE.choices),
    default=OPTIMIZE.default,
    help="Build the decoder for speed, or for the least flash. [default: speed]",
)


def _print_cmake_dir(context: click.Context, _flag: click.Parameter, is_given: bool) -> None:
    if is_given:
        click.echo(FIRMWARE_REF.as_posix())
        context.exit()


@click.command(
    epilog="""\b
Examples:
  vqembed export photo.jpg --resize 320x240 -o pictures
  vqembed export icons/ splash.vqe --budget 200k --optimize size -o pictures
  vqembed export --tables-only --resize 480x272 -o decoder"""
)
@click.argument("pictures", nargs=-1, metavar="IMAGE-or-VQE...")
@click.option(
    "-o", "--output", required=True, metavar="DIR", help="The folder to write, or to bring up to date."
)
@click.option(
    "--name",
    default=DEFAULT_NAME,
    metavar="NAME",
    help=f"Starts every C name, and names the header. [default: {DEFAULT_NAME}]",
)
@optimize_flag
@click.option(
    "--budget",
    type=byte_count,
    metavar="BYTES",
    help="Share this many bytes, such as 200k, among the pictures. Tables and code come on top.",
)
@click.option(
    "--layout",
    type=click.Choice(LAYOUT.choices),
    default=LAYOUT.default,
    help="One flat folder, or a library for Arduino and PlatformIO. [default: flat]",
)
@click.option("--section", metavar="NAME", help="Put the pictures in this linker section.")
@click.option(
    "--tables-only",
    is_flag=True,
    help="Leave out the pictures' bytes, to read such pictures at run time. With no picture, export "
    "for the encoding flags with --keep-all, and with sizes for --resize or else 320x240.",
)
@click.option(
    "--keep-all", is_flag=True, help="Keep the code for colour, alpha and restart rows, used or not."
)
@click.option(
    "--cmake-dir",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_cmake_dir,
    help="Print the folder for CMake's add_subdirectory, and exit.",
)
@encoding_flags
@fitting_flags
@jobs_flag
@reporting_flags
def export(
    pictures: tuple[str, ...],
    output: str,
    budget: int | None,
    encoding: Encoding,
    fitting: Fitting,
    jobs: int,
    reporter: Reporter,
    **choices: Any,
) -> None:
    """Write pictures, their tables and the decoder as C sources.

    Images are encoded, and .vqe files are taken as they are. If one fails, nothing is written.
    """
    if output in ("", STANDARD_STREAM):
        raise click.UsageError("-o must name a folder")
    try:
        check_names(choices["name"], choices["section"])
    except VqeError as error:
        raise click.UsageError(str(error)) from error

    if pictures:
        files = _files(
            expand(pictures, is_picture_or_vqe, reporter), budget, encoding, fitting, jobs, reporter
        )
        named = [(item.relative.with_suffix("").as_posix(), data) for item, data in files.items()]
    elif choices["tables_only"] and budget is None:
        named = [("screen", _blank_screen(encoding, fitting))]
        choices["keep_all"] = True
    else:
        raise click.UsageError("name at least one picture, or give --tables-only")
    result = firmware.export(named, output, codebook=encoding.codebook, **choices)
    record = {**asdict(result), "folder": output, "flash_bytes": result.picture_bytes + result.table_bytes}
    reporter.result(_describe(result), record)


def _files(
    inputs: list[Input],
    budget: int | None,
    encoding: Encoding,
    fitting: Fitting,
    jobs: int,
    reporter: Reporter,
) -> dict[Input, bytes]:
    """Return the .vqe file of each input. The command ends here if any has failed."""

    def work(item: Input) -> bytes | Pixels:
        if item.is_vqe():
            data = item.read_bytes()
            open_picture(data, encoding.codebook)
            if fitting != Fitting() or encoding.options:
                reporter.notice(f"{item.name}: already encoded, so fitting and encoding flags do not apply")
            return data
        pixels = item.read_picture(fitting, reporter)
        return encoding.encode(item, pixels, reporter) if budget is None else pixels

    results = collect(inputs, work, label="Encoding", jobs=jobs, reporter=reporter)
    reporter.stop_if_failed()
    files = {item: result for item, result in results.items() if isinstance(result, bytes)}
    if budget is not None:
        waiting = {item: result for item, result in results.items() if not isinstance(result, bytes)}
        reserved = sum(map(len, files.values()))
        shared = _share(list(waiting.values()), budget, reserved, encoding, jobs, reporter)
        files.update(zip(waiting, shared, strict=True))
    return {item: files[item] for item in results}


def _share(
    images: list[Pixels], budget: int, reserved: int, encoding: Encoding, jobs: int, reporter: Reporter
) -> list[bytes]:
    with reporter.progress("Sharing the budget") as show:
        return interruptibly(
            lambda: share_budget(
                images,
                budget,
                reserved=reserved,
                scheme=encoding.scheme,
                codebook=encoding.codebook,
                jobs=jobs,
                progress=show,
                **encoding.options,
            )
        )


def _blank_screen(encoding: Encoding, fitting: Fitting) -> bytes:
    """Return a file whose header asks for as much memory as any picture of the screen's size."""
    width, height = fitting.resize or _DEFAULT_SCREEN
    blank = np.zeros((1, 1), np.uint8)
    header, payload = container.unpack(
        codec.encode(blank, scheme=encoding.scheme, codebook=encoding.codebook, **encoding.options)
    )
    scheme = find_scheme(encoding.scheme)
    alpha = container.Alpha.CODED if container.Alpha.CODED in scheme.alphas else header.alpha
    header = replace(header, width=width, height=height, color=scheme.colors[-1], alpha=alpha)
    return container.pack(header, payload)


def _describe(result: Export) -> str:
    lines = [
        f"{picture.symbol}: {picture.width}x{picture.height}, {picture.file_bytes:,} bytes"
        for picture in result.pictures
        if result.picture_bytes
    ]
    lines.append(printable(f"Wrote {len(result.files)} files to {result.folder}."))
    lines.append("The decoder's code comes on top of the flash below: `vqembed verify` measures it.")
    if result.picture_bytes:
        lines.append(
            f"Flash: {result.picture_bytes + result.table_bytes:,} bytes (pictures {result.picture_bytes:,}, "
            f"tables {result.table_bytes:,}). Raw pixels would take {result.raw_bytes:,}."
        )
    else:
        lines.append(f"Flash: {result.table_bytes:,} bytes of tables.")
    return "\n".join(lines)
