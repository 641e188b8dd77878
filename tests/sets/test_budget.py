import re

import numpy as np
import pytest

import vqembed
from vqembed import VqeError, share_budget


@pytest.fixture(scope="module")
def pictures(astronaut, camera):
    return [astronaut[::8, ::8], camera[::6, ::6], camera[:48, :48], np.zeros((16, 16), np.uint8)]


def total(files):
    return sum(map(len, files))


@pytest.mark.parametrize("budget", [900, 2000, 3333, 7000])
def test_the_budget_is_kept_and_well_used(budget, pictures):
    assert 0.98 * budget <= total(share_budget(pictures, budget)) <= budget


def test_a_budget_that_one_quality_fills_gives_all_pictures_that_quality_or_the_next(pictures):
    even = [vqembed.encode(picture, quality=60, effort=2) for picture in pictures]
    shared = share_budget(pictures, total(even) + 500, reserved=500, effort=2)
    for file, at_60, picture in zip(shared, even, pictures, strict=True):
        assert file in (at_60, vqembed.encode(picture, quality=61, effort=2))


def test_a_generous_budget_gives_the_highest_quality(pictures):
    assert share_budget(pictures, 10**9) == [vqembed.encode(picture, quality=100) for picture in pictures]


def test_the_files_do_not_depend_on_the_number_of_threads(pictures):
    assert share_budget(pictures, 3000, jobs=3) == share_budget(pictures, 3000)


def test_too_small_a_budget_names_the_least_that_works(pictures):
    with pytest.raises(VqeError, match="too small") as refusal:
        share_budget(pictures, 100, reserved=1000)
    least = int(re.search(r"least that fits is ([\d,]+)", str(refusal.value))[1].replace(",", ""))
    assert total(share_budget(pictures, least, reserved=1000)) + 1000 == least
    with pytest.raises(VqeError, match="too small"):
        share_budget(pictures, least - 1, reserved=1000)


@pytest.mark.parametrize(
    ("options", "named"), [({"scheme": "vq"}, "not vq"), ({"quality": 50}, "quality"), ({"psnr": 30}, "psnr")]
)
def test_what_fixes_the_size_cannot_be_combined_with_a_budget(options, named, pictures):
    with pytest.raises(VqeError, match=named):
        share_budget(pictures, 5000, **options)
