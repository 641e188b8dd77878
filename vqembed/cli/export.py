"""`vqembed export`."""

from __future__ import annotations

import math
from dataclasses import asdict, replace
from typing import Any

import click
import numpy as np

from .. import auto, codec, container, firmware
from ..errors import VqeError
from ..firmware.exporting import DEFAULT_NAME, LAYOUT, OPTIMIZE, Export, check_names
from ..firmware.sources import FIRMWARE_REF
from ..fitting import Fitting
from ..schemes import find_scheme
from .encoded_set import Encoded, encode_set
from .flags import Encoding, byte_count, encoding_flags, fitting_flags, jobs_flag, reporting_flags
from .inputs import STANDARD_STREAM, expand, is_picture_or_vqe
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
  vqembed export art/ --pixel-format rgb565 -o pictures
  vqembed export art/ --pixel-format rgb565 --lvgl -o pictures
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
    "--lvgl",
    is_flag=True,
    help="Add an image decoder for LVGL 9.2 and later, and a descriptor for each picture.",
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
        check_names(choices["name"], choices["section"], lvgl=choices["lvgl"])
    except VqeError as error:
        raise click.UsageError(str(error)) from error

    if pictures:
        encoding = replace(encoding, is_for_lvgl=choices["lvgl"])
        inputs = expand(pictures, is_picture_or_vqe, reporter)
        files = encode_set(inputs, encoding, fitting, budget, choices["optimize"], jobs, reporter)
    elif choices["tables_only"] and budget is None:
        files = _blank_screens(encoding, fitting)
        choices["keep_all"] = True
    else:
        raise click.UsageError("name at least one picture, or give --tables-only")
    result = firmware.export(
        [(file.name, file.data) for file in files],
        output,
        codebook=encoding.codebook,
        pixel_format=encoding.options.get("pixel_format"),
        **choices,
    )
    record = {**asdict(result), "folder": output, "flash_bytes": result.picture_bytes + result.table_bytes}
    for picture, file in zip(record["pictures"], files, strict=True):
        picture.update(exact=file.psnr == math.inf, psnr=None if file.psnr == math.inf else file.psnr)
    reporter.result(_describe(result, files), record)


def _blank_screens(encoding: Encoding, fitting: Fitting) -> list[Encoded]:
    """Return, for each scheme, a file whose header asks for as much memory as any picture of the screen."""
    width, height = fitting.resize or _DEFAULT_SCREEN
    files = []
    for scheme in auto.CANDIDATES if encoding.scheme == auto.NAME else [find_scheme(encoding.scheme)]:
        options = {each.name: encoding.options.get(each.name) for each in scheme.options}
        is_for_it = encoding.codebook and encoding.codebook.kind == scheme.codebook_kind
        codebook = encoding.codebook if is_for_it or encoding.scheme != auto.NAME else None
        blank = codec.encode(np.zeros((1, 1), np.uint8), scheme=scheme.name, codebook=codebook, **options)
        header, payload = container.unpack(blank)
        alpha = container.Alpha.CODED if container.Alpha.CODED in scheme.alphas else header.alpha
        header = replace(header, width=width, height=height, color=scheme.colors[-1], alpha=alpha)
        header = replace(header, settings=scheme.roomiest_settings(header))
        files.append(Encoded("screen", container.pack(header, payload)))
    return files


def _describe(result: Export, files: list[Encoded]) -> str:
    lines = [
        f"{picture.symbol}: {picture.width}x{picture.height}, {picture.scheme}, "
        f"{picture.file_bytes:,} bytes{_fidelity(file)}"
        for picture, file in zip(result.pictures, files, strict=True)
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


def _fidelity(file: Encoded) -> str:
    if file.psnr is None:
        return ", as given"
    return ", exact" if file.psnr == math.inf else f", {file.psnr:.1f} dB"
