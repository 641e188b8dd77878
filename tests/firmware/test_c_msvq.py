"""The C decoder against the conformance vectors, and each form of msvq against streams of every kind."""

import hashlib
import random

import numpy as np
import pytest

import vqembed
from support import damage, harness, msvq_streams
from support.harness import DONE, Driver, Job, check_pieces, find_target
from vqembed import conformance

pytestmark = pytest.mark.toolchain

# Each kind of assembly, the fast C code, and the small C code.
BUILDS = [*((target, "speed") for target in ("cortex-m0", "cortex-m4", "rv32", "host")), ("host", "size")]


@pytest.mark.parametrize(("target", "optimize"), BUILDS)
def test_c_and_python_agree_on_random_streams_and_on_their_damage(target, optimize, tmp_path, require_tools):
    chance, codebook = random.Random(0), msvq_streams.harsh_codebook()
    valid = [msvq_streams.random_file(seed, codebook) for seed in range(40)]
    files = valid + [damage.damaged(data, chance) for data in valid * 3]
    flags = ["-O1", *harness.SANITIZE] if target == "host" else ["-O2"]
    driver = Driver(
        find_target(target, require_tools), tmp_path, flags, optimize, {"any": valid[0]}, codebook
    )
    jobs = [Job(data, "argb8888", stream_buffer=chance.choice([0, 0, 1, 5])) for data in files]

    refused = 0
    for job, result in zip(jobs, driver.run(jobs), strict=True):
        pixels = damage.pixels_or_none(vqembed.decode, job.file, codebook)
        assert (result.status == DONE) == (pixels is not None)
        if pixels is None:
            refused += 1
        else:
            check_pieces(job, pixels, result)
    assert 0 < refused < len(files) - len(valid)


CODEBOOKS = list(dict.fromkeys(vector.load_codebook() for vector in conformance.vectors()))
WITH_ASSEMBLY = [
    (target, codebook)
    for target in ("cortex-m0", "cortex-m3", "cortex-m4", "cortex-m33", "rv32")
    for codebook in CODEBOOKS
    if codebook is None or codebook.kind == "msvq"
]


@pytest.mark.parametrize(
    ("target", "codebook"), [*(("host", codebook) for codebook in CODEBOOKS), *WITH_ASSEMBLY], ids=str
)
def test_c_gives_the_pixels_of_the_conformance_vectors(target, codebook, tmp_path, require_tools):
    vectors = [vector for vector in conformance.vectors() if vector.load_codebook() == codebook]
    valid = {vector.file: vector.data for vector in vectors if vector.is_valid}
    driver = Driver(find_target(target, require_tools), tmp_path, ["-O0"], "speed", valid, codebook)
    results = driver.run(
        [Job(vector.data, "argb8888", "frame", crc=True, each_frame=True) for vector in vectors]
    )

    for vector, result in zip(vectors, results, strict=True):
        assert (result.status == DONE) == vector.is_valid, vector.file
        if vector.is_valid:
            height, width, channels = vector.shape
            frames = [
                vqembed.from_panel(each.pieces[0].data, "argb8888", width, height) for each in result.frames
            ]
            pixels = np.take(frames, {1: [0], 2: [0, 3], 3: [0, 1, 2], 4: [0, 1, 2, 3]}[channels], axis=3)
            assert hashlib.sha256(pixels.tobytes()).hexdigest() == (vector.frames_sha256 or vector.sha256), (
                vector.file
            )
    driver.check([(Job(data, "rgb565"), vqembed.decode(data, codebook=codebook)) for data in valid.values()])
