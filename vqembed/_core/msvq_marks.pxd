# From the caller's marks on pixels to the care that the search takes of them.

from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from .msvq cimport UNIT
from .msvq_gradients cimport cell_at
from .msvq_search cimport PINNED, Search
from .msvq_source cimport SourceUnit


cdef enum:
    MOST_CARE = 14  # A cell that needs more is pinned.


cdef inline int read_marks(
    uint8_t* marks, const uint8_t* corner, Py_ssize_t stride, const SourceUnit* source
) noexcept nogil:
    """Copy a unit's marks, with none outside the picture or in a hole. Return all their bits."""
    cdef uint8_t present = 0
    cdef int i
    memset(marks, 0, 256)
    for i in range(source.height):
        memcpy(marks + i * UNIT, corner + i * stride, source.width)
    for i in range(256 if source.inside != 0xFFFF else 0):
        if not source.inside >> (i >> 6) * 4 + (i >> 2 & 3) & 1:
            marks[i] = 0
    for i in range(256):
        present |= marks[i]
    return present


cdef inline unsigned int cells_marked(const uint8_t* marks, int bit) noexcept nogil:
    cdef unsigned int cells = 0
    cdef int cell
    for cell in range(16 if bit else 0):
        cells |= <unsigned int>(marks[4 * UNIT * (cell >> 2) + 4 * (cell & 3)] & bit != 0) << cell
    return cells


cdef inline void pin(Search* search, const uint8_t* marks, int bit) noexcept nogil:
    """Start a unit's care. A sample of 4:2:0 is pinned if all its four pixels are."""
    cdef int halved = search.plane.root_depth
    cdef const uint8_t* at
    cdef int x, y
    search.has_care = bit
    if not bit:
        return
    memset(search.care, 0, 256)
    for y in range(UNIT >> halved):
        for x in range(UNIT >> halved):
            at = marks + (y * UNIT + x << halved)
            if at[0] & at[halved] & at[halved * UNIT] & at[halved * (UNIT + 1)] & bit:
                search.care[y * UNIT + x] = PINNED


cdef inline void take_more_care(Search* search, unsigned int cells, int more) noexcept nogil:
    cdef int halved = search.plane.root_depth
    cdef uint8_t* care
    cdef int x, y
    if not search.has_care:
        memset(search.care, 0, 256)
    search.has_care = True
    for y in range(UNIT >> halved):
        for x in range(UNIT >> halved):
            care = &search.care[y * UNIT + x]
            if cells & cell_at(x << halved, y << halved):
                care[0] = care[0] + more if care[0] + more <= MOST_CARE else PINNED
