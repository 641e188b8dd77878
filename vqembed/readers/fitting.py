"""Fitting a picture to a screen: keying, inverting, turning, flattening, scaling and dropping the colour."""

from __future__ import annotations

import numbers
import re
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from PIL import Image, ImageColor

from ..bitstream.header import MAX_SIDE
from ..display.pixel_formats import PIXEL_FORMATS
from ..errors import VqeError
from ..options import Option

Size = tuple[int, int]
Rgb = tuple[int, int, int]
Box = tuple[float, float, float, float]  # Left, top, right and bottom.

RESIZE_MODES = ("fit", "fill", "stretch")
RESIZE_FILTERS = {"lanczos": Image.Resampling.LANCZOS, "nearest": Image.Resampling.NEAREST}

# Pillow's angles run counter-clockwise.
_TURNS = {90: Image.Transpose.ROTATE_270, 180: Image.Transpose.ROTATE_180, 270: Image.Transpose.ROTATE_90}

# Shrinking by a whole factor down to this many times the final size is fast, and does not show.
OVERSAMPLING = 3


@dataclass(frozen=True)
class Fitting:
    """The fields are the keyword arguments of `read_image`, and the keys of a manifest."""

    resize: Size | None = None
    resize_mode: str = "fit"
    resize_filter: str = "lanczos"
    rotate: int = 0
    mirror: bool = False
    flip: bool = False
    invert: bool = False
    gray: bool = False
    color_key: Rgb | None = None
    background: Rgb | None = None
    align: int = 1
    # These say how to read a C source or a file without a signature, and mean nothing to other files.
    symbol: str | None = None
    input_size: Size | None = None
    input_format: str | None = None

    @classmethod
    def from_options(cls, **options: Any) -> Fitting:
        """Check the values that a user gave. None counts as not given."""
        given = {name: check_fitting(name, value) for name, value in options.items() if value is not None}
        for name in ("resize_mode", "resize_filter"):
            if name in given and "resize" not in given:
                raise VqeError(f"a {name.replace('_', ' ')} needs a size to resize to")
        if "input_size" in given and "input_format" not in given:
            raise VqeError("an input size needs an input format, such as rgb565")
        return cls(**given)

    @property
    def needs_every_pixel(self) -> bool:
        """Whether it would matter if the picture's decoder mixed neighbouring pixels."""
        return self.resize is None or self.resize_filter == "nearest" or self.color_key is not None

    def sizes_for(self, size: tuple[float, float]) -> tuple[Size, Size]:
        """Return the size to which a picture is scaled, and that of the middle part that is kept.

        All three sizes are those before the picture is turned.
        """
        width, height = size
        across = down = 1.0
        screen = self._turned(self.resize) if self.resize else None
        if screen:
            across, down = screen[0] / width, screen[1] / height
            if self.resize_mode != "stretch":
                across = down = min(across, down) if self.resize_mode == "fit" else max(across, down)
        scaled = max(1, round(width * across)), max(1, round(height * down))
        return scaled, (min(scaled[0], screen[0]), min(scaled[1], screen[1])) if screen else scaled

    def apply(
        self, picture: Image.Image, full_size: Size | None = None, box: Box | None = None
    ) -> Image.Image:
        """Fit an L, LA, RGB or RGBA picture.

        If its decoder has shrunk it, `full_size` is its size before that, and `box` is the part of its
        pixels that stands for the whole. The last row and column may reach past that.
        """
        scaled, kept = self.sizes_for(full_size or picture.size)
        if self.color_key is not None:
            picture = _keyed(picture, self.color_key)
        if self.invert:
            picture = _inverted(picture)
        if self.background is not None and picture.mode in ("LA", "RGBA"):
            picture = flatten(picture, self.background)
        if self.resize is not None:
            picture = self._resized(picture, scaled, kept, box or (0, 0, *picture.size))
        if self.rotate:
            picture = picture.transpose(_TURNS[self.rotate])
        if self.mirror:
            picture = picture.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
        if self.flip:
            picture = picture.transpose(Image.Transpose.FLIP_TOP_BOTTOM)
        if self.gray:
            picture = picture.convert("LA" if picture.mode in ("LA", "RGBA") else "L")
        return picture if self.align == 1 else _padded(picture, self.align)

    def _turned(self, size: Size) -> Size:
        return size[::-1] if self.rotate in (90, 270) else size

    def _resized(self, picture: Image.Image, scaled: Size, kept: Size, whole: Box) -> Image.Image:
        left, top, right, bottom = whole
        margin_x = (right - left) * (1 - kept[0] / scaled[0]) / 2
        margin_y = (bottom - top) * (1 - kept[1] / scaled[1]) / 2
        box = left + margin_x, top + margin_y, right - margin_x, bottom - margin_y
        # Pillow weights colour by alpha here, so what lies under transparent pixels leaves no fringe.
        return picture.resize(kept, RESIZE_FILTERS[self.resize_filter], box, reducing_gap=OVERSAMPLING)


