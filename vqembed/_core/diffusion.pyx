"""Floyd and Steinberg's error diffusion, in integers, with every second row taken from the right."""

import numpy as np

from libc.stdint cimport int32_t, uint8_t

from .interrupts cimport allow_interrupt


def diffuse(uint8_t[:, :, :] pixels, const uint8_t[:, :] colors, const uint8_t[:, :] alpha):
    """Replace each pixel, of up to three channels, with one of `colors`.

    A pixel that has one of them already keeps it, so text and lines get no specks. It passes no error on,
    and nor does a clear one.
    """
    cdef Py_ssize_t height = pixels.shape[0], width = pixels.shape[1], channels = pixels.shape[2]
    # For this row and the next, in sixteenths, with a spare column at each end.
    cdef int32_t[:, :, ::1] errors = np.zeros((2, width + 2, 3), np.int32)
    cdef bint has_alpha = alpha is not None
    cdef Py_ssize_t y, x, step, _, channel, nearest
    cdef int32_t wanted[3]
    cdef int32_t error, distance
    cdef int32_t* here
    cdef int32_t* below
    with nogil:
        for y in range(height):
            allow_interrupt(y * width, width)
            step = -1 if y & 1 else 1
            x = width - 1 if y & 1 else 0
            errors[~y & 1, :, :] = 0
            for _ in range(width):
                here, below = &errors[y & 1, x + 1, 0], &errors[~y & 1, x + 1, 0]
                for channel in range(channels):
                    wanted[channel] = pixels[y, x, channel]
                nearest = find_nearest(wanted, colors, &distance)
                if distance and not (has_alpha and alpha[y, x] == 0):
                    for channel in range(channels):
                        # Clamping keeps colours that the inks cannot mix from piling up their error.
                        wanted[channel] = min(max(16 * wanted[channel] + here[channel] + 8, 0) >> 4, 255)
                    nearest = find_nearest(wanted, colors, &distance)
                    for channel in range(channels):
                        error = wanted[channel] - colors[nearest, channel]
                        here[3 * step + channel] += 7 * error
                        below[-3 * step + channel] += 3 * error
                        below[channel] += 5 * error
                        below[3 * step + channel] += error
                for channel in range(channels):
                    pixels[y, x, channel] = colors[nearest, channel]
                x += step


cdef inline Py_ssize_t find_nearest(
    const int32_t* wanted, const uint8_t[:, :] colors, int32_t* least
) noexcept nogil:
    cdef Py_ssize_t index, channel, nearest = 0
    cdef int32_t distance, difference, total
    least[0] = 1 << 30
    for index in range(colors.shape[0]):
        distance = total = 0
        for channel in range(colors.shape[1]):
            difference = wanted[channel] - colors[index, channel]
            distance += 7 * difference * difference
            total += difference
        distance -= total * total  # As in pixel_formats.py.
        if distance < least[0]:
            least[0], nearest = distance, index
    return nearest
