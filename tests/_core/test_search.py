import os
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.paper_cases import KINDS, picture
from vqembed._core import blocks
from vqembed._core.search import Search

each_path = pytest.mark.parametrize("path", ["FASTEST", "NO_AVX512", "PORTABLE"])


def on(path):
    return mock.patch.dict(os.environ, {f"VQEMBED_{path}": "1"})


def assert_equals_full_search(path, codewords, vectors, l1):
    differences = vectors[:, None].astype(np.int32) - codewords
    table = (np.abs(differences) if l1 else differences**2).sum(axis=2)
    with on(path):
        indices, distances = Search(codewords, l1=l1).nearest(vectors)
    assert np.array_equal(indices, table.argmin(axis=1))
    assert np.array_equal(distances, table.min(axis=1))


@each_path
@given(
    kinds=st.tuples(st.sampled_from(KINDS), st.sampled_from(KINDS)),
    size=st.sampled_from([1, 7, 16, 17, 100, 256, 1023, 1024]),
    seed=st.integers(0, 999),
    l1=st.booleans(),
    residual=st.booleans(),
)
def test_the_pruned_search_equals_a_full_search(path, kinds, size, seed, l1, residual):
    codewords = blocks.cut(picture(kinds[0], 128, 128, seed))[:size]
    vectors = blocks.cut(picture(kinds[1], 36, 44, seed + 1))
    if residual:
        blocks.remove_means(codewords)
        blocks.remove_means(vectors)
    assert_equals_full_search(path, codewords, vectors, l1)


@each_path
@pytest.mark.parametrize("l1", [False, True])
def test_ties_at_the_very_edge_of_the_bound_go_to_the_lowest_index(path, l1):
    # The flat codeword is exactly as far as the bound of its sum allows, and lies many groups away.
    for gap in range(-100, 101, 3):
        textured = np.tile(128 + np.tile([gap, -gap], 8), (64, 1))
        codewords = np.vstack([np.full(16, 128 + gap), textured]).astype(np.int16)
        assert_equals_full_search(path, codewords, np.full((1, 16), 128, np.int16), l1)


@each_path
def test_the_greatest_distances_do_not_overflow(path):
    extremes = np.array([[0] * 16, [255] * 16], np.int16)
    for codeword in extremes:
        assert_equals_full_search(path, codeword[None], extremes, False)
    farthest_residual = np.array([[0] + [255] * 15], np.int16)  # The codebook's check admits it.
    assert_equals_full_search(path, farthest_residual, np.array([[239] + [-16] * 15], np.int16), False)


@pytest.mark.parametrize("shape", [(1, 1), (7, 15), (9, 16), (61, 301), (5, 2051), (2100, 3)])
def test_a_picture_is_cut_and_searched_at_any_size(shape):
    pixels = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    padded = np.pad(pixels, [(0, -side % 4) for side in shape], "edge")
    vectors = padded.reshape(len(padded) // 4, 4, -1, 4).swapaxes(1, 2).reshape(-1, 16)
    assert np.array_equal(blocks.cut(pixels), vectors)
    search = Search(vectors[:100])
    assert np.array_equal(search.nearest_to_blocks(pixels).ravel(), search.nearest(blocks.cut(pixels))[0])


def test_a_tally_adds_up_what_the_search_finds():
    vectors = np.concatenate([blocks.cut(picture("photo", 128, 128)), np.full((70_000, 16), 255, np.int16)])
    search = Search(vectors[:1000:25])
    indices, distances = search.nearest(vectors)
    for index, (count, total, distortion, farthest) in enumerate(zip(*search.tally(vectors), strict=True)):
        members = np.flatnonzero(indices == index)
        assert (count, distortion) == (len(members), distances[members].sum(dtype=np.int64))
        assert np.array_equal(total, vectors[members].sum(axis=0))
        assert not count or farthest == members[distances[members].argmax()]
