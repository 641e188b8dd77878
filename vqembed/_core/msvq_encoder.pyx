"""The msvq encoder: it searches each unit and writes what it chose."""

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t
from libc.stdlib cimport abs, free
from libc.string cimport memcpy, memset

from .bits cimport BitWriter, finish_writing, start_writing, write_bits
from .color cimport use_avx2
from .huffman cimport write_symbol
from .msvq cimport (
    ALL_QUARTERS,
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
    fill_hole,
    is_transparent,
    skip_unit,
    stage_code,
    start_row,
)
from .msvq_gradients cimport Limits, View, faulty_cells, round_one_way, view_color, view_plane
from .msvq_marks cimport cells_marked, pin, read_marks, take_more_care
from .msvq_pursuit cimport MAX_OFFSET_GAIN, Pursuit, extra_bits
from .msvq_search cimport Choice, Effort, Search, choose_block, copy_block, shapes_in
from .msvq_source cimport (
    SourceUnit,
    count_busy,
    hide_transparent,
    is_all,
    is_extreme,
    keep_quarters,
    load_unit,
    masking,
    subsample,
    subsample_cells,
)
from .msvq_weights cimport read_weights, sum_cells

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

# The bits of a pixel's marks.
cpdef enum:
    PINNED_ALPHA = 1
    PINNED_COLOR = 2
    SMOOTH_ALPHA = 4
    SMOOTH_COLOR = 8
    FRINGE = 16  # The pixel is clear, but its colour counts.
    PINNED_CHROMA = 32


cdef enum:
    SMOOTH_CARE = 4  # What a smooth cell starts with.
    MOST_SEARCHES = 16  # Of one unit.


cdef struct Terms:
    int64_t prices[4]
    Limits limits


