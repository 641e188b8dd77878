"""What redraws cost in LVGL, in instructions on this machine. It runs the screen of the LVGL tests."""

from __future__ import annotations

import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

import vqembed
from vqembed.firmware import export
from vqembed.pixels import Pixels
from vqembed.sets.lvgl_restarts import with_restarts

from .common import SAMPLES, against, table

SIDE = 240
FRAMES = 20
ICONS = ("sun", "rain", "warning", "settings", "battery", "wifi")
ROOMY_CACHE, CACHE_TARGET = 1_000_000, 1.1


@dataclass(frozen=True)
class Scene:
    name: str
    target: float | None
    widgets: str  # Commands for screen.c, with each source as <NAME>.
    change: Callable[[int], str]  # Those for a frame.


def _label(name: str, target: float | None, picture: str) -> Scene:
    return Scene(name, target, f"image <{picture}>; label 0; at 80 150", lambda n: f"text 12:34:{n:02} PM")


def _slide(name: str, target: float | None, first: str, second: str) -> Scene:
    widgets = f"image <{first}>; image <{second}>; at {SIDE} 0"
    return Scene(name, target, widgets, lambda n: f"select 0; at {-11 * n} 0; select 1; at {SIDE - 11 * n} 0")


_ROWS = [f"image <{ICONS[n % 6]}>; at 8 {56 * n + 4}; label Item {n}; at 72 {56 * n + 20}" for n in range(12)]
SCENES = (
    _label("a label changes over a background", 1.5, "background"),
    Scene(
        "a hand turns over a dial",
        2,
        "image <dial>; image <hand>; at 112 20; pivot 8 100; rotate 30",
        lambda n: f"rotate {30 + 60 * n}",
    ),
    Scene("a list of icons scrolls", 1.2, ";".join(_ROWS), lambda n: f"scroll {9 * n}"),
    _slide("one background slides out and another in", 5, "background", "dial"),
    Scene(
        "a tiled background is redrawn",
        None,
        "image <tile>; size 240 240; tile",
        lambda _: "invalidate 0 0 240 240",
    ),
    _label("a label changes over a photo", None, "photo"),
    _slide("a photo slides out and a background in", None, "photo", "background"),
)


def report() -> Iterator[str]:
    sys.path.append(str(SAMPLES.parent / "tests"))
    lvgl_screen = import_module("support.lvgl_screen")
    if not (shutil.which("valgrind") and lvgl_screen.find_library()):
        raise vqembed.VqeError("the part on LVGL needs valgrind, and the packages of vqembed[test]")
    with tempfile.TemporaryDirectory() as name:
        files = encoded_pictures()
        export(files, Path(name) / "export", lvgl=True, lean=True)
        screen = lvgl_screen.Screen(Path(name) / "export", Path(name), ["-O2"])
        rows = list(measure(screen, files))
    headings = ["scene", "raw, instructions", "no cache", "heap", "a cache with room"]
    yield table("A frame in LVGL, as a multiple of the same frame from raw pixels:", headings, rows)


def encoded_pictures() -> dict[str, bytes]:
    def read(path: str, side: int) -> Pixels:
        return vqembed.read_image(SAMPLES / path, resize=(side, side), resize_mode="fill")

    pictures = {name: vqembed.read_image(SAMPLES / f"ui/{name}.png") for name in ICONS}
    pictures |= {"background": read("ui/background.png", SIDE), "tile": read("ui/background.png", 80)}
    pictures |= {"dial": _dial(), "hand": _hand(), "photo": read("astronaut.png", SIDE)}
    files = {}
    for name, pixels in pictures.items():
        scheme = "msvq" if name == "photo" else "exact"
        options = with_restarts(scheme, {"pixel_format": "rgb565"}, pixels.shape[1], pixels.shape[0])
        files[name] = vqembed.encode(pixels, scheme=scheme, **options)
    return files


def measure(screen: Any, files: dict[str, bytes]) -> Iterator[list[str]]:
    for name, data in files.items():
        screen.add(name, data)
    for scene in SCENES:
        ours = re.sub(r"<(\w+)>", lambda found: f"export:{list(files).index(found[1])}", scene.widgets)
        raw, raw_heap = _play(screen, re.sub(r"<(\w+)>", r"raw:\1.bin", scene.widgets), scene)
        uncached, heap = _play(screen, ours, scene)
        cached, _ = _play(screen, f"cache {ROOMY_CACHE}; {ours}", scene)
        ratio = against(uncached / raw, scene.target, ".2f") if scene.target else f"{uncached / raw:.2f}"
        yield [
            scene.name,
            f"{raw:,}",
            ratio,
            f"{heap - raw_heap:,}",
            against(cached / raw, CACHE_TARGET, ".2f"),
        ]


def _play(screen: Any, widgets: str, scene: Scene) -> tuple[int, int]:
    """Return the mean instructions of the frames after the first drawing, and the most heap."""
    callgrind = ["valgrind", "--tool=callgrind", "--toggle-collect=counted_*", "--callgrind-out-file=counts"]
    frames = "".join(f"{scene.change(number + 1)}; wait 33;" for number in range(FRAMES))
    refreshes = screen.run(f"{widgets}; refresh; {frames}", (SIDE, SIDE), under=callgrind)
    total = re.findall(r"^totals: (\d+)", (screen.folder / "counts").read_text(), re.MULTILINE)[0]
    return int(total) // FRAMES, max(refresh.peak_heap for refresh in refreshes)


def _dial() -> Pixels:
    """Drawn four times as large, for smooth edges."""
    picture = Image.new("RGB", (4 * SIDE, 4 * SIDE), "#10141c")
    draw, middle = ImageDraw.Draw(picture), 2 * SIDE * (1 + 1j)
    draw.ellipse((16, 16, 4 * SIDE - 16, 4 * SIDE - 16), "#202838", "#8090b0", 12)
    for minute in range(60):
        direction, is_hour = np.exp(2j * np.pi * minute / 60), minute % 5 == 0
        ends = (middle + direction * radius for radius in (370 if is_hour else 410, 440))
        draw.line([(end.real, end.imag) for end in ends], "white", 16 if is_hour else 6)
    return np.asarray(picture.reduce(4))


def _hand() -> Pixels:
    picture = Image.new("RGBA", (64, 440), (255, 96, 32, 0))
    ImageDraw.Draw(picture).polygon([(26, 4), (38, 4), (56, 436), (8, 436)], (255, 96, 32, 255))
    return np.asarray(picture.reduce(4))
