"""`vqembed verify`."""

from __future__ import annotations

from dataclasses import asdict

import click

from .. import firmware
from ..bitstream import font_format
from ..bitstream.codebook import Codebook
from ..display.panel import PIXEL_FORMATS
from ..firmware.boards import TARGETS, find_target
from ..firmware.verifying import PIECES, Verification
from ..sets.inputs import Input, is_vqe_or_vqf
from .arguments import expand
from .flags import codebook_flag, reporting_flags
from .fonts import describe_font_verification, refuse_picture_flags
from .reporter import FAILURES, Reporter, print_error, printable
from .set_flags import optimize_flag


@click.command(
    epilog="""\b
Examples:
  vqembed verify photo.vqe --target cortex-m0
  vqembed verify photo.vqe --target cortex-m4 --pixel-format rgb565-be --optimize size --json"""
)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--target",
    type=click.Choice(list(TARGETS)),
    default="host",
    help="Where to run. All but the host run under QEMU; powerpc is big-endian. [default: host]",
)
@click.option(
    "--pixel-format",
    type=click.Choice(list(PIXEL_FORMATS)),
    metavar="NAME",
    help=f"{', '.join(PIXEL_FORMATS)}. [default: gray8, rgb565 for colour, argb8888 with alpha]",
)
@click.option("--dither", is_flag=True, help="Use ordered dithering.")
@click.option("--blend", is_flag=True, help="Blend a transparent picture over what the buffer holds.")
@optimize_flag
@click.option(
    "--pieces",
    type=click.Choice(PIECES.choices),
    default=PIECES.default,
    help="Take the picture by units, by strips or into a frame buffer. [default: units]",
)
@codebook_flag
@reporting_flags
def verify(
    files: tuple[str, ...],
    target: str,
    pixel_format: str | None,
    dither: bool,
    blend: bool,
    optimize: str,
    pieces: str,
    codebook: Codebook | None,
    reporter: Reporter,
) -> None:
    """Run the C decoder on a target, compare every pixel, and report its costs.

    FILE is a .vqe picture or a .vqf font. The status is 1 if any pixel differs from what Python decodes.
    """
    inputs = expand(files, is_vqe_or_vqf, reporter)
    fonts = [item for item in inputs if font_format.has_magic(item.start())]
    if fonts == inputs:
        refuse_picture_flags("pixel_format", "dither", "blend", "pieces", "codebook")
    find_target(target)
    for item in inputs:
        try:
            if item in fonts:
                _verify_font(item, target, optimize, reporter)
                continue
            found = firmware.verify(
                item.read_bytes(),
                target,
                codebook=codebook,
                pixel_format=pixel_format,
                optimize=optimize,
                pieces=pieces,
                dither=dither,
                blend=blend,
            )
        except FAILURES as error:
            reporter.failure(item.name, error)
            continue
        reporter.result(f"{printable(item.name)}: {_describe(found)}", {"input": item.name, **asdict(found)})
        if not found.identical:
            reporter.failures += 1
            count = f"{found.different_pixels:,} of {found.width * found.height * found.frames:,}"
            print_error(f"{item.name}: {count} pixels differ on {target}")
    reporter.stop_if_failed()


def _verify_font(item: Input, target: str, optimize: str, reporter: Reporter) -> None:
    found = firmware.verify_font(item.read_bytes(), target, optimize=optimize)
    text = f"{printable(item.name)}: {describe_font_verification(found)}"
    reporter.result(text, {"input": item.name, **asdict(found)})
    if not found.identical:
        reporter.failures += 1
        print_error(f"{item.name}: {found.different_glyphs:,} of {found.glyphs:,} glyphs differ on {target}")


def _describe(found: Verification) -> str:
    verdict = "identical" if found.identical else "DIFFERENT"
    frames = f"{found.frames} frames of " if found.frames > 1 else ""
    lines = [
        f"{verdict} on {found.target} "
        f"({frames}{found.width}x{found.height}, {found.pixel_format}, built for {found.optimize})"
    ]
    if found.instructions_per_pixel is not None:
        lines.append(
            f"speed  {found.instructions_per_pixel:.2f} instructions per pixel (emulated, not cycles)"
        )
    if found.flash_bytes is not None:
        lines.append(
            f"flash  {found.flash_bytes:,} bytes: code {found.code_bytes:,}, tables {found.table_bytes:,}"
        )
    lines.append(
        f"RAM    {found.ram_bytes:,} bytes: state {found.state_bytes:,}, work area {found.work_bytes:,}, "
        f"output {found.output_bytes:,}, stack {found.stack_bytes:,}"
    )
    return "\n  ".join(lines)
