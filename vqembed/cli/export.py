"""`vqembed export`."""

from __future__ import annotations

import math
import os
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

from ..bitstream.header import ANIMATION
from ..firmware.exporting import Export, picture_of_screen, write_bundle
from ..firmware.flash import flash_bytes
from ..firmware.needs import needs_of_screen
from ..firmware.options import ExportOptions, check_names
from ..firmware.schemes.decoder import Needs
from ..firmware.sources import FIRMWARE_REF
from ..readers.fitting import Fitting
from ..schemes import auto
from ..sets.animations import with_animations
from ..sets.encoded_set import EncodedEntry, flash_with_smallest
from ..sets.encoding import Encoding, codebook_for
from ..sets.font_set import split_fonts
from ..sets.inputs import extracted, is_picture_or_vqe, misordered_numbers
from ..sets.manifest_export import bundle_of
from ..sets.picture_set import PictureSet
from ..sets.runner import Runner
from .arguments import STANDARD_STREAM, expand
from .batch import CommandRunner
from .costs import cost_lines, cost_record, fidelity_record, quality_of, table
from .flags import as_usage_error, encoding_of, jobs_flag, picture_flags, reporting_flags, take_fitting
from .font_flags import font_flags, font_options_of, or_fonts, settle_font_flags
from .info import kind_of
from .reporter import Reporter, printable
from .set_flags import (
    budget_flag,
    folder_flags,
    leave_flag,
    lvgl_flags,
    manifest_flag,
    optimize_flag,
    set_of_inputs,
    set_of_manifest,
)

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
  vqembed export art/ --pixel-format rgb565 --lvgl --lean -o pictures
  vqembed export --manifest pictures.toml -o pictures
  vqembed export --manifest pictures.toml --files assets/ -o pictures
  vqembed export photo.jpg --resize 320x240 -o pictures
  vqembed export icons/ splash.vqe --budget 200k --optimize size -o pictures
  vqembed export --tables-only --resize 480x272 -o decoder"""
)
@click.argument("pictures", nargs=-1, metavar="IMAGE-or-VQE...")
@click.option("-o", "--output", metavar="DIR", help="The folder to write, or to bring up to date.")
@manifest_flag
@click.option(
    "--files",
    "files_folder",
    metavar="DIR",
    help="Write .vqe and .vqf files to this folder, for a file system, and export their decoder alone.",
)
@folder_flags
@optimize_flag
@budget_flag
@click.option(
    "--tables-only",
    is_flag=True,
    help="Leave out the pictures' bytes, to read such pictures at run time. With no picture, export "
    "for the encoding flags with --keep-all, and with sizes for --resize or else 320x240.",
)
@lvgl_flags
@leave_flag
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
@font_flags
@jobs_flag
@reporting_flags
def export(
    pictures: tuple[str, ...],
    output: str | None,
    manifest: str | None,
    files_folder: str | None,
    list_inputs: bool,
    options: dict[str, Any],
    font_values: dict[str, Any],
    jobs: int,
    reporter: Reporter,
    **flags: Any,
) -> None:
    """Write pictures, fonts and their decoder as C sources.

    Images and fonts are encoded, and .vqe and .vqf files are taken as they are. If one fails, nothing is
    written.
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
        if font_values:
            raise click.UsageError("with --manifest, a font's options belong in its [[fonts]] entry")
        chosen = set_of_manifest(manifest, pictures, options | flags, reporter)
    else:
        with as_usage_error():
            check_names(flags["name"], flags["section"], lvgl=flags["lvgl"])
        found = expand(pictures, or_fonts(_is_asset, options), reporter)
        inputs, fonts = split_fonts(found, font_options_of(font_values, options))
        settle_font_flags(font_values, options, has_fonts=bool(fonts))
        with as_usage_error():
            fitting, encoding = take_fitting(options), encoding_of(**options)
        if not pictures:
            if not flags["tables_only"] or flags["budget"] is not None:
                raise click.UsageError("name at least one picture, or give --manifest or --tables-only")
            screens, flags["keep_all"] = _screens(encoding, fitting), True
        inputs = extracted(inputs, fitting, encoding.options.get("pixel_format"), reporter)
        if encoding.timing is not None:
            inputs = with_animations(inputs, reporter)
        if not flags["tables_only"] and (pair := misordered_numbers(inputs)):
            reporter.notice(
                f"{pair[0].name} comes before {pair[1].name} in {flags['name']}_all, since names are sorted "
                "as text; for the order of the numbers, pad them with zeros or use a manifest"
            )
        chosen = replace(set_of_inputs(inputs, fitting, encoding, flags), fonts=fonts)

    runner = CommandRunner(jobs, reporter)
    reporter.stop_if_failed()
    bundle, encoded = bundle_of(chosen, runner, as_files=files_folder is not None)
    if screens:
        bundle = replace(bundle, pictures=[picture_of_screen(needs, bundle.options) for needs in screens])
    result = write_bundle(bundle, output, files_folder)
    # Screens have no pixels, and the pictures that are left come last.
    psnrs = [*(file.psnr for file in encoded), *[None] * len(screens), *[math.inf] * len(bundle.raw)]
    record = {**asdict(result), "folder": output, **cost_record(result.cost)}
    del record["cost"]
    for picture, psnr in zip(record["pictures"], psnrs, strict=True):
        picture.update(fidelity_record(psnr))
    lines = (
        _listing(result, encoded, psnrs) if result.picture_bytes or result.font_bytes or files_folder else []
    )
    lines.append(
        printable(
            f"Wrote {len(result.files)} files to {output}"
            + (f", and {len(bundle.assets)} to {files_folder}." if files_folder else ".")
        )
    )
    lines += cost_lines(result.cost, "uncompressed", lvgl=bundle.options.lvgl)
    lines += _what_lean_saves(encoded, bundle.options)
    if chosen.budget is None and result.raw_bytes and not (reporter.quiet or reporter.as_json):
        lines += _what_smallest_saves(encoded, bundle.options, runner)
    reporter.result("\n".join(lines), record)


