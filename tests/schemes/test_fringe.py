"""A GUI that turns a picture mixes the colour of clear pixels into its edge, so that colour must be right."""

import numpy as np
import pytest

import vqembed
from vqembed.pixels import fringe_of
from vqembed.readers.fringe import TOLERANCE, with_edge_colors


def needle(color=(255, 255, 255), left=12):
    pixels = np.zeros((32, 32, 4), np.uint8)
    pixels[..., :3] = color
    pixels[4:28, left : left + 8, 3] = 255
    return pixels


def speckles(seed, channels):
    chance = np.random.default_rng(seed)
    pixels = chance.integers(0, 256, (20, 24, channels), np.uint8)
    pixels[chance.random((20, 24)) < 0.9, -1] = 0
    return pixels


def shows(pixels):
    return fringe_of(pixels) | (pixels[..., -1] > 0)


def test_the_fringe_is_the_clear_pixels_around_a_visible_one():
    pixels = np.zeros((4, 4, 2), np.uint8)
    pixels[0, 1, 1] = 1
    assert np.argwhere(fringe_of(pixels)).tolist() == [[0, 0], [0, 2], [1, 0], [1, 1], [1, 2]]


@pytest.mark.parametrize("channels", [2, 4])
def test_exact_keeps_the_fringe_in_stills_and_animations(channels):
    frames = [speckles(seed, channels) for seed in range(3)]
    stills = [vqembed.decode(vqembed.encode(frame, scheme="exact")) for frame in frames]
    played = vqembed.decode_animation(vqembed.encode_animation(frames, scheme="exact")).frames
    for source, decoded in zip(2 * frames, stills + played, strict=True):
        assert np.array_equal(decoded[..., -1], source[..., -1])
        assert np.array_equal(decoded[shows(source)], source[shows(source)])


def test_a_gray_icon_keeps_a_coloured_fringe():
    pixels = needle((255, 0, 0))
    pixels[pixels[..., 3] > 0] = 255
    decoded = vqembed.decode(vqembed.encode(pixels, pixel_format="rgb565"))
    assert np.array_equal(decoded[shows(pixels)], pixels[shows(pixels)])


def test_the_other_clear_pixels_cost_nothing():
    pixels = needle()
    pixels[~shows(pixels), :3] = speckles(0, 4)[..., :3].repeat(2, 0).repeat(2, 1)[:32, :32][~shows(pixels)]
    assert vqembed.encode(pixels, scheme="exact") == vqembed.encode(needle(), scheme="exact")


@pytest.mark.parametrize(
    "options", [{"scheme": "msvq"}, {"scheme": "auto"}, {"scheme": "exact", "colors": 2}]
)
def test_lossy_files_give_no_outline(options):
    """A wholly clear unit of msvq has no colour, so an edge on its border is left to the LVGL port."""
    frames = [needle((250, 240, 10), left) for left in (5, 6, 13)]
    stills = [vqembed.decode(vqembed.encode(frame, **options)) for frame in frames]
    played = vqembed.decode_animation(vqembed.encode_animation(frames, **options)).frames
    for source, decoded in zip(2 * frames, stills + played, strict=True):
        assert np.abs(decoded.astype(int) - source)[fringe_of(source)].max() <= TOLERANCE


def test_a_picture_without_colour_under_clear_pixels_gets_its_edge_s():
    pixels = np.zeros((8, 12, 4), np.uint8)
    pixels[2:6, 2:4], pixels[2:5, 8:10] = (255, 255, 255, 255), (200, 0, 0, 255)
    pixels[7, 11] = 0, 0, 255, 20  # Too faint to need a colour of its own.
    colored = with_edge_colors(pixels)
    assert np.array_equal(colored[pixels[..., 3] > 0], pixels[pixels[..., 3] > 0])
    clear = {tuple(colored[place]) for place in [(1, 1), (6, 10), (0, 6)]}, tuple(colored[1, 7])
    assert clear == ({(255, 255, 255, 0)}, (200, 0, 0, 0))
