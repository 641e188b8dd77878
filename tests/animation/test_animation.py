"""`encode_animation` and `decode_animation`."""

import random
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import vqembed
from support import animation_streams, damage
from support.animation_streams import DURATIONS, VARIANTS, encoded, moving_ball
from vqembed import VqeError, decode_animation, encode_animation
from vqembed.animation import writer
from vqembed.bitstream import container
from vqembed.bitstream.animation_format import Coding, Frame, unpack
from vqembed.metrics import psnr


def contents(data):
    return unpack(*container.unpack(data))


def patches(data):
    return [patch for frame in contents(data).frames for patch in frame.patches]


def frames_of(data):
    return np.array(decode_animation(data).frames)


@pytest.fixture(scope="module")
def pan(astronaut):
    return np.array([astronaut[80:128, 190 + 5 * step : 254 + 5 * step] for step in range(4)])


@given(
    seed=st.integers(0, 1000),
    size=st.tuples(st.integers(1, 60), st.integers(1, 30)),
    channels=st.integers(1, 4),
    colors=st.sampled_from([2, 5, 200, 255, 256, 1000]),
)
def test_exact_gives_every_frame_back(seed, size, channels, colors):
    chance = np.random.default_rng(seed)
    palette = chance.integers(0, 256, (colors, channels), np.uint8)
    if channels in (2, 4):
        palette[0] = 0
        palette[palette[:, -1] == 0] = 0  # A clear pixel's colour may change.
    frames = [chance.choice(palette, size)]
    for share in chance.choice([0, 0.01, 0.5, 1], 3):
        frames.append(np.where(chance.random((*size, 1)) < share, chance.choice(palette, size), frames[-1]))
    frames = np.array(frames)[..., 0] if channels == 1 else np.array(frames)
    assert np.array_equal(frames_of(encode_animation(list(frames), scheme="exact")), frames)


@pytest.mark.parametrize("variant", VARIANTS)
def test_core_and_model_give_the_same_frames_and_times(variant):
    data = encoded(variant)
    ours, model = decode_animation(data), vqembed.reference.decode_animation(data)
    assert np.array_equal(ours.frames, model.frames)
    assert (ours.durations, ours.loops) == (model.durations, model.loops) == (DURATIONS, 3)
    assert np.array_equal(vqembed.decode(data), ours.frames[0])
    assert (vqembed.info(data).frames, vqembed.info(data).scheme) == (5, "animation")


@pytest.mark.parametrize("seed", range(20))
def test_core_and_model_agree_on_random_and_damaged_files(seed):
    data, chance = animation_streams.random_file(seed), random.Random(seed)
    assert damage.agreed_pixels(data) is not None
    for _ in range(5):
        damage.agreed_pixels(animation_streams.damaged(data, chance))


@pytest.mark.parametrize("options", [{}, {"dither": True}], ids=str)
@pytest.mark.parametrize("panel", ["rgb565", "rgb332", "gray4", "gray1", "argb4444"])
def test_exact_keeps_what_the_panel_shows(panel, options):
    frames = moving_ball(ground="photo")
    data = encode_animation(frames, scheme="exact", pixel_format=panel, **options)
    shown = [vqembed.to_panel(frame, panel) for frame in frames_of(data)]
    assert shown == [vqembed.to_panel(frame, panel, **options) for frame in frames]


def test_a_frame_stores_only_what_changed_and_shares_the_first_palette():
    data = encoded("indexed-alpha")
    first, moved, repeated, *_ = contents(data).frames
    assert [(patch.width, patch.height) for patch in first.patches] == [(53, 43)]
    assert sum(patch.width * patch.height for patch in moved.patches) < 53 * 43 / 3
    assert repeated.patches == []
    assert {patch.coding for patch in patches(data)[1:]} == {Coding.SAME_PREAMBLE}


@pytest.mark.parametrize(
    "options",
    [{"scheme": "msvq"}, {"quality": 20}, {"colors": 20}, {"pixel_format": "gray1", "diffuse": True}],
    ids=str,
)
def test_still_areas_do_not_flicker(options):
    source = np.array(moving_ball(64, 48, "photo"))
    frames = frames_of(encode_animation(source, **options))

    def changed_cells(frames):
        return (frames[1:] != frames[:-1]).reshape(4, 6, 8, 8, 8, -1).any(axis=(2, 4, 5))

    assert changed_cells(frames).any()
    assert not (changed_cells(frames) & ~changed_cells(source)).any()


@pytest.mark.parametrize("scheme", ["msvq", "auto"])
def test_errors_do_not_build_up_in_a_slow_fade(scheme, pan):
    source = np.array([pan[0] * (1 - step / 255) for step in range(60)]).round().astype(np.uint8)
    frames = frames_of(encode_animation(source, scheme=scheme))
    scores = [psnr(*pair) for pair in zip(source, frames, strict=True)]
    assert min(scores) > scores[0] - 2
    assert np.abs((source.astype(int) - frames).mean(axis=(1, 2, 3))).max() < 2


@pytest.mark.filterwarnings("ignore:it stays exact")
@pytest.mark.parametrize("scheme", ["msvq", "palette", "auto"])
def test_a_lossy_ball_leaves_no_trail(scheme):
    source = np.array(moving_ball())
    frames = frames_of(encode_animation(source, scheme=scheme, quality=30))
    assert not frames[source[..., 3] == 0, 3].any()
    assert (frames[source[..., 3] == 255, 3] == 255).all()


