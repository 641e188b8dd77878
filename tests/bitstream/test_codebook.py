import pickle
import struct
import zlib
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vqembed
from vqembed import Codebook, VqeError
from vqembed.bitstream import builtin

KINDS = ["msvq", "vq", "mrvq"]


def with_crc(body):
    return bytes(body) + struct.pack(">I", zlib.crc32(body))


@pytest.fixture(scope="module")
def own(camera):
    return vqembed.train(camera[::4, ::4], scheme="vq", size=16)


@pytest.mark.parametrize("kind", KINDS)
def test_a_codebook_survives_its_file_and_pickling(kind, tmp_path):
    book = builtin.for_encoding(kind, None)
    book.save(tmp_path / "book.vqb")
    for copy in (Codebook.load(tmp_path / "book.vqb"), pickle.loads(pickle.dumps(book))):
        assert (copy, copy.kind, copy.id) == (book, kind, book.id)
        assert all(np.array_equal(copy.arrays[name], array) for name, array in book.arrays.items())


def test_another_process_encodes_the_same_bytes(own, camera):
    arguments = {"image": camera[:16, :16], "scheme": "vq", "codebook": own}
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(vqembed.encode, **arguments).result() == vqembed.encode(**arguments)


def test_the_id_derives_from_the_content_alone(own):
    assert Codebook("vq", dict(reversed(own.arrays.items()))).id == own.id
    assert own.id != builtin.for_encoding("vq", None).id


def test_a_codebook_cannot_be_changed(own):
    for array in own.arrays.values():
        with pytest.raises(ValueError, match="read-only"):
            array[...] = 0


def test_decoding_needs_the_very_codebook(own, camera, tmp_path):
    data = vqembed.encode(camera[:8, :8], scheme="vq", codebook=own)
    own.save(tmp_path / "own.vqb")
    assert vqembed.decode(data, codebook=tmp_path / "own.vqb").shape == (8, 8)
    with pytest.raises(VqeError, match=f"needs codebook {own.id:08x}"):
        vqembed.decode(data)
    with pytest.raises(VqeError, match="wrong codebook"):
        vqembed.decode(data, codebook=builtin.for_encoding("vq", None))


def test_a_codebook_of_another_kind_does_not_encode(own, camera):
    with pytest.raises(VqeError, match="trained for vq, and this scheme needs mrvq"):
        vqembed.encode(camera, scheme="mrvq", codebook=own)


def test_every_truncation_is_refused_even_with_a_matching_crc(own):
    body = own.to_bytes()[:-4]
    for length in range(len(body)):
        for data in (body[:length], with_crc(body[:length])):
            with pytest.raises(VqeError):
                Codebook.from_bytes(data)


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        (lambda data: pickle.dumps(data), "not a codebook file"),
        (lambda data: with_crc(b"VQEB\x07" + data[5:-4]), "version 7"),
        (lambda data: data[:-1] + bytes([data[-1] ^ 1]), "CRC-32"),
        (lambda data: with_crc(data[:-4] + b"\0"), "followed by data"),
        (lambda data: with_crc(data[:-4].replace(b"vq", b"zz", 1)), "unknown kind of codebook 'zz'"),
    ],
)
def test_a_bad_file_is_refused_by_its_name_and_cause(damage, named, own, tmp_path):
    (tmp_path / "bad.vqb").write_bytes(damage(own.to_bytes()))
    with pytest.raises(VqeError, match=f"bad.vqb: .*{named}"):
        Codebook.load(tmp_path / "bad.vqb")


@given(position=st.integers(5, 80), value=st.integers(0, 255))
def test_a_changed_file_is_refused_or_read_exactly(own, position, value):
    body = bytearray(own.to_bytes()[:-4])
    body[position] = value
    try:
        book = Codebook.from_bytes(with_crc(body))
    except VqeError:
        return
    assert book.to_bytes() == with_crc(body)
