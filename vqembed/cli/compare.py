"""`vqembed compare`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import click

from ..codec import info
from ..errors import VqeError
from ..firmware.bundle import Bundle
from ..fonts import font_info
from ..pixels import Pixels
from ..readers.fitting import Fitting
from ..readers.images import is_picture, read_image
from ..report import measure, page, tiles
from ..report.sheet import Sheet
from ..sets.animations import AnimatedInput, with_animations
from ..sets.encoded_set import EncodedEntry
from ..sets.encoding import Encoding
from ..sets.inputs import Input, LoadedInput, extracted
from ..sets.manifest_export import bundle_of
from ..sets.picture_set import PictureSet
from ..sets.runner import Runner
from . import outputs
from .arguments import expand
from .batch import CommandRunner
from .costs import cost_lines, cost_record
from .flags import as_usage_error, comparison_flags, encodings_of, jobs_flag, reporting_flags, take_fitting
from .font_flags import font_flags, or_fonts
from .fonts import font_summary, pictures_and_fonts
from .reporter import Reporter, printable
from .set_flags import budget_flag, lvgl_flags, manifest_flag, optimize_flag, set_of_inputs, set_of_manifest

# A photo at its full size would take minutes, and make a page of a hundred megabytes.
_LARGEST_UNASKED = (1920, 1080)
_MOST_IN_DETAIL = 8


@dataclass(frozen=True)
class _Measured:
    file: EncodedEntry
    tile: tiles.Tile
    details: page.Entry | None


@click.command(
    epilog="""\b
