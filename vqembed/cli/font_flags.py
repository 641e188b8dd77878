"""The flags for fonts. `--size` and `--symbol` are shared with pictures, and come among their options."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..fonts.sources import BITS, FACE, TABLES, FontOptions, is_font
from . import outputs
from .flags import as_usage_error, flag_group

_FLAGS = {
    "bits": click.option("--bits", type=int, metavar="N", help=f"For fonts: {BITS.help} [default: 4]"),
    "characters": click.option(
        "--characters",
        metavar="TEXT",
        help="For fonts: Keep these. [default: all, or ASCII of a TTF or OTF file]",
    ),
    "ranges": click.option("--ranges", metavar="RANGES", help="For fonts: Keep these, as in 0x20-0x7E,0xB0."),
    "text_files": click.option(
        "--text-files",
        "--text-file",
        "text_files",
        multiple=True,
        metavar="FILE",
        help="For fonts: Keep the characters of this UTF-8 file. May be repeated.",
    ),
    "kerning": click.option("--kerning/--no-kerning", default=None, help="For fonts. [default: on]"),
    "face": click.option("--face", type=int, metavar="N", help=f"For fonts: {FACE.help} [default: 0]"),
    "tables": click.option(
        "--tables", type=click.Choice(TABLES.choices), help=f"For fonts: {TABLES.help} [default: auto]"
    ),
}

# Passes `font_values: dict`, with the flags that were given.
font_flags = flag_group(
    "font_values",
    lambda **values: {name: value for name, value in values.items() if value not in (None, ())},
    _FLAGS,
)


def font_options_of(font_values: dict[str, Any], options: dict[str, Any]) -> FontOptions:
    """`options` are the pictures' flags. `--size` is the fonts', unless their scheme has that option."""
    outputs.protect(click.get_current_context(), *font_values.get("text_files", ()))
    with as_usage_error():
        return FontOptions(**font_values, size=_size_of_fonts(options), symbol=options.get("symbol"))


def or_fonts(wanted: Callable[[Path], bool], options: dict[str, Any]) -> Callable[[Path], bool]:
    """Return which files of a folder count. Outlines need a size, so they count only if there is one."""
    return (lambda path: wanted(path) or is_font(path)) if _size_of_fonts(options) else wanted


def settle_font_flags(font_values: dict[str, Any], options: dict[str, Any], *, has_fonts: bool) -> None:
    """Take `--size` out of the pictures' options, or refuse the fonts' flags if no input is a font."""
    if not has_fonts and font_values:
        raise click.UsageError(
            f"--{next(iter(font_values)).replace('_', '-')} is for fonts, and no input is one"
        )
    if has_fonts and _size_of_fonts(options):
        options["size"] = None


def _size_of_fonts(options: dict[str, Any]) -> int | None:
    return (
        None if "multilevel" in (options.get("scheme"), *options.get("schemes", ())) else options.get("size")
    )
