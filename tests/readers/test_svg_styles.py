"""Today's CSS and embedded pictures are drawn as a browser draws them, and what is dropped is said."""

import base64
import io
import json
import os
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import psutil
import pytest
from PIL import Image

from support.browser import run_in_chromium
from vqembed import VqeError, read_image
from vqembed.readers import svg
from vqembed.readers.svg import embedded, process

RED, BLUE, BLACK, CLEAR = (255, 0, 0, 255), (0, 0, 255, 255), (0, 0, 0, 255), (0, 0, 0, 0)


def drawing(content, size='width="4" height="4"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{content}</svg>'


def square(attributes="", sheet=""):
    return f'<style>{sheet}</style><rect width="4" height="4" {attributes}/>'


def moved(style):
    """A small red square, which the style must bring over the pixel (2, 2)."""
    return f'<rect width="2" height="2" fill="red" style="{style}"/>'


def image(media_type, data):
    return f'<image width="4" height="4" href="data:{media_type};base64,{base64.b64encode(data).decode()}"/>'


def saved(file_format, picture=None, **options):
    (picture or Image.new("RGB", (4, 4), "blue")).save(file := io.BytesIO(), file_format, **options)
    return file.getvalue()


def upside_down():
    picture, exif = Image.new("RGB", (4, 4), "red"), Image.Exif()
    picture.paste("blue", (0, 0, 4, 2))
    exif[0x112] = 3
    return saved("JPEG", picture, exif=exif, quality=100, subsampling=0)


# What each shows at the pixel (2, 2).
SHOWN = [
    (square('style="fill:#ff8000;fill:color(display-p3 1.0 0.5 0.0)"'), (255, 118, 0, 255)),
    (square('fill="rgb(255 128 0 / 50%)"'), (255, 128, 0, 128)),
    (square('fill="oklab(70% 0.1 0.15)"'), (239, 122, 0, 255)),
    (square('fill="oklch(0.45 0.313 264.05deg)"'), (0, 0, 254, 255)),
    (square('fill="lab(54.29 80.8 69.89)"'), RED),
    (square('fill="hwb(240 0% 0%)"'), BLUE),
    (square('fill="hsl(0.5turn 100% 50%)"'), (0, 255, 255, 255)),
    (square('fill="hsl(120, 200%, 25%)"'), (0, 128, 0, 255)),
    (square('fill="RebeccaPurple"'), (102, 51, 153, 255)),
    (square('fill="#00f8"'), (0, 0, 255, 136)),
    (square('color="red" fill="color-mix(in srgb, currentColor 25%, blue)"'), (64, 0, 191, 255)),
    (square('fill="color-mix(in oklch, red 50%, transparent)"'), (255, 0, 0, 128)),
    (square('fill="color-mix(in oklab, red, blue)"'), (140, 83, 162, 255)),
    (square('fill="rgb(from red r calc(r / 5) 100% / calc(alpha / 2))"'), (255, 51, 255, 128)),
    (square('fill="hsl(from red calc(h + 240) s l)"'), BLUE),
    (square('fill="oklch(from blue l c h)"'), BLUE),
    (square('fill="color(rec2020 .5 .2 .1)"'), (169, 49, 33, 255)),
    (square('style="display: NONE"'), CLEAR),
    (image("", saved("GIF")), BLUE),
    (image("image/svg+xml", drawing(square(), "").encode()), BLACK),
    (square('fill="light-dark(blue, red)"'), BLUE),
    (square('fill="rgb(calc(255 / 5) 0 0)" opacity="calc(1 - 0.5)"'), (51, 0, 0, 128)),
    (
        square('fill="url(#g)"')
        + '<linearGradient id="g"><stop stop-color="rgb(0 0 255)"/></linearGradient>',
        BLUE,
    ),
    (square('fill="url(#none) rgb(0 0 255)"'), BLUE),
    (square('fill="var(--b)"', ":root { --a: blue; --b: var(--a) } rect { --a: red }"), BLUE),
    (square('style="FILL: var(--missing, /* so */ red)"'), RED),
    (square('style="fill: red"', "rect { fill: blue !important }"), BLUE),
    (square('fill="red"', "rect:nth-of-type(1):not(.a) { fill: blue }"), BLUE),
    (square("", "svg { &amp; > rect { fill: blue } }"), BLUE),
    (square('id="a"', "rect { fill: blue } @layer base { #a { fill: red } }"), BLUE),
    (
        square(
            "",
            "@media screen { rect { fill: blue } } @media (prefers-color-scheme: dark) { * { fill: red } }",
        ),
        BLUE,
    ),
    ('<g fill="blue">' + square('fill="red" style="fill: unset"') + "</g>", BLUE),
    (square('fill="red" style="fill: initial"'), BLACK),
    (moved("transform: translate(2px, 2px)"), RED),
    (moved("transform: translateX(50%) translateY(calc(1px + 0.75pt))"), RED),
    (moved("transform: rotate(0.5turn); transform-origin: center"), RED),
    (moved("translate: 4px 0; rotate: 90deg; scale: 200%"), RED),
    (moved("width: 4px; height: 4px"), RED),
    (square('transform="translate(9)" style="transform: none"'), BLACK),
    ("<path style=\"d: path('M0 0H4V4H0z')\"/>", BLACK),
    (image("image/png", saved("JPEG")), BLUE),
    (image("img/png", saved("PNG")), BLUE),
    (image("application/octet-stream", saved("BMP")), BLUE),
    (image("image/jpeg", upside_down()), BLUE),
    (image("image/svg+xml", drawing(square('fill="rgb(0 0 255)"')).encode()), BLUE),
]
# These need a word too.
SAID = [
    (square('style="fill: blue; fill: shiny(1)"'), BLUE, "the value 'shiny(1)' of fill cannot be read"),
    ('<g fill="blue">' + square('fill="blu"') + "</g>", BLUE, "the value 'blu' of fill cannot be read"),
    (square('style="display: none; display: odd"'), CLEAR, "the value 'odd' of display cannot be read"),
    (square('fill="red" style="fill: var(--missing)"'), BLACK, "'var(--missing)' of fill cannot be read"),
    (square('style="--a: var(--a); fill: var(--a)"'), BLACK, "'var(--a)' of fill cannot be read"),
    (
        square('stroke-dasharray="x" font-size="huge" x="far"'),
        BLACK,
        "resvg says: Failed to parse x value: 'far'",
    ),
    (image("image/png", b"text"), CLEAR, "a picture in it is damaged"),
    (image("image/png", saved("PNG")[:45]), CLEAR, "resvg says: Failed to decode a PNG image"),
    ("<foreignObject/>", CLEAR, "drawn without its <foreignObject>"),
    ('<g><animate attributeName="opacity" to="0" dur="1s" fill="freeze"/></g>', CLEAR, "it is animated"),
    ('<g style="animation: spin 1s"/>', CLEAR, "it is animated"),
    ('<g vector-effect="non-scaling-stroke"/>', CLEAR, "vector-effect is not supported"),
    ('<g style="transform-box: fill-box; rotate: 9deg"/>', CLEAR, "transform-box: fill-box is not supported"),
    (
        square("", "@media (min-width: 9px) { rect { fill: red } }"),
        BLACK,
        "@media (min-width: 9px) are left out",
    ),
    (
        '<g id="a" fill="var(--a, red)"/><use href="#a" style="--a: blue"/>',
        CLEAR,
        "do not reach what <use> copies",
    ),
]


def drawn_side_by_side(contents):
    """Return each one's pixel, and the notices. One process draws them all, which saves seconds."""
    cells = [
        f'<g transform="translate({4 * place})">{image("image/svg+xml", drawing(each).encode())}</g>'
        for place, each in enumerate(contents)
    ]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pixels = read_image(
            io.BytesIO(drawing("".join(cells), f'width="{4 * len(cells)}" height="5"').encode())
        )
    return pixels[2, 2::4].astype(int), [str(each.message) for each in caught]


def differing(cases, pixels):
    pairs = zip(cases, pixels, strict=True)
    return [
        (case[0][:200], list(pixel)) for case, pixel in pairs if np.abs(np.subtract(pixel, case[1])).max() > 2
    ]


def test_what_a_browser_reads_is_drawn_without_a_word():
    pixels, notices = drawn_side_by_side([content for content, _ in SHOWN])
    assert (differing(SHOWN, pixels), notices) == ([], [])


def test_what_is_dropped_is_said(monkeypatch):
    monkeypatch.setattr(svg, "_MOST_NOTICES", 99)
    pixels, notices = drawn_side_by_side([content for content, _, _ in SAID])
    assert differing(SAID, pixels) == []
    assert [words for _, _, words in SAID if not any(words in notice for notice in notices)] == []


BROWSER_PAGE = """<script type="module">
const seen = [];
for (const text of FILES) {
  const image = new Image(), canvas = new OffscreenCanvas(4, 4).getContext("2d");
  image.src = "data:image/svg+xml;base64," + text;
  await image.decode().catch(() => console.log(`SEEN [] END`));
  canvas.drawImage(image, 0, 0);
  seen.push([...canvas.getImageData(2, 2, 1, 1).data]);
}
console.log(`SEEN ${JSON.stringify(seen)} END`);
</script>"""


@pytest.mark.toolchain
def test_chromium_shows_the_same(tmp_path, require_tools):
    require_tools("chromium")
    cases = SHOWN + [case for case in SAID if "<image" not in case[0]]  # It has an icon for a broken picture.
    files = [base64.b64encode(drawing(case[0]).encode()).decode() for case in cases]
    assert differing(cases, run_in_chromium(BROWSER_PAGE.replace("FILES", json.dumps(files)), tmp_path)) == []


def test_variables_cannot_grow_without_bound():
    chain = "".join(f"--v{step + 1}: var(--v{step}) var(--v{step});" for step in range(40))
    notices = []
    document = svg.Document(
        io.BytesIO(drawing(square(f'style="--v0: 1; {chain} fill: var(--v40)"')).encode())
    )
    document.simplify(notices.append, process.Deadline(30))
    assert "cannot be read" in notices[0]


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [(embedded, "MAX_PIXELS", "more than the limit of 15 pixels"), (process, "MAX_MEMORY", "MiB of memory")],
)
def test_drawing_has_limits(module, limit, message, monkeypatch):
    monkeypatch.setattr(module, limit, 15)
    with pytest.raises(VqeError, match=message):
        read_image(io.BytesIO(drawing(image("image/png", saved("PNG"))).encode()))


def test_drawings_as_frames(command):
    for name, width in {"a1.svg": 4, "a2.svg": 8}.items():
        Path(name).write_text(drawing(square(), f'width="{width}" height="4"'))
    assert command("encode", "a1.svg", "--animate", "--json").records[0]["frames"] == 1
    assert "they differ in size" in command("encode", "a1.svg", "a2.svg", "--animate").stderr


@pytest.mark.toolchain
@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_the_renderer_ends_with_the_command(tmp_path):
    noise = '<filter id="f"><feTurbulence baseFrequency="1" numOctaves="99"/></filter>'
    slow = noise + '<rect width="100%" height="100%" filter="url(#f)"/>' * 999
    (tmp_path / "slow.svg").write_text(drawing(slow, 'width="999" height="999"'))
    with subprocess.Popen([sys.executable, "-m", "vqembed", "encode", tmp_path / "slow.svg"]) as command:
        while not (renderers := psutil.Process(command.pid).children()):
            assert command.poll() is None
            time.sleep(0.05)
        time.sleep(0.5)
        command.send_signal(signal.SIGTERM)
    _, alive = psutil.wait_procs(renderers, timeout=2)
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
