"""What `export`, `migrate` and `compare` share: a set of pictures, from flags or from a manifest."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import click
from click.core import ParameterSource

from ..firmware.options import DEFAULT_NAME, LAYOUT, OPTIMIZE, ExportOptions
from ..readers.fitting import Fitting
from ..sets.budget import check_sharing
from ..sets.encoding import Encoding
from ..sets.inputs import Input
from ..sets.manifest import read_manifest
from ..sets.picture_set import Entry, PictureSet, label_of
from .flags import Decorator, byte_count
from .reporter import Reporter


def _together(*flags: Decorator) -> Decorator:
    return lambda command: functools.reduce(lambda inner, flag: flag(inner), reversed(flags), command)


manifest_flag = click.option(
    "--manifest",
    metavar="FILE",
    help="A TOML file that lists the pictures, each group with its own options. "
    "Flags take the place of the keys at its top.",
)
optimize_flag = click.option(
    "--optimize",
    type=click.Choice(OPTIMIZE.choices),
    default=OPTIMIZE.default,
    help="Build the decoder for speed, or for the least flash. [default: speed]",
)
budget_flag = click.option(
    "--budget",
    type=byte_count,
    metavar="BYTES",
    help="Share this many bytes, such as 200k, among the pictures. Tables and code come on top.",
)
leave_flag = click.option(
    "--leave",
    multiple=True,
    metavar="PATTERN",
    help="Leave the pictures with this name, symbol or file uncompressed, such as a large one that "
    "LVGL turns. It may have wildcards, and be repeated.",
)
folder_flags = _together(
    click.option(
        "--name",
        default=DEFAULT_NAME,
        metavar="NAME",
        help=f"Starts every new C name, and names the header. [default: {DEFAULT_NAME}]",
    ),
    click.option(
        "--layout",
        type=click.Choice(LAYOUT.choices),
        default=LAYOUT.default,
        help="One flat folder, or a library for Arduino and PlatformIO. [default: flat]",
    ),
    click.option("--section", metavar="NAME", help="Put the pictures and fonts in this linker section."),
    click.option(
        "--keep-all", is_flag=True, help="Keep the code for colour, alpha and restart rows, used or not."
    ),
)


lvgl_flags = _together(
    click.option(
        "--lvgl",
        is_flag=True,
        help="Add an image decoder for LVGL 8 and 9, and a descriptor for each picture.",
    ),
    click.option(
        "--lean",
        is_flag=True,
        help="With --lvgl, link only what these pictures need, and not what any file may.",
    ),
)


def given_flags(flags: Mapping[str, Any]) -> dict[str, Any]:
    source_of = click.get_current_context().get_parameter_source
    return {name: value for name, value in flags.items() if source_of(name) is not ParameterSource.DEFAULT}


def set_of_manifest(
    manifest: str, arguments: Sequence[str], flags: Mapping[str, Any], reporter: Reporter
) -> PictureSet:
    if arguments:
        raise click.UsageError(f"the manifest lists the pictures, so add {arguments[0]} there")
    return read_manifest(manifest, given_flags(flags), reporter)


def set_of_inputs(
    inputs: Sequence[Input], fitting: Fitting, encoding: Encoding, flags: Mapping[str, Any]
) -> PictureSet:
    """`flags` has the budget, and any of the arguments of `firmware.export`."""
    if flags["budget"] is not None:
        check_sharing(encoding.scheme, encoding.options)
    given = {**flags, "codebook": encoding.codebook, "pixel_format": encoding.options.get("pixel_format")}
    entries = [Entry(label_of(item), item, fitting, encoding) for item in inputs]
    return PictureSet(entries, flags["budget"], ExportOptions.picked_from(given)).leaving(
        flags.get("leave", ())
    )
