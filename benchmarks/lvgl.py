"""What a picture costs in LVGL, in instructions on this machine. It runs the screen of the LVGL tests."""

from __future__ import annotations

import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import vqembed
from vqembed.firmware import export
from vqembed.sets.lvgl_restarts import with_restarts

from .common import SAMPLES, against, table

SIZE = (320, 240)
PICTURES = {"background": "ui/background.png", "astronaut": "astronaut.png"}
EVERYTHING = "invalidate 0 0 320 240"
# In the middle, and at a bad place: across a restart, and at the bottom, where the background has its detail.
SMALL_AREAS = ("invalidate 140 110 40 20", "invalidate 140 214 40 20")


def report() -> Iterator[str]:
    sys.path.append(str(SAMPLES.parent / "tests"))
    lvgl_screen = import_module("support.lvgl_screen")
    if not (shutil.which("valgrind") and lvgl_screen.find_library()):
        raise vqembed.VqeError("the part on LVGL needs valgrind, and the packages of vqembed[test]")
    options = with_restarts("auto", {"pixel_format": "rgb565"}, *SIZE)
    files = {
        name: vqembed.encode(vqembed.read_image(SAMPLES / path, resize=SIZE, resize_mode="fill"), **options)
        for name, path in PICTURES.items()
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export(files, folder / "export", lvgl=True)
        screen = lvgl_screen.Screen(folder / "export", folder, ["-O2"])
        rows = [row for number, file in enumerate(files.items()) for row in _rows(screen, number, *file)]
    headings = ["picture", "source", "one decoding", "ten bands", "40×20, middle", "40×20, bottom", "heap"]
    yield table("Instructions that LVGL takes beyond those for raw pixels, in decodings:", headings, rows)


def _rows(screen: Any, number: int, name: str, data: bytes) -> Iterator[list[str]]:
    screen.add(name, data)
    alone = _count(screen, f"decode-alone {number}")
    raw_counts, raw_heap = _redraw(screen, f"raw:{name}.bin")
    for kind, source in (("descriptor", f"export:{number}"), ("file", f"S:{name}.vqe")):
        counts, heap = _redraw(screen, source)
        bands, *areas = ((count - raw) / alone for count, raw in zip(counts, raw_counts, strict=True))
        yield [
            f"`{name}`, {vqembed.info(data).scheme}",
            kind,
            f"{alone:,}",
            against(bands, 1.5, ".2f"),
            *(f"{area:.2f}" for area in areas),
            f"{heap - raw_heap:,}",
        ]


def _redraw(screen: Any, source: str) -> tuple[list[int], int]:
    """Return the instructions for redrawing all of the screen and each small area, and the most heap."""
    shown = f"image {source}; refresh"
    before = _count(screen, shown)
    counts = [_count(screen, f"{shown}; {part}; refresh") - before for part in (EVERYTHING, *SMALL_AREAS)]
    return counts, screen.run(shown)[0].peak_heap


def _count(screen: Any, script: str) -> int:
    callgrind = ["valgrind", "--tool=callgrind", "--toggle-collect=counted_*", "--callgrind-out-file=counts"]
    screen.run(script, under=callgrind)
    return int(re.findall(r"^totals: (\d+)", (screen.folder / "counts").read_text(), re.MULTILINE)[0])
