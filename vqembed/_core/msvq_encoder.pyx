"""The msvq encoder: it searches each unit and writes what it chose."""

from libc.stdint cimport int16_t, int64_t, uint8_t
from libc.stdlib cimport abs, free
from libc.string cimport memcpy, memset

from .bits cimport BitWriter, finish_writing, start_writing, write_bits
from .color cimport use_avx2
from .huffman cimport write_symbol
from .msvq cimport (
    ALPHA,
    CG,
    CO,
    FLAT,
    LUMA,
    MANY_SHAPES,
    OFFSET_CODES,
    PREDICTED,
    RAW,
    SMALLEST,
    UNIT,
    Moments,
    Plane,
    Planes,
    Tables,
    choose_kernels,
    is_transparent,
    skip_unit,
    stage_code,
    start_row,
)
from .msvq_pursuit cimport MAX_OFFSET_GAIN, Pursuit, extra_bits
from .msvq_search cimport Choice, Effort, Search, choose_block, copy_block, set_price, shapes_in
from .msvq_source cimport (
    SourceUnit,
    count_busy,
    hide_transparent,
    is_all,
    is_extreme,
    load_unit,
    masking,
    subsample,
    subsample_cells,
)

# For each effort: predictors, refinements, split_bits, patience.
EFFORTS = {
    1: (1, 0, 90, 0),
    2: (1, 0, 30, 0),
    3: (2, 0, 30, 4),
    4: (3, 0, 24, 6),
    5: (4, 0, 20, 8),
    6: (4, 0, 14, 64),
    7: (4, 1, 20, 16),
    8: (4, 1, 14, 64),
    9: (4, 3, 10, 256),
}

cdef uint8_t BIT_LENGTHS[MAX_OFFSET_GAIN]
BIT_LENGTHS = [number.bit_length() for number in range(MAX_OFFSET_GAIN)]

# Shapes are sorted by popularity, so naming shape n takes about log2(n + 1) bits. This is in quarter bits.
cdef uint8_t SHAPE_BITS[128]
SHAPE_BITS = [(number * number * number * number).bit_length() - 1 for number in range(1, 129)]