cdef class Encoder:
    """Encodes one segment, a row of units at a time.

    `steps` and `prices` are for alpha, luma, Co and Cg. A price is the squared error, in (1/32 level)^2,
    that is worth a quarter of a bit. `limits` are the largest error and the largest jump in a gradient.
    """

    cdef Tables tables
    cdef Planes state
    cdef Search searches[4]  # By plane.
    cdef BitWriter writer
    cdef Terms terms, first_terms
    cdef int first_units  # How many more take `first_terms`.
    cdef int width, channels
    cdef bint avx2
    cdef bint observed
    cdef int64_t[:, ::1] symbol_counts
    cdef int16_t[:, ::1] examples
    cdef readonly Py_ssize_t example_count

    def __init__(
        self, Tables tables, int width, int channels, bint subsampled, bint has_alpha, steps, prices, limits,
        effort,
    ):
        cdef Search* search
        cdef Pursuit* pursuit
        cdef int depth, number
        self.tables = tables
        self.state = Planes(width, channels >= 3, subsampled, has_alpha)
        self.writer = start_writing()
        self.width = width
        self.channels = channels
        self.avx2 = use_avx2()
        self.terms = terms_of(prices, limits)
        predictors, refinements, split_bits, patience = EFFORTS[effort]
        for number in range(self.state.first, self.state.stop):
            write_bits(&self.writer, steps[number], 16)
            search = &self.searches[number]
            search.plane = &self.state.planes[number]
            search.plane.step = steps[number]
            search.effort = Effort(predictors, split_bits, patience)
            search.block_codes = tables.block_codes
            search.shape_bits = SHAPE_BITS
            for depth in range(3):
                pursuit = &search.pursuits[depth]
                pursuit.kernels = choose_kernels()
                pursuit.codes = tables.codes
                pursuit.shapes = &tables.shape_sets[depth]
                pursuit.bit_lengths = BIT_LENGTHS
                pursuit.depth = depth
                pursuit.step = search.plane.step
                pursuit.refinements = refinements
            note_cell_sums(&search.pursuits[1])

    def __dealloc__(self):
        free(self.writer.data)

    def set_first_prices(self, prices, limits, int units):
        """Give the next `units` units other prices, for a size that no single price gives."""
        self.first_terms = terms_of(prices, limits)
        self.first_units = units

    def observe(self, int64_t[:, ::1] symbol_counts, int16_t[:, ::1] examples):
        """For training: count each code's symbols, and note blocks that use shapes while there is room.

        A row of `examples` is depth, step, 15 shapes, their 15 amplitudes, and 64 values of residual.
        """
        self.observed = True
        self.symbol_counts = symbol_counts
        self.examples = examples

    def encode_row(
        self, const uint8_t[:, :, ::1] pixels, const uint8_t[:, ::1] marks=None,
        const uint8_t[::1] quarters=None, const uint16_t[:, :, :, ::1] weights=None,
    ):
        """Encode the next 16 rows, or fewer at the end. They are rows × width × channels.

        `marks` has a byte for each pixel, with bits such as PINNED_ALPHA. A 4x4 cell is smooth as a whole.
        `quarters` has a byte for each unit of a patch with holes.
        `weights` are those of these rows' cells, as in `schemes.msvq.masking`. Without them, the texture of
        a whole unit sets its price for luma.
        """
        cdef SourceUnit source
        cdef uint8_t unit_marks[256]
        cdef bint has_marks = marks is not None, has_holes = quarters is not None
        cdef bint has_weights = weights is not None
        cdef Search* search
        cdef int unit, number, present = 0
        if not 0 < pixels.shape[0] <= UNIT:
            raise ValueError("a row of units has 1 to 16 rows")
        if pixels.shape[1] != self.width or pixels.shape[2] != self.channels:
            raise ValueError("these are not rows of this picture")
        if has_marks and (marks.shape[0] != pixels.shape[0] or marks.shape[1] != self.width):
            raise ValueError("these are not the marks of these rows")
        if has_holes and len(quarters) != self.state.units_across:
            raise ValueError("these are not the quarters of these rows")
        if has_weights and (weights.shape[0], weights.shape[1], weights.shape[2], weights.shape[3]) != (
            2, (pixels.shape[0] + 3) // 4, (self.width + 3) // 4, 2
        ):
            raise ValueError("these are not the weights of these rows")
        with nogil:
            for number in range(self.state.first, self.state.stop):
                start_row(&self.state.planes[number])
            for unit in range(self.state.units_across):
                if has_holes:
                    self.write_quarters(quarters[unit])
                    if not quarters[unit]:
                        fill_hole(self.state, unit)
                        continue
                read_unit(&source, pixels, unit, self.avx2)
                if has_holes:
                    keep_quarters(&source, quarters[unit])
                if has_marks:
                    present = read_marks(unit_marks, &marks[0, unit * UNIT], marks.strides[0], &source)
                if self.state.first == ALPHA:
                    hide_transparent(&source, unit_marks, present & FRINGE)
                for number in range(LUMA, self.state.stop):
                    search = &self.searches[number]
                    search.has_weights = has_weights
                    if has_weights:
                        read_weights(
                            search.weights, &weights[<int>(number > LUMA), 0, 0, 0], weights.shape[1],
                            weights.shape[2], unit, search.plane.root_depth,
                        )
                self.encode_unit(&source, unit, unit_marks, present)

    def finish(self):
        return finish_writing(&self.writer)

    cdef void write_quarters(self, int quarters) noexcept nogil:
        if quarters == ALL_QUARTERS:
            write_bits(&self.writer, 0b1, 1)
        elif quarters == 0:
            write_bits(&self.writer, 0b01, 2)
        else:
            write_bits(&self.writer, quarters, 6)

    cdef void encode_unit(
        self, SourceUnit* source, int unit, const uint8_t* marks, int present
    ) noexcept nogil:
        """`present` has every bit that one of the unit's marks has."""
        cdef Plane* planes = self.state.planes
        cdef const Terms* terms = &self.first_terms if self.first_units > 0 else &self.terms
        cdef Search* search
        cdef int number
        self.first_units -= 1

        # At the lowest price no error is worth a bit. That keeps stray dots out of black and white,
        # transparent and opaque units, where e-paper and OLED panels would show them.
        if self.state.first == ALPHA:
            search = &self.searches[ALPHA]
            search.price = 1 if is_extreme(source.planes[ALPHA]) else terms.prices[ALPHA]
            search.source, search.visible = source.planes[ALPHA], source.inside
            pin(search, marks, present & PINNED_ALPHA)
            self.encode_planes(
                ALPHA, LUMA, source, unit, cells_marked(marks, present & SMOOTH_ALPHA), terms.limits
            )
            if is_transparent(&planes[ALPHA], unit):
                for number in range(LUMA, self.state.stop):
                    skip_unit(search.pursuits[0].kernels, &planes[number], unit)
                return

        cdef unsigned int smooth = cells_marked(marks, present & SMOOTH_COLOR)
        if smooth and self.state.stop > CO and not planes[CO].root_depth:
            round_one_way(source, smooth)
        cdef bint exact = is_extreme(source.planes[LUMA]) and (
            self.state.stop == CO or is_all(source.planes[CO], 128) and is_all(source.planes[CG], 128)
        )
        for number in range(LUMA, self.state.stop):
            search = &self.searches[number]
            search.price = terms.prices[number]
            if exact:
                search.price = 1
            elif number == LUMA and not search.has_weights:
                search.price = max(1, search.price * masking(source.planes[LUMA]) >> 8)
            search.source, search.visible = source.planes[number], source.visible
            if planes[number].root_depth:
                subsample(source.planes[number], source.planes[number])
                search.visible = subsample_cells(source.visible)
            pin(search, marks, present & (PINNED_COLOR | PINNED_CHROMA * (number > LUMA)))
        self.encode_planes(LUMA, self.state.stop, source, unit, smooth, terms.limits)

    cdef void encode_planes(
        self, int first, int stop, const SourceUnit* source, int unit, unsigned int smooth, Limits limits
    ) noexcept nogil:
        """Search alpha or the colour, again with more care for as long as smooth cells show steps."""
        cdef Search* search
        cdef unsigned int faulty
        cdef int number, place, turn
        for number in range(first, stop if smooth else 0):
            take_more_care(&self.searches[number], smooth, SMOOTH_CARE)
        for turn in range(MOST_SEARCHES):
            for number in range(first, stop):
                search_unit(&self.searches[number], unit, turn > 0)
            faulty = self.find_steps(first, stop, source, unit, smooth, limits) if smooth else 0
            if not faulty:
                break
            for number in range(first, stop):
                take_more_care(&self.searches[number], faulty, 2 + turn // 3)
        for number in range(first, stop):
            search = &self.searches[number]
            for place in range(search.choice_count):
                self.write_block(search, &search.choices[place])
                if self.observed:
                    self.note_example(search, &search.choices[place], unit)

    cdef unsigned int find_steps(
        self, int first, int stop, const SourceUnit* source, int unit, unsigned int smooth, Limits limits
    ) noexcept nogil:
        """Return the cells to search again."""
        cdef View view
        cdef unsigned int faulty = 0
        cdef int channel
        for channel in range(stop - first):
            if stop - first == 1:
                view_plane(&view, &self.state.planes[first], unit, source.planes[first])
            else:
                view_color(&view, self.state.planes, unit, source, channel)
            faulty |= faulty_cells(
                &view, source, self.channels - 1 if first == ALPHA else channel, smooth, limits
            )
        return faulty

    cdef void write_block(self, const Search* search, const Choice* choice) noexcept nogil:
        cdef const uint8_t* source = search.source + choice.y * UNIT + choice.x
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

    cdef void note_example(self, const Search* search, const Choice* choice, int unit) noexcept nogil:
        if choice.symbol < PREDICTED or not shapes_in(choice) or self.example_count == self.examples.shape[0]:
            return
        cdef const Plane* plane = search.plane
        cdef int left = unit * (UNIT >> plane.root_depth)
        cdef int size = UNIT >> choice.depth
        cdef int16_t* example = &self.examples[self.example_count, 0]
        cdef uint8_t source[64]
        cdef int16_t residuals[4][256]
        cdef Moments moments[4]
        cdef int stage
        self.example_count += 1
        copy_block(source, size, search.source + choice.y * UNIT + choice.x, UNIT, size)
        search.pursuits[0].kernels.subtract_predictions(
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


cdef Terms terms_of(prices, limits) except *:
    cdef Terms terms
    terms.prices = prices
    terms.limits.error, terms.limits.jump = limits
    return terms


cdef void note_cell_sums(Pursuit* pursuit) noexcept nogil:
    cdef int32_t* sums
    cdef int shape, cell
    for shape in range(pursuit.shapes.count):
        sums = pursuit.cell_sums[shape]
        sum_cells(pursuit.shapes.shapes + 64 * shape, sums)
        for cell in range(4):
            pursuit.cell_energies[shape] += sums[cell] * sums[cell] >> 4


cdef void search_unit(Search* search, int unit, bint again) noexcept nogil:
    cdef Plane* plane = search.plane
    cdef int size = UNIT >> plane.root_depth
    cdef uint8_t* above = plane.activity_above + unit * size // 4
    if again:
        memcpy(above, search.activity_above, size // 4)
        plane.activity_left = search.activity_left
    else:
        memcpy(search.activity_above, above, size // 4)
        search.activity_left = plane.activity_left
    search.choice_count = 0
    choose_block(search, unit * size, 0, 0, plane.root_depth)


cdef void read_unit(SourceUnit* source, const uint8_t[:, :, ::1] rows, int unit, bint avx2) noexcept nogil:
    load_unit(
        source, &rows[0, unit * UNIT, 0], rows.strides[0], rows.shape[2],
        min(UNIT, rows.shape[1] - unit * UNIT), rows.shape[0], avx2,
    )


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
            read_unit(&source, rows, unit, avx2)
            if rows.shape[2] == 4:
                hide_transparent(&source, NULL, 0)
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
