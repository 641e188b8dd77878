# From the caller's pixels to the planes of one unit, as the search wants them.

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from .color cimport PlaneRows, split_row
from .msvq cimport ALPHA, CG, CO, LUMA, UNIT


cdef struct SourceUnit:
    int width, height, channels
    uint8_t pixels[4 * 256]  # As the caller gave them, UNIT to a row.
    uint8_t planes[4][256]  # UNIT bytes a row, also for subsampled chroma.
    unsigned int inside  # A bit for each 4x4 cell that lies in the picture, four to a row.
    unsigned int visible  # The same, less the cells that are wholly transparent.


cdef inline void load_unit(
    SourceUnit* unit, const uint8_t* corner, Py_ssize_t stride, int channels, int width, int height, bint avx2
) noexcept nogil:
    """Split the unit's width × height pixels into planes. Its last column and row repeat to fill it."""
    cdef uint8_t* padded = unit.pixels
    cdef PlaneRows rows
    cdef int row_size = UNIT * channels
    cdef int x, y
    for y in range(UNIT):
        memcpy(padded + y * row_size, corner + min(y, height - 1) * stride, width * channels)
        for x in range(width * channels, row_size):
            padded[y * row_size + x] = padded[y * row_size + x - channels]
    rows.luma, rows.alpha = unit.planes[LUMA], unit.planes[ALPHA]
    rows.co, rows.cg = unit.planes[CO], unit.planes[CG]
    split_row(padded, channels, UNIT * UNIT, rows, avx2)
    unit.width, unit.height, unit.channels = width, height, channels
    unit.inside = 0
    for y in range((height + 3) // 4):
        unit.inside |= ((1 << (width + 3) // 4) - 1) << 4 * y
    unit.visible = unit.inside


cdef inline void keep_quarters(SourceUnit* unit, int quarters) noexcept nogil:
    """Spend no bits on the other quarters."""
    cdef unsigned int cells = 0
    cdef int quarter
    for quarter in range(4):
        if quarters & 8 >> quarter:
            cells |= 0x33 << 8 * (quarter >> 1) + 2 * (quarter & 1)
    unit.inside &= cells
    unit.visible &= cells


cdef inline void hide_transparent(SourceUnit* unit, const uint8_t* marks, int spared) noexcept nogil:
    """Forget the colour under transparent pixels, but for those whose marks have the bit `spared`.

    Each takes the mean of the visible pixels in the smallest square around it that has any. That is cheap
    to code, and it is what shows if the decoded alpha is not quite zero.
    """
    cdef uint8_t known[256]
    cdef unsigned int shown = 0
    cdef bint any_hidden = False
    cdef int stop = CG + 1 if unit.channels >= 3 else CO, i, size, x, y
    for i in range(256):
        known[i] = unit.planes[ALPHA][i] != 0 or spared != 0 and marks[i] & spared != 0
        shown |= <unsigned int>known[i] << ((i >> 6) * 4 + (i >> 2 & 3))
        any_hidden |= not known[i]
    unit.visible &= shown
    if not shown:
        for i in range(LUMA, stop):
            memset(unit.planes[i], 128, 256)
    elif any_hidden:
        for i in range(1, 5):
            size = 1 << i
            for y in range(UNIT // size):
                for x in range(UNIT // size):
                    fill_square(unit, known, (y * UNIT + x) * size, size, stop)


cdef inline void fill_square(SourceUnit* unit, uint8_t* known, int corner, int size, int stop) noexcept nogil:
    cdef int sums[4]
    cdef int count = 0
    cdef int x, y, at, plane
    memset(sums, 0, sizeof(sums))
    for y in range(size):
        for x in range(size):
            at = corner + y * UNIT + x
            if unit.planes[ALPHA][at]:
                count += 1
                for plane in range(LUMA, stop):
                    sums[plane] += unit.planes[plane][at]
    for y in range(size if count else 0):
        for x in range(size):
            at = corner + y * UNIT + x
            if not known[at]:
                known[at] = True
                for plane in range(LUMA, stop):
                    unit.planes[plane][at] = (sums[plane] + count // 2) // count


cdef inline bint is_all(const uint8_t* plane, int value) noexcept nogil:
    cdef int i
    cdef uint8_t differences = 0
    for i in range(256):
        differences |= plane[i] ^ <uint8_t>value
    return differences == 0


cdef inline bint is_extreme(const uint8_t* plane) noexcept nogil:
    return (plane[0] == 0 or plane[0] == 255) and is_all(plane, plane[0])


cdef inline int count_busy(const SourceUnit* unit, int height) noexcept nogil:
    """Count the pixels that differ from the other one of their pair."""
    cdef int i
    cdef int count = 0
    for i in range(0, height * UNIT, 2):
        count += (
            (unit.planes[LUMA][i] ^ unit.planes[LUMA][i + 1])
            | (unit.planes[CO][i] ^ unit.planes[CO][i + 1])
            | (unit.planes[CG][i] ^ unit.planes[CG][i + 1])
        ) != 0
    return 2 * count


cdef inline void subsample(const uint8_t* plane, uint8_t* out) noexcept nogil:
    """`out` may be the plane itself."""
    cdef int x, y
    cdef const uint8_t* square
    for y in range(UNIT // 2):
        for x in range(UNIT // 2):
            square = plane + 2 * (y * UNIT + x)
            # Halves round up and down in turn, so that the colour does not drift.
            out[y * UNIT + x] = (square[0] + square[1] + square[UNIT] + square[UNIT + 1] + 1 + (x & 1)) >> 2


cdef inline unsigned int subsample_cells(unsigned int cells) noexcept nogil:
    return (
        (cells & 0x0033 != 0) | (cells & 0x00CC != 0) << 1
        | (cells & 0x3300 != 0) << 4 | (cells & 0xCC00 != 0) << 5
    )


cdef inline int64_t square_root(int64_t value) noexcept nogil:
    """Return the whole part of the root of a value below 2^48."""
    cdef int64_t root = 0
    cdef int64_t bit = 1 << 23
    while bit:
        if (root + bit) * (root + bit) <= value:
            root += bit
        bit >>= 1
    return root


cdef inline int64_t masking(const uint8_t* luma) noexcept nogil:
    """Return how well a unit's texture hides errors, as a factor of the price in 1/256.

    SSIM divides an error by twice the local variance plus 58. The fourth root of that divisor gets most of
    the gain in SSIM for about 0.1 dB of PSNR.
    """
    cdef uint64_t sensitivity = 0
    cdef int quarter, x, y, total, energy, level
    for quarter in range(4):
        total = energy = 0
        for y in range(8):
            for x in range(8):
                level = luma[(8 * (quarter >> 1) + y) * UNIT + 8 * (quarter & 1) + x]
                total += level
                energy += level * level
        sensitivity += <unsigned int>(1 << 28) // <unsigned int>(((64 * energy - total * total) >> 11) + 58)
    # The divisor's harmonic mean is 2^30 / sensitivity, and a mean of 400 gives a factor of 1.
    return square_root(square_root(<int64_t>((<uint64_t>1 << 62) // (400 * sensitivity))))
