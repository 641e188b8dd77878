"""The stream of the `mrvq` scheme: each block is its mean, and perhaps a residual codeword.

The index that equals the codebook's size stands for a block without a residual.
"""

import numpy as np

from libc.stdint cimport int16_t, uint8_t, uint16_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from .bits cimport (
    BitReader, BitWriter, finish_reading, finish_writing, overran, read_bits, refuse_stream, start_reading,
    start_writing, write_bits,
)
from .fields cimport read_field, write_field
from .huffman cimport HuffmanCode
from .interrupts cimport allow_interrupt
from .prediction cimport AVERAGE, predict


def mean_errors(const uint8_t[:, ::1] means):
    """Return each mean's prediction less the mean, modulo 256."""
    cdef int columns = means.shape[1], x, y
    errors = np.empty((means.shape[0], columns), np.uint8)
    cdef uint8_t[:, ::1] view = errors
    cdef uint16_t[::1] row = np.empty(columns, np.uint16)
    with nogil:
        for y in range(means.shape[0]):
            for x in range(columns):
                view[y, x] = <uint8_t>(predict(AVERAGE, &row[0], x, y, 256) - means[y, x])
                row[x] = means[y, x]
    return errors


cdef class MrvqCoder:
    """`typed` gives each block a bit for whether it has a residual. With codes, means are predicted."""

    cdef HuffmanCode index_code, mean_code
    cdef int size, index_bits
    cdef bint typed

    def __init__(self, size, typed, index_code=None, mean_code=None):
        self.size, self.index_bits, self.typed = size, (size - 1).bit_length(), typed
        self.index_code, self.mean_code = index_code, mean_code

    def encode(self, means, indices):
        cdef const uint8_t[::1] fields = (means if self.mean_code is None else mean_errors(means)).ravel()
        cdef const uint16_t[::1] residuals = indices.ravel()
        cdef BitWriter writer = start_writing()
        cdef Py_ssize_t i
        try:
            with nogil:
                for i in range(fields.shape[0]):
                    allow_interrupt(i, 1)
                    if self.typed:
                        write_bits(&writer, residuals[i] < self.size, 1)
                    write_field(&writer, self.mean_code, 8, fields[i])
                    if residuals[i] < self.size:
                        write_field(&writer, self.index_code, self.index_bits, residuals[i])
            return finish_writing(&writer)
        finally:
            free(writer.data)

    def decode(self, bytes payload, int rows, int columns):
        """Return the means and the indices."""
        means, indices = np.empty((rows, columns), np.uint8), np.full((rows, columns), self.size, np.uint16)
        cdef uint8_t[:, ::1] mean_view = means
        cdef uint16_t[:, ::1] index_view = indices
        cdef uint16_t[::1] row = np.empty(columns, np.uint16)
        cdef BitReader reader = start_reading(<const uint8_t*>payload, len(payload))
        cdef int x, y, mean
        cdef bint has_residual, damaged = False
        with nogil:
            for y in range(rows):
                allow_interrupt(y * columns, columns)
                for x in range(columns):
                    has_residual = not self.typed or read_bits(&reader, 1)
                    mean = read_field(&reader, self.mean_code, 8)
                    if self.mean_code is not None:
                        mean = (predict(AVERAGE, &row[0], x, y, 256) - mean) & 255
                    mean_view[y, x] = row[x] = mean
                    if has_residual:
                        index_view[y, x] = read_field(&reader, self.index_code, self.index_bits)
                        damaged |= index_view[y, x] >= self.size
                if damaged or overran(&reader):
                    break
        if damaged and not overran(&reader):
            refuse_stream("a block names a codeword that does not exist")
        finish_reading(&reader)
        return means, indices


def paint(const uint8_t[:, ::1] means, const uint16_t[:, ::1] indices, codewords, int height, int width):
    """Return the picture whose blocks are these means plus these residuals."""
    cdef const int16_t[:, ::1] residuals = np.vstack([codewords, np.zeros(16, np.int16)])
    pixels = np.empty((height, width), np.uint8)
    cdef uint8_t[:, ::1] view = pixels
    cdef int columns = means.shape[1], x, y, k
    cdef uint8_t block[16]
    with nogil:
        for y in range(means.shape[0]):
            allow_interrupt(y * columns, columns)
            for x in range(columns):
                add_mean(block, &residuals[indices[y, x], 0], means[y, x])
                if 4 * x + 4 <= width and 4 * y + 4 <= height:
                    for k in range(4):
                        memcpy(&view[4 * y + k, 4 * x], block + 4 * k, 4)
                else:
                    for k in range(min(4, height - 4 * y)):
                        memcpy(&view[4 * y + k, 4 * x], block + 4 * k, min(4, width - 4 * x))
    return pixels


cdef inline void add_mean(uint8_t* block, const int16_t* residual, int16_t mean) noexcept nogil:
    cdef int16_t value
    cdef int k
    for k in range(16):
        value = mean + residual[k]
        block[k] = 0 if value < 0 else 255 if value > 255 else value
