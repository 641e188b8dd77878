"""The Cython core and the reference model agree on `vq`, `hybrid`, `mrvq` and `multilevel`."""

import signal
import tracemalloc
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vqembed
from support.paper_cases import (
    CAMERA,
    METHODS,
    SIZES,
    damaged,
    name_of,
    outcome,
    picture,
    pictures,
    varied,
    with_size,
)
from vqembed import VqeError, metrics, reference
from vqembed._core import blocks
from vqembed._core.search import Search
from vqembed.bitstream import container
from vqembed.schemes import SCHEMES

each_method = pytest.mark.parametrize("method", METHODS, ids=name_of)
each_model = pytest.mark.parametrize("model", [vqembed, reference], ids=["core", "reference"])


@each_method
@settings(max_examples=10)
@given(pixels=pictures, size=st.sampled_from(SIZES), seed=st.integers(0, 999))
def test_both_models_write_the_same_bytes_and_read_the_same_pixels(method, pixels, size, seed):
    options = with_size(varied(method, Random(seed)), size)
    data, book = vqembed.encode(pixels, **options), options.get("codebook")
    assert reference.encode(pixels, **options) == data
    decoded = vqembed.decode(data, codebook=book)
    assert decoded.shape == pixels.shape
    assert np.array_equal(reference.decode(data, codebook=book), decoded)


@each_method
def test_both_models_refuse_a_damaged_stream_or_both_give_the_same_pixels(method):
    random, refused = Random(1), []
    for seed in range(6):
        options = with_size(varied(method, random), SIZES[seed % 2])
        data = vqembed.encode(picture(("photo", "tiles", "stark")[seed % 3], 11, 18, seed), **options)
        for _ in range(8):
            spoilt = damaged(data, random)
            result = outcome(vqembed.decode, spoilt, options.get("codebook"))
            assert outcome(reference.decode, spoilt, options.get("codebook")) == result
            refused.append(result is None)
    assert 0 < sum(refused) < len(refused)


@each_method
@each_model
def test_a_tiny_file_that_claims_a_huge_picture_is_refused_before_allocation(method, model):
    options = with_size(method, 16)
    header, payload = container.unpack(vqembed.encode(CAMERA[:8, :8], **options))
    data = container.pack(replace(header, width=16384, height=16384), payload)
    tracemalloc.start()
    try:
        with pytest.raises(VqeError, match="cannot hold a picture of its stated size"):
            model.decode(data, codebook=options.get("codebook"))
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


@each_model
@pytest.mark.parametrize(
    ("method", "payload"),
    [
        ({"scheme": "vq"}, bytes([0b10101_000])),
        ({"scheme": "vq", "index_coder": "soc"}, bytes([0b0_00_00000])),
        ({"scheme": "hybrid", "form": "pm-0"}, bytes([0b0_10101_00])),
        ({"scheme": "mrvq"}, bytes([128, 0b10101_000])),
    ],
)
def test_an_index_beyond_the_codebook_or_the_candidates_is_refused(model, method, payload):
    options = with_size(method, 21)
    header, _ = container.unpack(vqembed.encode(CAMERA[:4, :4], **options))
    with pytest.raises(VqeError, match="names a codeword that does not exist"):
        model.decode(container.pack(header, payload), codebook=options["codebook"])


@pytest.mark.parametrize(
    ("scheme", "count"),
    [("vq", 3 + 2 * 4 * 32 + 2 * 4), ("hybrid", 5), ("mrvq", 3), ("multilevel", 49 * 6)],
)
def test_exactly_the_settings_of_the_format_are_known(scheme, count):
    known = 0
    for bits in range(1 << 12):
        try:
            known += bool(SCHEMES[scheme].read_settings(container.Header(scheme, 1, 1, 0, bits)))
        except VqeError as error:
            assert str(error) == f"unknown settings 0x{bits:04x} for scheme {scheme}"
    assert known == count


