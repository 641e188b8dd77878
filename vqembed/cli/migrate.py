"""`vqembed migrate`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import click

from ..sets import migration
from ..sets.migration import Migration
from .arguments import STANDARD_STREAM
from .batch import CommandRunner
from .costs import cost_lines, cost_record, fidelity_record, quality_of, table
from .flags import flag_name, jobs_flag, migration_flags, reporting_flags
from .reporter import Reporter, printable
from .set_flags import budget_flag, folder_flags, given_flags, leave_flag, optimize_flag


@click.command(
    epilog="""\b
Examples:
  vqembed migrate ui/ -o ui_packed/
  vqembed migrate ui/ --scheme smallest -o ui_packed/
  vqembed migrate ui/ --leave "*needle*" --pixel-format argb8888 -o ui_packed/
  vqembed migrate src/ data/ --files data_packed/ -o ui_packed/"""
)
@click.argument("sources", nargs=-1, metavar="FOLDER-or-FILE...")
@click.option(
    "-o", "--output", required=True, metavar="DIR", help="The folder to write, or to bring up to date."
)
@click.option(
    "--files", metavar="DIR", help="The folder for the new .bin files. [default: files in the output]"
)
@click.option(
    "--manifest", metavar="FILE", help="A TOML file with these options, and others for some of the files."
)
@leave_flag
@folder_flags
@optimize_flag
@budget_flag
@migration_flags
@jobs_flag
@reporting_flags
def migrate(
    sources: tuple[str, ...],
    output: str,
    files: str | None,
    manifest: str | None,
    options: dict[str, Any],
    jobs: int,
    reporter: Reporter,
    **flags: Any,
) -> None:
    """Compress an LVGL product's generated pictures and fonts, under their old names.

    It reads C arrays and .bin files, and changes none of them. It is lossless unless --scheme or --budget is
    given. Name the folders with the program's code too, so that it can see how the pictures are used.
    """
    if output in ("", STANDARD_STREAM):
        raise click.UsageError("-o must name a folder")
    if not sources and manifest is None:
        raise click.UsageError("name the folder that holds the product's pictures and fonts")
    runner = CommandRunner(jobs, reporter)
    result = migration.run(sources, output, manifest, files, given_flags(options | flags), runner, flag_name)
    for path, reason in result.left.items():
        reporter.notice(f"{path} is left as it is: {reason}")
    reporter.result(_describe(result), _record(result, output))


def _describe(result: Migration) -> str:
    rows: list[list[str | int]] = [
        [
            printable(str(each.source)),
            each.symbol,
            each.scheme,
            each.bytes_before,
            each.bytes_after,
            quality_of(each.psnr),
        ]
        for each in result.assets
    ]
    folder, name = result.export.folder, result.init.removesuffix("_lvgl_init")
    steps = [
        f"Add {folder} to the build.",
        f'Include "{name}_lvgl.h", and call {result.init}() once after lv_init().',
    ]
    if result.replaced:
        steps.insert(0, f"Take the C files above out of the build. {folder / 'replaced.txt'} lists them.")
    if result.files:
        steps.append(f"Put the files in {result.files} on the device in place of the .bin files.")
    lines = [
        *table(("file", "symbol", "scheme", "before", "after", "quality"), rows),
        *([""] if rows else ["Nothing is saved: every file is left as it is."]),
        *cost_lines(result.export.cost, "before", lvgl=True),
    ]
    return "\n".join(
        [*lines, "", *(printable(f"{number}. {step}") for number, step in enumerate(steps, start=1))]
        if rows
        else lines
    )


def _record(result: Migration, output: str) -> dict[str, object]:
    return {
        "folder": output,
        "files_folder": result.files and str(result.files),
        "init": result.init,
        "replaced": list(map(str, result.replaced)),
        "left": [{"source": str(path), "reason": reason} for path, reason in result.left.items()],
        "assets": [
            {**asdict(each), "source": str(each.source), **fidelity_record(each.psnr)}
            for each in result.assets
        ],
        "picture_bytes": result.export.picture_bytes,
        "font_bytes": result.export.font_bytes,
        **cost_record(result.export.cost),
    }
