"""Measure every target beside its peer, in one run, and print Markdown. docs/reference/benchmarks.md
has the method.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path

import click

import vqembed

from . import (
    animation,
    artwork,
    devices,
    fonts,
    host,
    lvgl,
    papers,
    perceptual,
    processors,
    products,
    quality,
    scaling,
    ways,
)
from .common import SAMPLES, picture_paths, read_folder

PARTS = (
    *("perceptual", "quality", "artwork", "animation"),
    *("devices", "processors", "ways", "lvgl", "fonts", "products"),
    *("host", "scaling", "papers"),
)
FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command(help=__doc__)
@click.option(
    "--photos", type=FOLDER, default=SAMPLES, help="Photos to measure on; by default the two samples."
)
@click.option(
    "--artwork",
    "artwork_folder",
    type=FOLDER,
    default=SAMPLES / "ui",
    help="PNG files of icons and screens; by default the samples.",
)
@click.option(
    "--animations", type=FOLDER, default=SAMPLES / "animations", help="GIF files; by default the sample."
)
@click.option("--classic", type=FOLDER, help="The papers' test images. Without them that part is left out.")
@click.option("--lvgl-fonts", type=FOLDER, help="LVGL 9.5's src/font. Without it the fonts are left out.")
@click.option(
    "--products",
    "product_folders",
    type=FOLDER,
    multiple=True,
    default=[SAMPLES / "generated_ui"],
    help="An LVGL product's sources. May be repeated; by default the sample.",
)
@click.option("--only", type=click.Choice(PARTS), multiple=True, help="Run just this part. May be repeated.")
def main(
    photos: Path,
    artwork_folder: Path,
    animations: Path,
    classic: Path | None,
    lvgl_fonts: Path | None,
    product_folders: tuple[Path, ...],
    only: tuple[str, ...],
) -> None:
    parts: dict[str, Callable[[], Iterable[str]]] = {
        "perceptual": lambda: perceptual.report(read_folder(photos)),
        "quality": lambda: quality.report(read_folder(photos)),
        "artwork": lambda: artwork.report(artwork_folder),
        "animation": lambda: animation.report(animations),
        "devices": lambda: devices.report(picture_paths(photos)),
        "ways": lambda: ways.report(),
        "processors": lambda: processors.report(read_folder(artwork_folder), animations),
        "lvgl": lvgl.report,
        "products": lambda: products.report(product_folders),
        "host": lambda: host.report(read_folder(photos)),
        "scaling": lambda: scaling.report(read_folder(photos)),
    }
    if lvgl_fonts:
        parts["fonts"] = lambda: fonts.report(lvgl_fonts)
    elif "fonts" in only:
        raise click.UsageError("the fonts' part needs --lvgl-fonts")
    if classic:
        parts["papers"] = lambda: papers.report(papers.read_pictures(classic))
    elif "papers" in only:
        raise click.UsageError("the papers' part needs --classic")

    missed = 0
    try:
        for name in only or parts:
            click.echo(f"## {name}\n")
            for text in parts[name]():
                click.echo(text)
                missed += text.count("MISSED")
    except vqembed.VqeError as error:
        raise click.ClickException(str(error)) from error
    except ModuleNotFoundError as error:
        raise click.ClickException(f'{error.name} is missing: pip install -e ".[benchmark]"') from error
    if missed:
        raise click.ClickException(f"targets missed: {missed}")


if __name__ == "__main__":
    main()
