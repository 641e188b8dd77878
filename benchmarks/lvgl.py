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
ICONS = ("sun", "rain", "warning", "settings", "battery", "wifi")
ROOMY_CACHE, CACHE_TARGET = 1_000_000, 1.1


@dataclass(frozen=True)
class Scene:
    name: str
    target: float | None
    widgets: str  # Commands for screen.c, with each source as <NAME>.
    change: Callable[[int], str]  # Those for a frame.
    frames: int = 20


_ROWS = [f"image <{ICONS[n % 6]}>; at 8 {56 * n + 4}; label Item {n}; at 72 {56 * n + 20}" for n in range(12)]
SCENES = (
    Scene(
        "a label changes over a background",
        1.5,
        "image <background>; label 0; at 80 150",
        lambda n: f"text 12:34:{n:02} PM",
    ),
    Scene(
        "a hand turns over a dial",
        2,
        "image <dial>; image <hand>; at 112 20; pivot 8 100; rotate 30",
        lambda n: f"rotate {(30 + 60 * n) % 3600}",
        frames=60,
    ),
    Scene("a list of icons scrolls", 1.2, ";".join(_ROWS), lambda n: f"scroll {9 * n}"),
    Scene(
        "one background slides out and another in",
        5,
        f"image <background>; image <dial>; at {SIDE - 1} 0",
        lambda n: f"select 0; at {-11 * n} 0; select 1; at {SIDE - 11 * n} 0",
    ),
    Scene(
        "a tiled background is redrawn",
        None,
        f"image <tile>; size {SIDE} {SIDE}; tile",
        lambda _: f"invalidate 0 0 {SIDE} {SIDE}",
    ),
)
# For each kind of backgrounds: their source, and their scheme.
BACKGROUNDS = {"artwork": ("ui/background.png", "exact"), "photo": ("astronaut.png", "msvq")}


def report() -> Iterator[str]:
    sys.path.append(str(SAMPLES.parent / "tests"))
    lvgl_screen = import_module("support.lvgl_screen")
    if not (shutil.which("valgrind") and lvgl_screen.find_library()):
        raise vqembed.VqeError("the part on LVGL needs valgrind, and the packages of vqembed[test]")
    rows = []
    for kind in BACKGROUNDS:
        with tempfile.TemporaryDirectory() as name:
            files = encoded_pictures(*BACKGROUNDS[kind])
            export(files, Path(name) / "export", lvgl=True, lean=True)
            screen = lvgl_screen.Screen(Path(name) / "export", Path(name), ["-O2"])
            for picture in files.items():
                screen.add(*picture)
            scenes = [scene for scene in SCENES if kind == "artwork" or "icons" not in scene.name]
            rows += [[scene.name, kind, *measure(screen, list(files), scene)] for scene in scenes]
    headings = ["scene", "pictures", "raw, instructions", "no cache", "heap", "a cache with room"]
    yield table("A frame in LVGL, as a multiple of the same frame from raw pixels:", headings, rows)


def encoded_pictures(background: str, scheme: str) -> dict[str, bytes]:
    def read(side: int) -> Pixels:
        return vqembed.read_image(SAMPLES / background, resize=(side, side), resize_mode="fill")

    def encode(pixels: Pixels, scheme: str) -> bytes:
        options = with_restarts(scheme, {"pixel_format": "rgb565"}, pixels.shape[1], pixels.shape[0])
        return vqembed.encode(pixels, scheme=scheme, **options)

    icons = {name: vqembed.read_image(SAMPLES / f"ui/{name}.png") for name in ICONS} | {"hand": _hand()}
    backgrounds = {"background": read(SIDE), "dial": _dial(read(SIDE)), "tile": read(80)}
    return {
        name: encode(pixels, "exact" if name in icons else scheme)
        for name, pixels in (icons | backgrounds).items()
    }


def measure(screen: Any, names: list[str], scene: Scene) -> list[str]:
    ours = re.sub(r"<(\w+)>", lambda found: f"export:{names.index(found[1])}", scene.widgets)
    raw, raw_heap = _play(screen, re.sub(r"<(\w+)>", r"raw:\1.bin", scene.widgets), scene)
    uncached, heap = _play(screen, ours, scene)
    cached, _ = _play(screen, f"cache {ROOMY_CACHE}; {ours}", scene)
    ratio = against(uncached / raw, scene.target, ".2f") if scene.target else f"{uncached / raw:.2f}"
    return [f"{raw:,}", ratio, f"{heap - raw_heap:,}", against(cached / raw, CACHE_TARGET, ".2f")]


def _play(screen: Any, widgets: str, scene: Scene) -> tuple[int, int]:
    """Return the mean instructions of the frames after the first drawing, and the most heap."""
    callgrind = ["valgrind", "--tool=callgrind", "--toggle-collect=counted_*", "--callgrind-out-file=counts"]
    frames = "".join(f"{scene.change(number + 1)}; wait 33;" for number in range(scene.frames))
    refreshes = screen.run(f"{widgets}; refresh; {frames}", (SIDE, SIDE), under=callgrind)
    total = re.findall(r"^totals: (\d+)", (screen.folder / "counts").read_text(), re.MULTILINE)[0]
    return int(total) // scene.frames, max(refresh.peak_heap for refresh in refreshes)


def _dial(face: Pixels) -> Pixels:
    """Drawn four times as large, for smooth edges."""
    picture = Image.fromarray(face).resize((4 * SIDE, 4 * SIDE), Image.Resampling.NEAREST)
    draw, middle = ImageDraw.Draw(picture), 2 * SIDE * (1 + 1j)
    draw.ellipse((16, 16, 4 * SIDE - 16, 4 * SIDE - 16), None, "#8090b0", 12)
    for minute in range(60):
        direction, is_hour = np.exp(2j * np.pi * minute / 60), minute % 5 == 0
        ends = (middle + direction * radius for radius in (370 if is_hour else 410, 440))
        draw.line([(end.real, end.imag) for end in ends], "white", 16 if is_hour else 6)
    return np.asarray(picture.reduce(4))


def _hand() -> Pixels:
    picture = Image.new("RGBA", (64, 440), (255, 96, 32, 0))
    ImageDraw.Draw(picture).polygon([(26, 4), (38, 4), (56, 436), (8, 436)], (255, 96, 32, 255))
    return np.asarray(picture.reduce(4))
