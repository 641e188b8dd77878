"""What the commands do with fonts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from ..firmware import FontVerification
from ..fonts import FontInfo, font_info, pack_font, read_font
from ..sets.font_set import FontEntry, split_fonts
from ..sets.inputs import Input
from . import outputs
from .batch import run_batch
from .font_flags import font_options_of, settle_font_flags
from .reporter import FAILURES, Reporter, printable


def pictures_and_fonts(
    inputs: Sequence[Input], font_values: dict[str, Any], options: dict[str, Any], reporter: Reporter
) -> tuple[list[Input], list[FontEntry]]:
    """Sort the inputs, and refuse the flags for a kind that is not among them."""
    font_options = font_options_of(font_values, options)
    pictures: list[Input] = []
    fonts: list[FontEntry] = []
    for item in inputs:
        try:
            own_pictures, own_fonts = split_fonts([item], font_options)
        except FAILURES as error:
            reporter.failure(item.name, error)
        else:
            pictures += own_pictures
            fonts += own_fonts
    if not pictures and not fonts:
        reporter.stop_if_failed()
    settle_font_flags(font_values, options, has_fonts=bool(fonts))
    if not pictures:
        refuse_picture_flags(*(name for name in options if name not in ("size", "symbol")))
    return pictures, fonts


def refuse_picture_flags(*names: str) -> None:
    """Refuse the flags for pictures, in a command whose inputs are all fonts."""
    context = click.get_current_context()
    for flag in context.command.params:
        if flag.name in names and context.get_parameter_source(flag.name) is ParameterSource.COMMANDLINE:
            raise click.UsageError(f"{flag.opts[-1]} is for pictures, and every input is a font")


def font_targets(
    fonts: Sequence[FontEntry], output: str | None, reporter: Reporter, *, one_file: bool
) -> dict[FontEntry, str]:
    """The fonts of a source that has several are named by their symbols."""

    def named(entry: FontEntry) -> Input:
        item = entry.input
        if entry.label == item.relative.with_suffix("").as_posix():
            return item
        name = entry.label + item.relative.suffix
        path = item.path and item.path.with_name(name)
        return Input(f"{item.name}:{entry.label}", item.relative.with_name(name), path, origin=item)

    if output and Path(output).suffix.lower() in (".vqe", ".ttf", ".otf", ".c", ".h"):
        raise click.UsageError(f"the output is a .vqf file, but {output} is the name of another kind")
    targets = outputs.plan(
        list(map(named, fonts)), output, ".vqf", reporter, one_file=one_file and len(fonts) == 1
    )
    return {entry: targets[named(entry)] for entry in fonts}


def encode_fonts(targets: dict[FontEntry, str], jobs: int, reporter: Reporter) -> None:
    def work(entry: FontEntry) -> bytes:
        data, options = entry.input.read_bytes(), entry.options
        font = read_font(data, options, lambda text: reporter.notice(f"{entry.name}: {text}"))
        return pack_font(font, options.tables)

    def finish(entry: FontEntry, data: bytes) -> None:
        outputs.write(targets[entry], data)
        facts = font_info(data)
        reporter.result(
            printable(f"{entry.name} -> {targets[entry]}: {font_summary(facts)}"),
            {"input": entry.name, "output": targets[entry], **asdict(facts)},
        )

    if targets:
        run_batch(list(targets), work, finish, label="Encoding fonts", jobs=jobs, reporter=reporter)


def font_summary(facts: FontInfo, *, in_export: bool = False) -> str:
    """In an export, fonts share their tables, so those count with the decoder."""
    if in_export:
        return f"{_glyphs_of(facts)}, {_size_of(facts, facts.file_bytes - facts.table_bytes)}"
    tables = f", and {facts.builtin_table_bytes:,} of built-in tables" if facts.builtin_table_bytes else ""
    return f"{_glyphs_of(facts)}, {_size_of(facts, facts.file_bytes)}{tables}"


def describe_font(data: bytes) -> tuple[dict[str, str], dict[str, object]]:
    facts = font_info(data)
    shared = f"built in: {facts.builtin_table_bytes:,} bytes, once for all fonts of this depth"
    lines = {
        "font": f"{_glyphs_of(facts)}, up to {facts.max_width}x{facts.max_height}, "
        f"in lines of {facts.line_height}",
        "tables": f"in the file: {facts.table_bytes:,} bytes" if facts.table_bytes else shared,
        "parts": f"glyphs {facts.glyph_bytes:,}, character map {facts.character_map_bytes:,}, "
        f"kerning {facts.kerning_bytes:,}",
        "size": _size_of(facts, facts.file_bytes),
    }
    return lines, asdict(facts)


def describe_font_verification(found: FontVerification) -> str:
    verdict = "identical" if found.identical else "DIFFERENT"
    lines = [
        f"{verdict} on {found.target} ({found.glyphs:,} glyphs to 8-bit coverage, built for {found.optimize})"
    ]
    if found.instructions_per_pixel is not None:
        lines.append(
            f"speed  {found.instructions_per_pixel:.2f} instructions per pixel (emulated, not cycles)"
        )
    if found.code_bytes is not None:
        lines.append(
            f"flash  code {found.code_bytes:,} bytes, {found.open_code_bytes:,} more to open files, "
            f"built-in tables {found.table_bytes:,}"
        )
    lines.append(f"RAM    largest glyph {found.output_bytes:,} bytes, stack {found.stack_bytes:,}")
    return "\n  ".join(lines)


def _glyphs_of(facts: FontInfo) -> str:
    return f"{facts.glyphs:,} glyph{'s' * (facts.glyphs > 1)} of {facts.bits} bit{'s' * (facts.bits > 1)}"


def _size_of(facts: FontInfo, size: int) -> str:
    return f"{size:,} bytes ({size / facts.raw_bytes:.0%} of LVGL's uncompressed font)"