cdef class Encoder:
    """Encodes one segment, a row of units at a time.

    `steps` and `prices` are for alpha, luma, Co and Cg. A price is the squared error, in (1/32 level)^2,
    that is worth a quarter of a bit.
    """

    cdef Tables tables
    cdef Planes state
    cdef Search search
    cdef BitWriter writer
    cdef int64_t prices[4]
    cdef int64_t first_prices[4]
    cdef int first_units  # How many more take `first_prices`.
    cdef int width, channels
    cdef bint avx2
    cdef bint observed
    cdef int64_t[:, ::1] symbol_counts
    cdef int16_t[:, ::1] examples
    cdef readonly Py_ssize_t example_count

    def __init__(
        self, Tables tables, int width, int channels, bint subsampled, bint has_alpha, steps, prices, effort
    ):
        cdef Pursuit* pursuit
        cdef int depth, number
        self.tables = tables
        self.state = Planes(width, channels >= 3, subsampled, has_alpha)
        self.writer = start_writing()
        self.width = width
        self.channels = channels
        self.avx2 = use_avx2()
        self.prices = prices
        predictors, refinements, split_bits, patience = EFFORTS[effort]
        self.search.effort = Effort(predictors, split_bits, patience)
        self.search.block_codes = tables.block_codes
        self.search.shape_bits = SHAPE_BITS
        for depth in range(3):
            pursuit = &self.search.pursuits[depth]
            pursuit.kernels = choose_kernels()
            pursuit.codes = tables.codes
            pursuit.shapes = &tables.shape_sets[depth]
            pursuit.bit_lengths = BIT_LENGTHS
            pursuit.depth = depth
            pursuit.refinements = refinements
        for number in range(self.state.first, self.state.stop):
            self.state.planes[number].step = steps[number]
            write_bits(&self.writer, steps[number], 16)

    def __dealloc__(self):
        free(self.writer.data)

    def set_first_prices(self, prices, int units):
        """Give the next `units` units other prices, for a size that no single price gives."""
        self.first_prices = prices
        self.first_units = units

    def observe(self, int64_t[:, ::1] symbol_counts, int16_t[:, ::1] examples):
        """For training: count each code's symbols, and note blocks that use shapes while there is room.

        A row of `examples` is depth, step, 15 shapes, their 15 amplitudes, and 64 values of residual.
        """
        self.observed = True
        self.symbol_counts = symbol_counts
        self.examples = examples

    def encode_row(self, const uint8_t[:, :, ::1] pixels):
        """Encode the next 16 rows, or fewer at the end. They are rows × width × channels."""
        cdef SourceUnit source
        cdef int unit, number
        if not 0 < pixels.shape[0] <= UNIT:
            raise ValueError("a row of units has 1 to 16 rows")
        if pixels.shape[1] != self.width or pixels.shape[2] != self.channels:
            raise ValueError("these are not rows of this picture")
        with nogil:
            for number in range(self.state.first, self.state.stop):
                start_row(&self.state.planes[number])
            for unit in range(self.state.units_across):
                read_unit(&source, pixels, unit, self.state.first == ALPHA, self.avx2)
                self.encode_unit(&source, unit)

    def finish(self):
        return finish_writing(&self.writer)

    cdef void encode_unit(self, SourceUnit* source, int unit) noexcept nogil:
        cdef Plane* planes = self.state.planes
        cdef uint8_t halved[8 * UNIT]
        cdef const int64_t* prices = &self.first_prices[0] if self.first_units > 0 else &self.prices[0]
        cdef int64_t price
        cdef int number
        self.first_units -= 1

        # At the lowest price no error is worth a bit. That keeps stray dots out of black and white,
        # transparent and opaque units, where e-paper and OLED panels would show them.
        if self.state.first == ALPHA:
            price = 1 if is_extreme(source.planes[ALPHA]) else prices[ALPHA]
            self.encode_plane(&planes[ALPHA], unit, source.planes[ALPHA], source.inside, price)
            if is_transparent(&planes[ALPHA], unit):
                for number in range(LUMA, self.state.stop):
                    skip_unit(self.search.pursuits[0].kernels, &planes[number], unit)
                return

        cdef bint exact = is_extreme(source.planes[LUMA]) and (
            self.state.stop == CO or is_all(source.planes[CO], 128) and is_all(source.planes[CG], 128)
        )
        price = 1 if exact else max(1, prices[LUMA] * masking(source.planes[LUMA]) >> 8)
        self.encode_plane(&planes[LUMA], unit, source.planes[LUMA], source.visible, price)
        for number in range(CO, self.state.stop):
            price = 1 if exact else prices[number]
            if planes[number].root_depth:
                subsample(source.planes[number], halved)
                self.encode_plane(&planes[number], unit, halved, subsample_cells(source.visible), price)
            else:
                self.encode_plane(&planes[number], unit, source.planes[number], source.visible, price)

    cdef void encode_plane(
        self, Plane* plane, int unit, const uint8_t* source, unsigned int visible, int64_t price
    ) noexcept nogil:
        cdef Search* search = &self.search
        cdef int left = unit * (UNIT >> plane.root_depth)
        cdef int place
        search.plane = plane
        search.source = source
        search.visible = visible
        search.choice_count = 0
        set_price(search, plane.step, price)
        choose_block(search, left, 0, 0, plane.root_depth)
        for place in range(search.choice_count):
            self.write_block(&search.choices[place])
            if self.observed:
                self.note_example(&search.choices[place], left)

    cdef void write_block(self, const Choice* choice) noexcept nogil:
        cdef const uint8_t* source = self.search.source + choice.y * UNIT + choice.x
        cdef int i
        self.put_symbol(choice.code, choice.symbol)
        if choice.symbol >= PREDICTED:
            self.write_stages(choice)
        elif choice.symbol == FLAT:
            write_bits(&self.writer, choice.flat_value, 8)
        elif choice.symbol == RAW and choice.depth == SMALLEST:
            for i in range(16):
                write_bits(&self.writer, source[(i >> 2) * UNIT + (i & 3)], 8)

    cdef void write_stages(self, const Choice* choice) noexcept nogil:
        cdef int stage, shape, gap, gain, code
        cdef int previous = 0
        if shapes_in(choice) >= MANY_SHAPES:
            write_bits(&self.writer, shapes_in(choice) - MANY_SHAPES, 3)
        for stage in range(choice.stages.count):
            shape = choice.stages.shape[stage]
            gain = abs(choice.stages.gain[stage]) - 1
            if shape == 0:
                self.put_symbol(OFFSET_CODES + choice.depth, BIT_LENGTHS[gain])
            else:
                gap = shape - previous - 1
                code = stage_code(choice.depth, previous == 0, stage + 1 == choice.stages.count)
                self.put_symbol(code, 8 * BIT_LENGTHS[gap] + BIT_LENGTHS[gain])
                self.put_extra_bits(gap)
            self.put_extra_bits(gain)
            write_bits(&self.writer, choice.stages.gain[stage] < 0, 1)
            previous = shape

    cdef inline void put_symbol(self, int code, int symbol) noexcept nogil:
        write_symbol(&self.writer, &self.tables.codes[code], symbol)
        if self.observed:
            self.symbol_counts[code, symbol] += 1

    cdef inline void put_extra_bits(self, int number) noexcept nogil:
        cdef int count = extra_bits(BIT_LENGTHS[number])
        write_bits(&self.writer, number & ((1 << count) - 1), count)

    cdef void note_example(self, const Choice* choice, int left) noexcept nogil:
        if choice.symbol < PREDICTED or not shapes_in(choice) or self.example_count == self.examples.shape[0]:
            return
        cdef const Plane* plane = self.search.plane
        cdef int size = UNIT >> choice.depth
        cdef int16_t* example = &self.examples[self.example_count, 0]
        cdef uint8_t source[64]
        cdef int16_t residuals[4][256]
        cdef Moments moments[4]
        cdef int stage
        self.example_count += 1
        copy_block(source, size, self.search.source + choice.y * UNIT + choice.x, UNIT, size)
        self.search.pursuits[0].kernels.subtract_predictions(
            source, plane.pixels + choice.y * plane.stride + left + choice.x, plane.stride, size,
            residuals[0], moments,
        )
        memset(example, 0, 96 * sizeof(int16_t))
        example[0] = choice.depth
        example[1] = plane.step
        for stage in range(choice.stages.count):
            example[2 + stage] = choice.stages.shape[stage]
            example[17 + stage] = choice.stages.amplitude[stage]
        memcpy(example + 32, residuals[(choice.symbol - PREDICTED) & 3], size * size * sizeof(int16_t))


