"""What `tune` changes in `msvq`, and what it leaves alone."""

import zlib

import numpy as np
import pytest

import vqembed
from vqembed.metrics import psnr


@pytest.fixture(scope="module")
def face(astronaut):
    return astronaut[96:192, 160:288]


def round_trip(pixels, **options):
    return vqembed.decode(vqembed.encode(pixels, **options))


def test_tuned_for_psnr_a_file_has_the_bytes_of_version_0_2(face):
    assert zlib.crc32(vqembed.encode(face, tune="psnr")) == 1749563083


def test_the_default_is_perceptual_unless_a_psnr_is_given(face):
    assert vqembed.encode(face) == vqembed.encode(face, tune="perceptual")
    assert len(vqembed.encode(face)) < 0.95 * len(vqembed.encode(face, tune="psnr"))
    assert vqembed.encode(face, psnr=33) == vqembed.encode(face, psnr=33, tune="psnr")


@pytest.mark.parametrize("scheme", ["msvq", "auto"])
def test_a_psnr_is_reached_with_perceptual_tuning_too_in_more_bytes(face, scheme):
    data = vqembed.encode(face, scheme=scheme, psnr=33, tune="perceptual")
    assert 33 <= psnr(face, vqembed.decode(data)) < 33.2
    assert len(data) > len(vqembed.encode(face, scheme=scheme, psnr=33))


def test_grain_hides_no_blotches():
    """Beside a chequerboard of large squares, which does hide them."""
    chance = np.random.default_rng(0)
    squares = 60 + 130 * ((np.indices((64, 64)) // 6).sum(axis=0) % 2)
    grain = 128 + chance.normal(0, 1.5, (16, 16)).repeat(4, 0).repeat(4, 1)
    picture = (np.hstack([grain, squares]) + chance.normal(0, 8, (64, 128))).astype(np.uint8)

    def blotches(tune):
        error = round_trip(picture, max_bytes=1500, tune=tune)[:, :64] - picture[:, :64].astype(float)
        return np.square(error.reshape(16, 4, 16, 4).mean(axis=(1, 3))).mean()

    assert blotches("perceptual") < 0.7 * blotches("psnr")


@pytest.mark.parametrize("chroma", ["420", "444"])
@pytest.mark.parametrize("quality", [20, 75])
def test_a_gray_shadow_beside_colour_gets_no_tint(face, chroma, quality):
    distance = np.hypot(*(np.indices((96, 128)) - 44))
    picture = (150 + 3 * distance).clip(0, 255).astype(np.uint8)[..., np.newaxis].repeat(3, axis=2)
    picture[distance < 20] = face[distance < 20]
    tints = [
        np.ptp(round_trip(picture, chroma=chroma, quality=quality, tune=tune)[distance > 26], axis=1).max()
        for tune in ("perceptual", "psnr")
    ]
    assert tints[0] == 0 < tints[1]


def sparks_over(picture, count):
    frames = np.array([picture] * count)
    chance = np.random.default_rng(0)
    for frame in frames:
        for y, x in chance.integers(0, 45, (30, 2)):
            frame[y : y + 2, x : x + 2] = 255
    return frames


def played(frames, **options):
    data = vqembed.encode_animation(frames, scheme="msvq", **options)
    return np.array(vqembed.decode_animation(data).frames)


def test_fewer_still_pixels_jump_and_their_errors_do_not_build_up(astronaut):
    frames = sparks_over(astronaut[340:388, 140:188], 16)
    is_still = (frames[1:] == frames[:-1]).all(axis=3)
    steady, plain = played(frames), played(frames, tune="psnr")
    jumps = [
        (np.abs(np.diff(each.astype(int), axis=0)).max(axis=3) > 8)[is_still] for each in (steady, plain)
    ]
    assert jumps[0].sum() < 0.8 * jumps[1].sum()
    assert psnr(frames[-1], steady[-1]) > psnr(frames[3], steady[3]) - 1


def test_a_plain_ground_keeps_no_trace_of_the_ringing_that_was_on_it():
    frames = np.full((2, 32, 32, 3), 255, np.uint8)
    frames[0, 2::5, 1::6] = (20, 90, 200)
    first, second = played(frames, quality=30)
    assert (first[frames[0] == 255] != 255).any()
    assert (second == 255).all()
