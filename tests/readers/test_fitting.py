import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import vqembed
from vqembed import VqeError, read_image
from vqembed.pixels import drop_unused_color

SIDES = st.integers(1, 70)


@given(SIDES, SIDES, SIDES, SIDES)
def test_fit_touches_the_screen_and_keeps_the_proportions(width, height, screen_width, screen_height):
    fitted = read_image(np.zeros((height, width), np.uint8), resize=(screen_width, screen_height))
    scale = min(screen_width / width, screen_height / height)
    assert fitted.shape == (max(1, round(height * scale)), max(1, round(width * scale)))
    assert fitted.shape[0] == screen_height or fitted.shape[1] == screen_width


@given(SIDES, SIDES, SIDES, SIDES, st.sampled_from(["fill", "stretch"]), st.sampled_from([0, 90]))
def test_fill_and_stretch_give_exactly_the_screen(width, height, screen_width, screen_height, mode, rotate):
    picture = np.zeros((height, width, 4), np.uint8)
    fitted = read_image(picture, resize=(screen_width, screen_height), resize_mode=mode, rotate=rotate)
    assert fitted.shape == (screen_height, screen_width, 4)


def test_fill_crops_around_the_middle_and_stretch_keeps_the_edges():
    stripes = np.repeat(np.array([[0, 100, 200]], np.uint8), 60, axis=1).repeat(40, axis=0)
    assert (read_image(stripes, resize="20x20", resize_mode="fill") == 100).all()
    assert read_image(stripes, resize="21x20", resize_mode="stretch")[0, ::10].tolist() == [0, 100, 200]


@pytest.mark.parametrize("degrees", [90, 180, 270, -90, 360])
def test_rotation_is_clockwise(degrees, camera):
    picture = camera[:5, :9]
    assert np.array_equal(read_image(picture, rotate=degrees), np.rot90(picture, -degrees // 90))


def test_the_size_is_that_of_the_turned_picture():
    assert read_image(np.zeros((20, 40), np.uint8), rotate=90, resize="10x30").shape == (20, 10)


def test_gray_is_the_luma_and_keeps_the_alpha():
    assert read_image(np.array([[[255, 0, 0, 9]]], np.uint8), gray=True).tolist() == [[[76, 9]]]


@pytest.mark.parametrize("blue", ["blue", "#00f", "#0000ff", "0000FF", (0, 0, 255)])
def test_the_background_shows_through_transparency(blue):
    picture = np.array([[[200, 255], [200, 51], [200, 0]]], np.uint8)
    assert read_image(picture, background=blue).tolist() == [[[200, 200, 200], [40, 40, 244], [0, 0, 255]]]


def test_gray_over_a_gray_background_stays_gray():
    assert read_image(np.zeros((1, 1, 2), np.uint8), background="white").tolist() == [[255]]


def test_colour_under_transparent_pixels_leaves_no_fringe():
    picture = np.full((16, 16, 4), (0, 255, 0, 0), np.uint8)
    picture[:, :7] = 255, 0, 0, 255
    fitted = read_image(picture, resize="5x5")
    assert fitted[fitted[..., 3] > 0][:, 1].max() == 0


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"resize": "320"}, "such as 320x240"),
        ({"resize": (1.5, 2)}, "such as 320x240"),
        ({"resize": "0x240"}, "1 to 16384"),
        ({"resize": "99999x1"}, "1 to 16384"),
        ({"resize": "8x8", "resize_mode": "crop"}, "'fit', 'fill', 'stretch'"),
        ({"resize_mode": "fill"}, "needs a size"),
        ({"resize_filter": "nearest"}, "needs a size"),
        ({"resize": "8x8", "resize_filter": "cubic"}, "'lanczos', 'nearest'"),
        ({"color_key": "blurple"}, "color_key must be"),
        ({"rotate": 45}, "90, 180 or 270"),
        ({"gray": "yes"}, "true or false"),
        ({"background": "blurple"}, "blurple"),
        ({"background": "#00000080"}, "opaque"),
        ({"background": (0, 0, 256)}, "256"),
    ],
)
def test_a_bad_option_is_refused_by_name(options, named):
    with pytest.raises(VqeError, match=named):
        read_image(np.zeros((2, 2), np.uint8), **options)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ([[5, 5, 5], [9, 9, 9]], [5, 9]),
        ([[5, 5, 5], [9, 9, 8]], [[5, 5, 5], [9, 9, 8]]),
        ([[5, 5, 5, 255], [7, 7, 7, 0], [9, 0, 0, 0]], [[5, 255], [7, 0], [9, 0]]),
        ([[5, 5, 5, 255], [9, 0, 0, 1]], [[5, 5, 5, 255], [9, 0, 0, 1]]),
    ],
)
def test_colour_is_dropped_only_when_none_is_visible(row, expected):
    assert drop_unused_color(np.array([row], np.uint8)).tolist() == [expected]


