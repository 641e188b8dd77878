"""The decoder of `exact`."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t
from libc.stdlib cimport abs
from libc.string cimport memcpy, memset

from .bits cimport BitReader, finish_reading, overran, peek_ahead, read_bits, refuse_stream, start_reading
from .interrupts cimport allow_interrupt


cdef class Tables:
    """A checked codebook."""

    def __init__(self, arrays):
        cdef const uint8_t[:, ::1] codes = arrays["codes"], defaults = arrays["defaults"]
        memcpy(self.lengths, &codes[0, 0], sizeof(self.lengths))
        memcpy(self.defaults, &defaults[0, 0], sizeof(self.defaults))
        for number in range(CODES):
            fill_lookup(self.lengths[number], self.lookups[number])


cdef void fill_lookup(const uint8_t* lengths, uint16_t* lookup) noexcept nogil:
    """An entry is symbol << 4 | length."""
    cdef uint16_t words[SYMBOLS]
    cdef int symbol, spare, i
    assign_words(lengths, words)
    for symbol in range(SYMBOLS):
        spare = MAX_LENGTH - lengths[symbol]
        for i in range(1 << spare if lengths[symbol] else 0):
            lookup[(words[symbol] << spare) + i] = symbol << 4 | lengths[symbol]


cdef inline int as_signed(int number) noexcept nogil:
    return number + 1 >> 1 if number & 1 else -(number >> 1)


cdef inline int refuse(const char* problem) except -1 nogil:
    with gil:
        return refuse_stream(problem.decode())


cdef class Decoder:
    """Reads a preamble, and then any number of segments."""

    cdef Tables tables
    cdef Form form
    cdef bytes data  # Keeps alive what the reader points to.
    cdef BitReader reader
    cdef const uint16_t* codes[CONTEXTS]
    cdef uint16_t own_lookups[CONTEXTS][1 << MAX_LENGTH]
    cdef uint32_t palette[256]
    cdef readonly int preamble_bytes

    # The state of a segment. Its rows take turns in `rows`.
    cdef uint32_t* rows
    cdef int width, kept_rows, current
    cdef uint32_t recent[1 << RECENT_BITS]
    cdef int kind, pending, across, up, far_across, far_up

    def __init__(self, Tables tables, bytes data, all_levels, bint is_direct, bint has_color, bint has_alpha):
        self.tables, self.data = tables, data
        self.reader = start_reading(data, len(data))
        self.form = form_of(all_levels[self.read(3)], is_direct, has_color, has_alpha)
        if not is_direct:
            self.form.index_bits = 8 >> self.read(2)
            self.form.colors = self.read(8) + 1 if self.form.index_bits == 8 else 1 << self.form.index_bits
        for context in range(CONTEXTS):
            self.read_choice(context)
            if context < TOKEN_CONTEXTS and self.codes[context] == NULL:
                refuse("tokens have no code")
        self.read_palette()

    @property
    def index_bits(self):
        return self.form.index_bits

    def continue_with(self, bytes data):
        """End the present bytes, and go on to these."""
        self.finish()
        self.data = data
        self.reader = start_reading(data, len(data))

    def finish(self):
        finish_reading(&self.reader)

    def read_segment(self, uint8_t[:, :, ::1] out, int memory, int64_t hole=-1):
        """Pixels whose index or colour is `hole` are not written."""
        cdef int pixels = out.shape[1], y
        self.width = (pixels * self.form.index_bits + 7) // 8
        memory -= self.preamble_bytes + ((pixels + 7) // 8 * 8 if self.form.index_bits < 8 else 0)
        self.kept_rows = memory // (4 + 4 * (self.width if self.form.is_direct else (self.width + 3) // 4))
        if self.kept_rows < 2:
            refuse("the picture needs more memory than its header says")

        cdef uint32_t blank = blank_color(&self.form) if self.form.is_direct else 0
        cdef uint32_t[::1] rows = np.full(self.kept_rows * self.width, blank, np.uint32)
        self.rows, self.current = &rows[0], 0
        self.kind, self.pending, self.far_across, self.far_up = LITERAL, 0, 0, 1
        for y in range(1 << RECENT_BITS):
            self.recent[y] = blank
        with nogil:
            for y in range(out.shape[0]):
                allow_interrupt(<int64_t>y * pixels // 16, pixels // 16 + 1)
                self.read_row()
                if overran(&self.reader):
                    refuse("its data ends before the picture does")
                self.put_row(&out[y, 0, 0], pixels, out.shape[2], hole)

    cdef inline int read(self, int count) noexcept nogil:
        return read_bits(&self.reader, count)

    cdef inline int symbol(self, int context) noexcept nogil:
        cdef int entry
        if self.codes[context] == NULL:
            return self.read(bit_length(value_count(&self.form) - 1)) if context == VALUE else 0
        entry = self.codes[context][peek_ahead(&self.reader) >> 64 - MAX_LENGTH]
        self.reader.position += entry & 15
        return entry >> 4

    cdef inline int number(self, int size) noexcept nogil:
        return first_of_size(size) + self.read(bits_of_size(size))

    cdef int read_choice(self, int context) except -1:
        cdef int number = self.tables.defaults[default_set(&self.form)][context]
        if self.read(1):
            if not self.read(1):
                number = self.read(4)
            elif self.read(1):
                return self.read_own_code(context)
            else:
                number = self.read(4)
                if number >= context:
                    refuse("a context takes the code of a later one")
                self.codes[context] = self.codes[number]
                return 0
        self.codes[context] = NULL if number == NO_CODE else &self.tables.lookups[number][0]
        return 0

    cdef int read_own_code(self, int context) except -1:
        cdef uint8_t lengths[SYMBOLS]
        cdef int length = 0, words = 0, bytes_long = 0, filled = 0, high, low
        memset(lengths, 0, SYMBOLS)
        for high in range(16):
            for low in range(self.read(4) + 1 if self.read(1) else 0):
                if self.read(1):
                    length = self.read(4) if self.read(1) else length + 1 - 2 * self.read(1)
                if not 0 <= length <= MAX_LENGTH:
                    refuse("a code has a word of an impossible length")
                if length:
                    lengths[16 * high + low] = length
                    words += 1
                    bytes_long += length == 8
                    filled += 1 << MAX_LENGTH - length
        if filled != 1 << MAX_LENGTH or bytes_long == SYMBOLS:
            refuse("a code is not complete")
        fill_lookup(lengths, self.own_lookups[context])
        self.codes[context] = self.own_lookups[context]
        self.preamble_bytes += OWN_CODE_BYTES + words
        return 0

    cdef int read_palette(self) except -1:
        cdef uint32_t color = blank_color(&self.form)
        cdef int index, symbol
        for index in range(self.form.colors):
            symbol = self.symbol(PALETTE)
            if symbol == VALUES << 4:
                color = self.plain_color()
            else:
                self.literal_color(symbol, Neighbours(color, color, color), &color)
            self.palette[index] = color
        self.preamble_bytes += 4 * self.form.colors
        return 0

    cdef uint32_t plain_color(self) noexcept nogil:
        cdef int green = widen(self.read(self.form.green.bits), self.form.green)
        cdef int red = green, blue = green
        if self.form.has_color:
            red = widen(self.read(self.form.outer.bits), self.form.outer)
            blue = widen(self.read(self.form.outer.bits), self.form.outer)
        return color_of(red, green, blue, self.read(8) if self.form.has_alpha else 255)

    cdef int literal_color(self, int symbol, Neighbours near, uint32_t* out) except -1 nogil:
        cdef uint32_t guess = predict_color(near)
        cdef int alpha = alpha_of(guess), size = symbol & 15, red, green, blue, change
        if symbol >> 4 == ALPHA and self.form.has_alpha:
            alpha += as_signed(self.number(size))
            size = self.symbol(GREEN) & 15
        elif symbol >> 4 != LITERAL:
            refuse("a token is out of place")
        green = (green_of(guess) >> 8 - self.form.green.bits) + as_signed(self.number(size))
        green = widen(green, self.form.green)
        red = blue = green
        if self.form.has_color:
            change = green - green_of(guess)
            symbol = self.symbol(red_and_blue_context(size))
            red = self.outer_channel(red_of(guess), change, symbol >> 4)
            blue = self.outer_channel(blue_of(guess), change, symbol & 15)
        out[0] = color_of(red, green, blue, alpha)
        return 0

    cdef inline int outer_channel(self, int guess, int green_change, int size) noexcept nogil:
        cdef int level = outer_guess(&self.form, guess, green_change) + as_signed(self.number(size))
        return widen(level, self.form.outer)

    cdef inline int put_index(self, int index, uint32_t* out) except -1 nogil:
        if not 0 <= index < value_count(&self.form):
            refuse("an index lies outside the palette")
        out[0] = index
        return 0

    cdef inline uint32_t* row_up(self, int up) noexcept nogil:
        return self.rows + (self.current - up + (self.kept_rows if up > self.current else 0)) * self.width

    cdef int read_row(self) except -1 nogil:
        self.current = (self.current + 1) % self.kept_rows
        cdef uint32_t* row = self.row_up(0)
        cdef const uint32_t* upper = self.row_up(1)
        cdef Neighbours near
        cdef int x = 0, symbol, count
        memcpy(row, upper, 4 * self.width)
        while x < self.width:
            if self.pending == 0:
                near = neighbours_of(row, upper, x)
                symbol = self.symbol(token_context(&self.form, self.kind > VALUES, near))
                self.kind = symbol >> 4
                if self.kind < VALUES:
                    self.read_single(symbol, near, row + x)
                    x += 1
                    continue
                self.start_run(symbol & 15, x)
            count = min(self.pending, self.width - x)
            self.continue_run(row, x, x + count)
            self.pending -= count
            x += count
        return 0

    cdef inline int read_single(self, int symbol, Neighbours near, uint32_t* out) except -1 nogil:
        cdef int index, count = value_count(&self.form)
        if not self.form.is_direct:
            if self.kind != LITERAL:
                refuse("a token is out of place")
            index = median(near.left, near.above, near.corner) + as_signed(self.number(symbol))
            self.put_index(index + count if index < 0 else index - count if index >= count else index, out)
        elif symbol == RECENT << 4:
            out[0] = self.recent[self.read(RECENT_BITS)]
        else:
            self.literal_color(symbol, near, out)
            self.recent[recent_slot(out[0])] = out[0]
        return 0

    cdef inline int start_run(self, int size, int x) except -1 nogil:
        cdef int symbol
        if self.kind > MIRROR:
            refuse("a token is unknown")
        if size == TO_ROW_END:
            self.pending = self.width - x
        else:
            self.pending = 1 + (self.read(LONG_RUN_BITS) if size == LONG_RUN else self.number(size))
        if self.kind == FAR:
            symbol = self.symbol(DISTANCE)
            self.far_up = self.number(symbol >> 4)
            self.far_across = as_signed(self.number(symbol & 15))
            if self.far_up >= self.kept_rows or abs(self.far_across) > self.width:
                refuse("a copy reaches too far")
        if self.kind >= FAR:
            self.across, self.up = self.far_across, self.far_up
        else:
            self.across, self.up = across_of(self.kind), self.kind != LEFT
        return 0

    cdef inline int continue_run(self, uint32_t* row, int start, int end) except -1 nogil:
        cdef const uint32_t* source = self.row_up(self.up)
        cdef int x, column = (start + self.across + self.width) % self.width
        if self.kind == VALUES:
            for x in range(start, end):
                if self.form.is_direct:
                    row[x] = self.plain_color()
                else:
                    self.put_index(self.symbol(VALUE), row + x)
        elif self.kind == MIRROR:
            for x in range(start, end):
                row[x] = row[self.width - 1 - x]
        elif self.kind != UP:  # The row began as a copy of the one above.
            for x in range(start, end):
                row[x] = source[column]
                column = column + 1 if column + 1 < self.width else 0
        return 0

    cdef void put_row(self, uint8_t* out, int pixels, int channels, int64_t hole) noexcept nogil:
        cdef const uint32_t* row = self.row_up(0)
        cdef int bits = self.form.index_bits, x
        cdef uint32_t value, color
        for x in range(pixels):
            value = color = row[x * bits >> 3]
            if not self.form.is_direct:
                value = value >> 8 - bits - (x * bits & 7) & (1 << bits) - 1
                color = self.palette[value]
            if value == hole:
                out += channels
                continue
            if channels < 3:
                out[0] = green_of(color)
            else:
                out[0], out[1], out[2] = red_of(color), green_of(color), blue_of(color)
            if channels % 2 == 0:
                out[channels - 1] = alpha_of(color)
            out += channels
