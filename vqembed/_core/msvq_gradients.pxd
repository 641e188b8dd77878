# Finding the steps that coding has left in a unit's gradients.

from libc.stdint cimport int16_t, uint8_t
from libc.stdlib cimport abs

from .color cimport clamp_level
from .msvq cimport CG, CO, LUMA, UNIT, Plane
from .msvq_source cimport SourceUnit


cdef enum:
    STEEP = 3  # A gradient that changes this much from pixel to pixel hides its steps.


cdef struct Limits:
    int error  # How far a decoded value in a gradient may be from the source.
    int jump  # How far it may be from its neighbour.


cdef struct View:
    # One channel of a unit as a viewer gets it.
    int16_t decoded[UNIT + 1][UNIT + 1]  # After the row above and the column to the left.
    int16_t best[UNIT][UNIT]  # What lossless planes would give.


cdef inline int channel_level(int channel, int luma, int co, int cg) noexcept nogil:
    if channel == 1:
        return clamp_level(luma + cg - 128)
    return clamp_level(luma + co - cg if channel == 0 else luma - co - cg + 256)


cdef inline void view_plane(View* view, const Plane* plane, int unit, const uint8_t* source) noexcept nogil:
    cdef int x, y
    for y in range(-1, UNIT):
        for x in range(-1, UNIT):
            view.decoded[y + 1][x + 1] = plane.pixels[y * plane.stride + unit * UNIT + x]
    for y in range(UNIT):
        for x in range(UNIT):
            view.best[y][x] = source[y * UNIT + x]


cdef inline void view_color(
    View* view, const Plane* planes, int unit, const SourceUnit* source, int channel
) noexcept nogil:
    cdef int halved = planes[CO].root_depth
    cdef Py_ssize_t stride = planes[LUMA].stride, at
    cdef int x, y
    for y in range(-1, UNIT):
        for x in range(-1, UNIT):
            at = (y >> halved) * stride + (unit * UNIT + x >> halved)
            view.decoded[y + 1][x + 1] = channel_level(
                channel, planes[LUMA].pixels[y * stride + unit * UNIT + x], planes[CO].pixels[at],
                planes[CG].pixels[at],
            )
    for y in range(UNIT):
        for x in range(UNIT):
            at = (y >> halved) * UNIT + (x >> halved)
            view.best[y][x] = channel_level(
                channel, source.planes[LUMA][y * UNIT + x], source.planes[CO][at], source.planes[CG][at]
            )


cdef inline unsigned int cell_at(int x, int y) noexcept nogil:
    return 1 << (y & ~3) + (x >> 2)


cdef inline void round_one_way(SourceUnit* source, unsigned int cells) noexcept nogil:
    """Split these cells into planes again, such that red and green round up and blue stays.

    YCoCg holds one colour in four. The nearest may lie to either side, which adds 2 to a jump. These add 1.
    """
    cdef const uint8_t* pixel
    cdef int i, red, green, blue, green_excess
    for i in range(256):
        if cells & cell_at(i % UNIT, i // UNIT):
            pixel = source.pixels + i * source.channels
            blue = pixel[2]
            red = pixel[0] + ((pixel[0] ^ blue) & 1)
            green = pixel[1] + ((2 * pixel[1] - red - blue) >> 1 & 1)
            green_excess = min((2 * green - red - blue) >> 2, 127)
            source.planes[LUMA][i] = clamp_level(green - green_excess)
            source.planes[CO][i] = clamp_level(128 + ((red - blue) >> 1))
            source.planes[CG][i] = 128 + green_excess


cdef inline unsigned int faulty_cells(
    const View* view, const SourceUnit* source, int channel, unsigned int smooth, Limits limits
) noexcept nogil:
    """Return the smooth cells in which a channel breaks the limits, where lossless planes would not."""
    cdef int across = source.channels, down = UNIT * source.channels
    cdef const uint8_t* wanted
    cdef unsigned int faulty = 0
    cdef unsigned int gentle = smooth
    cdef int x, y, here, is_across
    for y in range(source.height):
        for x in range(source.width):
            wanted = source.pixels + y * down + x * across + channel
            here = view.decoded[y + 1][x + 1]
            if abs(here - wanted[0]) > max(limits.error, abs(view.best[y][x] - wanted[0])):
                faulty |= cell_at(x, y)
            if x & 3 and abs(wanted[0] - wanted[-across]) >= STEEP:
                gentle &= ~cell_at(x, y)
            if y & 3 and abs(wanted[0] - wanted[-down]) >= STEEP:
                gentle &= ~cell_at(x, y)

    for y in range(source.height):
        for x in range(source.width):
            if not gentle & cell_at(x, y):
                continue
            faulty |= faulty_pair(view, x, y, 1, 0, gentle, limits.jump)
            faulty |= faulty_pair(view, x, y, 0, 1, gentle, limits.jump)
            for is_across in range(2):
                if (x == UNIT - 1 and y & 3 == 0) if is_across else (y == UNIT - 1 and x & 3 == 0):
                    if is_dead_end(view, source.pixels + channel, across, x, y, is_across, limits.jump):
                        faulty |= cell_at(x, y)
    return faulty & smooth


cdef inline unsigned int faulty_pair(
    const View* view, int x, int y, int across, int down, unsigned int gentle, int limit
) noexcept nogil:
    """Return the cells to blame for a jump between a pixel and the one before it, across or down."""
    cdef int before = view.decoded[y + 1 - down][x + 1 - across]
    cdef int jump = abs(view.decoded[y + 1][x + 1] - before)
    cdef int lossless_jump
    if jump <= limit:
        return 0
    if x < across or y < down:
        # The neighbour is written already. If it is far off, there is an edge between the two.
        lossless_jump = abs(view.best[y][x] - before)
        return cell_at(x, y) if lossless_jump <= 2 * limit and jump > lossless_jump else 0
    lossless_jump = abs(view.best[y][x] - view.best[y - down][x - across])
    if jump > lossless_jump and gentle & cell_at(x - across, y - down):
        return cell_at(x, y) | cell_at(x - across, y - down)
    return 0


cdef inline bint is_dead_end(
    const View* view, const uint8_t* wanted, int channels, int x, int y, bint across, int limit
) noexcept nogil:
    """Whether the next unit could not go on from a cell's four pixels at its border without a jump.

    They start at (x, y). The slope is taken to go on, and sums are in thirds of a level.
    """
    cdef int outwards = channels if across else UNIT * channels
    cdef int gaps = 0, least_gaps = 0
    cdef int _, following, gap, least_gap
    for _ in range(4):
        following = 4 * wanted[(y * UNIT + x) * channels] - wanted[(y * UNIT + x) * channels - 3 * outwards]
        gap, least_gap = following - 3 * view.decoded[y + 1][x + 1], following - 3 * view.best[y][x]
        if abs(gap) > max(3 * limit, abs(least_gap)):
            return True
        gaps += gap
        least_gaps += least_gap
        x += not across
        y += across
    # Rounding may add to the guess. That must not happen all along a border, where it would show as a line.
    return abs(gaps) > max(4 * 3 * (limit - 1), abs(least_gaps))
