"""Damaged pictures and codebooks, for every scheme. fuzz_python.py goes on where these seeded runs stop."""

import random
import subprocess
import sys
from dataclasses import replace

import pytest

import vqembed
from support import damage
from vqembed import VqeError, conformance
from vqembed.bitstream import container

VECTORS = [vector for vector in conformance.vectors() if vector.is_valid]
ONE_OF_EACH_SCHEME = {vqembed.info(vector.data).scheme: vector for vector in reversed(VECTORS)}


@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: vector.file)
def test_core_and_model_agree_on_damaged_streams(vector):
    chance = random.Random(vector.file)
    codebook = vector.load_codebook()
    for _ in range(6):
        damage.agreed_pixels(damage.damaged(vector.data, chance), codebook)


@pytest.mark.parametrize("scheme", ONE_OF_EACH_SCHEME)
def test_every_truncation_and_every_flipped_bit_is_refused(scheme):
    data = (
        ONE_OF_EACH_SCHEME[scheme].data
        if scheme == "animation"
        else vqembed.encode(damage.PICTURE, scheme=scheme)
    )
    flipped = (
        data[:place] + bytes([data[place] ^ 1 << bit]) + data[place + 1 :]
        for place in range(len(data))
        for bit in range(8)
    )
    for bad in (*(data[:length] for length in range(len(data))), *flipped):
        with pytest.raises(VqeError):
            vqembed.decode(bad)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set from /proc")
def test_tiny_files_that_claim_huge_pictures_are_refused_under_a_memory_cap(tmp_path):
    for vector in VECTORS:
        header, payload = container.unpack(vector.data)
        if vector.load_codebook() is None and not header.is_animation:
            tiny = payload[:500] if header.scheme == "exact" else payload  # More can hold a plain picture.
            (tmp_path / vector.file).write_bytes(
                container.pack(replace(header, width=16384, height=16384), tiny)
            )
    program = """
import pathlib, resource, sys, vqembed
in_use = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + (24 << 20),) * 2)
for path in pathlib.Path(sys.argv[1]).glob("*.vqe"):
    for decode in (vqembed.decode, vqembed.reference.decode):
        try:
            decode(path.read_bytes())
        except vqembed.VqeError as error:
            print(error)
"""
    done = subprocess.run(
        [sys.executable, "-c", program, tmp_path], capture_output=True, text=True, check=True
    )
    assert done.stdout.count("cannot hold a picture") == 2 * len(list(tmp_path.glob("*.vqe"))) > 40


@pytest.mark.parametrize("name", [name for name in conformance.all_files() if name.endswith(".vqb")])
def test_a_changed_codebook_is_refused_or_works(name):
    chance = random.Random(name)
    original = conformance.all_files()[name][:-4]
    outcomes = set()
    for _ in range(60):
        body = bytearray(original)
        places = chance.choice([range(60), range(len(body)), range(len(body) - 60, len(body))])
        body[chance.choice(places)] ^= 1 << chance.randrange(8)
        outcomes.add(damage.try_codebook(bytes(body)))
    assert outcomes == {True, False}
