"""The index coders: lossless codes for a map of codeword indices."""

import numpy as np

from libc.stdint cimport uint8_t, uint16_t
from libc.stdlib cimport free

from .bits cimport (
    BitReader, BitWriter, finish_reading, finish_writing, overran, peek_ahead, read_bits, refuse_stream,
    start_reading, start_writing, write_bits,
)
from .ctas cimport BRANCHES, LEFT_SEARCH, ORIGINAL, TREES, UPPER_SEARCH, assign_tree
from .huffman cimport HuffmanCode, read_symbol, write_symbol
from .interrupts cimport allow_interrupt
from .soc cimport (
    LEFT_PAIR, UNPAIRED, UPPER_PAIR, Candidates, Place, four_neighbours, neighbour, offer, position_of,
    search_nearby,
)


cdef enum Method:
    FIXED
    HUFFMAN
    SOC4
    SOC
    CTAS_ISOC
    PIPCA_M1
    PIPCA_M2


cdef enum:
    NO_INDEX = 0xFFFF
    NO_WORD = -1
    LONGEST_WORD = 4


# For each tree of ctas.pxd, the word of each branch.
TREE_WORDS = (
    ("1", None, "01", "001", "000"),
    ("00", "01", "10", "110", "111"),
    ("0000", "0001", "01", "001", "1"),
    ("1", None, "01", None, "00"),
    ("1", None, None, "01", "00"),
    (None, None, None, None, ""),
)

cdef int words[<int>TREES][<int>BRANCHES]
cdef int word_lengths[<int>TREES][<int>BRANCHES]
cdef int branches[<int>TREES][1 << LONGEST_WORD]  # By the next bits.


cdef tabulate_trees():
    for tree, row in enumerate(TREE_WORDS):
        for branch, word in enumerate(row):
            word_lengths[tree][branch] = NO_WORD if word is None else len(word)
            if word is not None:
                words[tree][branch] = int("0" + word, 2)
                for ahead in range(1 << LONGEST_WORD):
                    if ahead >> (LONGEST_WORD - len(word)) == words[tree][branch]:
                        branches[tree][ahead] = branch


tabulate_trees()


