"""SVG files, drawn by resvg at their final size.

document  reading the XML within limits, and cutting its links to other files
renderer  the program that calls resvg

resvg has a process of its own. There it can be stopped, it cannot take its caller down by overflowing the
stack, and its warnings, which it only prints, can be read.
"""

from __future__ import annotations

import io
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO

from PIL import Image

from ...errors import VqeError
from ..fitting import Fitting
from .document import Document, has_signature

__all__ = ["SUFFIXES", "Document", "draw", "has_signature"]

SUFFIXES = (".svg", ".svgz")
MAX_SIDE = 8192
MAX_SECONDS = 30

_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"


def draw(file: IO[bytes], fitting: Fitting, notify: Callable[[str], None]) -> Image.Image:
    """Return the drawing in RGBA, or in RGB if it is opaque. Of the fitting, only the resizing is done."""
    document = Document(file)
    (width, height), kept = fitting.sizes_for(document.size)
    if max(width, height) > MAX_SIDE:
        raise VqeError(
            f"the SVG file would be drawn at {width}x{height}, above the limit of {MAX_SIDE} pixels a side: "
            "resize it"
        )
    if links := document.cut_links():
        notify(f"other files are not loaded, so it is drawn without {', '.join(links)}")
    text = document.at_size((width, height), stretch=fitting.resize_mode == "stretch")
    log, png = _render(text, document.has_text)
    _report_fonts(log, notify)

    left, top = (width - kept[0]) // 2, (height - kept[1]) // 2
    with Image.open(io.BytesIO(png)) as drawn:
        picture = drawn.crop((left, top, left + kept[0], top + kept[1]))
    least_alpha, most_alpha = picture.getchannel("A").getextrema()
    if most_alpha == 0:
        notify("nothing in it is visible")
    return picture.convert("RGB") if least_alpha == 255 else picture


def _render(text: bytes, has_text: bool) -> tuple[str, bytes]:
    """Return resvg's warnings, and a PNG file."""
    command = [sys.executable, str(Path(__file__).with_name("renderer.py")), *(["--text"] * has_text)]
    try:
        done = subprocess.run(command, input=text, capture_output=True, timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise VqeError(f"the SVG file takes more than the limit of {MAX_SECONDS} seconds to draw") from None
    log, signature, rest = done.stdout.partition(_PNG_SIGNATURE)
    if done.returncode or not signature:
        lines = done.stderr.decode(errors="replace").strip().splitlines()
        reason = lines[-1] if lines else "the renderer ran out of stack or memory"
        raise VqeError(f"the SVG file cannot be drawn: {reason}")
    return log.decode(errors="replace"), signature + rest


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