@pytest.mark.parametrize("scheme", ["vq", "hybrid", "mrvq"])
@pytest.mark.parametrize("bit", range(12, 16))
def test_reserved_settings_are_refused(scheme, bit):
    with pytest.raises(VqeError, match="unknown settings"):
        vqembed.info(container.pack(container.Header(scheme, 1, 1, 0, 1 << bit), b"\0"))


@each_model
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scheme": "vq", "counter_bits": 2}, "fixed has no option 'counter_bits'"),
        ({"scheme": "vq", "index_coder": "soc4", "counter_bits": 2}, "soc4 has no option 'counter_bits'"),
        ({"scheme": "vq", "index_coder": "pipca-m2", "search_radius": 2}, "no option 'search_radius'"),
        ({"scheme": "mrvq", "form": "plain", "threshold": 0}, "plain mrvq has no option 'threshold'"),
        ({"scheme": "multilevel", "seed": 1}, "cbec has no option 'seed'"),
        ({"scheme": "multilevel", "index_coder": "huffman"}, "index_coder must be one of"),
        ({"scheme": "multilevel", "size": 15}, "size must be from 16 to 1024"),
    ],
)
def test_an_option_that_makes_no_sense_with_the_others_is_an_error(model, options, message):
    with pytest.raises(VqeError, match=message):
        model.encode(CAMERA[:8, :8], **options)


@pytest.mark.parametrize(
    ("options", "stored"),
    [
        ({"scheme": "vq"}, {"index_coder": "fixed"}),
        (
            {"scheme": "vq", "index_coder": "soc", "counter_bits": 3},
            {"index_coder": "soc", "counter_bits": 3, "search_radius": 2},
        ),
        ({"scheme": "hybrid"}, {"form": "pm-ts3"}),
        ({"scheme": "mrvq"}, {"form": "plain"}),
        ({"scheme": "mrvq", "threshold": 0}, {"form": "improved"}),
        ({"scheme": "multilevel"}, {"size": 256, "level": "interpolated", "index_coder": "soc4"}),
    ],
)
def test_every_scheme_works_without_a_codebook_and_records_its_settings(options, stored):
    data = vqembed.encode(CAMERA[:256, 128:384], **options)
    assert vqembed.info(data).settings == stored
    assert metrics.psnr(CAMERA[:256, 128:384], vqembed.decode(data)) > 25


def test_index_coders_lose_nothing_and_shrink_the_file_in_the_published_order():
    coders = ("fixed", "huffman", "soc4", "soc", "ctas-isoc", "pipca-m1", "pipca-m2")
    files = [vqembed.encode(CAMERA, scheme="vq", index_coder=coder) for coder in coders]
    sizes = [len(data) for data in files]
    assert sizes == sorted(set(sizes), reverse=True)
    assert len({vqembed.decode(data).tobytes() for data in files}) == 1


def test_choosing_indices_after_packing_beats_the_papers_order():
    pixels = CAMERA[100:228, 150:278]
    late, early = (
        vqembed.encode(pixels, scheme="multilevel", size=64, paper_order=flag) for flag in (False, True)
    )
    assert metrics.psnr(pixels, vqembed.decode(late)) > metrics.psnr(pixels, vqembed.decode(early))


@pytest.mark.parametrize("scheme", ["vq", "hybrid", "mrvq", "multilevel"])
def test_the_portable_path_writes_the_same_bytes(scheme, monkeypatch):
    data = vqembed.encode(CAMERA[100:228], scheme=scheme)
    monkeypatch.setenv("VQEMBED_PORTABLE", "1")
    assert vqembed.encode(CAMERA[100:228], scheme=scheme) == data


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_signal_handlers_run_during_a_long_search():
    vectors, search = blocks.cut(picture("noise", 2048, 4096)), Search(blocks.cut(picture("noise", 64, 64)))
    calls = []
    previous = signal.signal(signal.SIGVTALRM, lambda number, frame: calls.append(number))
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
    try:
        search.nearest(vectors)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert len(calls) >= 4  # Signals that wait for the end of the call count as one.
