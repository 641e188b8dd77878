"""The stream of the `hybrid` scheme: each block is a codeword or its mean.

A block's choice is a codeword's index, or the codebook's size plus a mean.
"""

import numpy as np

from libc.stdint cimport uint8_t, uint16_t
from libc.stdlib cimport free

from .bits cimport (
    BitReader, BitWriter, finish_reading, finish_writing, overran, read_bits, refuse_stream, start_reading,
    start_writing, write_bits,
)
from .fields cimport read_field, write_field
from .huffman cimport HuffmanCode
from .interrupts cimport allow_interrupt
from .prediction cimport Predictor, predict


cdef class HybridCoder:
    """`as_index` and `as_mean` give each choice in both forms. Without codes, fields have fixed lengths."""

    cdef const uint16_t[::1] as_index, as_mean
    cdef Predictor predictor
    cdef HuffmanCode index_code, mean_code
    cdef int size, index_bits

    def __init__(self, as_index, as_mean, Predictor predictor, index_code=None, mean_code=None):
        self.as_index, self.as_mean, self.predictor = as_index, as_mean, predictor
        self.index_code, self.mean_code = index_code, mean_code
        self.size = len(as_index) - 256
        self.index_bits = (len(as_index) - 257).bit_length()

    def symbols(self, const uint16_t[:, ::1] choices):
        """Return each block's prediction error, numbered as the choices are."""
        cdef int columns = choices.shape[1], size = self.size, x, y, choice, error
        symbols = np.empty((choices.shape[0], columns), np.uint16)
        cdef uint16_t[:, ::1] view = symbols
        cdef uint16_t[::1] indices = np.empty(columns, np.uint16), means = np.empty(columns, np.uint16)
        with nogil:
            for y in range(choices.shape[0]):
                allow_interrupt(y * columns, columns)
                for x in range(columns):
                    choice = choices[y, x]
                    if choice < size:
                        error = choice - predict(self.predictor, &indices[0], x, y, size)
                        view[y, x] = error + size if error < 0 else error
                    else:
                        error = choice - size - predict(self.predictor, &means[0], x, y, 256)
                        view[y, x] = size + (error & 255)
                    indices[x], means[x] = self.as_index[choice], self.as_mean[choice]
        return symbols

    def encode(self, choices):
        cdef const uint16_t[::1] symbols = self.symbols(choices).ravel()
        cdef BitWriter writer = start_writing()
        cdef Py_ssize_t i
        try:
            with nogil:
                for i in range(symbols.shape[0]):
                    allow_interrupt(i, 1)
                    write_bits(&writer, symbols[i] >= self.size, 1)
                    if symbols[i] < self.size:
                        write_field(&writer, self.index_code, self.index_bits, symbols[i])
                    else:
                        write_field(&writer, self.mean_code, 8, symbols[i] - self.size)
            return finish_writing(&writer)
        finally:
            free(writer.data)

    def decode(self, bytes payload, int rows, int columns):
        choices = np.empty((rows, columns), np.uint16)
        cdef uint16_t[:, ::1] view = choices
        cdef uint16_t[::1] indices = np.empty(columns, np.uint16), means = np.empty(columns, np.uint16)
        cdef BitReader reader = start_reading(<const uint8_t*>payload, len(payload))
        cdef int size = self.size, x, y, choice, error
        cdef bint damaged = False
        with nogil:
            for y in range(rows):
                allow_interrupt(y * columns, columns)
                for x in range(columns):
                    if read_bits(&reader, 1):
                        error = read_field(&reader, self.mean_code, 8)
                        choice = size + ((predict(self.predictor, &means[0], x, y, 256) + error) & 255)
                    else:
                        error = read_field(&reader, self.index_code, self.index_bits)
                        damaged |= error >= size
                        choice = predict(self.predictor, &indices[0], x, y, size) + error
                        choice = choice - size if choice >= size else choice
                    view[y, x], indices[x], means[x] = choice, self.as_index[choice], self.as_mean[choice]
                if damaged or overran(&reader):
                    break
        if damaged and not overran(&reader):
            refuse_stream("a block names a codeword that does not exist")
        finish_reading(&reader)
        return choices
