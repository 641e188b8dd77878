# How smooth each 4x4 cell of a picture is. The sums run along whole rows, which compilers vectorise.

from libc.stdint cimport int16_t, uint8_t
from libc.string cimport memset


cdef extern from "msvq_survey.h" nogil:
    enum:
        SHARP

    void add_differences(const uint8_t*, Py_ssize_t, Py_ssize_t, Py_ssize_t, int16_t* bends, int16_t* slopes)


cdef enum:
    # Two values of roughness have a meaning of their own.
    EDGE = 255  # The cell has a sharp bend.
    HIDDEN = 254  # The cell has or touches a wholly transparent pixel.


cdef struct Survey:
    const uint8_t* pixels
    int width, height, channels
    int first, stop  # The channels to look at. One after them is alpha.
    # For each value of a row, summed over the four rows of a cell:
    int16_t* bends  # Its second differences, across and down, less what rounding gives.
    int16_t* slopes  # Its first differences.
    uint8_t* lowest  # For each column, the least alpha at and next to those rows.


cdef inline int inner(int position, int length) noexcept nogil:
    """A pixel at the border has no second difference, and takes that of the nearest one that has."""
    return max(1, min(position, length - 2)) if length > 2 else 0


cdef inline void sum_rows(const Survey* survey, int top) noexcept nogil:
    cdef Py_ssize_t size = <Py_ssize_t>survey.width * survey.channels
    cdef Py_ssize_t across = survey.channels if survey.width > 2 else 0
    cdef Py_ssize_t down = size if survey.height > 2 else 0
    cdef uint8_t* lowest = survey.lowest
    cdef const uint8_t* row
    cdef const uint8_t* at
    cdef int x, y
    memset(survey.bends, 0, size * sizeof(int16_t))
    memset(survey.slopes, 0, size * sizeof(int16_t))
    memset(lowest, 255, survey.width)
    for y in range(top, top + 4):
        row = survey.pixels + inner(y, survey.height) * size
        add_differences(row, size, across, down, survey.bends, survey.slopes)
        if survey.stop == survey.channels:
            continue
        for x in range(across > 0, survey.width - (across > 0)):
            at = row + x * survey.channels + survey.stop
            lowest[x] = min(lowest[x], at[0], at[-across], at[across], at[-down], at[down])


cdef inline uint8_t cell_roughness(const Survey* survey, int left, uint8_t* variation) noexcept nogil:
    """Return the sum of a cell's bends, and give that of its slopes. Both are means over the channels."""
    cdef int count = survey.stop - survey.first
    cdef int bends = 0, slopes = 0
    cdef int x, at, channel
    for x in range(left, left + 4):
        at = inner(x, survey.width) * survey.channels
        if not survey.lowest[inner(x, survey.width)]:
            return HIDDEN
        for channel in range(survey.first, survey.stop):
            bends += survey.bends[at + channel]
            slopes += survey.slopes[at + channel]
    if bends >= SHARP:
        return EDGE
    variation[0] = min((slopes + count - 1) // count, 255)
    return (bends + count - 1) // count
