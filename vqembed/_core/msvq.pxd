# What the msvq encoder and decoder share: tables, planes, contexts. See docs/format/msvq.md.

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t
from libc.string cimport memcpy, memset

from .huffman cimport Code


cdef extern from "msvq_kernels.h" nogil:
    enum:
        MEAN
        PLANAR
        MAX_STAGES  # The offset counts as one.

    ctypedef struct Stages:
        int count
        uint8_t shape[16]
        int16_t gain[16]
        int16_t amplitude[16]

    ctypedef struct Moments:
        int64_t sum
        int64_t energy

    ctypedef struct Kernels:
        void (*render)(
            const uint8_t*, ptrdiff_t, int, int, const Stages*, const int16_t*, uint8_t*, ptrdiff_t
        ) noexcept nogil
        void (*subtract_predictions)(
            const uint8_t*, const uint8_t*, ptrdiff_t, int, int16_t*, Moments*
        ) noexcept nogil
        void (*correlate)(const int16_t*, int, const int16_t*, int, int32_t*) noexcept nogil
        int (*update_and_pick)(int32_t*, const int32_t*, int, const int32_t*, int, int) noexcept nogil

    const Kernels* choose_kernels()


cdef enum:
    UNIT = 16
    SMALLEST = 2  # A block's depth is 0, 1 or 2, and its size is UNIT >> depth.
    # Block symbols. From PREDICTED on they are PREDICTED + (8 * shapes + 4 * has offset + predictor).
    SPLIT = 0
    RAW = 0  # A 4x4 block cannot split, so there the symbol has this meaning.
    FLAT = 1
    PREDICTED = 2
    MANY_SHAPES = 7  # Three more bits follow.
    LOAD_LIMIT = 1750
    # Where each kind of code starts in Tables.codes.
    OFFSET_CODES = 13
    STAGE_CODES = 16
    CODE_COUNT = 24
    # Planes, in the order of the stream.
    ALPHA = 0
    LUMA = 1
    CO = 2
    CG = 3
    ALL_QUARTERS = 15  # A bit for each quarter of a unit that is no hole. The highest is the top left one.


cdef struct ShapeSet:
    int count  # The flat shape 0 included.
    int padded_count  # A multiple of 8.
    const int16_t* shapes  # [shape][pixel]
    const int16_t* pairs  # [pixel pair][padded shape][2]
    const int32_t* overlaps  # [shape][padded shape]: the dot products.


cdef class Tables:
    cdef Code codes[CODE_COUNT]
    cdef uint16_t lookups[CODE_COUNT][256]  # By the next 8 bits. Together they fit the first-level cache.
    cdef uint8_t block_codes[3][15]  # By depth and the neighbours' activity.
    cdef ShapeSet shape_sets[3]  # By depth.
    cdef list keep_alive


cdef struct Plane:
    # The decoded pixels of one row of units. Row -1 and column -1 hold its neighbours.
    uint8_t* pixels
    ptrdiff_t stride
    int root_depth  # 1 for the chroma of 4:2:0, whose share of a unit is 8x8.
    int step
    uint8_t* activity_above  # One entry for every four columns.
    uint8_t activity_left[4]


cdef class Planes:
    cdef Plane planes[4]
    cdef int first, stop  # The planes from `first` up to `stop` are in the stream.
    cdef int units_across
    cdef bytearray memory


cdef inline void start_row(Plane* plane) noexcept nogil:
    cdef int y
    cdef int size = UNIT >> plane.root_depth
    memcpy(plane.pixels - plane.stride, plane.pixels + (size - 1) * plane.stride, plane.stride - UNIT)
    for y in range(size):
        plane.pixels[y * plane.stride - 1] = plane.pixels[-plane.stride]
    memset(plane.activity_left, 0, 4)


cdef inline int neighbours_activity(const Plane* plane, int x, int y) noexcept nogil:
    return plane.activity_above[x >> 2] + plane.activity_left[y >> 2]


cdef inline void note_activity(Plane* plane, int x, int y, int depth, int shapes) noexcept nogil:
    cdef uint8_t* above = plane.activity_above + (x >> 2)
    cdef uint8_t* left = plane.activity_left + (y >> 2)
    if depth == SMALLEST:
        above[0] = left[0] = min(2 + shapes, 7)
    elif depth == 1:
        above[0] = above[1] = left[0] = left[1] = min(1 + (shapes >> 1), 3)
    else:
        memset(above, 0, 4)
        memset(left, 0, 4)


cdef inline int stage_code(int depth, bint first, bint last) noexcept nogil:
    return STAGE_CODES + 4 * (depth - 1) + 2 * (not first) + (not last)


cdef inline int amplitude_of(int gain, int step, int depth, bint is_offset) noexcept nogil:
    """Return the amplitude for a positive gain."""
    cdef int shift = 9 - depth
    return ((4 * gain + (not is_offset)) * step + (1 << shift >> 1)) >> shift


cdef inline void fill_block(uint8_t* corner, ptrdiff_t stride, int size, int value) noexcept nogil:
    cdef int y
    for y in range(size):
        memset(corner + y * stride, value, size)


cdef inline bint is_transparent(const Plane* alpha, int unit) noexcept nogil:
    cdef int x, y
    cdef uint8_t seen = 0
    for y in range(UNIT):
        for x in range(UNIT):
            seen |= alpha.pixels[y * alpha.stride + unit * UNIT + x]
    return seen == 0


cdef inline void fill_hole(Planes state, int unit) noexcept nogil:
    """Stand in for a unit that an animation's patch leaves out."""
    cdef Plane* plane
    cdef int number, size
    for number in range(state.first, state.stop):
        plane = &state.planes[number]
        size = UNIT >> plane.root_depth
        fill_block(plane.pixels + unit * size, plane.stride, size, 128)
        note_activity(plane, unit * size, 0, plane.root_depth, 0)


cdef inline void skip_unit(const Kernels* kernels, Plane* plane, int unit) noexcept nogil:
    """Fill in a colour plane's share of a transparent unit, which the stream leaves out."""
    cdef int size = UNIT >> plane.root_depth
    cdef uint8_t* corner = plane.pixels + unit * size
    cdef Stages none
    none.count = 0
    kernels.render(corner, plane.stride, size, MEAN, &none, NULL, corner, plane.stride)
    note_activity(plane, unit * size, 0, plane.root_depth, 0)
