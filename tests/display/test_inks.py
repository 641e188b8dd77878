"""E-paper whose inks have measured colours."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import vqembed
from vqembed import VqeError

INKS = {"yellow": (150, 131, 39), "green": (89, 104, 63), "red": (82, 24, 10), "blue": (40, 72, 123)}
FLAG = "yellow=968327, green=#59683f,red=52180a,blue=28487b"
ART = np.array([[(0, 0, 0), (255, 255, 255), *INKS.values()]], np.uint8)
CODES = "012635"


@pytest.mark.parametrize("dither", [False, True])
def test_art_in_the_measured_colours_keeps_every_ink(dither):
    assert vqembed.to_panel(ART, "epaper-6", dither=dither).hex() != CODES
    assert vqembed.to_panel(ART, "epaper-6", dither=dither, inks=INKS).hex() == CODES
    options = {"pixel_format": "epaper-6", "dither": dither, "inks": INKS}
    for data in (vqembed.encode(ART, **options), vqembed.encode_animation([ART], **options)):
        assert vqembed.to_panel(vqembed.decode(data), "epaper-6").hex() == CODES


def test_a_dither_mixes_the_measured_colours():
    wanted = (120, 118, 51)
    frame = vqembed.to_panel(np.full((32, 32, 3), wanted, np.uint8), "epaper-6", dither=True, inks=INKS)
    shown = vqembed.from_panel(frame, "epaper-6", 32, 32, inks=INKS)
    assert np.abs(shown.mean(axis=(0, 1)) - wanted).max() < 2


def test_the_commands_and_a_manifest_take_them(command):
    Image.fromarray(ART).save("art.png")
    flags = ("--pixel-format", "epaper-6", "--inks", FLAG)
    data = command("encode", "art.png", *flags, "-o", "-").data
    assert command("decode", "-", *flags, "-o", "-", stdin=data).data.hex() == CODES
    command("decode", "-", *flags, "-o", "preview.png", stdin=data)
    assert np.array_equal(vqembed.read_image("preview.png"), ART)
    assert command("compare", "art.png", *flags, "--scheme", "auto", "-o", "page.html").status == 0
    Path("set.toml").write_text(
        'pixel_format = "epaper-6"\ninks = { green = "#59683f" }\n[[pictures]]\nfiles = "art.png"'
    )
    assert command("export", "--manifest", "set.toml", "-o", "out").status == 0


@pytest.mark.parametrize(
    ("panel", "inks", "message"),
    [
        ("rgb565", "red=800000", "need a pixel format for coloured e-paper"),
        (None, "red=800000", "need a pixel format for coloured e-paper"),
        ("epaper-4", "green=008000", "epaper-4 has no green ink"),
        ("epaper-4", "pink=008000", "there is no ink 'pink'"),
        ("epaper-4", "800000", "must be names with colours"),
        ("epaper-4", "red=dull", "the red ink must be an opaque colour"),
        ("epaper-4", "red=black", "two inks have the same colour"),
    ],
)
def test_wrong_inks(panel, inks, message):
    with pytest.raises(VqeError, match=message):
        vqembed.encode(ART, scheme="exact", pixel_format=panel, inks=inks)
