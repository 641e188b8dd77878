"""What msvq gets right although squared error hardly counts it: alpha, gradients and flat areas."""

import numpy as np
import pytest

import vqembed
from vqembed.display.panel import PIXEL_FORMATS
from vqembed.display.reduction import without_unshown_color

ROWS, COLUMNS = np.indices((90, 125))
ACROSS, DOWN = COLUMNS - 55.3, ROWS - 41.8
SHAPES = {
    "down": DOWN,
    "across": ACROSS,
    "diagonal": 0.8 * ACROSS - 0.6 * DOWN,
    "radial": np.hypot(ACROSS, DOWN) - 40,
    "diamond": np.abs(ACROSS) + np.abs(DOWN) - 50,
    "waves": 20 * np.sin(ACROSS / 25) + 20 * np.cos(DOWN / 25),
}


def round_trip(pixels, **options):
    return vqembed.decode(vqembed.encode(pixels, scheme="msvq", **options))


def gradient(shape, slope, tint):
    return np.rint(128 + slope * np.multiply.outer(SHAPES[shape], tint)).clip(0, 255).astype(np.uint8)


def assert_no_steps(pixels, decoded):
    decoded = np.atleast_3d(decoded).astype(int)
    assert np.abs(decoded - np.atleast_3d(pixels)).max() <= 5
    jumps = np.concatenate([np.abs(np.diff(decoded, axis=axis)).max(axis=2).ravel() for axis in (0, 1)])
    assert np.mean(jumps > 3) <= 0.0002


def shown(pixels, pixel_format, dither=False):
    frame = vqembed.to_panel(pixels, pixel_format, dither=dither)
    return vqembed.from_panel(frame, pixel_format, pixels.shape[1], pixels.shape[0])


@pytest.fixture(scope="module", params=[80, 10**6], ids=["soft", "hard"])
def ring(request, astronaut):
    alpha = ((6 - np.abs(np.hypot(*(np.indices((45, 50)) - 22)) - 13.3)) * request.param).clip(0, 255)
    return np.dstack([astronaut[100:145, 200:250], alpha]).astype(np.uint8)


def wrong_extremes(pixels, data):
    alpha = pixels[..., -1]
    return np.count_nonzero((vqembed.decode(data)[..., -1] != alpha) & np.isin(alpha, (0, 255)))


@pytest.mark.parametrize(
    "options",
    [{}, {"quality": 1}, {"quality": 40, "effort": 1}, {"quality": 100}, {"psnr": 15}, {"max_bytes": 700}],
    ids=str,
)
def test_clear_and_solid_pixels_come_back_exactly(ring, options):
    noise = np.random.default_rng(0).choice(np.array([0, 1, 128, 254, 255], np.uint8), (19, 21, 2))
    for pixels in (ring, ring[..., 2:], noise):
        assert wrong_extremes(pixels, vqembed.encode(pixels, restart_rows=1, **options)) == 0


def test_max_bytes_gives_up_exact_alpha_only_when_it_must(ring):
    coarsest = len(vqembed.encode(ring, quality=1))
    assert wrong_extremes(ring, vqembed.encode(ring, max_bytes=coarsest)) == 0
    tiny = vqembed.encode(ring, max_bytes=60)
    assert len(tiny) <= 60 and wrong_extremes(ring, tiny) > 0


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("slope", [0.15, 0.6, 1])
@pytest.mark.parametrize("tint", [1, (1, 1, 1), (1, 0.3, -0.8)], ids=["gray", "neutral", "colour"])
def test_a_gradient_has_no_steps(shape, slope, tint):
    pixels = gradient(shape, slope, tint)
    data = vqembed.encode(pixels)
    assert_no_steps(pixels, vqembed.decode(data))
    assert len(data) < pixels.size / 12


def test_a_resized_gradient_has_no_steps():
    pixels = vqembed.read_image(gradient("diagonal", 0.7, (1, 0.5, -0.3)), resize=(101, 73))
    assert_no_steps(pixels, round_trip(pixels))


def test_a_gradient_beside_a_photograph_has_no_steps(astronaut):
    pixels = gradient("radial", 0.8, (0.4, 1, -0.5))
    pixels[:, 75:] = astronaut[100:190, 200:250]
    assert_no_steps(pixels[:, :70], round_trip(pixels)[:, :70])


def test_a_fading_shadow_has_no_steps():
    alpha = gradient("radial", -1, 1)
    assert_no_steps(alpha, round_trip(np.dstack([np.zeros_like(alpha), alpha]))[..., 1])


@pytest.mark.parametrize("pixel_format", ["rgb565", "bgr565-be", "gray8", "gray4", "gray1"])
@pytest.mark.parametrize("options", [{}, {"quality": 1, "chroma": "420"}, {"max_bytes": 1500}], ids=str)
def test_a_flat_area_has_the_panels_value(astronaut, pixel_format, options):
    colors = np.random.default_rng(0).integers(0, 256, (6, 6, 3), np.uint8)
    colors[0] = [(63, 81, 181), (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 0, 255), (7, 3, 248)]
    pixels = np.hstack([colors.repeat(12, axis=0).repeat(12, axis=1), astronaut[100:172, 200:230]])
    decoded = round_trip(pixels, pixel_format=pixel_format, **options)
    assert np.array_equal(shown(decoded, pixel_format)[:, :72], shown(pixels, pixel_format)[:, :72])


def test_a_flat_area_keeps_its_alpha_and_hidden_colour_counts_for_nothing():
    pixels = np.full((24, 40, 4), (63, 81, 181, 77), np.uint8)
    pixels[:, 20:] = 0
    data = vqembed.encode(pixels, scheme="msvq", pixel_format="rgb565", quality=20)
    decoded = vqembed.decode(data)[:, :20]
    assert vqembed.to_panel(decoded, "rgb565-be") == b"\x3a\x96" * 480 and (decoded[..., 3] == 77).all()
    pixels[:, 20:, :3] = 255
    assert vqembed.encode(pixels, scheme="msvq", pixel_format="rgb565", quality=20) == data


@pytest.mark.parametrize("pixel_format", ["gray1", "ssd1306", "gray2"])
@pytest.mark.parametrize("channels", [(), (3,)])
def test_black_and_white_draws_without_specks(camera, pixel_format, channels):
    pixels = np.multiply.outer(camera[150:220, 230:330] > 110, np.full(channels, 255)).astype(np.uint8)
    decoded = round_trip(pixels, pixel_format=pixel_format)
    assert np.array_equal(shown(decoded, pixel_format, dither=True), shown(pixels, pixel_format, dither=True))


@pytest.mark.parametrize("pixel_format", PIXEL_FORMATS)
def test_every_pixel_format_is_taken_and_leaves_a_photograph_alone(astronaut, pixel_format):
    pixels = astronaut[100:132, 200:232].clip(1, 254)
    as_stored = without_unshown_color(pixels, pixel_format)
    assert vqembed.encode(pixels, scheme="msvq", pixel_format=pixel_format) == vqembed.encode(as_stored)
