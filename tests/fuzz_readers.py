"""Fuzz a reader of other people's files with Atheris: picture, font, bin, array or css.

    python tests/fuzz_readers.py picture build/fuzz-picture -max_total_time=600

The folder keeps the corpus between runs, and any input that fails. Later flags go to libFuzzer.
"""

import contextlib
import io
import sys
from pathlib import Path
from xml.sax.saxutils import escape

import atheris

with atheris.instrument_imports(include=["vqembed.readers", "tinycss2"]):
    from vqembed import VqeError
    from vqembed.readers import arrays, lvgl, svg
    from vqembed.readers.fitting import Fitting
    from vqembed.readers.svg import process, styles  # noqa: F401 (so that it is instrumented)

from support.lvgl_sources import BRANCHES, FONT, array, bin_8, bin_9, compressed, picture

PICTURES = [
    BRANCHES,
    picture("LV_COLOR_FORMAT_RGB565A8", (1, 2), bytes(12), members=".header.stride = 4"),
    "#define W (1 << 1)\nconst lv_img_dsc_t all[] = {{{7, 0, 0, W, 1}, 9, &map[0]}};"
    + array("map", bytes(9)),
]
BINS = [
    bin_8(5, (2, 1), bytes(6)),
    bin_9(0x08, (3, 2), bytes(20), stride=2, flags=1),
    bin_9(0x12, (2, 2), compressed(1, b"\3ab\x81cd", 8), flags=8),
    bin_9(0x0E, (2, 2), compressed(2, b"\x40abcd", 4), flags=8),
]


def read_array(data):
    arrays.extract(io.BytesIO(data), Fitting(input_size=(2, 2), input_format="rgb565"))


def read_css(data):
    sheet = escape(data.decode("ascii", "ignore"))
    text = f'<svg viewBox="0 0 4 4"><style>{sheet}</style><g><rect id="a"/><use href="#a"/></g></svg>'
    svg.Document(io.BytesIO(text.encode())).simplify(lambda notice: None, process.Deadline(10))


SHEETS = [
    ":root{--a:1px;color:red}g{transform:translate(var(--a,2%)) skew(1deg);rotate:calc((1 + 2)*1rad)}",
    "*{fill:rgb(from #123 r calc(g*2) 9%/alpha);stroke:color(display-p3 1 .5 0);d:path('M0 0')}",
    "*{fill:color-mix(in oklch longer hue,currentColor 9%,lab(1 2 3));stroke:url(#a) light-dark(red,#fff)}",
    "@media screen{@layer a{g{&>rect:not(a){width:clamp(1px,2in,3px);filter:drop-shadow(hsl(1 2 3))}}}}",
]
TARGETS = {
    "css": (read_css, SHEETS),
    "picture": (lvgl.parse_assets, PICTURES),
    "font": (lvgl.parse_assets, [FONT, FONT.replace("bitmap_format = 0", "bitmap_format = 1")]),
    "bin": (lvgl.parse_assets, BINS),
    "array": (read_array, [array("a", range(4), "uint16_t"), "char b[2][4] = {{1, 2, 3, 4}, {5, 6, 7, 8}};"]),
}


def main(kind, folder, *flags):
    read, seeds = TARGETS[kind]

    def fuzz(data):
        with contextlib.suppress(VqeError):
            read(data)

    corpus = Path(folder)
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed if isinstance(seed, bytes) else seed.encode())
    atheris.Setup([sys.argv[0], folder, f"-artifact_prefix={corpus}/", "-timeout=20", *flags], fuzz)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
