"""`vqembed export`."""

from __future__ import annotations

import math
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from ..bitstream.header import ANIMATION
from ..firmware.exporting import Export, picture_of_screen, pictures_of_files
from ..firmware.needs import needs_of_screen
from ..firmware.options import DEFAULT_NAME, LAYOUT, check_names
from ..firmware.schemes.decoder import Needs
from ..firmware.sources import FIRMWARE_REF
from ..readers.fitting import Fitting
from ..schemes import auto
from ..sets.animations import with_animations
from ..sets.encoded_set import encode_set
from ..sets.encoding import Encoding, codebook_for
from ..sets.inputs import extracted, is_picture_or_vqe, misordered_numbers
from ..sets.manifest_export import write_export
from ..sets.picture_set import PictureSet
from .arguments import STANDARD_STREAM, expand
from .batch import CommandRunner
from .flags import as_usage_error, encoding_of, jobs_flag, picture_flags, reporting_flags, take_fitting
from .info import kind_of
from .reporter import Reporter, printable
from .set_flags import budget_flag, manifest_flag, optimize_flag, set_of_inputs, set_of_manifest

# The size that the macros of --tables-only are for when no picture is given.
_DEFAULT_SCREEN = (320, 240)


def _print_cmake_dir(context: click.Context, _flag: click.Parameter, is_given: bool) -> None:
    if is_given:
        click.echo(FIRMWARE_REF.as_posix())
        context.exit()


@click.command(
    epilog="""\b
Examples:
  vqembed export art/ --pixel-format rgb565 -o pictures
  vqembed export art/ --pixel-format rgb565 --lvgl -o pictures
  vqembed export --manifest pictures.toml -o pictures
  vqembed export photo.jpg --resize 320x240 -o pictures
  vqembed export icons/ splash.vqe --budget 200k --optimize size -o pictures
  vqembed export --tables-only --resize 480x272 -o decoder"""
)
@click.argument("pictures", nargs=-1, metavar="IMAGE-or-VQE...")
@click.option("-o", "--output", metavar="DIR", help="The folder to write, or to bring up to date.")
@manifest_flag
@click.option(
    "--name",
    default=DEFAULT_NAME,
    metavar="NAME",
    help=f"Starts every C name, and names the header. [default: {DEFAULT_NAME}]",
)
@optimize_flag
@budget_flag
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
    help="Add an image decoder for LVGL 8 and 9, and a descriptor for each picture.",
)
@click.option(
    "--lean", is_flag=True, help="With --lvgl, link only what these pictures need, and not what any file may."
)
@click.option(
    "--cmake-dir",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_cmake_dir,
    help="Print the folder for CMake's add_subdirectory, and exit.",
)
@click.option(
    "--list-inputs",
    is_flag=True,
    help="For build systems: print the manifest's files and folders, and write nothing.",
)
@picture_flags
@jobs_flag
@reporting_flags
def export(
    pictures: tuple[str, ...],
    output: str | None,
    manifest: str | None,
    list_inputs: bool,
    options: dict[str, Any],
    jobs: int,
    reporter: Reporter,
    **flags: Any,
) -> None:
    """Write pictures, their tables and the decoder as C sources.

    Images are encoded, and .vqe files are taken as they are. If one fails, nothing is written.
    """
    if list_inputs:
        if manifest is None:
            raise click.UsageError("--list-inputs needs --manifest")
        _print_inputs(set_of_manifest(manifest, pictures, options | flags, Reporter(quiet=True)))
        return
    if not output or output == STANDARD_STREAM:
        raise click.UsageError("-o must name a folder")

    screens: list[Needs] = []
    if manifest is not None:
        chosen = set_of_manifest(manifest, pictures, options | flags, reporter)
    else:
        with as_usage_error():
            fitting, encoding = take_fitting(options), encoding_of(**options)
            check_names(flags["name"], flags["section"], lvgl=flags["lvgl"])
        if not pictures:
            if not flags["tables_only"] or flags["budget"] is not None:
                raise click.UsageError("name at least one picture, or give --manifest or --tables-only")
            screens, flags["keep_all"] = _screens(encoding, fitting), True
        inputs = expand(pictures, is_picture_or_vqe, reporter)
        inputs = extracted(inputs, fitting, encoding.options.get("pixel_format"), reporter)
        if encoding.timing is not None:
            inputs = with_animations(inputs, reporter)
        if not flags["tables_only"] and (pair := misordered_numbers(inputs)):
            reporter.notice(
                f"{pair[0].name} comes before {pair[1].name} in {flags['name']}_all, since names are sorted "
                "as text; for the order of the numbers, pad them with zeros or use a manifest"
            )
        chosen = set_of_inputs(inputs, fitting, encoding, flags)

    if screens:
        files, exported = [], [picture_of_screen(needs, chosen.options) for needs in screens]
    else:
        files = encode_set(chosen, CommandRunner(jobs, reporter))
        exported = pictures_of_files([(file.entry.label, file.data) for file in files], chosen.options)
    result = write_export(exported, output, chosen.options, reporter)
    psnrs = [file.psnr for file in files] or [None] * len(screens)
    record = {**asdict(result), "folder": output, "flash_bytes": result.picture_bytes + result.table_bytes}
    for picture, psnr in zip(record["pictures"], psnrs, strict=True):
        picture.update(exact=psnr == math.inf, psnr=None if psnr == math.inf else psnr)
    reporter.result(_describe(result, psnrs), record)


def _print_inputs(chosen: PictureSet) -> None:
    paths = [*chosen.watched, *(Path(file.name) for entry in chosen.entries for file in entry.input.files)]
    for path in dict.fromkeys(path.absolute() for path in paths):
        click.echo(os.fsencode(path.as_posix() + ("/" if path.is_dir() else "")))


def _screens(encoding: Encoding, fitting: Fitting) -> list[Needs]:
    """Return, for each scheme, what any picture of the screen can need."""
    size = fitting.resize or _DEFAULT_SCREEN
    schemes = {name: codebook_for(name, encoding.codebook) for name in auto.stored_as(encoding.scheme)}
    if encoding.timing is not None:
        schemes[ANIMATION] = None
    return [needs_of_screen(name, size, codebook, encoding.options) for name, codebook in schemes.items()]


def _describe(result: Export, psnrs: list[float | None]) -> str:
    lines = [
        f"{picture.symbol}: {picture.width}x{picture.height}, {kind_of(picture.scheme, picture.frames)}, "
        f"{picture.file_bytes:,} bytes{_fidelity(psnr)}"
        for picture, psnr in zip(result.pictures, psnrs, strict=True)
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


def _fidelity(psnr: float | None) -> str:
    if psnr is None:
        return ", as given"
    return ", exact" if psnr == math.inf else f", {psnr:.1f} dB"
