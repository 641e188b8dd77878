"""The tables and planes of msvq, and its decoder."""

import numpy as np

from vqembed import huffman
from vqembed.bitstream.msvq_format import BLOCK_CODES, CODES

from libc.stdint cimport uint64_t

from .bits cimport BitReader, finish_reading, overran, peek_ahead, read_bits, refuse_stream, start_reading
from .color cimport PlaneRows, double_row, merge_row, use_avx2
from .huffman cimport LENGTH_BITS, LENGTH_MASK, HuffmanCode, look_up


cdef extern from *:
    """
    /* decode_block is much faster once inlined with a constant depth, but too long for GCC's own taste. */
    #if defined(__GNUC__)
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline))
    #endif
    """


cdef class Tables:
    """A checked codebook's arrays, laid out for the kernels."""

    def __init__(self, arrays):
        cdef HuffmanCode code
        self.keep_alive = []
        for number, lengths in enumerate([lengths for name in CODES for lengths in arrays[name]]):
            code = HuffmanCode(lengths)
            self.keep_alive.append(code)
            self.codes[number] = code.code
            self.lookups[number] = huffman.lookup_table(lengths, 8).tolist()
        self.block_codes = BLOCK_CODES

        for depth in range(3):
            size = UNIT >> depth
            trained = arrays[f"shapes_{size}"].reshape(-1, size * size) if depth else []
            shapes = np.array([np.full(size * size, 16), *trained], np.int32)
            padded = np.pad(shapes, ((0, -len(shapes) & 7), (0, 0)))
            pairs = padded.reshape(len(padded), -1, 2).transpose(1, 0, 2)
            self.shape_sets[depth] = ShapeSet(
                len(shapes),
                len(padded),
                <const int16_t*>hold(self.keep_alive, shapes.astype(np.int16)),
                <const int16_t*>hold(self.keep_alive, pairs.astype(np.int16)),
                <const int32_t*>hold(self.keep_alive, shapes @ padded.T),
            )


cdef const char* hold(list keep_alive, array) except NULL:
    """Return the address of a lasting copy of `array`, on a cache line's boundary."""
    cdef bytes content = array.tobytes()
    cdef bytearray memory = bytearray(len(content) + 64)
    cdef char* start = memory
    start += -<size_t>start % 64
    memcpy(start, <const char*>content, len(content))
    keep_alive.append(memory)
    return start


cdef class Planes:
    """The planes' state at the top of a segment."""

    def __init__(self, int width, bint has_color, bint subsampled, bint has_alpha):
        cdef int number
        cdef Plane* plane
        self.first = ALPHA if has_alpha else LUMA
        self.stop = CG + 1 if has_color else LUMA + 1
        self.units_across = (width + UNIT - 1) // UNIT

        # Each plane takes a row of activities, a row of neighbours and a unit's rows, after a margin.
        cdef ptrdiff_t stride = UNIT * self.units_across + UNIT
        cdef ptrdiff_t plane_size = (UNIT + 2) * stride
        self.memory = bytearray(b"\x80") * ((self.stop - self.first) * plane_size)
        for number in range(self.first, self.stop):
            plane = &self.planes[number]
            plane.activity_above = <uint8_t*><char*>self.memory + (number - self.first) * plane_size
            memset(plane.activity_above, 0, stride)
            plane.pixels = plane.activity_above + 2 * stride + UNIT
            plane.stride = stride
            plane.root_depth = subsampled and number >= CO


cdef enum Fault:
    NO_FAULT
    UNKNOWN_SHAPE
    TOO_STRONG


cdef struct Decoding:
    BitReader reader
    const Code* codes
    const uint16_t (*lookups)[256]
    const uint8_t (*block_codes)[15]
    const ShapeSet* shape_sets
    const Kernels* kernels
    Fault fault


cdef struct Fields:
    # What a symbol says of the bits after it: a gap's, then a gain's, then the sign.
    uint8_t bits
    uint8_t gain_bits
    uint8_t least_gap
    uint16_t gain_mask
    uint16_t least_gain


cdef Fields fields_for(int gap_length, int gain_length):
    cdef int gain_bits = max(gain_length - 1, 0)
    return Fields(
        bits=max(gap_length - 1, 0) + gain_bits + 1,
        gain_bits=gain_bits,
        least_gap=1 << gap_length >> 1,
        gain_mask=(1 << gain_bits) - 1,
        least_gain=1 + (1 << gain_length >> 1),
    )


cdef Fields OFFSET_FIELDS[12]
cdef Fields STAGE_FIELDS[64]
for _symbol in range(12):
    OFFSET_FIELDS[_symbol] = fields_for(0, _symbol)
