"""The stored vectors are what users' files look like. They must open, unchanged, in every later version."""

import hashlib
import json

import numpy as np
import pytest

import vqembed
from vqembed import VqeError, conformance
from vqembed.bitstream import builtin
from vqembed.bitstream.container import unpack
from vqembed.bitstream.header import Alpha, Color
from vqembed.schemes import SCHEMES

VECTORS = conformance.vectors()


@pytest.mark.parametrize("decode", [vqembed.decode, vqembed.reference.decode], ids=["core", "model"])
@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: vector.file)
def test_a_vector_gives_its_pixels_or_is_refused(vector, decode):
    if vector.is_valid:
        pixels = np.atleast_3d(decode(vector.data, codebook=vector.load_codebook()))
        assert (list(pixels.shape), hashlib.sha256(pixels.tobytes()).hexdigest()) == (
            vector.shape,
            vector.sha256,
        )
    else:
        with pytest.raises(VqeError):
            decode(vector.data, codebook=vector.load_codebook())


@pytest.mark.parametrize("module", [vqembed, vqembed.reference], ids=["core", "model"])
@pytest.mark.parametrize("vector", [each for each in VECTORS if each.durations], ids=lambda each: each.file)
def test_an_animation_gives_its_frames_and_times(vector, module):
    animation = module.decode_animation(vector.data)
    assert hashlib.sha256(np.array(animation.frames).tobytes()).hexdigest() == vector.frames_sha256
    assert (animation.durations, animation.loops) == (vector.durations, vector.loops)


def test_the_vectors_cover_every_scheme_coder_and_plane_layout():
    files = [vector.data for vector in VECTORS if vector.is_valid]
    assert len({(unpack(data)[0].color, unpack(data)[0].alpha) for data in files}) == len(Color) * len(Alpha)
    covered = {
        (facts.scheme, name, str(value))
        for facts in map(vqembed.info, files)
        for name, value in facts.settings.items()
    }
    assert {*SCHEMES, "animation"} == {vqembed.info(data).scheme for data in files}
    for scheme in SCHEMES.values():
        for option in scheme.options:
            if option.name in ("index_coder", "form", "level"):
                assert {(scheme.name, option.name, str(value)) for value in option.choices} <= covered


@pytest.mark.parametrize(
    ("name", "tables_id"),
    [
        ("msvq-1.vqb", 0xFB6C4E7B),
        ("vq-1.vqb", 0x4F80FC5E),
        ("mrvq-1.vqb", 0xA45D6668),
        ("exact-1.vqb", 0x50D95FAE),
    ],
)
def test_built_in_tables_never_change(name, tables_id):
    assert vqembed.Codebook.load(builtin.FOLDER / name).id == tables_id


def test_the_command_writes_all_that_the_index_names(command, tmp_path):
    assert command("conformance", "-o", "kit").status == 0
    entries = json.loads((tmp_path / "kit/vectors.json").read_text())
    assert len(entries) == len(VECTORS)
    for entry in entries:
        if entry["sha256"]:
            codebook = entry["codebook"] and tmp_path / "kit" / entry["codebook"]
            pixels = vqembed.decode((tmp_path / "kit" / entry["file"]).read_bytes(), codebook=codebook)
            assert hashlib.sha256(pixels.tobytes()).hexdigest() == entry["sha256"]


def test_the_command_does_not_replace_a_file_of_the_user(command, tmp_path):
    (tmp_path / "kit").mkdir()
    (tmp_path / "kit/vq-1.vqb").write_text("mine")
    assert "vq-1.vqb" in command("conformance", "-o", "kit").error
    assert [path.read_text() for path in (tmp_path / "kit").iterdir()] == ["mine"]
