"""The default scheme: its format in the core and the model, and its encoder's promises."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import vqembed
from support import damage, msvq_streams
from vqembed import Codebook, VqeError
from vqembed.bitstream import container
from vqembed.bitstream.header import Header
from vqembed.bitstream.msvq_format import split_segments
from vqembed.metrics import psnr
from vqembed.reference.msvq import HORIZONTAL, MEAN, PLANAR, VERTICAL, Flat, Predicted, Raw, Split
from vqembed.reference.msvq_writer import write_file
from vqembed.training.artwork import draw_screen

SHAPES = st.tuples(st.integers(1, 36), st.integers(1, 36), st.sampled_from([(), (2,), (3,), (4,)]))
PICTURES = SHAPES.flatmap(lambda shape: arrays(np.uint8, (*shape[:2], *shape[2])))


def round_trip(pixels, **options):
    return vqembed.decode(vqembed.encode(pixels, **options))


def one_unit(*blocks, step=256):
    codebook, rest = msvq_streams.built_in(), iter(blocks)
    return write_file(Header("msvq", 16, 16, codebook.id), codebook, {"luma": step}, lambda size: next(rest))


@pytest.fixture(scope="module")
def sprite(astronaut):
    """A disc with a soft edge, on transparent ground."""
    distance = np.hypot(*(np.indices((96, 112)) - 48))
    return np.dstack([astronaut[60:156, 170:282], ((34 - distance) * 80).clip(0, 255)]).astype(np.uint8)


@pytest.mark.parametrize(
    ("predictor", "expected"),
    [
        (MEAN, [[70] * 4] * 4),
        (VERTICAL, [[10, 20, 30, 40]] * 4),
        (HORIZONTAL, [[90] * 4, [100] * 4, [110] * 4, [120] * 4]),
        (PLANAR, [[58, 55, 53, 50], [75, 70, 65, 60], [93, 85, 78, 70], [110, 100, 90, 80]]),
    ],
)
def test_the_predictors_give_the_worked_example_of_the_format(predictor, expected):
    above, left = Raw((0,) * 12 + (10, 20, 30, 40)), Raw(tuple(np.repeat([90, 100, 110, 120], 4).tolist()))
    data = one_unit(Split(), Split(), Flat(0), above, left, Predicted(predictor), *[Flat(0)] * 3)
    assert damage.agreed_pixels(data)[4:8, 4:8].tolist() == expected


def test_an_offset_of_one_step_moves_a_unit_by_a_sixteenth_of_it():
    assert (damage.agreed_pixels(one_unit(Predicted(offset_gain=-3), step=16 * 32)) == 128 - 6).all()


@pytest.mark.parametrize("codebook", [msvq_streams.built_in(), msvq_streams.harsh_codebook()], ids=repr)
@pytest.mark.parametrize("portable", ["", "1"], ids=["simd", "portable"])
def test_the_core_decodes_any_valid_stream_as_the_model_does(codebook, portable, monkeypatch):
    monkeypatch.setenv("VQEMBED_PORTABLE", portable)
    for seed in range(20):
        assert damage.agreed_pixels(msvq_streams.random_file(seed, codebook), codebook) is not None


@given(
    PICTURES,
    st.integers(1, 100),
    st.integers(1, 9),
    st.sampled_from(["auto", "420", "444"]),
    st.integers(0, 2),
)
def test_any_picture_comes_back_in_its_shape_from_both_decoders(
    pixels, quality, effort, chroma, restart_rows
):
    data = vqembed.encode(pixels, quality=quality, effort=effort, chroma=chroma, restart_rows=restart_rows)
    assert damage.agreed_pixels(data).shape == pixels.shape


@pytest.mark.parametrize("options", [{"effort": 1}, {"quality": 98, "effort": 9}, {"max_bytes": 900}])
def test_the_bytes_are_the_same_without_simd_and_in_threads(sprite, options, monkeypatch):
    with ThreadPoolExecutor(3) as pool:
        files = set(pool.map(lambda _: vqembed.encode(sprite, **options), range(3)))
    monkeypatch.setenv("VQEMBED_PORTABLE", "1")
    assert files == {vqembed.encode(sprite, **options)}


@pytest.mark.parametrize("name", ["camera", "astronaut"])
def test_size_and_psnr_rise_with_quality(name, request):
    pixels = request.getfixturevalue(name)[64:256, 128:320]
    files = [vqembed.encode(pixels, quality=quality) for quality in (1, *range(5, 101, 5))]
    assert (np.diff([len(data) for data in files]) > 0).all()
    assert (np.diff([psnr(pixels, vqembed.decode(data)) for data in files]) > 0).all()


@pytest.mark.parametrize("effort", [1, 5])
def test_quality_100_gives_48_db_on_gray_even_for_noise_and_text(camera, effort):
    chance = np.random.default_rng(0)
    noises = [chance.integers(0, top, (48, 48), np.uint8) for top in (4, 8, 16, 64, 256)]
    for pixels in (camera[256:, 256:], draw_screen(chance)[..., 1], noises[0] // 2 * 255, *noises):
        assert psnr(pixels, round_trip(pixels, quality=100, effort=effort)) >= 48


def test_more_effort_gives_fewer_bytes_for_the_same_psnr(camera):
    sizes = [len(vqembed.encode(camera[100:228, 150:342], psnr=34, effort=effort)) for effort in (1, 3, 9)]
    assert sizes[0] > sizes[1] > sizes[2]


@pytest.mark.parametrize(("side", "max_bytes"), [(32, 90), (32, 400), (64, 200), (64, 3000), (200, 2500)])
def test_max_bytes_is_met_from_within_3_percent_below(astronaut, side, max_bytes):
    for pixels in (
        astronaut[90 : 90 + side, 180 : 180 + side],
        astronaut[300 : 300 + side, :side, 1].repeat(2, 1),
    ):
        assert 0.97 * max_bytes <= len(vqembed.encode(pixels, max_bytes=max_bytes)) <= max_bytes


@pytest.mark.parametrize("max_bytes", [300, 700])
@pytest.mark.parametrize("restart_rows", [0, 2])
def test_max_bytes_is_met_where_the_size_jumps_as_it_does_for_noise(max_bytes, restart_rows):
    noise = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)
    assert (
        0.97 * max_bytes
        <= len(vqembed.encode(noise, max_bytes=max_bytes, restart_rows=restart_rows))
        <= max_bytes
    )


def test_bytes_to_spare_give_a_lossless_gray_picture(camera):
    assert np.array_equal(round_trip(camera[:40, 200:240], max_bytes=10**6), camera[:40, 200:240])


@pytest.mark.parametrize("target", [24, 33.3, 45])
def test_a_psnr_is_reached_with_little_to_spare(astronaut, target):
    for pixels in (astronaut[60:156, 170:282], astronaut[60:156, 170:282, 1]):
        assert target <= psnr(pixels, round_trip(pixels, psnr=target)) < target + 0.15


def test_an_unreachable_target_names_one_that_is_reachable(astronaut):
    pixels = astronaut[60:120, 170:230]
    with pytest.raises(VqeError, match=r"at least \d+ bytes") as refusal:
        vqembed.encode(pixels, max_bytes=25)
    least = int(str(refusal.value).split()[-2])
    assert len(vqembed.encode(pixels, max_bytes=least)) <= least
    with pytest.raises(VqeError, match=r"at most [\d.]+ dB") as refusal:
        vqembed.encode(pixels, psnr=80)
    most = float(str(refusal.value).split()[-2])
    assert psnr(pixels, round_trip(pixels, psnr=most)) >= most > 50


def test_two_targets_are_refused_by_name(camera):
    with pytest.raises(VqeError, match="quality and psnr exclude each other"):
        vqembed.encode(camera, quality=50, psnr=30)


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("options", [{}, {"chroma": "420", "effort": 1}, {"quality": 90, "chroma": "444"}])
def test_black_white_clear_and_solid_units_are_exact_among_noise(channels, options):
    chance = np.random.default_rng(channels)
    pixels = chance.integers(1, 256, (90, 105, channels), np.uint8)
    exact = np.zeros(pixels.shape, bool)
    colour = slice(0, 3 if channels >= 3 else 1)
    for row, column in np.ndindex(6, 7):
        unit = np.s_[16 * row : 16 * row + 16, 16 * column : 16 * column + 16]
        level, kind = chance.choice([0, 255]), chance.integers(3)
        if kind:
            part = colour if kind == 1 or channels % 2 else slice(-1, None)
            pixels[unit][..., part], exact[unit][..., part] = level, True
    decoded = np.atleast_3d(round_trip(pixels.squeeze(), **options))
    assert np.array_equal(decoded[exact], pixels[exact])


def test_an_opaque_alpha_channel_costs_nothing(astronaut):
    rgb = astronaut[:70, :70]
    rgba = np.dstack([rgb, np.full((70, 70), 255, np.uint8)])
    assert vqembed.encode(rgba)[container.HEADER_SIZE :] == vqembed.encode(rgb)[container.HEADER_SIZE :]
    assert np.array_equal(round_trip(rgba), np.dstack([round_trip(rgb), rgba[..., 3]]))


@pytest.mark.parametrize("options", [{}, {"psnr": 33}])
def test_hidden_colour_does_not_change_the_file(sprite, options):
    noisy = sprite.copy()
    hidden = sprite[..., 3] == 0
    noisy[hidden, :3] = np.random.default_rng(0).integers(0, 256, (hidden.sum(), 3))
    assert vqembed.encode(noisy, **options) == vqembed.encode(sprite, **options)


def test_hidden_colour_leaves_no_fringe(sprite):
    red_on_green = sprite.copy()
    red_on_green[..., :3] = np.where(sprite[..., 3:] > 0, (200, 30, 30), (0, 255, 0))
    decoded = round_trip(red_on_green, chroma="420")
    assert np.abs(decoded[sprite[..., 3] > 0, :3].astype(int) - (200, 30, 30)).max() <= 4


def test_a_transparent_unit_has_no_colour_bits():
    clear = np.zeros((64, 64, 4), np.uint8)
    chroma_steps = 4
    assert len(vqembed.encode(clear)) == len(vqembed.encode(clear[..., :2])) + chroma_steps


def test_auto_keeps_photos_at_420_and_gives_artwork_and_high_quality_444(astronaut):
    assert vqembed.info(vqembed.encode(astronaut, effort=1)).color == "4:2:0"
    assert vqembed.info(vqembed.encode(astronaut, effort=1, quality=95)).color == "4:4:4"
    assert vqembed.info(vqembed.encode(draw_screen(np.random.default_rng(1)), effort=1)).color == "4:4:4"


def test_a_segment_decodes_without_those_above_it(astronaut):
    data = vqembed.encode(astronaut[:100, :50], restart_rows=2)
    header, payload = container.unpack(data)
    rows, segment = split_segments(header, payload)[2]
    alone = container.pack(Header("msvq", 50, 32, header.tables_id, 0, header.color), segment)
    assert rows == slice(64, 96)
    assert np.array_equal(vqembed.decode(alone), vqembed.decode(data)[rows])


def test_core_and_model_agree_on_damaged_random_streams():
    chance, codebook = random.Random(0), msvq_streams.harsh_codebook()
    files = [msvq_streams.random_file(seed, codebook, size=(20, 20)) for seed in range(12)]
    refused = [damage.agreed_pixels(damage.damaged(data, chance), codebook) is None for data in files * 8]
    assert 0 < sum(refused) < len(refused)


def test_trained_tables_beat_the_built_in_ones_on_pictures_of_their_kind():
    def stripes(seed):
        rows, columns = np.indices((96, 96))
        return (128 + 90 * np.sin(1.9 * rows + 2.3 * columns + seed)).astype(np.uint8)

    book = vqembed.train([stripes(0), stripes(1)], rounds=4)
    assert len(vqembed.encode(stripes(2), psnr=36, codebook=book)) < 0.7 * len(
        vqembed.encode(stripes(2), psnr=36)
    )


@pytest.mark.parametrize("from_scratch", [False, True])
def test_training_is_seeded_and_copes_with_a_flat_dot(from_scratch):
    books = [vqembed.train(np.zeros((1, 1), np.uint8), rounds=2, from_scratch=from_scratch) for _ in range(2)]
    assert books[0] == books[1]
    data = vqembed.encode(damage.PICTURE, codebook=books[0])
    assert psnr(damage.PICTURE, vqembed.decode(data, codebook=books[0])) > 30


@pytest.mark.parametrize(
    ("name", "change", "problem"),
    [
        ("shapes_4", lambda shapes: np.full_like(shapes, 64), "from -64 to 63"),
        ("shapes_8", lambda shapes: shapes[:0], "1 to 127 shapes"),
        ("stage_codes", lambda lengths: lengths + 1, "not a complete Huffman code"),
    ],
)
def test_tables_that_a_decoder_could_not_trust_are_refused(name, change, problem):
    tables = dict(msvq_streams.built_in().arrays)
    with pytest.raises(VqeError, match=problem):
        Codebook("msvq", {**tables, name: change(tables[name])})
