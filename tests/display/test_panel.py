"""Panel formats in Python, against bytes worked out by hand. test_c_decoder.py holds C equal to them."""

import numpy as np
import pytest
from PIL import Image

from vqembed import VqeError, decode, encode, from_panel, to_panel
from vqembed.display.panel import PIXEL_FORMATS, as_shown
from vqembed.pixels import has_alpha

ORANGE = np.array([[[0xF8, 0x84, 0x10, 0x40]]], np.uint8)
RAMP = np.array([[0x00, 0x50, 0xA0, 0xF0, 0xFF]], np.uint8)
DITHERS = ({}, {"dither": True}, {"diffuse": True})
# Black, white, red, yellow, green, blue and orange.
INKS = np.frombuffer(bytes.fromhex("000000ffffffff0000ffff0000ff000000ffff8000"), np.uint8).reshape(1, 7, 3)


def random_frame(name, width, height):
    """Return random pixels that the format holds exactly."""
    data = np.random.default_rng(0).bytes(PIXEL_FORMATS[name].size(width, height))
    return from_panel(data, name, width, height)


@pytest.mark.parametrize(
    ("pixels", "name", "expected"),
    [
        (ORANGE, "rgb565", "22fc"),
        (ORANGE, "rgb565-be", "fc22"),
        (ORANGE, "bgr565", "3f14"),
        (ORANGE, "bgr565-be", "143f"),
        (ORANGE, "rgb888", "f88410"),
        (ORANGE, "bgr888", "1084f8"),
        (ORANGE, "argb8888", "1084f840"),
        (ORANGE, "rgb666", "f88410"),
        (RAMP[:, 4:], "rgb666", "fcfcfc"),
        (ORANGE, "rgb332", "f0"),
        (ORANGE, "rgb444", "f810"),
        (INKS[:, 2:5], "rgb444", "f00ff00f00"),
        (ORANGE, "argb4444", "814f"),
        (ORANGE, "argb8565", "22fc40"),
        (ORANGE, "argb8565-be", "fc2240"),
        (ORANGE, "a8", "40"),
        (np.vstack([ORANGE, ORANGE]), "rgb565a8", "22fc22fc4040"),
        (INKS[:, :3], "epaper-bwr", "60c0"),
        (INKS[:, [0, 1, 3]], "epaper-bwy", "60c0"),
        (INKS[:, [0, 1, 3, 2, 1]], "epaper-4", "1b40"),
        (INKS[:, :6], "epaper-6", "013265"),
        (INKS, "epaper-7", "01452360"),
        (RAMP[:, 1:2], "argb8888", "505050ff"),
        (RAMP, "gray8", "0050a0f0ff"),
        (RAMP, "gray4", "05aff0"),
        (RAMP, "gray4-lsb", "50fa0f"),
        (RAMP, "gray2", "1bc0"),
        (RAMP, "gray2-lsb", "e403"),
        (RAMP, "gray1", "38"),
        (RAMP, "gray1-lsb", "1c"),
        (RAMP.T, "gray1", "0000808080"),
        (RAMP, "ssd1306", "0000010101"),
        (np.hstack([RAMP, RAMP]).T, "ssd1306", "9c03"),
    ],
)
def test_formats_have_their_documented_bytes(pixels, name, expected):
    assert to_panel(pixels, name).hex() == expected


def test_gray_is_the_luma_that_pillow_gives(astronaut):
    assert to_panel(astronaut, "gray8") == Image.fromarray(astronaut).convert("L").tobytes()


@pytest.mark.parametrize("name", PIXEL_FORMATS)
def test_what_a_panel_can_show_survives_with_and_without_dither(name):
    pixels = random_frame(name, 13, 267)
    for dither in DITHERS:
        assert np.array_equal(from_panel(to_panel(pixels, name, **dither), name, 13, 267), pixels)


@pytest.mark.parametrize("name", PIXEL_FORMATS)
def test_a_reduced_picture_gives_the_same_bytes_with_no_dither(name):
    for channels in (1, 2, 3, 4):
        pixels = np.random.default_rng(channels).integers(0, 256, (259, 9, channels), np.uint8).squeeze()
        for dither in DITHERS:
            reduced = as_shown(pixels, name, **dither)
            assert to_panel(reduced, name) == to_panel(pixels, name, **dither)
            assert has_alpha(reduced) == has_alpha(pixels)