for _symbol in range(64):
    STAGE_FIELDS[_symbol] = fields_for(_symbol >> 3, _symbol & 7)


cdef inline int find_word(const Decoding* decoding, int code, uint64_t ahead) noexcept nogil:
    cdef int entry = decoding.lookups[code][ahead >> 56]
    return entry if entry else look_up(&decoding.codes[code], ahead)


cdef inline int read_stage(
    BitReader* reader, uint64_t* ahead, int entry, const Fields* fields, int* gap, int* sign
) noexcept nogil:
    """Read the stage or offset that `entry` starts, of at most 25 bits, and return its gain.

    This has no branches, which would be hard to predict. The next bits ahead come from bytes that load
    meanwhile, so that the next look-up need not wait for them.
    """
    fields += entry >> LENGTH_BITS
    cdef int used = (entry & LENGTH_MASK) + fields.bits
    cdef unsigned int bits = <unsigned int>(ahead[0] << (entry & LENGTH_MASK) >> (64 - fields.bits))
    ahead[0] = peek_ahead(reader) << used
    reader.position += used
    sign[0] = 1 - 2 * <int>(bits & 1)
    gap[0] = fields.least_gap + (bits >> 1 >> fields.gain_bits)
    return fields.least_gain + (bits >> 1 & fields.gain_mask)


cdef inline bint decode_block(Decoding* decoding, Plane* plane, int x, int y, int depth) noexcept nogil:
    """Decode a block, or return True if it is split."""
    cdef int size = UNIT >> depth
    cdef uint8_t* corner = plane.pixels + y * plane.stride + x
    cdef BitReader reader = decoding.reader  # A local copy stays in registers.
    cdef uint64_t ahead = peek_ahead(&reader)
    cdef int code = decoding.block_codes[depth][neighbours_activity(plane, x, y)]
    cdef int entry = find_word(decoding, code, ahead)
    cdef int symbol = entry >> LENGTH_BITS
    ahead <<= entry & LENGTH_MASK
    reader.position += entry & LENGTH_MASK
    if symbol < PREDICTED:
        decoding.reader.position = reader.position
        if symbol == SPLIT and depth < SMALLEST:
            return True
        decode_literal(&decoding.reader, corner, plane.stride, size, symbol)
        note_activity(plane, x, y, depth, 0 if symbol == FLAT else MANY_SHAPES)
        return False

    symbol -= PREDICTED
    cdef int shapes = symbol >> 3
    cdef int has_offset = symbol >> 2 & 1
    cdef int shape = 0
    cdef int load = 0
    cdef int stage, gain, gap, sign, amplitude
    cdef Stages stages
    if shapes == MANY_SHAPES:
        shapes += ahead >> 61
        ahead <<= 3
        reader.position += 3
    note_activity(plane, x, y, depth, shapes)
    stages.count = has_offset + shapes
    if has_offset:
        entry = find_word(decoding, OFFSET_CODES + depth, ahead)
        gain = read_stage(&reader, &ahead, entry, OFFSET_FIELDS, &gap, &sign)
        load = amplitude_of(gain, plane.step, depth, True)
        stages.shape[0] = 0
        stages.amplitude[0] = <int16_t>(sign * load)
    for stage in range(has_offset, stages.count):
        entry = find_word(decoding, stage_code(depth, stage == has_offset, stage + 1 == stages.count), ahead)
        gain = read_stage(&reader, &ahead, entry, STAGE_FIELDS, &gap, &sign)
        amplitude = amplitude_of(gain, plane.step, depth, False)
        load += 4 * amplitude
        shape += 1 + gap
        stages.shape[stage] = <uint8_t>shape
        stages.amplitude[stage] = <int16_t>(sign * amplitude)
    decoding.reader.position = reader.position

    if shape >= decoding.shape_sets[depth].count or load > LOAD_LIMIT:
        decoding.fault = TOO_STRONG if load > LOAD_LIMIT else UNKNOWN_SHAPE
    else:
        decoding.kernels.render(
            corner, plane.stride, size, symbol & 3, &stages, decoding.shape_sets[depth].shapes,
            corner, plane.stride,
        )
    return False


cdef void decode_literal(
    BitReader* reader, uint8_t* corner, ptrdiff_t stride, int size, int symbol
) noexcept nogil:
    cdef int i
    if symbol == FLAT:
        fill_block(corner, stride, size, read_bits(reader, 8))
    else:
        for i in range(16):
            corner[(i >> 2) * stride + (i & 3)] = <uint8_t>read_bits(reader, 8)


cdef void decode_8x8(Decoding* decoding, Plane* plane, int x, int y) noexcept nogil:
    cdef int part
    if decode_block(decoding, plane, x, y, 1):
        for part in range(4):
            decode_block(decoding, plane, x + 4 * (part & 1), y + 4 * (part >> 1), SMALLEST)


