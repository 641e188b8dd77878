"""Entropy-constrained vector quantization of pixels: the colours, and then which one each pixel takes."""

import numpy as np

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport abs
from libc.string cimport memcpy

from .exact cimport AGAIN, FAR, LITERAL, alpha_of, blank_color, form_of
from .exact_fields cimport Prices, Token
from .interrupts cimport allow_interrupt
from .palette_clusters cimport Cluster, Lattice, add_pixels, merge, price_of_merging, recentre, start_cluster
from .palette_looks cimport SHOWN, Limit, Look, look_of, squared_error
from .palette_trellis cimport (
    SURVIVORS, Path, Trace, Trellis, advance, in_this_row, offer_far_copy, offer_neighbours, offer_singles,
    pass_over_settled, settle,
)


def surroundings(const uint32_t[:, ::1] rgba):
    """Return for each pixel the most that a neighbour's look differs from it, and their highest alpha."""
    found = np.zeros((2, rgba.shape[0], rgba.shape[1]), np.uint8)
    cdef uint8_t[:, :, ::1] out = found
    cdef int height = rgba.shape[0], width = rgba.shape[1], x, y, near_x, near_y, part, contrast, alpha
    cdef Look own, other
    with nogil:
        for y in range(height):
            allow_interrupt(<Py_ssize_t>y * width, width)
            for x in range(width):
                own, contrast, alpha = look_of(rgba[y, x]), 0, alpha_of(rgba[y, x])
                for near_y in range(max(y - 1, 0), min(y + 2, height)):
                    for near_x in range(max(x - 1, 0), min(x + 2, width)):
                        if rgba[near_y, near_x] != rgba[y, x]:
                            other = look_of(rgba[near_y, near_x])
                            alpha = max(alpha, <int>alpha_of(rgba[near_y, near_x]))
                            for part in range(SHOWN):
                                contrast = max(contrast, abs(own.parts[part] - other.parts[part]))
                out[0, y, x], out[1, y, x] = contrast, alpha
    return found[0], found[1]


def flat_corners(const uint32_t[:, ::1] rgba, int side):
    """Return where a square of one colour has its last pixel."""
    found = np.ones((rgba.shape[0], rgba.shape[1]), np.uint8)
    cdef uint8_t[:, ::1] sides = found
    cdef int x, y
    with nogil:
        for y in range(1, rgba.shape[0]):
            for x in range(1, rgba.shape[1]):
                if rgba[y, x] == rgba[y, x - 1] == rgba[y - 1, x] == rgba[y - 1, x - 1]:
                    sides[y, x] += min(sides[y, x - 1], sides[y - 1, x], sides[y - 1, x - 1], side)
    return found >= side


def shown_error(const uint32_t[:, ::1] wanted, const uint32_t[:, ::1] got, const uint8_t[:, ::1] shades):
    """Return the squared error over black and white, in 8 bits or in a panel's shades, whichever is more."""
    cdef int64_t plain = 0, on_panel = 0
    cdef int x, y, part, step
    cdef Look first, second
    with nogil:
        for y in range(wanted.shape[0]):
            for x in range(wanted.shape[1]):
                if wanted[y, x] != got[y, x]:
                    first, second = look_of(wanted[y, x]), look_of(got[y, x])
                    plain += squared_error(&first, &second)
                    for part in range(SHOWN):
                        step = shades[part % 3, first.parts[part]] - shades[part % 3, second.parts[part]]
                        on_panel += step * step
    return max(plain, on_panel)


cdef enum:
    MOST_PAIRED = 600  # Pairing takes quadratic time, so more clusters first merge with those in their cell.
    CELL_BITS = 16


