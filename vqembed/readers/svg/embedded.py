"""The pictures that a drawing holds in data: URLs. As in a browser, their content says what they are."""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Callable
from urllib.parse import unquote_to_bytes

from PIL import ExifTags, Image

from ...errors import VqeError
from .. import appearance, gif_apng, signatures

MAX_PIXELS = 8192**2  # Of all in one drawing.

_READ_BY_RESVG = ("PNG", "JPEG", "WEBP")
_CONVERTED = ("GIF", "BMP", "ICO", "TIFF", "AVIF")


def content_of(url: str) -> bytes:
    kind, _, text = url.partition(",")
    data = unquote_to_bytes(text)
    if kind.strip().lower().endswith("base64"):
        digits = re.sub(rb"[^A-Za-z0-9+/]", b"", data)
        return base64.b64decode(digits[: len(digits) - (len(digits) % 4 == 1)] + b"==")
    return data


def as_url(media_type: str, data: bytes) -> str:
    return f"data:image/{media_type};base64,{base64.b64encode(data).decode()}"


class Rasters:
    def __init__(self, notify: Callable[[str], None]) -> None:
        self._notify = notify
        self._pixels_left = MAX_PIXELS

    def url_for(self, data: bytes) -> str | None:
        """Return the picture in a form that resvg shows rightly, or None if it cannot be read."""
        file_format = signatures.format_of(io.BytesIO(data))
        if file_format is None or file_format not in (*_READ_BY_RESVG, *_CONVERTED):
            return None
        try:
            picture = Image.open(io.BytesIO(data), formats=[file_format])
            self._pixels_left -= picture.width * picture.height
            if self._pixels_left >= 0:
                return self._url(picture, file_format, data)
        except (Image.DecompressionBombError, Image.DecompressionBombWarning):
            pass
        except MemoryError:
            raise
        except Exception:  # On damaged files Pillow's readers raise errors of many types.
            return None
        raise VqeError(f"the pictures in the SVG file have more than the limit of {MAX_PIXELS:,} pixels")

    def _url(self, picture: Image.Image, file_format: str, data: bytes) -> str:
        if file_format == "GIF":
            picture = next(iter(gif_apng.read_clip(io.BytesIO(data), self._notify, first_only=True).frames))[
                0
            ]
        is_turned = "exif" in picture.info and picture.getexif().get(ExifTags.Base.Orientation, 1) != 1
        has_other_colors = picture.mode == "CMYK" or picture.info.get("icc_profile")
        if file_format in _READ_BY_RESVG and not is_turned and not has_other_colors:
            return as_url(file_format.lower(), data)
        file = io.BytesIO()
        appearance.as_shown(picture, self._notify).save(file, "PNG", compress_level=1, icc_profile=None)
        return as_url("png", file.getvalue())
