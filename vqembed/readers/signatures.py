"""What the first bytes of a file say about its format, and why Pillow could not open it."""

from __future__ import annotations

import re
from pathlib import Path
from typing import IO

from PIL import Image

from ..errors import VqeError

# The formats that Pillow reads have its names for them.
_SIGNATURES = {
    "PNG": rb"\x89PNG\r\n",
    "JPEG": rb"\xff\xd8\xff",
    "GIF": rb"GIF8[79]a",
    "WEBP": rb"RIFF....WEBP",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "BMP": rb"BM....\0\0\0\0",
    "PPM": rb"P[1-6]\s+[\d#]",
    "ICO": rb"\0\0\x01\0[^\0]\0",
    "QOI": rb"qoif",
    "PSD": rb"8BPS",
    "JPEG2000": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    "AVIF": rb"....ftypavi[fs]",
    "HEIF": rb"....ftyp(hei[cx]|m[is]f1)",
    "JPEG XL": rb"\0\0\0\x0cJXL ",
    "PDF": rb"%PDF-",
    "XCF": rb"gimp xcf ",
}
_LONGEST = 16


def format_of(file: IO[bytes]) -> str | None:
    """Return the name of the format whose signature a file has. The file is left at its start."""
    start = file.read(_LONGEST)
    file.seek(0)
    return next((name for name, pattern in _SIGNATURES.items() if re.match(pattern, start, re.DOTALL)), None)


def format_at(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return format_of(file)
    except OSError:
        return None


def why_unreadable(file: IO[bytes], file_format: str | None) -> Exception:
    """`Image.open` hides what a format's reader objected to, so this asks that reader again."""
    if file_format is None:
        return VqeError("not a picture in a known format, such as PNG, JPEG or SVG")
    if file_format in Image.OPEN:
        reader, accepts = Image.OPEN[file_format]
        file.seek(0)
        lacks_library = accepts is not None and isinstance(accepts(file.read(_LONGEST)), str)
        if not lacks_library:
            file.seek(0)
            try:
                reader(file, "")
            except Exception as error:
                return error
    return VqeError(f"it is in the {file_format} format, which cannot be read here: convert it to PNG first")