cdef class IndexCoder:
    """`method` is the coder's number in the format. `tables` holds a codebook's arrays, if it needs any."""

    cdef Method method
    cdef int size, index_bits, counter_bits, radius
    cdef HuffmanCode huffman
    cdef const uint16_t[:, ::1] left_patterns, upper_patterns

    def __init__(self, Method method, size, counter_bits=0, radius=0, tables=None):
        self.method, self.size, self.counter_bits, self.radius = method, size, counter_bits, radius
        self.index_bits = (size - 1).bit_length()
        if method == HUFFMAN:
            self.huffman = HuffmanCode(tables["index_lengths"])
        elif method >= PIPCA_M1:
            self.left_patterns, self.upper_patterns = tables["left_patterns"], tables["upper_patterns"]

    def encode(self, const uint16_t[:, ::1] indices):
        cdef BitWriter writer = start_writing()
        cdef int columns = indices.shape[1], x, y
        if self.method == FIXED and self.index_bits == 8:
            return np.asarray(indices).astype(np.uint8).tobytes()
        try:
            with nogil:
                for y in range(indices.shape[0]):
                    allow_interrupt(y * columns, columns)
                    for x in range(columns):
                        self.write(&writer, Place(&indices[y, x], x, y, columns))
            return finish_writing(&writer)
        finally:
            free(writer.data)

    def decode(self, bytes payload, int rows, int columns):
        indices = np.empty((rows, columns), np.uint16)
        cdef uint16_t[:, ::1] view = indices
        cdef BitReader reader = start_reading(<const uint8_t*>payload, len(payload))
        cdef int highest = 0, x, y
        with nogil:
            for y in range(rows):
                allow_interrupt(y * columns, columns)
                for x in range(columns):
                    view[y, x] = self.read(&reader, Place(&view[y, x], x, y, columns))
                    highest = max(highest, view[y, x])
                    if highest >= self.size:
                        break
                if highest >= self.size or overran(&reader):
                    break
        if highest >= self.size and not overran(&reader):
            refuse_stream("a block names a codeword that does not exist")
        finish_reading(&reader)
        return indices

    cdef inline void write(self, BitWriter* writer, Place place) noexcept nogil:
        if self.method == FIXED:
            write_bits(writer, place.cell[0], self.index_bits)
        elif self.method == HUFFMAN:
            write_symbol(writer, &self.huffman.code, place.cell[0])
        elif self.method <= SOC:
            self.write_soc(writer, place)
        else:
            self.write_ctas(writer, place)

    cdef inline int read(self, BitReader* reader, Place place) noexcept nogil:
        if self.method == FIXED:
            return read_bits(reader, self.index_bits)
        if self.method == HUFFMAN:
            return read_symbol(reader, &self.huffman.code)
        if self.method <= SOC:
            return self.read_soc(reader, place)
        return self.read_ctas(reader, place)

    cdef inline int soc_counter_bits(self) noexcept nogil:
        return 2 if self.method == SOC4 else self.counter_bits

    cdef inline void find_soc_candidates(self, Place place, Candidates* found, int wanted) noexcept nogil:
        if self.method == SOC4:
            found.count = 4
            four_neighbours(place, found.values)
        else:
            found.count = 0
            search_nearby(place, self.radius, UNPAIRED, found, wanted)

    cdef void write_soc(self, BitWriter* writer, Place place) noexcept nogil:
        cdef Candidates found
        self.find_soc_candidates(place, &found, 1 << self.soc_counter_bits())
        cdef int counter = position_of(place.cell[0], found.values, found.count)
        if counter >= 0:
            write_bits(writer, counter, 1 + self.soc_counter_bits())
        else:
            write_bits(writer, 1 << self.index_bits | place.cell[0], 1 + self.index_bits)

    cdef int read_soc(self, BitReader* reader, Place place) noexcept nogil:
        if read_bits(reader, 1):
            return read_bits(reader, self.index_bits)
        cdef int counter = read_bits(reader, self.soc_counter_bits())
        cdef Candidates found
        self.find_soc_candidates(place, &found, counter + 1)
        return found.values[counter] if counter < found.count else NO_INDEX

    cdef int search_pairs(self, Place place, int branch, Candidates* found, int more) noexcept nogil:
        """Add up to `more` candidates to those ruled out, and return the position of the first."""
        if self.method == PIPCA_M1:
            found.count = 0  # M1 has no memory of what is ruled out.
        cdef int first = found.count, k
        cdef const uint16_t* row
        if self.method == CTAS_ISOC:
            search_nearby(
                place, self.radius, LEFT_PAIR if branch == LEFT_SEARCH else UPPER_PAIR, found, first + more
            )
            return first
        if branch == LEFT_SEARCH:
            row = &self.left_patterns[neighbour(place, -1, 0), 0]
        else:
            row = &self.upper_patterns[neighbour(place, 0, -1), 0]
        for k in range(self.left_patterns.shape[1]):
            offer(found, row[k])
            if found.count == first + more:
                break
        return first

    cdef void write_ctas(self, BitWriter* writer, Place place) noexcept nogil:
        cdef Candidates found
        cdef int tree = assign_tree(place, &found), index = place.cell[0], first, counter
        cdef int branch = position_of(index, found.values, found.count)
        if branch >= 0:
            write_bits(writer, words[tree][branch], word_lengths[tree][branch])
            return
        for branch in range(LEFT_SEARCH, UPPER_SEARCH + 1):
            if word_lengths[tree][branch] != NO_WORD:
                first = self.search_pairs(place, branch, &found, 1 << self.counter_bits)
                counter = position_of(index, found.values + first, found.count - first)
                if counter >= 0:
                    write_bits(writer, words[tree][branch], word_lengths[tree][branch])
                    write_bits(writer, counter, self.counter_bits)
                    return
        write_bits(writer, words[tree][<int>ORIGINAL], word_lengths[tree][<int>ORIGINAL])
        write_bits(writer, index, self.index_bits)

    cdef int read_ctas(self, BitReader* reader, Place place) noexcept nogil:
        cdef Candidates found
        cdef int tree = assign_tree(place, &found)
        cdef int branch = branches[tree][peek_ahead(reader) >> (64 - LONGEST_WORD)]
        reader.position += word_lengths[tree][branch]
        if branch < LEFT_SEARCH:
            return found.values[branch]
        if branch == ORIGINAL:
            return read_bits(reader, self.index_bits)
        cdef int counter = read_bits(reader, self.counter_bits)
        if branch == UPPER_SEARCH and word_lengths[tree][<int>LEFT_SEARCH] != NO_WORD:
            self.search_pairs(place, LEFT_SEARCH, &found, 1 << self.counter_bits)
        cdef int position = self.search_pairs(place, branch, &found, counter + 1) + counter
        return found.values[position] if position < found.count else NO_INDEX