def test_auto_takes_msvq_for_film_and_keeps_few_colours_exact(pan):
    assert vqembed.info(encode_animation(pan)).settings["schemes"] == ["msvq"]
    few = pan // 128 * 255
    with pytest.warns(UserWarning, match="so few colours"):
        assert np.array_equal(frames_of(encode_animation(few, quality=1)), few)


def test_auto_merges_the_shades_of_edges_and_leaves_flat_areas_alone():
    rows, columns = np.indices((64, 96))
    covers = [
        (20.3 + step / 3 - np.hypot(columns - 30 - 4.3 * step, rows - 32)).clip(0, 1) for step in range(8)
    ]
    source = np.array([30 + 200 * cover for cover in covers]).round().astype(np.uint8)
    data = encode_animation(list(source))
    frames = frames_of(data)
    assert vqembed.info(data).settings["schemes"] == ["exact"]
    assert len(data) < 0.9 * len(encode_animation(list(source), scheme="exact"))
    assert 0 < np.abs(frames.astype(int) - source).max() <= 32
    is_flat = np.isin(source, (30, 230))
    assert np.array_equal(frames[is_flat], source[is_flat])


@pytest.mark.parametrize("scheme", ["msvq", "auto"])
def test_each_target_is_met_or_said_to_be_out_of_reach(scheme, pan):
    sizes = [len(encode_animation(pan, scheme=scheme, quality=quality)) for quality in (10, 50, 80)]
    assert sizes == sorted(set(sizes))
    assert 1800 < len(encode_animation(pan, scheme=scheme, max_bytes=2000)) <= 2000
    assert (
        33 <= psnr(np.vstack(pan), np.vstack(frames_of(encode_animation(pan, scheme=scheme, psnr=33)))) < 34
    )
    with pytest.raises(VqeError, match=r"max_bytes=60 is out of reach: this animation needs at least \d+"):
        encode_animation(pan, scheme=scheme, max_bytes=60)


def test_fitting_applies_to_every_frame(pan):
    fitting = {"resize": (20, 20), "rotate": 90, "invert": True}
    expected = [vqembed.read_image(frame, **fitting) for frame in pan]
    assert np.array_equal(frames_of(encode_animation(pan, scheme="exact", **fitting)), expected)


def test_every_kind_of_source_gives_the_same_file(tmp_path):
    frames = moving_ball()[:2] * 6
    pictures = [Image.fromarray(frame) for frame in frames]
    (tmp_path / "frames").mkdir()
    for number, picture in enumerate(pictures):
        picture.save(tmp_path / f"frames/{number}.png")
    pictures[0].save(tmp_path / "ball.png", save_all=True, append_images=pictures[1:], duration=100)
    data = encode_animation(frames, scheme="exact")
    with Image.open(tmp_path / "ball.png") as opened, (tmp_path / "ball.png").open("rb") as file:
        files = [tmp_path / "frames", str(tmp_path / "ball.png"), opened, file]
        for source in (np.array(frames), iter(pictures), decode_animation(data), *files):
            assert encode_animation(source, scheme="exact") == data


DOT = np.zeros((2, 2), np.uint8)


@pytest.mark.parametrize(
    ("source", "options", "named"),
    [
        ([], {}, "no frames"),
        (b"GIF89a", {}, "not bytes"),
        (np.zeros((9, 9, 3), np.uint8), {}, "looks like one picture"),
        ("missing.gif", {}, "missing.gif"),
        ([DOT, DOT[:1]], {}, "frame 2 is 2x1"),
        ([DOT], {"durations": [1, 2]}, "2 durations for 1 frames"),
        ([DOT], {"durations": -1}, "durations"),
        ([DOT], {"durations": "fast"}, "durations"),
        ([DOT], {"loops": 65536}, "loops"),
        ([DOT], {"scheme": "vq"}, "auto, exact or msvq"),
        ([DOT], {"scheme": "exact", "quality": 5}, "quality"),
        ([DOT], {"restart_rows": 1}, "no restarts"),
        ([DOT], {"quality": 5, "max_bytes": 500}, "max_bytes"),
    ],
)
def test_a_mistake_is_named(source, options, named):
    with pytest.raises(VqeError, match=named):
        encode_animation(source, **options)


def test_a_still_picture_is_no_animation():
    with pytest.raises(VqeError, match="read it with decode"):
        decode_animation(vqembed.encode(DOT))


@pytest.mark.parametrize("module", [vqembed, vqembed.reference], ids=["core", "model"])
@pytest.mark.parametrize(
    ("side", "count", "named"), [(2, 10_001, "10,000 frames"), (4096, 17, "pixels in all")]
)
def test_a_small_file_past_the_limits_is_refused(module, side, count, named):
    header, payload = container.unpack(encode_animation([DOT]))
    small = unpack(header, payload)
    long = replace(small, frames=small.frames + [Frame(1)] * (count - 1))
    with pytest.raises(VqeError, match=named):
        module.decode_animation(container.pack(replace(header, width=side, height=side), long.pack()))


def test_encoding_holds_a_bounded_number_of_frames(monkeypatch):
    monkeypatch.setattr(writer, "_BATCH_PIXELS", 1 << 16)
    stripes = np.tile(np.arange(128, dtype=np.uint8) // 16, (128, 1))

    def most_memory(count):
        tracemalloc.start()
        try:
            encode_animation((np.dstack([stripes + step % 2] * 3) for step in range(count)), scheme="exact")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert most_memory(60) < 1.2 * most_memory(12)
