"""What a viewer does to a stored picture before it shows it: depth, transparency, colour and orientation."""

from __future__ import annotations

import io
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import ExifTags, Image

from ..errors import VqeError
from .fitting import Box

_ORIENTATIONS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_SIDEWAYS = (5, 6, 7, 8)
# The edges of the stored picture that meet in the top left corner of the upright one.
_FROM_THE_RIGHT, _FROM_THE_BOTTOM = (2, 3, 7, 8), (3, 4, 6, 7)

# Pillow scales a PNG's 1-, 2- and 4-bit samples to 8 bits, and may leave its transparent value as it is.
_KEY_SCALES = {"1": 255, "L;2": 85, "L;4": 17}
_PROFILE_SPACES = {"L": "GRAY", "RGB": "RGB", "CMYK": "CMYK"}
_WHITE_IS_ZERO = 0


def as_shown(picture: Image.Image, notify: Callable[[str], None]) -> Image.Image:
    """Return the picture upright, in sRGB, and in mode L, LA, RGB or RGBA. The argument is not changed."""
    color, alpha = _color_and_alpha(picture)
    if profile := picture.info.get("icc_profile"):
        color = _to_srgb(color, profile, notify)
    if color.mode == "CMYK":
        color = color.convert("RGB")
    if alpha is not None:
        color = Image.merge(color.mode + "A", [*color.split(), alpha])
    turn = _ORIENTATIONS.get(_orientation(picture))
    return color if turn is None else color.transpose(turn)


def upright_size(picture: Image.Image) -> tuple[int, int]:
    return (picture.height, picture.width) if _orientation(picture) in _SIDEWAYS else picture.size


def upright_box(picture: Image.Image, box: Box) -> Box:
    """Return where a part of the stored picture lies once `as_shown` has turned it."""
    orientation = _orientation(picture)
    left, top, right, bottom = box
    if orientation in _FROM_THE_RIGHT:
        left, right = picture.width - right, picture.width - left
    if orientation in _FROM_THE_BOTTOM:
        top, bottom = picture.height - bottom, picture.height - top
    return (top, left, bottom, right) if orientation in _SIDEWAYS else (left, top, right, bottom)


def _orientation(picture: Image.Image) -> int:
    try:
        return int(picture.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # Viewers show a picture whose EXIF data is damaged.
        return 1


def _color_and_alpha(picture: Image.Image) -> tuple[Image.Image, Image.Image | None]:
    """Return 8-bit L, RGB or CMYK, and the alpha plane if there is one."""
    layout = _png_layout(picture)
    if layout == "RGB;16B" and "transparency" in picture.info:
        return picture, _alpha_of_deep_key(picture)
    _load_unmapped(picture)

    if picture.mode.startswith(("I", "F")):
        return _scaled_to_8_bits(picture), _alpha_of_key(picture, 1)
    if picture.mode in ("1", "L"):
        gray = picture.convert("L")
        return gray, _alpha_of_key(gray, _KEY_SCALES.get(layout, 1))
    if picture.mode in ("La", "LA") or layout == "LA;16B":
        gray, alpha = picture.convert("LA").split()
        return gray, alpha
    if picture.has_transparency_data:
        with_alpha = picture.convert("RGBA")
        return with_alpha.convert("RGB"), with_alpha.getchannel("A")
    return picture if picture.mode in ("RGB", "CMYK") else picture.convert("RGB"), None


def _load_unmapped(picture: Any) -> None:
    """Pillow maps an uncompressed file whose name it knows, and then takes a turned TIFF's width wrongly."""
    name = getattr(picture, "filename", "")
    if name:
        picture.filename = ""
    try:
        picture.load()
    finally:
        if name:
            picture.filename = name


def _png_layout(picture: Any) -> str:
    """Return Pillow's name for how a PNG stores its samples. It is known until the pixels are loaded."""
    return str(picture.tile[0].args) if picture.format == "PNG" and picture.tile else ""


def _scaled_to_8_bits(picture: Image.Image) -> Image.Image:
    if not (picture.mode.startswith("I;16") or (picture.mode == "I" and picture.format in ("PNG", "PPM"))):
        kind = "floating-point" if picture.mode == "F" else "32-bit"
        raise VqeError(f"{kind} samples (mode {picture.mode}) have no certain range: save 8 or 16 bits")
    tiff_tags = getattr(picture, "tag_v2", {})
    white = (1 << tiff_tags.get(ExifTags.Base.BitsPerSample, (16,))[0]) - 1
    levels = ((np.arange(white + 1) * 255 + white // 2) // white).astype(np.uint8)
    if tiff_tags.get(ExifTags.Base.PhotometricInterpretation) == _WHITE_IS_ZERO:
        levels = levels[::-1]
    return Image.fromarray(levels[np.asarray(picture)])


def _alpha_of_key(gray: Image.Image, scale: int) -> Image.Image | None:
    key = gray.info.get("transparency")
    if not isinstance(key, int):
        return None
    # A key above the depth's range is one that Pillow has scaled already.
    scaled = key * scale if key * scale <= 255 else key
    return Image.fromarray(np.asarray(gray) != scaled).convert("L")


def _alpha_of_deep_key(picture: Any) -> Image.Image:
    """Match a 16-bit RGB key. Pillow keeps the high bytes, so a second reading fetches the low ones."""
    twin = Image.open(picture.fp)
    twin.tile = [tile._replace(args="RGB;16L") for tile in twin.tile]
    high, low = np.divmod(picture.info["transparency"], 256)
    differs = np.asarray(twin) != low
    differs |= np.asarray(picture) != high
    return Image.fromarray(differs.any(axis=2)).convert("L")


def _to_srgb(color: Image.Image, profile: bytes, notify: Callable[[str], None]) -> Image.Image:
    from PIL import ImageCms

    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        if source.profile.xcolor_space.strip() != _PROFILE_SPACES[color.mode]:
            return color  # A profile that an editor left behind when it changed the mode.
        transform = ImageCms.buildTransform(source, ImageCms.createProfile("sRGB"), color.mode, "RGB")
    except (OSError, TypeError, ValueError, ImageCms.PyCMSError):
        notify("its colour profile is damaged, and is ignored")
        return color

    if color.mode == "L":
        ramp = Image.frombytes("L", (256, 1), bytes(range(256)))
        return color.point(list(transform.apply(ramp).getchannel("G").tobytes()))
    if color.mode == "RGB" and _changes_nothing(transform.apply):
        return color
    return transform.apply(color)


def _changes_nothing(convert: Callable[[Image.Image], Image.Image]) -> bool:
    """sRGB profiles come in many variants, and converting from one would only add rounding noise."""
    colors = np.array([list(itertools.product(range(0, 256, 51), repeat=3))], np.uint8)
    converted = np.asarray(convert(Image.fromarray(colors)), np.int16)
    return bool(np.abs(converted - colors).max() <= 1)
