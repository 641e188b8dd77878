"""The papers' worked examples and rules, and the examples of docs/format/papers.md, bit by bit."""

import numpy as np
import pytest

import vqembed
from support.paper_cases import CAMERA, codebook
from vqembed import Codebook, reference
from vqembed.bitstream import container
from vqembed.reference import soc
from vqembed.reference.bits import BitReader
from vqembed.reference.huffman import HuffmanCode

each_model = pytest.mark.parametrize("model", [vqembed, reference], ids=["core", "reference"])


def flat_blocks(levels):
    return np.array(levels, np.uint8).repeat(4, 0).repeat(4, 1)


def payload_of(model, pixels, **options):
    return container.unpack(model.encode(pixels, **options))[1]


def bits_of(payload):
    return "".join(f"{byte:08b}" for byte in payload)


def padded(words):
    bits = words.replace(" ", "")
    return bits + "0" * (-len(bits) % 8)


def with_codewords(codewords, **others):
    arrays = {**codebook("vq", len(codewords)).arrays, **others}
    return Codebook("vq", {**arrays, "codewords": np.array(codewords, np.uint8)})


@pytest.fixture(scope="module")
def grays():
    """Codeword i is flat at 17 * i. In the left table i + 1, i + 2, … follow it, and in the upper i - 1, …"""
    index, steps = np.arange(16)[:, None], np.arange(1, 16)
    left, upper = (((index + sign * steps) % 16).astype(np.uint16) for sign in (1, -1))
    return with_codewords(np.repeat(17 * index, 16, axis=1), left_patterns=left, upper_patterns=upper)


@each_model
def test_mrvq_gives_the_prediction_errors_of_figure_7(model):
    means = [[126, 115, 113, 110], [123, 131, 128, 128], [121, 126, 126, 134], [124, 122, 120, 123]]
    book = codebook("mrvq", 16)
    reader = BitReader(payload_of(model, flat_blocks(means), scheme="mrvq", codebook=book, threshold=0))
    code = HuffmanCode(book.arrays["mean_lengths"])
    types, errors = zip(
        *((reader.read(1), (code.read(reader) + 128) % 256 - 128) for _ in range(16)), strict=True
    )
    assert types == (0,) * 16
    assert errors == (2, 11, 2, 3, 3, -12, -6, -9, 2, 0, 1, -7, -3, 3, 4, 4)


@each_model
def test_hybrid_gives_the_prediction_errors_of_figure_4(model):
    is_mean = [[0, 0, 0, 1, 1], [0, 0, 1, 1, 0], [1, 1, 1, 0, 1], [1, 1, 0, 0, 1], [0, 1, 0, 1, 1]]
    means = [
        [112, 113, 112, 118, 120],
        [108, 109, 116, 117, 117],
        [112, 114, 115, 119, 124],
        [113, 114, 124, 125, 125],
        [124, 113, 124, 124, 125],
    ]
    texture = np.tile([9, -9], 8)
    book = with_codewords(np.arange(106, 127)[:, None] + texture)
    pixels = flat_blocks(means) + (1 - flat_blocks(is_mean)) * np.tile(texture.reshape(4, 4), (5, 5))
    reader = BitReader(
        payload_of(model, pixels.astype(np.uint8), scheme="hybrid", codebook=book, form="pm-ts1")
    )
    codes = [HuffmanCode(book.arrays[f"hybrid_{kind}_lengths"][1]) for kind in ("index", "mean")]
    errors = []
    for block_type in np.ravel(is_mean):
        assert reader.read(1) == block_type
        symbol = codes[block_type].read(reader)
        if block_type:
            errors.append((symbol + 128) % 256 - 128)
    assert errors == [6, 2, 7, 1, 4, 2, 1, 5, 1, 1, 0, -11, 0, 1]


@pytest.mark.parametrize(
    ("level", "codeword_bits", "total"),
    [("raw", 128, 65536), ("mmse", 48, 45056), ("interpolated", 32, 40960)],
)
def test_multilevel_spends_the_papers_bits_on_each_codeword(level, codeword_bits, total):
    payload = payload_of(vqembed, CAMERA[::2, ::2], scheme="multilevel", level=level, index_coder="fixed")
    assert 8 * len(payload) == 256 * codeword_bits + 64 * 64 * 8 == total