def test_diffusion_passes_errors_on_in_sixteenths_and_turns_at_each_row():
    # 100 becomes 0, and 100 + 44 becomes 255. Below them 100 + 6 - 35 becomes 0, then 100 + 31 - 21 + 31 255.
    assert as_shown(np.full((2, 2), 100, np.uint8), "gray1", diffuse=True).tolist() == [
        [0, 255],
        [255, 0],
    ]


@pytest.mark.parametrize(
    ("name", "color"),
    [
        ("gray1", 70),
        ("gray2", 200),
        ("epaper-bwr", (200, 90, 90)),
        ("epaper-6", (90, 140, 170)),
        ("epaper-7", (200, 150, 60)),
    ],
)
def test_diffusion_keeps_the_mean_colour_and_leaves_pure_inks_alone(name, color):
    pixels = np.full((64, 64, 3), color, np.uint8)
    pixels[60:], pixels[:, 60:] = 255, 0
    shown = np.atleast_3d(as_shown(pixels, name, diffuse=True))
    assert np.abs(shown[:60, :60].mean(axis=(0, 1)) - color).max() <= 4
    assert (shown[60:, :60] == 255).all()
    assert (shown[:, 60:] == 0).all()


def test_a_gray_takes_no_coloured_ink():
    for name in (name for name, each in PIXEL_FORMATS.items() if each.inks):
        assert set(map(tuple, as_shown(np.arange(256, dtype=np.uint8)[np.newaxis], name)[0])) == {
            (0, 0, 0),
            (255, 255, 255),
        }


@pytest.mark.parametrize("name", ["epaper-bwr", "epaper-7", "gray2", "rgb332", "argb4444", "a8"])
def test_exact_stores_what_the_panel_is_to_show(name, astronaut):
    solid = np.full((24, 40), 200, np.uint8)
    for pixels in (np.dstack([astronaut[:24, :40], solid]), astronaut[:24, :40, 1]):
        for dither in DITHERS:
            stored = decode(encode(pixels, scheme="exact", pixel_format=name, **dither))
            assert to_panel(stored, name) == to_panel(pixels, name, **dither)


def test_inks_are_dithered_by_diffusion_and_clear_pixels_spread_no_error(astronaut):
    pixels = np.dstack([astronaut[:40, :40], np.tri(40, dtype=np.uint8) * 255])
    other = np.where(pixels[..., 3:] == 0, np.uint8([9, 99, 199, 0]), pixels)
    first, second = as_shown(pixels, "epaper-7", dither=True), as_shown(other, "epaper-7", diffuse=True)
    assert np.array_equal(first[pixels[..., 3] > 0], second[pixels[..., 3] > 0])


@pytest.mark.parametrize("name", ["gray1", "gray2", "gray4", "rgb565", "rgb332", "rgb444", "rgb666"])
def test_dither_keeps_the_mean_of_every_shade(name):
    shades = np.arange(256, dtype=np.uint8).repeat(8)[:, np.newaxis].repeat(8, axis=1)
    shown = from_panel(to_panel(shades, name, dither=True), name, 8, 2048)
    assert np.abs(shown.reshape(256, -1).mean(axis=1) - np.arange(256)).max() <= 3


@pytest.mark.parametrize("name", PIXEL_FORMATS)
def test_clear_pixels_keep_the_background_and_solid_ones_replace_it(name):
    under = to_panel(random_frame(name, 11, 260), name)
    over = np.random.default_rng(1).integers(0, 256, (260, 11, 4), np.uint8)
    over[..., 3] = 0
    assert to_panel(over, name, dither=True, blend_over=under) == under
    over[..., 3] = 255
    assert to_panel(over, name, blend_over=under) == to_panel(over, name)


def test_blending_weighs_by_alpha_and_rounds():
    assert to_panel(ORANGE, "rgb888", blend_over=bytes([0, 255, 100])) == bytes([62, 224, 79])
    assert to_panel(ORANGE, "argb8888", blend_over=bytes([100, 255, 0, 128])) == bytes([79, 224, 62, 160])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: to_panel(RAMP, "rgb555"), "unknown pixel format 'rgb555'"),
        (lambda: to_panel(RAMP, "gray1", dither="yes"), "dither must be"),
        (lambda: to_panel(ORANGE, "rgb565", blend_over=b"abc"), "3 bytes are not a frame buffer of 1x1"),
        (lambda: from_panel("text", "gray8", 2, 2), "expected the bytes"),
        (lambda: from_panel(b"", "gray8", 0, 0), "width must be"),
        (lambda: from_panel(b"ab", "gray8", 1, 2.0), "height must be"),
    ],
)
def test_bad_arguments_name_their_cause(call, cause):
    with pytest.raises(VqeError, match=cause):
        call()
