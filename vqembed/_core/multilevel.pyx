"""Packing a codebook that travels in the file: four levels a codeword, at all or half of its pixels."""

import numpy as np

from libc.stdint cimport uint8_t

from .bits cimport BitReader, BitWriter, finish_writing, read_bits, start_reading, start_writing, write_bits


def pack(const uint8_t[:, ::1] codewords, bint interpolated):
    cdef BitWriter writer = start_writing()
    cdef int index, k, low, high, quarters
    with nogil:
        for index in range(codewords.shape[0]):
            low, high = 255, 0
            for k in range(16):
                low, high = min(low, codewords[index, k]), max(high, codewords[index, k])
            write_bits(&writer, low << 8 | high, 16)
            for k in range(16):
                if not (interpolated and is_dropped(k)):
                    quarters = 4 * (codewords[index, k] - low)
                    write_bits(&writer, thresholds_below(quarters, high - low), 2)
    return finish_writing(&writer)


def unpack(bytes packed, int size, bint interpolated):
    codewords = np.empty((size, 16), np.uint8)
    cdef uint8_t[:, ::1] view = codewords
    cdef BitReader reader = start_reading(<const uint8_t*>packed, len(packed))
    cdef int index, k, low, high, level
    with nogil:
        for index in range(size):
            low = read_bits(&reader, 8)
            high = read_bits(&reader, 8)
            for k in range(16):
                if not (interpolated and is_dropped(k)):
                    level = read_bits(&reader, 2)
                    view[index, k] = ((3 - level) * low + level * high + 1) // 3
            for k in range(16):
                if interpolated and is_dropped(k):
                    view[index, k] = mean_of_adjacent(&view[index, 0], k)
    return codewords


cdef inline bint is_dropped(int k) noexcept nogil:
    return (k ^ k >> 2) & 1


cdef inline int thresholds_below(int quarters, int span) noexcept nogil:
    return (quarters > span) + (quarters > 2 * span) + (quarters > 3 * span)


cdef inline int mean_of_adjacent(const uint8_t* codeword, int k) noexcept nogil:
    cdef int total = 0, count = 0, other
    for other in range(16):
        if (other // 4 - k // 4) ** 2 + (other % 4 - k % 4) ** 2 == 1:
            total += codeword[other]
            count += 1
    return (total + count // 2) // count