Examples:
  vqembed compare art/ --pixel-format rgb565 -o report.html
  vqembed compare --manifest pictures.toml -o report.html
  vqembed compare photo.jpg --resize 320x240 -o report.html"""
)
@click.argument("images", nargs=-1, metavar="IMAGE...")
@click.option("-o", "--output", required=True, metavar="PAGE", help="The HTML file to write, or '-'.")
@manifest_flag
@click.option(
    "--details/--no-details",
    default=None,
    help="Add each picture in every scheme, with plots. "
    f"[default: for up to {_MOST_IN_DETAIL} pictures, with --json, or with several --scheme]",
)
@budget_flag
@optimize_flag
@lvgl_flags
@comparison_flags
@font_flags
@jobs_flag
@reporting_flags
def compare(
    images: tuple[str, ...],
    output: str,
    manifest: str | None,
    details: bool | None,
    options: dict[str, Any],
    font_values: dict[str, Any],
    jobs: int,
    reporter: Reporter,
    **flags: Any,
) -> None:
    """Show pictures as the panel will, beside raw pixels, PNG and JPEG, on one HTML page.

    IMAGE is a file, a folder, a pattern, or '-' for standard input. Fonts are shown beside LVGL's bytes.
    """
    runner = CommandRunner(jobs, reporter, keeps_going=True)
    schemes = options["schemes"]
    if manifest is not None or flags["budget"] is not None or options["animate"]:
        if details or len(schemes) > 1:
            raise click.UsageError(
                "with --manifest, --budget or --animate, each picture is shown in one scheme only"
            )
        details = False

    encodings: list[Encoding] = []
    if manifest is not None:
        if font_values:
            raise click.UsageError("with --manifest, a font's options belong in its [[fonts]] entry")
        options["scheme"] = next(iter(options.pop("schemes")), None)
        pictures = set_of_manifest(manifest, images, options | flags, reporter)
        outputs.protect(click.get_current_context(), *map(str, pictures.watched))
        _check_output(
            output,
            [each.input for each in pictures.entries] + [each.input for each in pictures.fonts],
            reporter,
        )
    elif images:
        found = expand(images, or_fonts(is_picture, options), reporter)
        _check_output(output, found, reporter)
        inputs, fonts = pictures_and_fonts(found, font_values, options, reporter)
        with as_usage_error():
            fitting, encodings = take_fitting(options), encodings_of(**options)
        inputs = extracted(inputs, fitting, options["pixel_format"], reporter)
        if encodings[0].timing is not None:
            inputs = with_animations(inputs, reporter)
        loaded = runner.each("Reading", lambda item: _load(item, fitting, reporter), inputs) if inputs else []
        pictures = replace(set_of_inputs(loaded, fitting, encodings[0], flags), fonts=fonts)
        if details is None:
            details = len(loaded) <= _MOST_IN_DETAIL or reporter.as_json or len(schemes) > 1
    else:
        raise click.UsageError("name at least one picture, or give --manifest")

    bundle, encoded = bundle_of(
        replace(pictures, options=replace(pictures.options, tables_only=False)), runner, as_files=False
    )
    if not encoded and not bundle.fonts:
        raise VqeError("there is no compressed picture to show")
    results = _measure(encoded, pictures, encodings if details else [], runner) if encoded else []
    sheet = _sheet_of(results, bundle) if results else None
    sections = [result.details for result in results if result.details]
    shown_fonts = [(printable(font.name), font.code.data) for font in bundle.fonts]
    html = page.render(sections, None if details and len(results) == 1 else sheet, shown_fonts)
    outputs.write(output, html.encode())
    _report(results, sheet, bundle, output, reporter)
    reporter.stop_if_failed()


def _check_output(output: str, inputs: Sequence[Input], reporter: Reporter) -> None:
    outputs.check([output], inputs, reporter)
    outputs.refuse_picture_name(output, "an HTML page")


def _load(item: Input, fitting: Fitting, reporter: Reporter) -> Input:
    if isinstance(item, AnimatedInput):
        return item
    pixels, note = item.read_picture(fitting, reporter), ""
    if fitting.resize is None and pixels.shape[0] * pixels.shape[1] > math.prod(_LARGEST_UNASKED):
        note = f"reduced from {pixels.shape[1]}x{pixels.shape[0]}; choose a size with --resize"
        reporter.notice(f"{item.name}: {note}")
        pixels = _reduced(pixels)
    return LoadedInput(item.name, item.relative, item.path, pixels=pixels, note=note)


def _measure(
    encoded: Sequence[EncodedEntry], pictures: PictureSet, in_detail: Sequence[Encoding], runner: Runner
) -> list[_Measured]:
    settings = {each.scheme: {"codebook": each.codebook, **each.options} for each in in_detail}

    def work(file: EncodedEntry) -> _Measured:
        item, details = file.entry.input, None
        if settings and isinstance(item, LoadedInput):
            comparisons = measure.compare(item.pixels, settings)
            details = page.Entry(printable(item.name), comparisons, item.note.capitalize())
        tile = tiles.measure_tile(file, pictures.options.codebook)
        return _Measured(file, replace(tile, name=printable(tile.name)), details)

    return runner.each("Comparing", work, encoded)


def _sheet_of(results: Sequence[_Measured], bundle: Bundle) -> Sheet:
    panels = {result.file.entry.encoding.options.get("pixel_format") for result in results}
    tiles, built_for = (
        [each.tile for each in results],
        bundle.options.optimize + " and LVGL" * bundle.options.lvgl,
    )
    cost = bundle.cost
    heap = cost.heap_strips_bytes, cost.heap_whole_bytes
    return Sheet(tiles, sorted(filter(None, panels)), bundle.picture_decoder_bytes, built_for, heap)


def _report(
    results: Sequence[_Measured], sheet: Sheet | None, bundle: Bundle, output: str, reporter: Reporter
) -> None:
    cost = bundle.cost
    for result in results:
        name, tile = result.file.name, result.tile
        sizes = {f"{kind.lower()}_bytes": size for kind, size in tile.sizes.items()}
        record = {
            "input": name,
            "output": output,
            "sheet": {"scheme": info(result.file.data).scheme, **sizes},
            "set": cost_record(cost),
        }
        if result.details:
            comparisons = result.details.comparisons
            text = printable(f"{name} -> {output}: {_summary(comparisons[0])}")
            reporter.result(text, {**record, "versions": list(map(_record, comparisons))})
        elif reporter.as_json:
            reporter.result("", record)
    for font in bundle.fonts:
        facts = font_info(font.code.data)
        record = {"input": font.name, "output": output, "font": asdict(facts), "set": cost_record(cost)}
        reporter.result(printable(f"{font.name} -> {output}: {font_summary(facts, in_export=True)}"), record)
    if sheet and (len(results) > 1 or not results[0].details):
        totals = ", ".join(
            f"{kind} {size:,}" for kind, size in sheet.flash.items() if kind in ("PNG", "JPEG")
        )
        reporter.result(
            printable(
                f"Wrote {output}. Other formats would take about this flash, with their decoders: {totals}."
            )
        )
    reporter.result("\n".join(cost_lines(cost, "uncompressed", lvgl=bundle.options.lvgl)))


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
