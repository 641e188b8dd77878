"""A picture's colours as `exact` wants them: as packed RGBA, and as indices into a well-ordered palette."""

import numpy as np

from libc.stdint cimport INT32_MAX, int16_t, uint8_t, uint32_t
from libc.stdlib cimport abs
from libc.string cimport memset

from .exact cimport alpha_of, blue_of, color_of, green_of, red_of


cdef enum:
    SLOT_BITS = 11


def pack_rgba(const uint8_t[:, :, :] pixels):
    """Return one number for each pixel. Every wholly clear one becomes 0."""
    rgba = np.empty((pixels.shape[0], pixels.shape[1]), np.uint32)
    cdef uint32_t[:, ::1] out = rgba
    cdef int channels = pixels.shape[2], step = channels >= 3, alpha = 255, x, y
    with nogil:
        for y in range(pixels.shape[0]):
            for x in range(pixels.shape[1]):
                if channels % 2 == 0:
                    alpha = pixels[y, x, channels - 1]
                out[y, x] = color_of(pixels[y, x, 0], pixels[y, x, step], pixels[y, x, 2 * step], alpha)
                if alpha == 0:
                    out[y, x] = 0
    return rgba


def common_flags(const uint32_t[::1] colors, const uint8_t[::1] outer_flags, const uint8_t[::1] green_flags):
    """Return the flags that every channel value of every colour has."""
    cdef int flags = 255
    cdef Py_ssize_t i
    with nogil:
        for i in range(len(colors)):
            flags &= outer_flags[red_of(colors[i])] & green_flags[green_of(colors[i])]
            flags &= outer_flags[blue_of(colors[i])]
    return flags


def index_colors(const uint32_t[::1] colors):
    """Return a palette and each colour's index in it, or None if there are more than 256 different ones."""
    indices = np.empty(len(colors), np.uint32)
    cdef uint32_t[::1] out = indices, palette = np.empty(256, np.uint32)
    cdef uint8_t places[256]
    cdef Py_ssize_t i
    cdef int count
    with nogil:
        count = number_colors(&colors[0], len(colors), &palette[0], &out[0])
    if count > 256:
        return None
    with nogil:
        order_colors(&palette[0], count, places)
        for i in range(len(colors)):
            out[i] = places[out[i]]
    return np.asarray(palette[:count]), indices


cdef int number_colors(const uint32_t* colors, int size, uint32_t* found, uint32_t* out) noexcept nogil:
    """Number them as they come, and return their count, or 257."""
    cdef int16_t slots[1 << SLOT_BITS]
    cdef int count = 0, slot
    cdef Py_ssize_t i
    memset(slots, -1, sizeof(slots))
    for i in range(size):
        slot = <uint32_t>(colors[i] * 0x9E3779B1U) >> 32 - SLOT_BITS
        while slots[slot] >= 0 and found[slots[slot]] != colors[i]:
            slot = (slot + 1) % (1 << SLOT_BITS)
        if slots[slot] < 0:
            if count == 256:
                return count + 1
            slots[slot], found[count] = count, colors[i]
            count += 1
        out[i] = slots[slot]
    return count


cdef inline int distance(uint32_t first, uint32_t second) noexcept nogil:
    """The size of the steps that take one palette entry to the next."""
    cdef int green = green_of(first) - green_of(second)
    cdef int red = red_of(first) - red_of(second) - green, blue = blue_of(first) - blue_of(second) - green
    return abs(green) + abs(red) + abs(blue) + abs(alpha_of(first) - alpha_of(second))


cdef void order_colors(uint32_t* colors, int count, uint8_t* places) noexcept nogil:
    """Start at the clearest and darkest colour, and always go on to the nearest one that is left.

    Similar colours then have similar indices, and the palette itself has small steps.
    """
    cdef uint8_t numbers[256]
    cdef int place, other, best = 0, measure, least
    for place in range(count):
        numbers[place] = place
    for place in range(count):
        least = INT32_MAX
        for other in range(place, count):
            if place:
                measure = distance(colors[place - 1], colors[other])
            else:
                measure = 1024 * alpha_of(colors[other])
                measure += red_of(colors[other]) + green_of(colors[other]) + blue_of(colors[other])
            if measure < least:
                best, least = other, measure
        colors[place], colors[best] = colors[best], colors[place]
        numbers[place], numbers[best] = numbers[best], numbers[place]
        places[numbers[place]] = place