cdef class Clusters:
    """Starts with a cluster for each of `colors`, takes pixels for them, and merges the nearest pairs."""

    cdef Lattice lattice
    cdef uint8_t[::1] memory
    cdef Cluster* clusters
    cdef int32_t[::1] parents  # A cluster that has not been merged into another is its own.
    cdef int32_t[::1] alive
    cdef int count

    def __init__(self, const uint32_t[::1] colors, const uint8_t[:, ::1] lattice):
        cdef int number
        memcpy(&self.lattice, &lattice[0, 0], sizeof(Lattice))
        self.count = len(colors)
        self.memory = np.empty(self.count * sizeof(Cluster), np.uint8)
        self.clusters = <Cluster*>&self.memory[0]
        self.parents = np.arange(self.count, dtype=np.int32)
        self.alive = np.arange(self.count, dtype=np.int32)
        for number in range(self.count):
            start_cluster(&self.clusters[number], colors[number])

    def add(
        self, const uint32_t[:, ::1] rgba, const uint8_t[:, :, ::1] limits, const uint32_t[:, ::1] numbers
    ):
        """Each pixel must be within its limit of the colour of its number."""
        cdef const Limit* row
        cdef int width = rgba.shape[1], x, y, end
        with nogil:
            for y in range(rgba.shape[0]):
                row, x = <const Limit*>&limits[y, 0, 0], 0
                while x < width:
                    end = x + 1
                    while end < width and rgba[y, end] == rgba[y, x] and numbers[y, end] == numbers[y, x]:
                        if row[end].shown != row[x].shown or row[end].straight != row[x].straight:
                            break
                        end += 1
                    add_pixels(&self.clusters[numbers[y, x]], rgba[y, x], row[x], end - x)
                    if x == 0 or numbers[y, x - 1] != numbers[y, x]:
                        self.clusters[numbers[y, x]].novel += y == 0 or numbers[y - 1, x] != numbers[y, x]
                    x = end

    def merged(self, int most, int64_t price, int64_t error):
        """Return each first colour's new one, and the last merge's error a bit; or None if `most` is too few.

        Beyond that, a merge may add at most `price` for each bit that it saves, and all merges `error`.
        """
        cdef int number, shift
        with nogil:
            for number in range(self.count):
                recentre(&self.clusters[self.alive[number]], &self.lattice)
        for shift in range(1, 7):
            if self.count > MOST_PAIRED:
                error -= self.merge_in_cells(shift)
        price = self.merge_pairs(most, price, error) if self.count <= 2 * MOST_PAIRED else 0
        if self.count > most:
            return None
        colors = np.empty(len(self.parents), np.uint32)
        cdef uint32_t[::1] out = colors
        cdef int root
        for number in range(len(self.parents)):
            root = number
            while self.parents[root] != root:
                root = self.parents[root]
            out[number] = self.clusters[root].rgba
        return colors, price

    cdef int64_t join(self, int kept, int other) noexcept nogil:
        cdef Cluster both
        cdef int64_t error = merge(&self.clusters[kept], &self.clusters[other], &self.lattice, &both)
        if error != INT64_MAX:
            self.clusters[kept], self.parents[other] = both, kept
        return error

    cdef int64_t merge_in_cells(self, int shift) except -1:
        """A cell is the colours that agree above their lowest bits. Return the error that was added."""
        cdef int32_t[::1] latest = np.full(1 << CELL_BITS, -1, np.int32)
        cdef uint32_t mask = 0x01010101U * (255 >> shift << shift), cell
        cdef int64_t total = 0, error
        cdef int left = 0, place, number, slot
        for place in range(self.count):
            number = self.alive[place]
            cell = self.clusters[number].rgba & mask
            slot = <uint32_t>(cell * 0x9E3779B1U) >> 32 - CELL_BITS
            error = INT64_MAX
            if latest[slot] >= 0 and self.clusters[latest[slot]].rgba & mask == cell:
                error = self.join(latest[slot], number)
            if error == INT64_MAX:
                latest[slot] = self.alive[left] = number
                left += 1
            else:
                total += error
        self.count = left
        return total

    cdef int64_t merge_pairs(self, int most, int64_t most_price, int64_t error) except -1:
        """Pairwise nearest neighbour. Return the price of the last merge."""
        cdef int32_t[::1] partners = np.empty(len(self.parents), np.int32)
        cdef int64_t[::1] prices = np.empty(len(self.parents), np.int64)
        cdef int64_t price = 0, added
        cdef int place, best, kept, gone, number
        cdef Cluster both
        with nogil:
            for place in range(self.count):
                self.find_partner(self.alive[place], &partners[0], &prices[0])
            while self.count > 1:
                best = 0
                for place in range(self.count):
                    best = place if prices[self.alive[place]] < prices[self.alive[best]] else best
                gone = self.alive[best]
                if prices[gone] == INT64_MAX:
                    break
                kept = partners[gone]
                added = merge(&self.clusters[kept], &self.clusters[gone], &self.lattice, &both)
                if self.count <= most and (prices[gone] > most_price or added > error):
                    break
                error -= self.join(kept, gone)
                price = prices[gone]
                self.count -= 1
                self.alive[best] = self.alive[self.count]
                for place in range(self.count):
                    number = self.alive[place]
                    if number == kept or partners[number] == kept or partners[number] == gone:
                        self.find_partner(number, &partners[0], &prices[0])
        return price

    cdef void find_partner(self, int number, int32_t* partners, int64_t* prices) noexcept nogil:
        cdef int64_t price
        cdef int place, other
        partners[number], prices[number] = -1, INT64_MAX
        for place in range(self.count):
            other = self.alive[place]
            if other != number:
                price = price_of_merging(
                    &self.clusters[other], &self.clusters[number], &self.lattice, prices[number]
                )
                if price < prices[number]:
                    partners[number], prices[number] = other, price