FITTING_OPTIONS = tuple(field.name for field in fields(Fitting))


def check_fitting(name: str, value: Any) -> Any:
    """Return the value of one of FITTING_OPTIONS as `Fitting` holds it, or refuse it."""
    if name in ("resize", "input_size"):
        return _parse_size(value, name)
    if name == "align":
        if not _is_integer(value) or value not in (1, 2, 4):
            raise VqeError(f"align must be 2 or 4 pixels, not {value!r}")
        return int(value)
    if name == "symbol":
        if not isinstance(value, str) or not value:
            raise VqeError(f"symbol must be the name of a picture in C, not {value!r}")
        return value
    if name in ("color_key", "background"):
        return parse_color(value, name)
    if name == "rotate":
        if not _is_integer(value) or value % 90:
            raise VqeError(f"rotate must be 90, 180 or 270 degrees, not {value!r}")
        return int(value % 360)
    named = {"resize_mode": RESIZE_MODES, "resize_filter": RESIZE_FILTERS, "input_format": PIXEL_FORMATS}
    choices = tuple(named.get(name, ()))
    return Option(name, str if choices else bool, "", choices=choices).check(value)


def _keyed(picture: Image.Image, key: Rgb) -> Image.Image:
    """Make the pixels of one colour clear and black. A picture without that colour gains no alpha."""
    pixels = np.array(picture.convert("RGBA"))
    is_key = (pixels[..., :3] == key).all(axis=2)
    if not is_key.any():
        return picture
    pixels[is_key] = 0
    return Image.fromarray(pixels).convert("LA" if picture.mode in ("L", "LA") else "RGBA")


def _padded(picture: Image.Image, multiple: int) -> Image.Image:
    """Add pixels on the right and below: clear ones if it has any transparency, or else its edge's."""
    pixels = np.asarray(picture)
    padding = [(0, -length % multiple) for length in pixels.shape[:2]]
    padded = np.pad(pixels, [*padding, (0, 0)][: pixels.ndim], "edge")
    if picture.mode in ("LA", "RGBA") and pixels[..., -1].min() < 255:
        padded[picture.height :, :, -1] = padded[:, picture.width :, -1] = 0
    return Image.fromarray(padded)


def _inverted(picture: Image.Image) -> Image.Image:
    levels = list(range(256))
    return picture.point(
        [level for band in picture.getbands() for level in (levels if band == "A" else levels[::-1])]
    )


def flatten(picture: Image.Image, color: Rgb) -> Image.Image:
    """Blend an LA or RGBA picture over a colour."""
    stays_gray = picture.mode == "LA" and len(set(color)) == 1
    result = Image.new("L", picture.size, color[0]) if stays_gray else Image.new("RGB", picture.size, color)
    result.paste(picture.convert(result.mode), mask=picture.getchannel("A"))
    return result


def _parse_size(given: object, name: str) -> Size:
    sides: Any = given
    if isinstance(given, str) and (match := re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", given)):
        sides = int(match[1]), int(match[2])
    if not _are_integers(sides, 2):
        raise VqeError(f"{name} must be a width and a height, such as 320x240, not {given!r}")
    if not all(1 <= side <= MAX_SIDE for side in sides):
        action = "resize to" if name == "resize" else "read"
        raise VqeError(f"cannot {action} {sides[0]}x{sides[1]}: each side must be 1 to {MAX_SIDE} pixels")
    return int(sides[0]), int(sides[1])


def parse_color(given: object, name: str = "background") -> Rgb:
    levels: Any = given
    if isinstance(given, str):
        # A shell takes '#' for the start of a comment, so the digits alone will do.
        text = f"#{given}" if re.fullmatch(r"[0-9a-fA-F]{6}", given) else given
        try:
            levels = ImageColor.getrgb(text)
        except ValueError:
            levels = None
    if not _are_integers(levels, 3) or not all(0 <= level <= 255 for level in levels):
        raise VqeError(f"{name} must be an opaque colour, such as white or #203040, not {given!r}")
    return int(levels[0]), int(levels[1]), int(levels[2])


def _is_integer(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def _are_integers(values: object, count: int) -> bool:
    return isinstance(values, tuple | list) and len(values) == count and all(map(_is_integer, values))
