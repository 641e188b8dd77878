"""Writes the comparisons as one HTML page that needs no other file."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from importlib import resources
from string import Template

from .. import __version__
from . import fonts, sheet
from .markup import figure, table
from .measure import Comparison, Pair, Result
from .plot import plot

_KINDS = {1: "gray", 2: "gray with alpha", 3: "colour", 4: "colour with alpha"}
_NO_ALPHA_IN_JPEG = " JPEG cannot store the transparency, so both are measured over white."
_METHOD = (
    '<p class="note method">Below, each result stands beside the smallest JPEG that has at least as many '
    "bytes. Click a picture to enlarge it. PSNR and SSIM (8×8 squares) are taken over all colour channels; "
    "higher is better, and the better of each pair is bold. "
    "Large dots in the plots mark the pictures shown.</p>"
)

# Up to this many times our size, a lossless file is worth a thought.
_CLOSE_TO_PNG = 1.5


@dataclass(frozen=True)
class Entry:
    name: str
    comparisons: list[Comparison]
    note: str = ""


def render(
    entries: Sequence[Entry],
    contact_sheet: sheet.Sheet | None = None,
    font_files: Sequence[tuple[str, bytes]] = (),
) -> str:
    """`font_files` are names with the bytes of `.vqf` files."""
    folder = resources.files(__package__)
    return Template(folder.joinpath("page.html").read_text("utf-8")).substitute(
        style=folder.joinpath("page.css").read_text("utf-8"),
        script=folder.joinpath("page.js").read_text("utf-8"),
        version=__version__,
        sheet=sheet.render(contact_sheet, has_details=bool(entries)) if contact_sheet else "",
        method=_METHOD if entries else "",
        pictures="\n".join(_section(number, entry) for number, entry in enumerate(entries)),
        fonts="\n".join(fonts.section(name, data) for name, data in font_files),
    )


def png_is_better(comparison: Comparison) -> bool:
    """Whether it is as small as the first scheme's file, and as every lossless one."""
    return len(comparison.png) <= min(each.score.file_bytes for each in _rivals_of_png(comparison))


def _rivals_of_png(comparison: Comparison) -> list[Result]:
    first, *others = (pair.ours for pair in comparison.pairs)
    return [first, *(result for result in others if result.score.psnr == math.inf)]


def _section(number: int, entry: Entry) -> str:
    first, *others = entry.comparisons
    parts = [
        f'<section id="picture-{number}"><h2>{escape(entry.name)} '
        f"<small>{first.width}×{first.height}, {_KINDS[first.channels]}</small></h2>",
        f'<p class="note">{escape(entry.note)}</p>' if entry.note else "",
        _version(first, entry.name),
    ]
    for comparison in others:
        parts.append("<h3>In gray <small>for the schemes that store nothing else</small></h3>")
        parts.append(_version(comparison, f"{entry.name} in gray"))
    return "\n".join([*parts, "</section>"])


def _version(comparison: Comparison, name: str) -> str:
    first, *others = comparison.pairs
    original = _figure(comparison, comparison.png, "original", f"{len(comparison.png):,} bytes as PNG")
    chosen = [pair.ours.score for pair in comparison.pairs]
    plots = [
        plot(comparison.curves, chosen, len(comparison.png), "PSNR in dB", lambda score: score.psnr),
        plot(comparison.curves, chosen, len(comparison.png), "SSIM", lambda score: score.ssim),
    ]
    legend = "".join(f"<span>{_codec_label(codec)}</span>" for codec in comparison.curves)
    pairs = "".join(f'<div class="pair">{_pair(comparison, pair)}</div>' for pair in others)
    return (
        f'<div class="version" data-name="{escape(name)}">{_verdict(comparison)}\n'
        f'<div class="pair with-original">{original}{_pair(comparison, first)}</div>\n'
        f"{_results_table(comparison)}\n"
        f'<div class="plots">{"".join(plots)}</div><p class="legend">{legend}</p>\n'
        f'<div class="pairs">{pairs}</div></div>'
    )


