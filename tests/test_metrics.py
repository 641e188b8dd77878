import math

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from vqembed import VqeError, metrics


def noisy_pair(shape):
    random = np.random.default_rng(1)
    original = random.integers(0, 256, shape, dtype=np.uint8)
    return original, (original // 2 + random.integers(0, 60, shape)).astype(np.uint8)


def ssim_by_definition(a, b):
    square = (min(8, a.shape[0]), min(8, a.shape[1]))
    x, y = (sliding_window_view(picture.astype(float), square, axis=(0, 1)) for picture in (a, b))
    within = (-2, -1)
    mean_x, mean_y = x.mean(within), y.mean(within)
    covariance = ((x - mean_x[..., None, None]) * (y - mean_y[..., None, None])).mean(within)
    luminance = (2 * mean_x * mean_y + 6.5025) / (mean_x**2 + mean_y**2 + 6.5025)
    return (luminance * (2 * covariance + 58.5225) / (x.var(within) + y.var(within) + 58.5225)).mean()


def test_psnr_of_an_error_of_one_level_is_48_db():
    black = np.zeros((500, 300, 3), np.uint8)
    assert metrics.psnr(black, black + 1) == pytest.approx(48.1308, abs=1e-4)
    assert metrics.psnr(black, black + 255) == 0


def test_equal_pictures_have_infinite_psnr_and_an_ssim_of_one():
    picture, _ = noisy_pair((20, 30))
    assert metrics.psnr(picture, picture) == math.inf
    assert metrics.ssim(picture, picture) == pytest.approx(1)


@pytest.mark.parametrize("shape", [(1, 1), (3, 20), (20, 7), (8, 8), (41, 23), (30, 9, 3)])
def test_ssim_is_the_mean_over_all_squares(shape, monkeypatch):
    monkeypatch.setattr(metrics, "_STRIP_SAMPLES", 1)
    a, b = noisy_pair(shape)
    assert metrics.ssim(a, b) == pytest.approx(ssim_by_definition(a, b))


@pytest.mark.parametrize("measure", [metrics.psnr, metrics.ssim])
def test_pictures_of_different_shapes_are_refused(measure):
    with pytest.raises(VqeError, match=r"\(4, 4\) and \(4, 1\)"):
        measure(np.zeros((4, 4), np.uint8), np.zeros((4, 1), np.uint8))
