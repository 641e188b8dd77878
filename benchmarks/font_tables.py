"""How the built-in font tables were trained: `python -m benchmarks.font_tables FOLDER` writes them there.

The typefaces are under the SIL Open Font, Apache or Bitstream Vera licence, and no benchmark uses them. They
are Debian's fonts-roboto-unhinted, fonts-open-sans, fonts-lato, fonts-inter, fonts-quicksand, fonts-oxygen,
fonts-dejavu-core, fonts-material-design-icons-iconfont, fonts-wqy-microhei and fonts-terminus-otb.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from vqembed.fonts.streams import BIT, Bytes, Columns
from vqembed.fonts.training import Shape, train_tables
from vqembed.readers.outline_fonts import render

FONTS = Path("/usr/share/fonts")
LATIN = (
    *(f"Roboto-{weight}.ttf" for weight in ("Regular", "Medium", "Bold")),
    *("OpenSans-Regular.ttf", "OpenSans-Semibold.ttf", "Lato-Regular.ttf", "Lato-Black.ttf"),
    *("Inter-Light.otf", "Inter-Medium.otf", "Inter-Bold.otf", "Quicksand-Medium.ttf", "Oxygen-Sans.ttf"),
    *("DejaVuSans.ttf", "DejaVuSansMono-Bold.ttf", "DejaVuSerif.ttf"),
)
ASCII = range(0x21, 0x7F)
# Small fonts count most, since a large one can afford tables of its own.
SIZES = (10, 12, 13, 14, 15, 16, 18, 20, 22, 24, 28, 32, 40, 48, 72)
SHAPES = {
    1: Shape(16, 12, 16, 150 * BIT),
    2: Shape(16, 12, 18, 150 * BIT),
    3: Shape(12, 12, 18, 150 * BIT),
    4: Shape(16, 12, 22, 70 * BIT),
    8: Shape(12, 8, 16, 300 * BIT),
}


@cache
def rendered(name: str, size: int, bits: int, characters: range) -> list[Bytes]:
    font = render(next(FONTS.rglob(name)).read_bytes(), size, bits, characters)
    return [glyph.bitmap for glyph in font.glyphs.values()]


def bitmaps(bits: int) -> Iterator[Bytes]:
    def drawn(name: str, size: int, characters: range, depth: int = 1 if bits == 1 else 8) -> list[Bytes]:
        return [bitmap >> depth - bits for bitmap in rendered(name, size, depth, characters)]

    for turn, size in enumerate(SIZES):
        step = max(1, size // 16)
        for number, name in enumerate(LATIN):
            # Converters make one bit either by FreeType's own means, or by a threshold.
            depth = 1 if bits == 1 and number % 3 else 8
            yield from drawn(name, size, ASCII[number % step :: step], depth)
        yield from drawn("MaterialIcons-Regular.ttf", size, range(0xE000 + turn, 0xEC00, 8 * step))
        yield from drawn("wqy-microhei.ttc", size, range(0x4E00 + turn, 0x9FA0, 250 * step))
    if bits == 1:
        for size in (12, 14, 16, 20, 24, 32):
            yield from drawn("terminus-normal.otb", size, ASCII)


if __name__ == "__main__":
    for bits, shape in SHAPES.items():
        tables = train_tables(Columns.of(bitmaps(bits), bits), shape)
        Path(sys.argv[1], f"font-{bits}bit-1.bin").write_bytes(tables)
        print(f"{bits} bits: {len(tables):,} bytes")
