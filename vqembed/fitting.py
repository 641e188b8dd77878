"""Fitting a picture to a screen: turning, scaling, flattening and dropping the colour, in that order."""

from __future__ import annotations

import numbers
import re
from dataclasses import dataclass
from typing import Any

from PIL import Image, ImageColor

from .errors import VqeError
from .header import MAX_SIDE
from .options import Option

Size = tuple[int, int]
Rgb = tuple[int, int, int]

RESIZE_MODES = ("fit", "fill", "stretch")

# Pillow's angles run counter-clockwise.
_TURNS = {90: Image.Transpose.ROTATE_270, 180: Image.Transpose.ROTATE_180, 270: Image.Transpose.ROTATE_90}

# Shrinking by a whole factor down to this many times the final size is fast, and does not show.
OVERSAMPLING = 3


@dataclass(frozen=True)
class Fitting:
    resize: Size | None = None
    resize_mode: str = "fit"
    rotate: int = 0
    gray: bool = False
    background: Rgb | None = None

    @classmethod
    def from_options(
        cls, resize: object, resize_mode: object, rotate: object, gray: object, background: object
    ) -> Fitting:
        """Check the values that a user gave."""
        if resize_mode is not None and resize is None:
            raise VqeError("a resize mode needs a size to resize to")
        mode = Option("resize_mode", str, "", choices=RESIZE_MODES).check(resize_mode or "fit")
        if not _is_integer(rotate) or rotate % 90:  # type: ignore[operator]
            raise VqeError(f"rotate must be 90, 180 or 270 degrees, not {rotate!r}")
        return cls(
            resize=None if resize is None else _parse_size(resize),
            resize_mode=mode,
            rotate=rotate % 360,  # type: ignore[operator]
            gray=Option("gray", bool, "").check(gray),
            background=None if background is None else parse_color(background),
        )

    def scale_for(self, size: Size) -> tuple[float, float]:
        """Return how much the width and the height of the turned picture are scaled."""
        if self.resize is None:
            return 1, 1
        width, height = size[::-1] if self.rotate in (90, 270) else size
        scales = self.resize[0] / width, self.resize[1] / height
        if self.resize_mode == "stretch":
            return scales
        scale = min(scales) if self.resize_mode == "fit" else max(scales)
        return scale, scale

    def apply(self, picture: Image.Image, full_size: Size) -> Image.Image:
        """Fit an L, LA, RGB or RGBA picture. `full_size` is its size before any shrinking by its decoder."""
        if self.rotate:
            picture = picture.transpose(_TURNS[self.rotate])
        if self.background is not None and picture.mode in ("LA", "RGBA"):
            picture = flatten(picture, self.background)
        if self.resize is not None:
            picture = self._resized(picture, self.resize, full_size)
        if self.gray:
            picture = picture.convert("LA" if picture.mode in ("LA", "RGBA") else "L")
        return picture

    def _resized(self, picture: Image.Image, screen: Size, full_size: Size) -> Image.Image:
        across, down = self.scale_for(full_size)
        width, height = full_size[::-1] if self.rotate in (90, 270) else full_size
        scaled = max(1, round(width * across)), max(1, round(height * down))
        size = min(scaled[0], screen[0]), min(scaled[1], screen[1])
        margin_x = picture.width * (1 - size[0] / scaled[0]) / 2
        margin_y = picture.height * (1 - size[1] / scaled[1]) / 2
        box = margin_x, margin_y, picture.width - margin_x, picture.height - margin_y
        # Pillow weights colour by alpha here, so what lies under transparent pixels leaves no fringe.
        return picture.resize(size, Image.Resampling.LANCZOS, box, reducing_gap=OVERSAMPLING)


def flatten(picture: Image.Image, color: Rgb) -> Image.Image:
    """Blend an LA or RGBA picture over a colour."""
    stays_gray = picture.mode == "LA" and len(set(color)) == 1
    result = Image.new("L", picture.size, color[0]) if stays_gray else Image.new("RGB", picture.size, color)
    result.paste(picture.convert(result.mode), mask=picture.getchannel("A"))
    return result


def _parse_size(given: object) -> Size:
    sides: Any = given
    if isinstance(given, str) and (match := re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", given)):
        sides = int(match[1]), int(match[2])
    if not _are_integers(sides, 2):
        raise VqeError(f"resize must be a width and a height, such as 320x240, not {given!r}")
    if not all(1 <= side <= MAX_SIDE for side in sides):
        raise VqeError(f"cannot resize to {sides[0]}x{sides[1]}: each side must be 1 to {MAX_SIDE} pixels")
    return int(sides[0]), int(sides[1])


def parse_color(given: object) -> Rgb:
    levels: Any = given
    if isinstance(given, str):
        # A shell takes '#' for the start of a comment, so the digits alone will do.
        text = f"#{given}" if re.fullmatch(r"[0-9a-fA-F]{6}", given) else given
        try:
            levels = ImageColor.getrgb(text)
        except ValueError:
            levels = None
    if not _are_integers(levels, 3) or not all(0 <= level <= 255 for level in levels):
        raise VqeError(f"background must be an opaque colour, such as white or #203040, not {given!r}")
    return int(levels[0]), int(levels[1]), int(levels[2])


def _is_integer(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def _are_integers(values: object, count: int) -> bool:
    return isinstance(values, tuple | list) and len(values) == count and all(map(_is_integer, values))
