# Distortion in which each 4x4 cell has weights of its own.

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t

from .msvq cimport UNIT


cdef struct Weights:
    # In 256ths, what a squared error counts in each pixel, and on top of that in the cell's mean.
    int pixel, mean


cdef inline void read_weights(
    Weights* weights, const uint16_t* cells, int rows, int columns, int unit, int halved
) noexcept nogil:
    """Copy a unit's weights, four to a row, from rows × columns × 2. In 4:2:0, four cells become one."""
    cdef const uint16_t* cell
    cdef int x, y
    for x in range(16):
        weights[x] = Weights(0, 0)
    for y in range(4):
        for x in range(4):
            cell = cells + 2 * (min(y, rows - 1) * columns + min(4 * unit + x, columns - 1))
            weights[4 * (y >> halved) + (x >> halved)].pixel += max(cell[0] >> 2 * halved, 1)
            weights[4 * (y >> halved) + (x >> halved)].mean += cell[1] >> 2 * halved


cdef inline Weights average_weights(const Weights* cells, int depth) noexcept nogil:
    """`cells` starts at a block's first cell."""
    cdef int pixel = 0, mean = 0, x, y
    for y in range(4 >> depth):
        for x in range(4 >> depth):
            pixel += cells[4 * y + x].pixel
            mean += cells[4 * y + x].mean
    return Weights(pixel >> 4 - 2 * depth, mean >> 4 - 2 * depth)


cdef inline void sum_cells(const int16_t* block, int32_t* sums) noexcept nogil:
    """Add up each cell of an 8x8 block."""
    cdef int32_t columns[8]
    cdef int half, x
    for half in range(2):
        for x in range(8):
            columns[x] = block[x] + block[8 + x] + block[16 + x] + block[24 + x]
        for x in range(2):
            sums[2 * half + x] = columns[4 * x] + columns[4 * x + 1] + columns[4 * x + 2] + columns[4 * x + 3]
        block += 32


cdef inline int64_t weighted_distortion(
    const Weights* cells, const uint8_t* source, const uint8_t* pixels, int depth
) noexcept nogil:
    """Return a block's distortion, in (1/32 level)^2."""
    # Constant sizes let the compiler use vectors.
    if depth == 0:
        return distortion_in_rows(cells, source, pixels, UNIT)
    if depth == 1:
        return distortion_in_rows(cells, source, pixels, 8)
    return distortion_in_rows(cells, source, pixels, 4)


cdef inline int64_t distortion_in_rows(
    const Weights* cells, const uint8_t* source, const uint8_t* pixels, int size
) noexcept nogil:
    cdef int16_t errors[4 * UNIT]
    cdef int64_t total = 0, error, energy
    cdef int row, i, x, column_error, column_energy
    cdef int column_errors[UNIT]
    cdef int column_energies[UNIT]
    for row in range(size >> 2):
        for i in range(4 * size):
            errors[i] = source[4 * size * row + i] - pixels[4 * size * row + i]
        for x in range(size):
            column_error = column_energy = 0
            for i in range(4):
                column_error += errors[i * size + x]
                column_energy += errors[i * size + x] * errors[i * size + x]
            column_errors[x], column_energies[x] = column_error, column_energy
        for x in range(size >> 2):
            error = energy = 0
            for i in range(4):
                error += column_errors[4 * x + i]
                energy += column_energies[4 * x + i]
            total += 16 * energy * cells[4 * row + x].pixel + error * error * cells[4 * row + x].mean
    return total >> 2
