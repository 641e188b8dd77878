import heapq
import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from vqembed.bitstream import huffman
from vqembed.reference.bits import BitReader, BitWriter
from vqembed.reference.huffman import HuffmanCode

COUNTS = st.lists(st.integers(0, 10**6), min_size=2, max_size=60)


@given(st.lists(st.integers(0, 10**6), min_size=2, max_size=16))
def test_the_lengths_cost_what_huffmans_own_algorithm_costs(counts):
    heap, cost = sorted(counts), 0
    while len(heap) > 1:
        merged = heapq.heappop(heap) + heapq.heappop(heap)
        heapq.heappush(heap, merged)
        cost += merged
    assert np.dot(counts, huffman.code_lengths(counts).astype(int)) == cost


@given(st.lists(st.integers(0, 1000), min_size=2, max_size=6))
def test_limited_lengths_are_the_best_of_all_that_keep_the_limit(counts):
    candidates = np.array(list(itertools.product((1, 2, 3), repeat=len(counts))))
    decodable = candidates[(0.5**candidates).sum(axis=1) <= 1]
    assert np.dot(counts, huffman.code_lengths(counts, 3).astype(int)) == (decodable @ counts).min()


@given(COUNTS, st.integers(6, 15))
def test_every_symbol_gets_a_word_within_the_limit_and_no_bits_are_left_unused(counts, limit):
    lengths = huffman.code_lengths(counts, limit)
    assert 1 <= lengths.min() <= lengths.max() <= limit
    assert huffman.is_complete(lengths)
    assert not huffman.is_complete(lengths[1:])


def test_words_count_upwards_by_length_and_then_by_symbol():
    lengths = np.array([3, 1, 3, 2], np.uint8)
    assert huffman.words(lengths).tolist() == [0b110, 0b0, 0b111, 0b10]
    assert huffman.words_per_length(lengths).tolist() == [1, 1, 2]


@given(COUNTS, st.integers(1, 7))
def test_the_lookup_table_agrees_with_reading_bit_by_bit(counts, bits):
    lengths = huffman.code_lengths(counts)
    code = HuffmanCode(lengths)
    for ahead, entry in enumerate(huffman.lookup_table(lengths, bits)):
        writer = BitWriter()
        writer.write(ahead << 16, bits + 16)
        symbol = code.read(BitReader(writer.finish()))
        length = int(lengths[symbol])
        assert entry == (symbol << huffman.LENGTH_BITS | length if length <= bits else 0)