def _is_asset(path: Path) -> bool:
    return is_picture_or_vqe(path) or path.suffix.lower() == ".vqf"


def _print_inputs(chosen: PictureSet) -> None:
    paths = [*chosen.watched, *(Path(file.name) for entry in chosen.entries for file in entry.input.files)]
    paths += [Path(path) for font in chosen.fonts for path in (font.name, *font.options.text_paths)]
    for path in dict.fromkeys(path.absolute() for path in paths):
        click.echo(os.fsencode(path.as_posix() + ("/" if path.is_dir() else "")))


def _screens(encoding: Encoding, fitting: Fitting) -> list[Needs]:
    """Return, for each scheme, what any picture of the screen can need."""
    size = fitting.resize or _DEFAULT_SCREEN
    schemes = {name: codebook_for(name, encoding.codebook) for name in auto.stored_as(encoding.scheme)}
    if encoding.timing is not None:
        schemes[ANIMATION] = None
    return [needs_of_screen(name, size, codebook, encoding.options) for name, codebook in schemes.items()]


def _listing(result: Export, encoded: list[EncodedEntry], psnrs: list[float | None]) -> list[str]:
    schemes = [file.scheme for file in encoded] + [each.scheme for each in result.pictures[len(encoded) :]]
    rows: list[list[str | int]] = [
        [
            each.symbol,
            f"{each.width}x{each.height}",
            kind_of(scheme, each.frames),
            each.raw_bytes,
            each.file_bytes,
            quality_of(psnr),
        ]
        for each, scheme, psnr in zip(result.pictures, schemes, psnrs, strict=True)
    ]
    rows += [
        [
            each.symbol,
            f"{each.line_height} high",
            f"font of {each.glyphs:,} glyphs",
            each.raw_bytes,
            each.file_bytes,
            "lossless",
        ]
        for each in result.fonts
    ]
    return [*table(("name", "size", "scheme", "raw", "bytes", "quality"), rows), ""]


def _what_lean_saves(encoded: list[EncodedEntry], options: ExportOptions) -> list[str]:
    if not (options.lvgl and encoded) or options.lean or options.tables_only:
        return []
    files = [file.data for file in encoded]
    saving = flash_bytes(files, options) - flash_bytes(files, replace(options, lean=True))
    return [f"--lean would save about {saving:,} bytes, if the program draws no other files."]


def _what_smallest_saves(encoded: list[EncodedEntry], options: ExportOptions, runner: Runner) -> list[str]:
    possible = flash_with_smallest(encoded, options, runner)
    if possible is None:
        return []
    saving = flash_bytes([file.data for file in encoded], options) - possible
    amount = f"about {saving:,} bytes, with a slight loss" if saving > 0 else "nothing"
    return [f"--scheme smallest would save {amount}."]