def choose_values(
    const uint32_t[:, ::1] rgba, const uint8_t[:, :, ::1] limits, const uint32_t[:, ::1] first_guess,
    const uint32_t[::1] palette, levels, bint has_color, bint has_alpha, const uint8_t[:, ::1] prices,
    const uint8_t[::1] tokens, int64_t price,
):
    """Return the values with the least error plus `price` for each bit. An empty palette means colours.

    `prices` and `tokens` are those of the first guess in exact's encoder. Its far copies are tried here too.
    """
    cdef int height = rgba.shape[0], width = rgba.shape[1], index, y
    cdef Look looks[256]
    cdef Trellis trellis
    trellis.form = form_of(levels, len(palette) == 0, has_color, has_alpha)
    trellis.form.colors = len(palette)
    for index in range(len(palette)):
        looks[index] = look_of(palette[index])
    # The row above the first is blank.
    values = np.full((height + 1, width), 0 if len(palette) else blank_color(&trellis.form), np.uint32)
    cdef uint32_t[:, ::1] out = values
    cdef uint8_t[::1] traces = np.empty(width * SURVIVORS * sizeof(Trace), np.uint8)
    trellis.prices, trellis.price, trellis.looks = <const Prices*>&prices[0, 0], price, looks
    trellis.width, trellis.traces, trellis.offer_count = width, <Trace*>&traces[0], 0
    trellis.paths[0] = Path(0, out[0, 0], LITERAL, 1, 0, 0)
    cdef Hints hints = Hints(<const Token*>&tokens[0], 0)
    with nogil:
        for y in range(height):
            allow_interrupt(<Py_ssize_t>y * width, width)
            trellis.source, trellis.first_guess = &rgba[y, 0], &first_guess[y, 0]
            trellis.limits = <const Limit*>&limits[y, 0, 0]
            trellis.source_below = &rgba[min(y + 1, height - 1), 0]
            trellis.limits_below = <const Limit*>&limits[min(y + 1, height - 1), 0, 0]
            trellis.upper, trellis.row = &out[y, 0], &out[y + 1, 0]
            choose_row(&trellis, &hints, y)
    return values[1:]


cdef struct Hints:
    const Token* token  # The one that holds the current pixel.
    int done  # Its pixels before that.


cdef void choose_row(Trellis* trellis, Hints* hints, int y) noexcept nogil:
    cdef int width = trellis.width, passed, column
    cdef uint32_t mirrored, far = 0
    cdef bint has_far
    cdef Token hint
    trellis.x = trellis.settled = trellis.paths[0].cost = 0
    trellis.path_count = 1
    while trellis.x < width:
        passed = pass_over_settled(trellis)
        hints.done += passed
        if passed:
            continue
        while hints.done >= hints.token.length:
            hints.done -= hints.token.length
            hints.token += 1
        hint = hints.token[0]
        has_far = hint.up <= y + 1 and (hint.up > 0 or hint.kind == FAR or hint.kind == AGAIN)
        if has_far:
            column = (trellis.x + hint.across + width) % width
            far = trellis.row[column - hint.up * width] if hint.up else in_this_row(trellis, column)
        mirrored = in_this_row(trellis, width - 1 - trellis.x)
        trellis.wanted = look_of(trellis.source[trellis.x])
        trellis.wanted_below = look_of(trellis.source_below[trellis.x])
        offer_singles(trellis)
        offer_neighbours(trellis, mirrored)
        if has_far:
            offer_far_copy(trellis, hint, hint.kind == FAR and hints.done == 0, far)
        advance(trellis)
        hints.done += 1
    settle(trellis)
