"""Made-up interface screens with text and icons. Photographs alone teach the shapes too few hard edges."""

from __future__ import annotations

import string

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..pixels import Pixels

Rgb = tuple[int, int, int]

_SIZE = (320, 240)
_OVERSAMPLING = 3  # Shapes are drawn larger and then reduced, which smooths their edges.


def draw_screen(random: np.random.Generator) -> Pixels:
    """Return an RGB screen of list rows, each with an icon, a label and a control."""
    dark = bool(random.integers(2))
    canvas = Image.new("RGB", (_SIZE[0] * _OVERSAMPLING, _SIZE[1] * _OVERSAMPLING), _tone(random, dark))
    draw = ImageDraw.Draw(canvas)
    labels = []
    top = int(random.integers(8))
    while top < _SIZE[1]:
        height = int(random.integers(20, 56))
        left, right = int(random.integers(2, 12)), _SIZE[0] - int(random.integers(2, 12))
        draw.rounded_rectangle(
            _scaled(left, top, right, top + height - 3),
            radius=int(random.integers(10)) * _OVERSAMPLING,
            fill=_tone(random, dark),
            outline=_accent(random) if random.random() < 0.3 else None,
            width=_OVERSAMPLING,
        )
        _draw_icon(draw, random, left + 4, top + 3, height - 9)
        _draw_icon(draw, random, right - height + 4, top + 3, height - 9)
        labels.append((left + height, top + 2, int(random.integers(10, max(12, height * 2 // 3)))))
        top += height

    screen = canvas.reduce(_OVERSAMPLING)
    draw = ImageDraw.Draw(screen)
    for x, y, size in labels:
        ink = _tone(random, not dark)
        draw.text((x, y), _words(random, 380 // size), fill=ink, font=ImageFont.load_default(size))
    return np.asarray(screen)


def _draw_icon(draw: ImageDraw.ImageDraw, random: np.random.Generator, x: int, y: int, side: int) -> None:
    box = _scaled(x, y, x + side, y + side)
    width = int(random.integers(1, 4)) * _OVERSAMPLING
    if random.random() < 0.5:
        draw.ellipse(box, fill=_accent(random))
    else:
        start = int(random.integers(360))
        draw.arc(box, start, start + int(random.integers(180, 360)), fill=_accent(random), width=width)
    points = [(int(random.integers(box[0], box[2])), int(random.integers(box[1], box[3]))) for _ in range(4)]
    if random.random() < 0.5:
        draw.polygon(points[:3], fill=_accent(random))
    else:
        draw.line(points, fill=_accent(random), width=width, joint="curve")


def _scaled(left: int, top: int, right: int, bottom: int) -> tuple[int, int, int, int]:
    return left * _OVERSAMPLING, top * _OVERSAMPLING, right * _OVERSAMPLING - 1, bottom * _OVERSAMPLING - 1


def _tone(random: np.random.Generator, dark: bool) -> Rgb:
    """Return a nearly gray colour close to black or to white, and often exactly that."""
    distances = np.clip(random.integers(-25, 50) + random.integers(0, 12, 3), 0, 255)
    red, green, blue = (distances if dark else 255 - distances).tolist()
    return red, green, blue


def _accent(random: np.random.Generator) -> Rgb:
    red, green, blue = random.integers(0, 256, 3).tolist()
    return red, green, blue


def _words(random: np.random.Generator, length: int) -> str:
    alphabet = list(
        4 * string.ascii_lowercase + string.ascii_uppercase + 2 * string.digits + " " * 24 + ".:%-"
    )
    return "".join(random.choice(alphabet, length))
