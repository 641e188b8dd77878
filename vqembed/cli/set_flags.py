"""What `export` and `compare` share: a set of pictures, from arguments and flags or from a manifest."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import click
from click.core import ParameterSource

from ..firmware.options import OPTIMIZE, ExportOptions
from ..readers.fitting import Fitting
from ..sets.budget import check_sharing
from ..sets.encoding import Encoding
from ..sets.inputs import Input
from ..sets.manifest import read_manifest
from ..sets.picture_set import Entry, PictureSet, label_of
from .flags import byte_count
from .reporter import Reporter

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


def set_of_manifest(
    manifest: str, arguments: Sequence[str], flags: Mapping[str, Any], reporter: Reporter
) -> PictureSet:
    if arguments:
        raise click.UsageError(f"the manifest lists the pictures, so add {arguments[0]} there")
    source_of = click.get_current_context().get_parameter_source
    given = {name: value for name, value in flags.items() if source_of(name) is not ParameterSource.DEFAULT}
    return read_manifest(manifest, given, reporter)


def set_of_inputs(
    inputs: Sequence[Input], fitting: Fitting, encoding: Encoding, flags: Mapping[str, Any]
) -> PictureSet:
    """`flags` has the budget, and any of the arguments of `firmware.export`."""
    if flags["budget"] is not None:
        check_sharing(encoding.scheme, encoding.options)
    given = {**flags, "codebook": encoding.codebook, "pixel_format": encoding.options.get("pixel_format")}
    entries = [Entry(label_of(item), item, fitting, encoding) for item in inputs]
    return PictureSet(entries, flags["budget"], ExportOptions.picked_from(given))
