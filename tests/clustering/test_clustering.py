"""Initial codebooks, k-means, and the tables that are trained with a codebook."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vqembed
from support.paper_cases import CAMERA, codebook, picture, pictures
from vqembed import Codebook, VqeError, clustering, reference
from vqembed._core import blocks
from vqembed._core.search import Search
from vqembed.clustering import initial, lbg

each_init = pytest.mark.parametrize("init", clustering.INIT.choices)
each_distance = pytest.mark.parametrize("distance", ["l2", "l1"])

PHOTO = CAMERA[100:228, 150:278]


def assert_models_agree(pixels, **options):
    options = {"scheme": "multilevel", "level": "raw", **options}
    assert vqembed.encode(pixels, **options) == reference.encode(pixels, **options)


@each_init
@settings(max_examples=8)
@given(pictures, st.sampled_from([16, 23, 70]), st.sampled_from(["l2", "l1"]), st.booleans())
def test_both_models_design_the_same_codebook(init, pixels, size, distance, paper_order):
    assert_models_agree(pixels, init=init, size=size, distance=distance, paper_order=paper_order)


def test_both_models_split_on_the_same_sample(monkeypatch):
    for module in (lbg, reference.clustering):
        monkeypatch.setattr(module, "SPLITTING_SAMPLE", 4)
    assert_models_agree(PHOTO[:64, :64], init="split", size=16)


def test_both_models_freeze_the_centroids_after_the_same_round(monkeypatch):
    unlimited = vqembed.encode(PHOTO[:64, :64], scheme="multilevel", level="raw", size=32, init="hdcbg")
    for module in (lbg, reference.clustering):
        monkeypatch.setattr(module, "MAX_ROUNDS", 1)
    assert_models_agree(PHOTO[:64, :64], init="hdcbg", size=32)
    assert (
        vqembed.encode(PHOTO[:64, :64], scheme="multilevel", level="raw", size=32, init="hdcbg") != unlimited
    )


@each_init
@each_distance
def test_no_codeword_is_dead_even_when_most_blocks_are_alike(init, distance):
    vectors = np.concatenate([blocks.cut(PHOTO[:48, :48]), np.full((1000, 16), 77, np.int16)])
    codewords = clustering.design(vectors, size=100, init=init, distance=distance, seed=0)
    indices, _ = Search(codewords, l1=distance == "l1").nearest(vectors)
    assert len(set(indices.tolist())) == len(codewords) == 100
    assert (np.diff(codewords.sum(axis=1)) >= 0).all()


@each_init
@each_distance
@pytest.mark.parametrize(
    "pixels",
    [
        np.full((1, 1), 9, np.uint8),
        np.full((40, 40), 255, np.uint8),
        picture("tiles", 40, 40),
        picture("noise", 16, 20),
    ],
    ids=["one pixel", "flat", "tiles", "twenty blocks"],
)
def test_a_picture_with_too_few_different_blocks_is_kept_exactly(init, distance, pixels):
    data = vqembed.encode(pixels, scheme="multilevel", level="raw", size=20, init=init, distance=distance)
    assert np.array_equal(vqembed.decode(data), pixels)


@each_init
@pytest.mark.parametrize("scheme", ["vq", "mrvq"])
@pytest.mark.parametrize("kind", ["tiles", "stark"])
def test_training_on_artwork_gives_a_valid_codebook(init, scheme, kind):
    pixels = picture(kind, 16, 16)
    book = vqembed.train(pixels, scheme=scheme, size=16, init=init)
    data = vqembed.encode(pixels, scheme=scheme, codebook=book)
    assert np.array_equal(vqembed.decode(data, codebook=book), pixels)


def test_scg_takes_every_16th_of_4096_blocks():
    vectors = blocks.cut(CAMERA[:256, :256])
    assert np.array_equal(initial.scg(vectors, 256), vectors[::16])


def test_hdcbg_takes_the_blocks_with_the_widest_range():
    vectors = blocks.cut(PHOTO)
    assert np.ptp(initial.hdcbg(vectors, 64), axis=1).tolist() == sorted(np.ptp(vectors, axis=1))[:-65:-1]


def deviations(vectors):
    return np.abs(vectors - vectors.mean(axis=1, keepdims=True)).sum(axis=1)


def test_cbef_gives_three_quarters_of_the_codebook_to_the_strongest_edges():
    vectors = blocks.cut(PHOTO)
    assert sorted(deviations(initial.cbef(vectors, 64)))[16:] == sorted(deviations(vectors))[-48:]


@pytest.mark.parametrize(
    ("size", "edges", "shades"),
    [(64, 40, 8), (128, 100, 12), (256, 200, 40), (512, 284, 212), (1024, 584, 424)],
)
def test_cbec_fills_its_classes_as_table_1_asks(size, edges, shades):
    flat = np.arange(256, dtype=np.int16).repeat(16).reshape(256, 16)
    rough = blocks.cut(picture("noise", 200, 200))
    codewords = initial.cbec(np.concatenate([flat, rough]), size)
    assert codewords[:16, 0].tolist() == list(range(8, 256, 16))
    is_edge = deviations(codewords[16:]) > np.sort(deviations(rough))[len(rough) // 2]
    assert is_edge.tolist() == [True] * edges + [False] * shades


@pytest.mark.parametrize("init", initial.SEEDED)
def test_the_seed_alone_decides_a_random_start(init):
    books = [vqembed.train(PHOTO, scheme="vq", size=32, init=init, seed=seed) for seed in (1, 1, 2)]
    assert books[0] == books[1] != books[2]
    assert vqembed.train(PHOTO, scheme="hybrid", size=32, init=init, seed=1) == books[0]


def test_a_uniform_start_spreads_evenly_over_the_range_of_the_values():
    vectors = np.array([[-3] * 16, [4] * 16], np.int16)
    levels, counts = np.unique(initial.uniform(vectors, 500, seed=0), return_counts=True)
    assert levels.tolist() == list(range(-3, 5))
    assert 900 < counts.min() <= counts.max() < 1100


def test_the_search_is_exact_for_the_wildest_codewords_of_a_uniform_start():
    """Blocks less their mean reach -239 and 239, and noise may put those anywhere."""
    vectors = blocks.cut(picture("stark", 64, 64))
    blocks.remove_means(vectors)
    codewords = 239 * np.sign(vectors[:24])
    distances = ((vectors[:, None].astype(int) - codewords) ** 2).sum(axis=2)
    assert np.array_equal(Search(codewords).nearest(vectors)[0], distances.argmin(axis=1))


@pytest.mark.parametrize("scheme", ["vq", "mrvq"])
@pytest.mark.parametrize("init", ["split", "scg"])
def test_progress_rises_to_one(scheme, init):
    reports = []
    vqembed.train(PHOTO, scheme=scheme, size=32, init=init, progress=reports.append)
    assert len(reports) > 3
    assert reports == sorted(reports)
    assert 0 <= reports[0] < reports[-1] == 1


def test_pattern_tables_list_the_commonest_followers_first():
    row = np.array([[0, 80, 0, 80, 0, 160, 0, 0, 0, 0], [240] * 10], np.uint8).repeat(4, 0).repeat(4, 1)
    arrays = vqembed.train(row, scheme="vq", size=16).arrays
    levels = arrays["codewords"][:, 0]
    assert levels[arrays["left_patterns"][0, :2]].tolist() == [80, 160]
    assert levels[arrays["upper_patterns"][0, 0]] == 240


def changed(place, value):
    def change(array):
        copy = array.copy()
        copy[place] = value
        return copy

    return change


@pytest.mark.parametrize(
    ("kind", "name", "change", "message"),
    [
        ("vq", "codewords", lambda array: array[::-1], "in order of their sums"),
        ("vq", "codewords", lambda array: array[:15], "16 to 1024 codewords"),
        ("vq", "codewords", lambda array: array.ravel(), "needs an array of codewords"),
        ("vq", "index_lengths", lambda array: array[1:], "index_lengths cannot have the shape"),
        ("vq", "index_lengths", lambda array: array + 1, "index_lengths is not a complete"),
        ("vq", "hybrid_index_lengths", changed((3, 0), 0), "hybrid_index_lengths is not a complete"),
        ("vq", "hybrid_mean_lengths", changed((2, 9), 16), "hybrid_mean_lengths is not a complete"),
        ("vq", "left_patterns", changed((3, 3), 21), "left_patterns names a codeword"),
        ("vq", "left_patterns", changed((3, 3), 3), "holds its own"),
        ("vq", "upper_patterns", changed((3, slice(2)), 4), "upper_patterns repeats an index"),
        ("mrvq", "codewords", changed(-1, 1), "must lie around 0"),
        ("mrvq", "codewords", changed(-1, [-32768, 32767] + [9] * 14), "at most 255 apart"),
        ("mrvq", "index_lengths", lambda array: array - 1, "index_lengths is not a complete"),
        ("mrvq", "mean_lengths", changed(0, 0), "mean_lengths is not a complete"),
    ],
)
def test_a_codebook_that_a_decoder_could_not_trust_is_refused(kind, name, change, message):
    arrays = codebook(kind, 21).arrays
    with pytest.raises(VqeError, match=message):
        Codebook(kind, {**arrays, name: change(arrays[name])})
