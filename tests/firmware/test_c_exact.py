"""The C decoder of `exact` against Python, on random and damaged streams, and its bounds on memory."""

import random

import numpy as np
import pytest

import vqembed
from support import exact_streams, harness
from support.harness import DAMAGED, DONE, Driver, Job, encoded, find_target

pytestmark = pytest.mark.toolchain


@pytest.mark.parametrize(
    ("target", "optimize", "flags"),
    [
        ("host", "speed", ["-O1", *harness.SANITIZE]),
        ("cortex-m0", "speed", ["-O2"]),
        ("cortex-m4", "speed", ["-O2"]),
        ("powerpc", "size", ["-Os"]),
    ],
    ids=["host", "cortex-m0", "cortex-m4", "powerpc"],
)
def test_random_and_damaged_streams_give_what_python_gives(target, optimize, flags, tmp_path, require_tools):
    files = {"any": encoded("exact", 21, 18)[0]}
    driver = Driver(find_target(target, require_tools), tmp_path, flags, optimize, files)
    chance = random.Random(target)
    whole = [exact_streams.random_file(f"{target}{seed}") for seed in range(100)]
    damaged = [exact_streams.damaged(file, chance) for file in whole for _ in range(12)]
    jobs = [Job(file, "argb8888", "frame", stream_buffer=chance.choice([0, 3])) for file in whole + damaged]
    results = driver.run(jobs)
    for job, result in zip(jobs, results, strict=True):
        try:
            pixels = vqembed.decode(job.file)
        except vqembed.VqeError:
            assert result.status == DAMAGED, job.file.hex()
        else:
            assert result.status == DONE, job.file.hex()
            assert result.pieces[0].data == vqembed.to_panel(pixels, "argb8888"), job.file.hex()
    assert {result.status for result in results[len(whole) :]} == {DONE, DAMAGED}


def tiles(colors):
    """Return 320 by 48 pixels that repeat from far above, so that they ask for all the memory there is."""
    random = np.random.default_rng(colors)
    palette = random.integers(0, 256, (colors, 4), np.uint8)
    palette[:, 3] |= 128
    return palette[np.tile(random.permutation(640).reshape(2, 320) % colors, (24, 1))]


@pytest.mark.parametrize(
    ("picture", "form", "most_ram"),
    [
        (tiles(256), "indexed", 3072),
        (harness.photo(320, 100), "indexed", 5632),
        (harness.photo(320, 100, channels=4), "direct", 5632),
    ],
    ids=["built-in codes", "own codes", "direct"],
)
def test_a_picture_320_wide_stays_within_the_stated_memory(picture, form, most_ram, require_tools):
    find_target("cortex-m0", require_tools)
    data = vqembed.encode(picture, scheme="exact")
    found = vqembed.firmware.verify(data, "cortex-m0", pixel_format="rgb565")
    assert vqembed.info(data).settings["form"] == form
    assert found.identical
    assert found.ram_bytes <= most_ram
