# How a colour looks over black and over white, and how far a pixel's may move.

from libc.stdint cimport int16_t, uint8_t, uint32_t
from libc.stdlib cimport abs

from .exact cimport alpha_of


# The parts of a look, each of red, green and blue but for alpha.
cdef enum:
    OVER_BLACK = 0
    OVER_WHITE = 3
    SHOWN = 6  # The parts before this count as error.
    STRAIGHT = 6  # The colour without alpha, which a GUI mixes into the neighbours when it turns a picture.
    OPACITY = 9
    PARTS = 10


cdef enum:
    FORBIDDEN = -1


cdef struct Look:
    int16_t parts[PARTS]


# In levels.
cdef packed struct Limit:
    uint8_t shown, straight


cdef inline Look look_of(uint32_t rgba) noexcept nogil:
    cdef Look look
    cdef int alpha = alpha_of(rgba), channel, level
    for channel in range(3):
        level = rgba >> 8 * channel & 255
        look.parts[STRAIGHT + channel] = level
        look.parts[OVER_BLACK + channel] = (level * alpha + 127) // 255
        look.parts[OVER_WHITE + channel] = look.parts[OVER_BLACK + channel] + 255 - alpha
    look.parts[OPACITY] = alpha
    return look


cdef inline int allowed_change(const Look* look, Limit limit, int part) noexcept nogil:
    if part == OPACITY:
        return 0 if look.parts[OPACITY] == 0 or look.parts[OPACITY] == 255 else 255
    return limit.shown if part < SHOWN else limit.straight


cdef inline int squared_error(const Look* first, const Look* second) noexcept nogil:
    cdef int total = 0, part
    for part in range(SHOWN):
        total += (first.parts[part] - second.parts[part]) * (first.parts[part] - second.parts[part])
    return total


cdef inline int error_within(const Look* wanted, Limit limit, const Look* got) noexcept nogil:
    """Return the squared error, or FORBIDDEN."""
    cdef int part
    for part in range(PARTS):
        if abs(wanted.parts[part] - got.parts[part]) > allowed_change(wanted, limit, part):
            return FORBIDDEN
    return squared_error(wanted, got)
