"""`vqembed compare`."""

from __future__ import annotations

import math
from typing import Any

import click

from ..codec import is_gray_only
from ..images import is_picture, read_image
from ..pixels import Pixels
from ..report import measure, page
from ..sets.encoding import note_gray_conversion
from ..sets.inputs import Input
from . import outputs
from .batch import collect
from .flags import (
    as_usage_error,
    comparison_flags,
    encodings_of,
    jobs_flag,
    reporting_flags,
    take_fitting,
)
from .inputs import expand
from .reporter import Reporter, printable

# A photo at its full size would take minutes, and make a page of a hundred megabytes.
_LARGEST_UNASKED = (1920, 1080)


@click.command(
    epilog="""\b
Examples:
  vqembed compare photo.jpg --resize 320x240 -o report.html
  vqembed compare icons/ --scheme msvq --quality 90 -o report.html"""
)
@click.argument("images", nargs=-1, required=True, metavar="IMAGE...")
@click.option("-o", "--output", required=True, metavar="PAGE", help="The HTML file to write, or '-'.")
@comparison_flags
@jobs_flag
@reporting_flags
def compare(
    images: tuple[str, ...],
    output: str,
    options: dict[str, Any],
    jobs: int,
    reporter: Reporter,
) -> None:
    """Show pictures in each scheme beside JPEG, on one HTML page.

    IMAGE is a file, a folder, a pattern, or '-' for standard input.
    """
    with as_usage_error():
        fitting = take_fitting(options)
        encodings = encodings_of(**options)
    inputs = expand(images, is_picture, reporter)
    outputs.check([output], inputs, reporter)
    outputs.refuse_picture_name(output, "an HTML page")
    settings = {each.scheme: {"codebook": each.codebook, **each.options} for each in encodings}

    def work(item: Input) -> page.Entry:
        pixels = item.read_picture(fitting, reporter)
        if all(map(is_gray_only, settings)):
            note_gray_conversion(encodings[0].scheme, item, pixels, reporter)
        note = ""
        if fitting.resize is None and pixels.shape[0] * pixels.shape[1] > math.prod(_LARGEST_UNASKED):
            note = f"reduced from {pixels.shape[1]}x{pixels.shape[0]}; choose a size with --resize"
            reporter.notice(f"{item.name}: {note}")
            pixels = _reduced(pixels)
        return page.Entry(printable(item.name), measure.compare(pixels, settings), note.capitalize())

    entries = collect(inputs, work, label="Comparing", jobs=jobs, reporter=reporter)
    outputs.write(output, page.render(list(entries.values())).encode())
    for item, entry in entries.items():
        record = {"input": item.name, "output": output, "versions": list(map(_record, entry.comparisons))}
        reporter.result(printable(f"{item.name} -> {output}: {_summary(entry.comparisons[0])}"), record)
    reporter.stop_if_failed()


def _reduced(pixels: Pixels) -> Pixels:
    height, width = pixels.shape[:2]
    scale = math.sqrt(math.prod(_LARGEST_UNASKED) / (width * height))
    return read_image(pixels, resize=(int(width * scale), int(height * scale)))


def _summary(comparison: measure.Comparison) -> str:
    pair = comparison.pairs[0]
    results = [
        f"{result.codec} {result.score.file_bytes:,} bytes"
        + (f" at {result.score.psnr:.2f} dB" if math.isfinite(result.score.psnr) else ", exact")
        for result in (pair.ours, pair.jpeg)
    ]
    advice = " (the better choice)" if page.png_is_better(comparison) else ""
    return "; ".join([*results, f"lossless PNG {len(comparison.png):,} bytes{advice}"])


def _record(comparison: measure.Comparison) -> dict[str, object]:
    def figures(score: measure.Score) -> dict[str, object]:
        psnr = score.psnr if math.isfinite(score.psnr) else None  # JSON has no infinity.
        return {"file_bytes": score.file_bytes, "psnr": psnr, "ssim": score.ssim}

    return {
        "width": comparison.width,
        "height": comparison.height,
        "channels": comparison.channels,
        "png_bytes": len(comparison.png),
        "png_is_better": page.png_is_better(comparison),
        "schemes": {
            pair.ours.codec: {**figures(pair.ours.score), "jpeg": figures(pair.jpeg.score)}
            for pair in comparison.pairs
        },
    }