@pytest.mark.parametrize("size", [(96, 64), (37, 37), (5, 5)])
def test_the_nearest_filter_adds_no_colour(size):
    rng = np.random.default_rng(0)
    palette = rng.integers(1, 256, (4, 4), np.uint8)
    sprite = palette[rng.integers(0, 4, (16, 24))]
    fitted = read_image(sprite, resize=size, resize_mode="fill", resize_filter="nearest")
    assert set(map(bytes, fitted.reshape(-1, 4))) == set(map(bytes, palette))
    if size == (96, 64):
        assert np.array_equal(fitted, sprite.repeat(4, axis=0).repeat(4, axis=1))


def test_mirror_and_flip_act_on_the_turned_picture(camera):
    picture = camera[200:205, 200:209]
    assert np.array_equal(read_image(picture, rotate=90, mirror=True), np.rot90(picture, -1)[:, ::-1])
    assert np.array_equal(read_image(picture, rotate=90, flip=True), np.rot90(picture, -1)[::-1])


def test_inverting_keeps_the_alpha_and_leaves_the_background_as_named():
    picture = np.array([[[0, 100, 255, 255], [0, 0, 0, 0]]], np.uint8)
    assert read_image(picture, invert=True).tolist() == [[[255, 155, 0, 255], [255, 255, 255, 0]]]
    assert read_image(picture, invert=True, background="red").tolist() == [[[255, 155, 0], [255, 0, 0]]]


@pytest.mark.parametrize(
    ("row", "key", "expected"),
    [
        ([[255, 0, 255], [255, 0, 254]], "magenta", [[0, 0, 0, 0], [255, 0, 254, 255]]),
        ([[255, 0, 255, 9], [1, 2, 3, 9]], "ff00ff", [[0, 0, 0, 0], [1, 2, 3, 9]]),
        ([255, 7], "white", [[0, 0], [7, 255]]),
        ([255, 7], "magenta", [255, 7]),
    ],
)
def test_exactly_the_colour_key_becomes_transparent(row, key, expected):
    assert read_image(np.array([row], np.uint8), color_key=key).tolist() == [expected]


def test_the_colour_key_is_that_of_the_file_and_leaves_no_fringe():
    picture = np.full((16, 16, 3), (255, 0, 255), np.uint8)
    picture[:, :7] = 255, 255, 0
    fitted = read_image(picture, color_key="magenta", invert=True, resize="5x5")
    assert fitted[0, 0, 3] > 250 and fitted[0, 4, 3] < 5
    assert fitted[fitted[..., 3] > 0][:, :2].max() == 0


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("a.gif", []),
        ("a.gif", ["--animate"]),
        ("a.png", ["--resize", "8x8"]),
        ("a.bmp", ["--color-key", "black"]),
    ],
)
def test_clear_pixels_without_a_colour_of_their_own_are_encoded_in_that_of_the_edge(name, flags, command):
    picture = Image.new("RGBA", (16, 16))
    picture.paste("yellow", (0, 0, 8, 16))
    picture.convert("RGB" if name == "a.bmp" else "RGBA").save(name)
    pixels = vqembed.decode(command("encode", name, *flags, "--scheme", "exact", "-o", "-").data)
    assert pixels[0, np.argmin(pixels[0, :, 3])].tolist() == [255, 255, 0, 0]


@pytest.mark.parametrize(("name", "corner"), [("b.png", [255, 0, 0, 0]), ("b.bmp", [0, 0, 0])])
def test_a_preview_for_a_panel_does_not_show_what_lies_under_clear_pixels(name, corner, command):
    pixels = np.array([[[255, 0, 0, 0], [0, 0, 255, 255]]], np.uint8)
    data = vqembed.encode(pixels, scheme="exact")
    assert "transparency" in command("decode", "-", "--pixel-format", "rgb565", "-o", name, stdin=data).stderr
    assert read_image(name)[0, 0].tolist() == corner


def test_align_pads_with_the_edge_or_with_clear_pixels():
    assert read_image(np.array([[1, 2, 3]], np.uint8), align=2).tolist() == [[1, 2, 3, 3]] * 2
    assert read_image(np.array([[[7, 99]]], np.uint8), align=2)[..., 1].tolist() == [[99, 0], [0, 0]]
    with pytest.raises(VqeError, match="align must be 2 or 4"):
        read_image(np.zeros((1, 1), np.uint8), align=3)