cdef void decode_unit(Decoding* decoding, Plane* plane, int unit) noexcept nogil:
    cdef int part
    if plane.root_depth:
        decode_8x8(decoding, plane, 8 * unit, 0)
    elif decode_block(decoding, plane, UNIT * unit, 0, 0):
        for part in range(4):
            decode_8x8(decoding, plane, UNIT * unit + 8 * (part & 1), 8 * (part >> 1))


cdef inline int read_quarters(BitReader* reader) noexcept nogil:
    if read_bits(reader, 1):
        return ALL_QUARTERS
    return 0 if read_bits(reader, 1) else read_bits(reader, 4)


cdef void decode_row(Decoding* decoding, Planes state, uint8_t* quarters) noexcept nogil:
    cdef int unit, number
    cdef bint hidden
    cdef Plane* plane
    for number in range(state.first, state.stop):
        start_row(&state.planes[number])
    for unit in range(state.units_across):
        if quarters:
            quarters[unit] = read_quarters(&decoding.reader)
            if not quarters[unit]:
                fill_hole(state, unit)
                continue
        hidden = False
        for number in range(state.first, state.stop):
            plane = &state.planes[number]
            if hidden:
                skip_unit(decoding.kernels, plane, unit)
            else:
                decode_unit(decoding, plane, unit)
                hidden = number == ALPHA and is_transparent(plane, unit)


cdef void write_rows(
    Planes state, uint8_t[:, :, ::1] out, int top, PlaneRows spare, bint avx2
) noexcept nogil:
    """Turn a decoded row of units into pixels. `spare` has a row of 255 and room for doubled chroma."""
    cdef Plane* planes = state.planes
    cdef ptrdiff_t stride = planes[LUMA].stride
    cdef int width = out.shape[1]
    cdef PlaneRows rows = spare
    cdef int y
    for y in range(min(UNIT, out.shape[0] - top)):
        rows.luma = planes[LUMA].pixels + y * stride
        if state.first == ALPHA:
            rows.alpha = planes[ALPHA].pixels + y * stride
        if state.stop > CO and not planes[CO].root_depth:
            rows.co = planes[CO].pixels + y * stride
            rows.cg = planes[CG].pixels + y * stride
        elif state.stop > CO and y % 2 == 0:
            double_row(planes[CO].pixels + y // 2 * stride, (width + 1) // 2, rows.co)
            double_row(planes[CG].pixels + y // 2 * stride, (width + 1) // 2, rows.cg)
        merge_row(&out[top + y, 0, 0], out.shape[2], width, rows, avx2)


def decode_segment(
    Tables tables, bytes data, bint subsampled, bint has_alpha, uint8_t[:, :, ::1] out,
    uint8_t[:, ::1] quarters=None,
):
    """Decode one segment into `out`, which is rows × width × channels.

    For a patch with holes, `quarters` receives a byte for each unit.
    """
    cdef bint has_holes = quarters is not None
    cdef int width = out.shape[1]
    cdef Planes state = Planes(width, out.shape[2] >= 3, subsampled, has_alpha)
    cdef bytearray spare_memory = bytearray(b"\xff") * (3 * (width + 1))
    cdef uint8_t* start = <uint8_t*><char*>spare_memory
    cdef PlaneRows spare = PlaneRows(NULL, start, start + width + 1, start + 2 * (width + 1))
    cdef bint avx2 = use_avx2()
    cdef int number
    cdef int top = 0
    cdef Decoding decoding
    if has_holes and (quarters.shape[0] * UNIT < out.shape[0] or quarters.shape[1] != state.units_across):
        raise ValueError("these are not the quarters of this patch")
    decoding.reader = start_reading(data, len(data))
    decoding.codes = tables.codes
    decoding.lookups = tables.lookups
    decoding.block_codes = tables.block_codes
    decoding.shape_sets = tables.shape_sets
    decoding.kernels = choose_kernels()
    decoding.fault = NO_FAULT

    with nogil:
        for number in range(state.first, state.stop):
            state.planes[number].step = read_bits(&decoding.reader, 16)
        while top < out.shape[0] and decoding.fault == NO_FAULT and not overran(&decoding.reader):
            decode_row(&decoding, state, &quarters[top // UNIT, 0] if has_holes else NULL)
            write_rows(state, out, top, spare, avx2)
            top += UNIT

    if decoding.fault == UNKNOWN_SHAPE:
        refuse_stream("a block names a shape that the codebook does not have")
    if decoding.fault == TOO_STRONG:
        refuse_stream("a block's amplitudes exceed the limit")
    finish_reading(&decoding.reader)