cdef void read_unit(
    SourceUnit* source, const uint8_t[:, :, ::1] rows, int unit, bint has_alpha, bint avx2
) noexcept nogil:
    cdef int channels = rows.shape[2]
    load_unit(
        source, &rows[0, unit * UNIT, 0], rows.strides[0], channels,
        min(UNIT, rows.shape[1] - unit * UNIT), rows.shape[0], avx2,
    )
    if has_alpha:
        hide_transparent(source, CG + 1 if channels >= 3 else CO)


def subsampling_error(const uint8_t[:, :, ::1] rows):
    """Return the squared error over R, G and B that 4:2:0 alone brings to one row of colour units.

    Also return how many of its pixels differ from their neighbour, and so are worth any bits.
    """
    cdef SourceUnit source
    cdef uint8_t halved[8 * UNIT]
    cdef int64_t total = 0
    cdef int64_t busy = 0
    cdef int unit, number, x, y, error, difference
    cdef bint avx2 = use_avx2()
    with nogil:
        for unit in range((rows.shape[1] + UNIT - 1) // UNIT):
            read_unit(&source, rows, unit, rows.shape[2] == 4, avx2)
            busy += count_busy(&source, rows.shape[0])
            for number in range(CO, CG + 1):
                subsample(source.planes[number], halved)
                error = 0
                for y in range(rows.shape[0]):
                    for x in range(UNIT):
                        difference = source.planes[number][y * UNIT + x] - halved[y // 2 * UNIT + x // 2]
                        error += difference * difference
                # An error in Co shows in two channels, and one in Cg in all three.
                total += error * (2 if number == CO else 3)
    return total, busy
