"""Draw the pictures in ui/ and animations/: `python samples/draw_ui.py`."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

FOLDER = Path(__file__).with_name("ui")
GRID = 480  # An icon is drawn this large and then reduced, which smooths its edges.
CLEAR = (0, 0, 0, 0)

Draw = ImageDraw.ImageDraw


def circle(draw: Draw, x: float, y: float, radius: float, fill: str | tuple[int, ...]) -> None:
    draw.ellipse((x - radius, y - radius, x + radius, y + radius), fill)


def rays(draw: Draw, inner: int, outer: int, width: int, fill: str) -> None:
    for turn in range(8):
        across, down = math.cos(turn * math.pi / 4), math.sin(turn * math.pi / 4)
        draw.line([(240 + radius * across, 240 + radius * down) for radius in (inner, outer)], fill, width)


def sun(draw: Draw) -> None:
    rays(draw, 160, 225, 34, "#ffa726")
    circle(draw, 240, 240, 125, "#ffca28")


def rain(draw: Draw) -> None:
    for x in (150, 250, 350):
        draw.line([(x, 345), (x - 35, 445)], "#42a5f5", 30)
    for x, y, radius in ((120, 225, 85), (235, 165, 120), (360, 220, 90)):
        circle(draw, x, y, radius, "#eceff1")
    draw.rectangle((120, 220, 360, 310), "#eceff1")


def battery(draw: Draw) -> None:
    draw.rounded_rectangle((20, 130, 419, 349), 40, outline="white", width=30)
    draw.rounded_rectangle((430, 195, 465, 284), 14, "white")
    draw.rectangle((70, 180, 289, 299), "#66bb6a")


def warning(draw: Draw) -> None:
    draw.polygon([(240, 35), (465, 430), (15, 430)], "#ffb300")
    draw.rounded_rectangle((220, 160, 259, 315), 18, "#263238")
    circle(draw, 240, 370, 25, "#263238")


def wifi(draw: Draw) -> None:
    for radius in (310, 215, 120):
        draw.arc((240 - radius, 390 - radius, 240 + radius, 390 + radius), 225, 315, "white", 46)
    circle(draw, 240, 380, 38, "white")


def settings(draw: Draw) -> None:
    rays(draw, 100, 215, 84, "white")
    circle(draw, 240, 240, 160, "white")
    circle(draw, 240, 240, 72, CLEAR)


def icon(paint: Callable[[Draw], None], side: int) -> Image.Image:
    canvas = Image.new("RGBA", (GRID, GRID), CLEAR)
    paint(ImageDraw.Draw(canvas))
    return canvas.reduce(GRID // side)


def background() -> Image.Image:
    """Return 320×240 pixels of dusk over three ranges of hills."""
    scale = 4
    rows, columns = np.mgrid[: 240 * scale, : 320 * scale] / scale
    sky = [np.interp(rows, (0, 110, 190), stops) for stops in ((18, 84, 244), (28, 62, 140), (74, 138, 110))]
    pixels = np.dstack(sky)
    pixels[np.hypot(columns - 236, rows - 156) < 22] = (255, 222, 160)
    for level, height, period, color in (
        (172, 11, 37, (84, 56, 110)),
        (194, 13, 53, (50, 40, 86)),
        (219, 8, 29, (24, 24, 54)),
    ):
        pixels[rows > level + height * np.sin(columns / period + level)] = color
    return Image.fromarray(pixels.round().astype(np.uint8)).reduce(scale)


def spinner(angle: int) -> Image.Image:
    canvas = Image.new("RGB", (GRID, GRID))
    draw = ImageDraw.Draw(canvas)
    draw.ellipse((30, 30, 449, 449), outline="#263238", width=56)
    draw.arc((30, 30, 449, 449), angle, angle + 100, "#42a5f5", 56)
    return canvas.reduce(GRID // 48)


def main() -> None:
    for paint, side in ((sun, 48), (rain, 48), (warning, 48), (battery, 32), (wifi, 32), (settings, 32)):
        icon(paint, side).save(FOLDER / f"{paint.__name__}.png", optimize=True)
    background().save(FOLDER / "background.png", optimize=True)
    first, *later = map(spinner, range(0, 360, 20))
    first.save(
        FOLDER.parent / "animations/spinner.gif", save_all=True, append_images=later, duration=50, loop=0
    )


if __name__ == "__main__":
    main()
