"""What the 4x4 cells of a picture are like, from which msvq's guards and weights follow."""

import numpy as np

from libc.stdint cimport int16_t, int32_t, uint8_t
from libc.stdlib cimport abs

from .interrupts cimport allow_interrupt
from .msvq_survey cimport EDGE, Survey, cell_roughness, sum_rows

EDGE_CELL = EDGE


cdef enum:
    FAINT_TINT = 8  # From so many levels between the channels, a pixel is not gray at all.


def survey(const uint8_t[:, :, ::1] pixels, int first, int stop):
    """Return the roughness and the variation of each 4x4 cell, in the channels from `first` up to `stop`."""
    cdef int height = pixels.shape[0], width = pixels.shape[1], channels = pixels.shape[2]
    if not (0 <= first < stop <= channels and height and width):
        raise ValueError("the picture has no such channels")
    cdef int16_t[:, ::1] sums = np.empty((2, width * channels), np.int16)
    cdef uint8_t[::1] lowest = np.empty(width, np.uint8)
    cdef Survey state = Survey(
        &pixels[0, 0, 0], width, height, channels, first, stop, &sums[0, 0], &sums[1, 0], &lowest[0]
    )
    cells = np.zeros((2, (height + 3) // 4, (width + 3) // 4), np.uint8)
    cdef uint8_t[:, :, ::1] view = cells
    cdef int row, column
    with nogil:
        for row in range(view.shape[1]):
            allow_interrupt(row * view.shape[2], view.shape[2])
            sum_rows(&state, 4 * row)
            for column in range(view.shape[2]):
                view[0, row, column] = cell_roughness(&state, 4 * column, &view[1, row, column])
    return cells[0], cells[1]


def describe_cells(const uint8_t[:, :, ::1] pixels):
    """Return three maps of the 4x4 cells, as they show over gray.

    They are the mean luma in 16ths of a level, its variance, and how gray they are, from 0 to 256.
    """
    cdef int height = pixels.shape[0], width = pixels.shape[1], channels = pixels.shape[2]
    maps = np.empty((3, (height + 3) // 4, (width + 3) // 4), np.int32)
    cdef int32_t[:, :, ::1] view = maps
    cdef const uint8_t* pixel
    cdef int green = channels >= 3, blue = 2 * green
    cdef int row, column, x, y, level, alpha, total, energy, tint, grayness
    with nogil:
        for row in range(view.shape[1]):
            allow_interrupt(row * view.shape[2], view.shape[2])
            for column in range(view.shape[2]):
                total = energy = grayness = 0
                for y in range(4):
                    for x in range(4):
                        pixel = &pixels[min(4 * row + y, height - 1), min(4 * column + x, width - 1), 0]
                        level, alpha = (pixel[0] + 2 * pixel[green] + pixel[blue] + 2) >> 2, 255
                        if channels % 2 == 0:
                            alpha = pixel[channels - 1]
                            level = (level * alpha + 128 * (255 - alpha)) // 255
                        total += level
                        energy += level * level
                        tint = abs(pixel[0] - pixel[green]) + abs(pixel[blue] - pixel[green])
                        grayness += max(FAINT_TINT - tint, 0) * (alpha > 0)
                view[0, row, column], view[1, row, column] = total, (16 * energy - total * total + 255) >> 8
                view[2, row, column] = 16 * grayness // FAINT_TINT
    return maps
