"""From a gray picture to its 4x4 blocks, and back."""

import numpy as np

from libc.stdint cimport int16_t, int32_t, uint8_t, uint16_t
from libc.string cimport memcpy

from .interrupts cimport allow_interrupt


cdef extern from "blocks_kernels.h" nogil:
    void cut_row(const uint8_t** lines, size_t width, int16_t* vectors)


def cut(picture):
    """Return the blocks in raster order, 16 values each. The last row and column repeat to fill them."""
    cdef const uint8_t[:, ::1] pixels = np.ascontiguousarray(picture)
    cdef Py_ssize_t height = pixels.shape[0], width = pixels.shape[1], columns = (width + 3) // 4
    cdef Py_ssize_t rows = (height + 3) // 4, row, k
    vectors = np.empty((rows * columns, 16), np.int16)
    cdef int16_t[:, ::1] view = vectors
    cdef const uint8_t* lines[4]
    with nogil:
        for row in range(rows):
            allow_interrupt(row * columns, columns)
            for k in range(4):
                lines[k] = &pixels[min(4 * row + k, height - 1), 0]
            cut_row(lines, width, &view[row * columns, 0])
    return vectors


def remove_means(int16_t[:, ::1] vectors):
    """Take each block's rounded mean from it. Return the means, and the energy that each block has left."""
    means, energies = np.empty(len(vectors), np.uint8), np.empty(len(vectors), np.int32)
    cdef uint8_t[::1] mean_view = means
    cdef int32_t[::1] energy_view = energies
    cdef Py_ssize_t i
    cdef int16_t* vector
    cdef int k, total, energy
    with nogil:
        for i in range(vectors.shape[0]):
            allow_interrupt(i, 1)
            vector = &vectors[i, 0]
            total, energy = 8, 0
            for k in range(16):
                total += vector[k]
            for k in range(16):
                vector[k] -= total >> 4
                energy += vector[k] * vector[k]
            mean_view[i], energy_view[i] = total >> 4, energy
    return means, energies


def paint(const uint16_t[:, ::1] indices, const uint8_t[:, ::1] codewords, int height, int width):
    """Return the picture whose blocks are these codewords."""
    pixels = np.empty((height, width), np.uint8)
    cdef uint8_t[:, ::1] view = pixels
    cdef int whole = width // 4, y, column
    cdef const uint16_t* row
    cdef const uint8_t* parts
    cdef uint8_t* line
    with nogil:
        for y in range(height):
            row, parts, line = &indices[y // 4, 0], &codewords[0, y % 4 * 4], &view[y, 0]
            for column in range(whole):
                memcpy(line + 4 * column, parts + 16 * row[column], 4)
            if width % 4:
                memcpy(line + 4 * whole, parts + 16 * row[whole], width % 4)
    return pixels
