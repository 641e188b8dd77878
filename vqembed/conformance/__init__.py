"""Small files with known pixels, for people who write their own decoder.

They are also the proof that old files still open: new ones may be added, and none ever changes.
"""

from __future__ import annotations

import hashlib
import json
import struct
from dataclasses import dataclass
from pathlib import Path

from ..bitstream import builtin
from ..bitstream.codebook import Codebook
from ..readers.font import SUBPIXEL_LAYOUTS, Font

FOLDER = Path(__file__).with_name("vectors")
INDEX, FONT_INDEX = "vectors.json", "fonts.json"


@dataclass(frozen=True)
class Vector:
    """One entry of the index."""

    file: str
    codebook: str | None  # None when the codebook travels in the file, and for an animation.
    about: str
    # Of the pixels, row by row with their channels interleaved. None for a file that must be refused.
    sha256: str | None
    shape: list[int] | None  # Height, width and channels.
    # These are for an animation, whose first frame the two above describe.
    frames_sha256: str | None = None  # Of all frames, one after another.
    durations: list[int] | None = None
    loops: int | None = None

    @property
    def is_valid(self) -> bool:
        return self.sha256 is not None

    @property
    def data(self) -> bytes:
        return (FOLDER / self.file).read_bytes()

    def load_codebook(self) -> Codebook | None:
        """Return the codebook that `decode` must be given, or None if it needs none."""
        return (
            Codebook.load(FOLDER / self.codebook)
            if self.codebook and (FOLDER / self.codebook).exists()
            else None
        )


@dataclass(frozen=True)
class FontVector:
    file: str
    about: str
    sha256: str | None  # As `font_digest` gives it. None for a file that must be refused.

    @property
    def data(self) -> bytes:
        return (FOLDER / self.file).read_bytes()


def font_digest(font: Font) -> str:
    """Return the SHA-256 of all that a font holds, as docs/format/font.md defines it."""

    def numbers(*values: int) -> bytes:
        return struct.pack(f">{len(values)}i", *values)

    metrics = font.line_height, font.baseline, font.cap_height, font.x_height
    underline = font.underline_position, font.underline_thickness
    digest = hashlib.sha256(numbers(*metrics, *underline, font.bits, SUBPIXEL_LAYOUTS.index(font.subpixels)))
    for character, glyph in sorted(font.glyphs.items()):
        height, width = glyph.bitmap.shape
        digest.update(numbers(character, glyph.advance, width, height, glyph.left, glyph.bottom))
        digest.update(glyph.bitmap.tobytes())
    for pair, value in sorted(font.kerning.pairs().items()):
        digest.update(numbers(*pair, value))
    return digest.hexdigest()


def font_vectors() -> list[FontVector]:
    return [FontVector(**entry) for entry in json.loads((FOLDER / FONT_INDEX).read_text(encoding="utf-8"))]


def vectors() -> list[Vector]:
    return [Vector(**entry) for entry in json.loads((FOLDER / INDEX).read_text(encoding="utf-8"))]


def all_files() -> dict[str, bytes]:
    """Return the indexes, the pictures, the fonts and all the tables that they use, by name."""
    return {path.name: path.read_bytes() for path in sorted([*FOLDER.iterdir(), *builtin.FOLDER.iterdir()])}