@each_model
@pytest.mark.parametrize(
    ("level", "stored", "rebuilt"),
    [
        (
            "mmse",
            "f4 f4 e8 e4",
            [200, 200, 133, 100, 200, 200, 133, 100, 200, 167, 167, 100, 200, 167, 133, 100],
        ),
        (
            "interpolated",
            "dc e8",
            [200, 178, 133, 117, 200, 200, 150, 100, 200, 184, 167, 122, 184, 167, 145, 100],
        ),
    ],
)
def test_multilevel_packs_the_papers_bit_plane(model, level, stored, rebuilt):
    # 125, 150 and 175 are the thresholds themselves, and belong to the level below.
    block = np.array(
        [200, 176, 150, 100, 190, 180, 126, 125, 199, 175, 151, 110, 195, 160, 140, 105], np.uint8
    )
    data = model.encode(block.reshape(4, 4), scheme="multilevel", size=16, level=level)
    assert container.unpack(data)[1].startswith(bytes([100, 200]) + bytes.fromhex(stored))
    assert model.decode(data).ravel().tolist() == rebuilt


def test_the_search_path_runs_clockwise_and_outward():
    first_ring = [(-1, 0), (-1, -1), (0, -1), (1, -1)]
    second_ring = [(-2, 0), (-2, -1), (-2, -2), (-1, -2), (0, -2), (1, -2), (2, -2), (2, -1)]
    assert list(soc.search_path((0, 0), 2)) == first_ring + second_ring


@each_model
@pytest.mark.parametrize(
    ("coder", "words"),
    [
        ("fixed", "0101 0101 0110 0101 0110 1001"),
        ("soc4", "1 0101 0 00 1 0110  0 01 0 11 1 1001"),
        ("soc", "1 0101 0 00 1 0110  0 00 0 01 1 1001"),
        ("ctas-isoc", "0101 1 00 0110  1 01 00 000 1001"),
        ("pipca-m1", "0101 1 01 00  1 01 00 01 10"),
    ],
)
def test_each_index_coder_writes_the_words_of_its_definition(model, grays, coder, words):
    pixels = flat_blocks(17 * np.array([[5, 5, 6], [5, 6, 9]]))
    assert bits_of(payload_of(model, pixels, scheme="vq", codebook=grays, index_coder=coder)) == padded(words)


# The upper left, upper, upper right and left neighbours; then for some indices the words of M1 and of M2.
RULES = {
    "1": (
        (4, 4, 4, 2),
        {
            4: ("1", "1"),
            3: ("01 00", "01 00"),
            5: ("01 10", "01 01"),
            1: ("001 10", "001 01"),
            12: ("000 1100",) * 2,
        },
    ),
    "2": (
        (4, 9, 9, 4),
        {
            4: ("00", "00"),
            9: ("01", "01"),
            5: ("10 00",) * 2,
            3: ("111 0011", "110 00"),
            12: ("111 1100",) * 2,
        },
    ),
    "3": ((9, 14, 9, 2), {9: ("00", "00"), 2: ("01", "01"), 13: ("110 00",) * 2, 14: ("111 1110",) * 2}),
    "3 with the pair at the left": ((1, 2, 12, 2), {2: ("00", "00"), 12: ("01", "01"), 1: ("110 00",) * 2}),
    "4": (
        (0, 12, 15, 2),
        {2: ("0000",) * 2, 12: ("0001",) * 2, 6: ("01 11",) * 2, 11: ("001 00",) * 2, 0: ("1 0000",) * 2},
    ),
}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("method", [1, 2])
def test_the_coding_tree_follows_table_1(grays, rule, method):
    (upper_left, upper, upper_right, left), words = RULES[rule]
    known = {(0, 0): upper_left, (1, 0): upper, (2, 0): upper_right, (0, 1): left}
    coder = reference.ctas.CtasCoder(16, 2, reference.ctas.pipca(grays.arrays), skips_repeats=method == 2)
    for index, expected in words.items():
        writer = reference.bits.BitWriter()
        coder.write(writer, known, (1, 1), index)
        writer.write(1, 1)  # Marks where the word ends.
        assert bits_of(writer.finish()) == padded(expected[method - 1] + "1"), index

        pixels = flat_blocks(17 * np.array([[upper_left, upper, upper_right], [left, index, index]]))
        options = {"scheme": "vq", "codebook": grays, "index_coder": f"pipca-m{method}"}
        assert vqembed.encode(pixels, **options) == reference.encode(pixels, **options)
