"""`exact`: it is lossless, it is small, and both Python decoders agree on any stream."""

import io
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import vqembed
from support import exact_streams
from vqembed import VqeError
from vqembed.bitstream import container
from vqembed.bitstream.exact_format import Settings
from vqembed.bitstream.header import HEADER_SIZE, Header
from vqembed.display.panel import PIXEL_FORMATS
from vqembed.display.reduction import count_colors


def exact(pixels, **options):
    return vqembed.encode(pixels, scheme="exact", **options)


def cleared(pixels):
    """Return the picture with 0 for the colour of clear pixels, as it is stored."""
    if pixels.ndim == 2 or pixels.shape[2] == 3:
        return pixels
    return np.where(pixels[..., -1:] > 0, pixels, 0)


def artwork(seed, width, height, channels, colors):
    """Rectangles, noise, copies and mirror images, which call for every kind of token."""
    chance = np.random.default_rng(seed)
    palette = chance.integers(0, 256, (colors, channels), np.uint8)
    if channels % 2 == 0:
        palette[:, -1] = chance.choice([0, 255, 255, 90], colors)
    indices = np.zeros((height, width), int)
    for _ in range(8):
        part = indices[chance.integers(height) :, chance.integers(width) :]
        part = part[: chance.integers(1, 30), : chance.integers(1, 40)]
        copied = np.roll(indices, 3, axis=1)[: part.shape[0], : part.shape[1]]
        part[:] = [chance.integers(colors), chance.integers(0, colors, part.shape), copied][
            chance.integers(3)
        ]
    if seed % 2:
        indices[:, : width // 2] = indices[:, ::-1][:, : width // 2]
    return palette[indices][..., 0] if channels == 1 else palette[indices]


@given(
    st.integers(0, 999),
    st.integers(1, 70),
    st.integers(1, 40),
    st.integers(1, 4),
    st.sampled_from([1, 2, 3, 5, 16, 17, 256, 3000]),
    st.integers(1, 9),
    st.integers(0, 2),
)
def test_any_picture_comes_back(seed, width, height, channels, colors, effort, restart_rows):
    pixels = artwork(seed, width, height, channels, colors)
    data = exact(pixels, effort=effort, restart_rows=restart_rows)
    assert np.array_equal(cleared(vqembed.decode(data)), cleared(pixels))
    assert np.array_equal(vqembed.reference.decode(data), vqembed.decode(data))


@pytest.mark.parametrize("shape", [(5, 16384), (16384, 5), (700, 400, 4), (3, 16384, 3)])
@pytest.mark.parametrize("period", [1, 2, 7, 9001])
def test_long_runs_and_far_copies_in_large_pictures_come_back(shape, period):
    pattern = np.random.default_rng(period).integers(1, 256, (period, *shape[2:]), np.uint8)
    pixels = np.resize(pattern, shape)
    assert np.array_equal(vqembed.decode(exact(pixels, effort=2)), pixels)


def test_photos_come_back_smaller_than_png(astronaut, camera):
    for photo in (astronaut[:200], camera[:300]):
        data, png = exact(photo), io.BytesIO()
        Image.fromarray(photo).save(png, "PNG", optimize=True)
        assert np.array_equal(vqembed.decode(data), photo)
        assert len(data) < png.tell()


def test_the_sample_artwork_is_much_smaller_than_png(samples):
    for path in (samples / "ui").glob("*.png"):
        assert len(exact(path)) < 0.7 * path.stat().st_size, path.name


@pytest.mark.parametrize("side", [24, 64, 300])
@pytest.mark.parametrize(
    ("channels", "pixel_format", "bits"),
    [(1, None, 8), (2, None, 16), (3, None, 24), (4, None, 32), (3, "rgb565", 16), (4, "rgb565", 24)]
    + [(1, f"gray{bits}", bits) for bits in (1, 2, 4)],
)
def test_noise_grows_by_at_most_two_percent_or_ten_bytes(side, channels, pixel_format, bits):
    noise = np.random.default_rng(side).integers(0, 256, (side, side, channels), np.uint8).squeeze()
    packed = side * side * bits // 8
    assert len(exact(noise, pixel_format=pixel_format)) - HEADER_SIZE <= max(1.02 * packed, packed + 10)


def test_a_dithered_photo_is_smaller_than_its_bits(camera):
    assert len(exact(camera, pixel_format="gray1", dither=True)) < 0.4 * camera.size / 8


@pytest.mark.parametrize("pixel_format", PIXEL_FORMATS)
@pytest.mark.parametrize("dither", [False, True])
@pytest.mark.parametrize("channels", [1, 3, 4])
def test_a_panel_shows_the_same_for_a_picture_and_its_decoding(pixel_format, dither, channels, astronaut):
    color = astronaut[100:127, 200:235]
    pixels = {1: color[..., 0], 3: color, 4: np.dstack([color, color[..., 0] | 1])}[channels]
    decoded = vqembed.decode(exact(pixels, pixel_format=pixel_format, dither=dither))
    assert vqembed.to_panel(decoded, pixel_format) == vqembed.to_panel(pixels, pixel_format, dither=dither)
    if channels == 4 and pixel_format != "argb4444":  # That panel shows only four bits of alpha.
        assert np.array_equal(decoded[..., -1], pixels[..., -1])


@pytest.mark.parametrize(
    "widen",
    [
        lambda v, top: v * (256 // (top + 1)),
        lambda v, top: v * 255 // top,
        lambda v, top: (v * 255 + top // 2) // top,
    ],
)
def test_artwork_that_was_rgb565_costs_no_more_than_rgb565(widen, astronaut):
    photo, tops = astronaut[:96, :96].astype(int), np.array([31, 63, 31])
    pixels = widen(photo * (tops + 1) >> 8, tops).astype(np.uint8)
    assert np.array_equal(vqembed.decode(exact(pixels)), pixels)
    assert len(exact(pixels)) < 1.03 * len(exact(pixels, pixel_format="rgb565"))


@pytest.mark.parametrize(("colors", "least_psnr"), [(2, 14), (16, 26), (256, 36)])
def test_colors_reduces_a_photo_well(colors, least_psnr, astronaut):
    photo = astronaut[::4, ::4]
    decoded = vqembed.decode(exact(photo, colors=colors))
    assert count_colors(decoded) == colors
    assert vqembed.metrics.psnr(photo, decoded) > least_psnr


@pytest.mark.parametrize("colors", [2, 3, 8])
def test_colors_keeps_clear_and_opaque_pixels_so(colors, samples):
    icon = vqembed.read_image(samples / "ui/rain.png")
    decoded = vqembed.decode(exact(icon, colors=colors))
    assert count_colors(decoded) <= colors
    for alpha in (0, 255):
        assert (decoded[..., 3][icon[..., 3] == alpha] == alpha).all()


def test_a_picture_that_has_few_enough_colors_keeps_them():
    pixels = artwork(1, 30, 30, 4, 5)
    assert exact(pixels, colors=5) == exact(pixels)


def test_dither_needs_a_pixel_format(camera):
    with pytest.raises(VqeError, match="dither needs a pixel format"):
        exact(camera, dither=True)


def outcome(decode, data):
    try:
        return decode(data).tobytes()
    except VqeError:
        return None


@pytest.mark.parametrize("layout", exact_streams.LAYOUTS, ids=lambda each: f"{each[0]}-{each[1]}-{each[2]}")
def test_the_core_and_the_model_agree_on_random_and_damaged_streams(layout):
    chance = random.Random(str(layout))
    for _ in range(3):
        file = exact_streams.random_file(chance.random(), layout)
        assert np.array_equal(vqembed.decode(file), vqembed.reference.decode(file))
        for _ in range(6):
            damaged = exact_streams.damaged(file, chance)
            assert outcome(vqembed.decode, damaged) == outcome(vqembed.reference.decode, damaged)


def test_a_header_cannot_make_a_small_file_take_much_memory():
    header, payload = container.unpack(exact(np.zeros((4, 4), np.uint8)))
    huge = Header("exact", 16384, 16384, header.tables_id, header.settings)
    with pytest.raises(VqeError, match="cannot hold a picture of its stated size"):
        vqembed.decode(container.pack(huge, payload))


def test_a_small_icon_asks_for_little_memory(samples):
    header, _ = container.unpack(exact(samples / "ui/wifi.png"))
    assert Settings.from_header(header).memory(header.width) < 1500


def test_training_fits_the_codes_to_the_pictures(samples):
    icons = [vqembed.read_image(path) for path in sorted((samples / "ui").glob("[!b]*.png"))]
    book = vqembed.train(icons, scheme="exact", rounds=2)
    files = [exact(icon, codebook=book) for icon in icons]
    assert sum(map(len, files)) < sum(len(exact(icon)) for icon in icons)
    assert np.array_equal(vqembed.decode(files[0], codebook=book), cleared(icons[0]))
    with pytest.raises(VqeError, match="not built in"):
        vqembed.decode(files[0])


@pytest.mark.parametrize("from_scratch", [False, True])
def test_training_takes_even_one_flat_picture(from_scratch, camera):
    book = vqembed.train(np.zeros((1, 1), np.uint8), scheme="exact", rounds=2, from_scratch=from_scratch)
    assert np.array_equal(vqembed.decode(exact(camera[:40], codebook=book), codebook=book), camera[:40])


def test_pillow_saves_and_opens_it(samples, tmp_path):
    with Image.open(samples / "ui/sun.png") as icon:
        icon.save(tmp_path / "sun.vqe", scheme="exact")
        with Image.open(tmp_path / "sun.vqe") as back:
            assert back.info["scheme"] == "exact"
            assert np.array_equal(back, cleared(np.asarray(icon)))
