"""SVG files, drawn by resvg at their final size.

document    reading the XML within limits, and cutting its links to other files
styles      CSS's cascade, with the css_ modules
embedded    the pictures in it
process     running the renderer within limits
renderer    the program that calls resvg

resvg has a process of its own. There it can be stopped, it cannot take its caller down by overflowing the
stack, and its warnings, which it only prints, can be read.
"""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Sequence
from typing import IO

from PIL import Image

from ...errors import VqeError
from ..fitting import Fitting
from ..gif_apng import PNG_SIGNATURE
from .document import Document, has_signature
from .process import Deadline, run_renderer, stop_renderers

__all__ = ["SUFFIXES", "Document", "draw", "has_signature", "stop_renderers"]

SUFFIXES = (".svg", ".svgz")
MAX_SIDE = 8192
MAX_SECONDS = 30

_MOST_NOTICES = 8
# Fonts and cut links have notices of their own, and a browser shows no empty shape either.
_SAID_OR_HARMLESS = re.compile(
    r"^No match for|^No fonts with|^Fallback from|lacks the 'xlink:href'"
    r"|has an invalid '(width|height|r|rx|ry)' value|has less than 2 points"
)


def draw(file: IO[bytes], fitting: Fitting, notify: Callable[[str], None]) -> Image.Image:
    """Return the drawing in RGBA, or in RGB if it is opaque. Of the fitting, only the resizing is done."""
    document = Document(file)
    (width, height), kept = fitting.sizes_for(document.size)
    if max(width, height) > MAX_SIDE:
        raise VqeError(
            f"the SVG file would be drawn at {width}x{height}, above the limit of {MAX_SIDE} pixels a side: "
            "resize it"
        )
    deadline = Deadline(MAX_SECONDS)
    notices: dict[str, None] = {}  # Many elements may give the same one.
    document.simplify(notices.setdefault, deadline)
    text = document.at_size((width, height), stretch=fitting.resize_mode == "stretch")
    printed, signature, rest = run_renderer(text, ["--text"] * document.has_text, deadline).partition(
        PNG_SIGNATURE
    )
    log, png = printed.decode(errors="replace"), signature + rest
    _report_fonts(log, notify)
    _report([*notices, *_warnings(log)], notify)

    left, top = (width - kept[0]) // 2, (height - kept[1]) // 2
    with Image.open(io.BytesIO(png)) as drawn:
        picture = drawn.crop((left, top, left + kept[0], top + kept[1]))
    least_alpha, most_alpha = picture.getchannel("A").getextrema()
    if most_alpha == 0:
        notify("nothing in it is visible")
    return picture.convert("RGB") if least_alpha == 255 else picture


def _report(notices: Sequence[str], notify: Callable[[str], None]) -> None:
    for notice in notices[:_MOST_NOTICES]:
        notify(notice)
    if len(notices) > _MOST_NOTICES:
        notify(f"and {len(notices) - _MOST_NOTICES:,} more parts of it may be drawn wrongly")


def _warnings(log: str) -> list[str]:
    printed = re.findall(
        r"^(?:Warning|Error) \(in [^)]*\): (.{1,200})", log.rpartition("drawing\n")[2], re.MULTILINE
    )
    return [f"resvg says: {text}" for text in dict.fromkeys(printed) if not _SAID_OR_HARMLESS.search(text)]


def _report_fonts(log: str, notify: Callable[[str], None]) -> None:
    named_only, _, final = log.rpartition("drawing\n")
    unmatched = r"No match for '(.*)' font-family"
    # resvg puts quotes around a font's name, and none around a kind of font such as serif.
    missing = dict.fromkeys(re.findall(r'"([^"]+)"', " ".join(re.findall(unmatched, named_only))))
    cause = f"the font {' or '.join(missing)} is not installed" if missing else "no font is installed"
    advice = "install the font, or convert the text to paths"
    if re.search(unmatched, final):
        notify(f"{cause}, so its text is left out: {advice}")
    elif missing:
        notify(f"{cause}, so its text is drawn in another: {advice}")
    if letters := dict.fromkeys(re.findall(r"No fonts with a (.)/U\+", final)):
        notify(f"no installed font has the characters {''.join(letters)}: {advice}")