def _verdict(comparison: Comparison) -> str:
    ours, jpeg = comparison.pairs[0].ours, comparison.pairs[0].jpeg
    size, png_size = ours.score.file_bytes, len(comparison.png)
    if png_is_better(comparison):
        return (
            f'<p class="verdict png"><b>Lossless PNG is the better choice for this picture:</b> it takes '
            f"{png_size:,} bytes and loses nothing, where {ours.codec} takes {size:,}. "
            "That holds if the device has room for a PNG decoder, whose history takes up to 32 KB of RAM.</p>"
        )
    lossless = min(
        [(png_size, "PNG"), *((each.score.file_bytes, each.codec) for each in _rivals_of_png(comparison)[1:])]
    )
    is_close = lossless[0] <= _CLOSE_TO_PNG * size and ours.score.psnr != math.inf
    advice = f" Consider {lossless[1]}, which loses nothing in {lossless[0]:,} bytes." if is_close else ""
    alpha = _NO_ALPHA_IN_JPEG if comparison.channels in (2, 4) else ""
    return (
        f'<p class="verdict"><b>{ours.codec} gives {_decibels(ours)} from {size:,} bytes.</b> '
        f"JPEG gives {_decibels(jpeg)} from {jpeg.score.file_bytes:,}. "
        f"Lossless PNG takes {png_size / size:.1f} times the bytes.{advice}{alpha}</p>"
    )


def _results_table(comparison: Comparison) -> str:
    pixel_count = comparison.width * comparison.height
    rows = []
    for pair in comparison.pairs:
        ours, jpeg = pair.ours, pair.jpeg
        rows.append(
            f'<tr><th>{_codec_label(ours.codec)}</th><td class="text">{escape(ours.setting)}</td>'
            f"<td>{8 * ours.score.file_bytes / pixel_count:.2f}</td>{_score_cells(ours, jpeg)}"
            f'<td class="text divide">{jpeg.setting}</td>{_score_cells(jpeg, ours)}</tr>'
        )
    rows.append(
        f'<tr><th>PNG</th><td class="text">lossless</td><td>{8 * len(comparison.png) / pixel_count:.2f}</td>'
        f"<td>{len(comparison.png):,}</td><td>∞ dB</td><td>1.000</td>"
        '<td class="divide" colspan="4"></td></tr>'
    )
    scores = "<th>bytes</th><th>PSNR</th><th>SSIM</th>"
    head = (
        f'<tr><th>scheme</th><th class="text">setting</th><th>bits a pixel</th>{scores}'
        f'<th class="text divide">JPEG of that size</th>{scores}</tr>'
    )
    return table(head, rows)


def _score_cells(result: Result, rival: Result) -> str:
    def cell(text: str, wins: bool) -> str:
        return f"<td><b>{text}</b></td>" if wins else f"<td>{text}</td>"

    return (
        f"<td>{result.score.file_bytes:,}</td>"
        + cell(_decibels(result), result.score.psnr > rival.score.psnr)
        + cell(f"{result.score.ssim:.3f}", result.score.ssim > rival.score.ssim)
    )


def _pair(comparison: Comparison, pair: Pair) -> str:
    return "".join(
        _figure(
            comparison, result.shown, result.codec, f"{result.score.file_bytes:,} bytes, {_decibels(result)}"
        )
        for result in (pair.ours, pair.jpeg)
    )


def _figure(comparison: Comparison, file: bytes, title: str, details: str) -> str:
    return figure((comparison.width, comparison.height), file, title, details)


def _codec_label(codec: str) -> str:
    return f'<i class="dot codec-{codec}"></i>{codec}'


def _decibels(result: Result) -> str:
    return f"{result.score.psnr:.2f} dB" if math.isfinite(result.score.psnr) else "∞ dB"
