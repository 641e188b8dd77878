"""The tables and planes of msvq, and its decoder."""

import numpy as np

from vqembed.msvq_format import BLOCK_CODES, CODES

from libc.stdint cimport uint64_t

from .bits cimport BitReader, finish_reading, overran, peek_window, read_bits, refuse_stream, start_reading
from .color cimport PlaneRows, double_row, merge_row, use_avx2
from .huffman cimport LENGTH_BITS, LENGTH_MASK, HuffmanCode, look_up, read_symbol


cdef class Tables:
    """A checked codebook's arrays, laid out for the kernels."""

    def __init__(self, arrays):
        cdef HuffmanCode code
        self.keep_alive = [HuffmanCode(lengths) for name in CODES for lengths in arrays[name]]
        for number, code in enumerate(self.keep_alive):
            self.codes[number] = code.code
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
    const uint8_t (*block_codes)[15]
    const ShapeSet* shape_sets
    const Kernels* kernels
    Fault fault


cdef inline int take_number(uint64_t* window, int* used, int bit_length) noexcept nogil:
    """Take the bits that follow a number's leading 1. This has no branches, which would be hard to predict."""
    cdef int count = bit_length - (bit_length > 0)
    cdef int number = <int>((window[0] >> 1 | <uint64_t>1 << 63) >> 1 >> (63 - bit_length))
    window[0] <<= count
    used[0] += count
    return number


cdef inline void read_stages(
    Decoding* decoding, int depth, int step, bint has_offset, int shapes, Stages* stages
) noexcept nogil:
    cdef int stage, entry, used, amplitude
    cdef int shape = 0
    cdef int load = 0
    cdef uint64_t window
    stages.count = has_offset + shapes
    for stage in range(stages.count):
        window = peek_window(&decoding.reader)
        if stage < has_offset:
            entry = look_up(&decoding.codes[OFFSET_CODES + depth], window)
            used = entry & LENGTH_MASK
            window <<= used
            amplitude = amplitude_of(1 + take_number(&window, &used, entry >> LENGTH_BITS), step, depth, True)
            load += amplitude
        else:
            entry = look_up(&decoding.codes[stage_code(depth, shape == 0, stage + 1 == stages.count)], window)
            used = entry & LENGTH_MASK
            window <<= used
            entry >>= LENGTH_BITS
            shape += 1 + take_number(&window, &used, entry >> 3)
            amplitude = amplitude_of(1 + take_number(&window, &used, entry & 7), step, depth, False)
            load += 4 * amplitude
        stages.shape[stage] = <uint8_t>shape
        stages.amplitude[stage] = <int16_t>(amplitude * (1 - 2 * <int>(window >> 63)))
        decoding.reader.position += used + 1

    if shape >= decoding.shape_sets[depth].count or load > LOAD_LIMIT:
        decoding.fault = TOO_STRONG if load > LOAD_LIMIT else UNKNOWN_SHAPE
        stages.count = 0


cdef void decode_block(Decoding* decoding, Plane* plane, int x, int y, int depth) noexcept nogil:
    cdef int size = UNIT >> depth
    cdef uint8_t* corner = plane.pixels + y * plane.stride + x
    cdef int code = decoding.block_codes[depth][neighbours_activity(plane, x, y)]
    cdef int symbol = read_symbol(&decoding.reader, &decoding.codes[code])
    cdef int shapes = 0
    cdef int part
    cdef Stages stages

    if symbol >= PREDICTED:
        symbol -= PREDICTED
        shapes = symbol >> 3
        if shapes == MANY_SHAPES:
            shapes += read_bits(&decoding.reader, 3)
        read_stages(decoding, depth, plane.step, symbol >> 2 & 1, shapes, &stages)
        decoding.kernels.render(
            corner, plane.stride, size, symbol & 3, &stages, decoding.shape_sets[depth].shapes,
            corner, plane.stride,
        )
    elif symbol == FLAT:
        fill_block(corner, plane.stride, size, read_bits(&decoding.reader, 8))
    elif depth == SMALLEST:
        for part in range(16):
            corner[(part >> 2) * plane.stride + (part & 3)] = <uint8_t>read_bits(&decoding.reader, 8)
        shapes = MANY_SHAPES
    else:
        for part in range(4):
            decode_block(decoding, plane, x + (part & 1) * size // 2, y + (part >> 1) * size // 2, depth + 1)
        return
    note_activity(plane, x, y, depth, shapes)


cdef void decode_row(Decoding* decoding, Planes state) noexcept nogil:
    cdef int unit, number
    cdef bint hidden
    cdef Plane* plane
    for number in range(state.first, state.stop):
        start_row(&state.planes[number])
    for unit in range(state.units_across):
        hidden = False
        for number in range(state.first, state.stop):
            plane = &state.planes[number]
            if hidden:
                skip_unit(decoding.kernels, plane, unit)
            else:
                decode_block(decoding, plane, unit * (UNIT >> plane.root_depth), 0, plane.root_depth)
                hidden = number == ALPHA and is_transparent(plane, unit)


cdef void write_rows(Planes state, uint8_t[:, :, ::1] out, int top, PlaneRows spare, bint avx2) noexcept nogil:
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


def decode_segment(Tables tables, bytes data, bint subsampled, bint has_alpha, uint8_t[:, :, ::1] out):
    """Decode one segment into `out`, which is rows × width × channels."""
    cdef int width = out.shape[1]
    cdef Planes state = Planes(width, out.shape[2] >= 3, subsampled, has_alpha)
    cdef bytearray spare_memory = bytearray(b"\xff") * (3 * (width + 1))
    cdef uint8_t* start = <uint8_t*><char*>spare_memory
    cdef PlaneRows spare = PlaneRows(NULL, start, start + width + 1, start + 2 * (width + 1))
    cdef bint avx2 = use_avx2()
    cdef int number
    cdef int top = 0
    cdef Decoding decoding
    decoding.reader = start_reading(data, len(data))
    decoding.codes = tables.codes
    decoding.block_codes = tables.block_codes
    decoding.shape_sets = tables.shape_sets
    decoding.kernels = choose_kernels()
    decoding.fault = NO_FAULT

    with nogil:
        for number in range(state.first, state.stop):
            state.planes[number].step = read_bits(&decoding.reader, 16)
        while top < out.shape[0] and decoding.fault == NO_FAULT and not overran(&decoding.reader):
            decode_row(&decoding, state)
            write_rows(state, out, top, spare, avx2)
            top += UNIT

    if decoding.fault == UNKNOWN_SHAPE:
        refuse_stream("a block names a shape that the codebook does not have")
    if decoding.fault == TOO_STRONG:
        refuse_stream("a block's amplitudes exceed the limit")
    finish_reading(&decoding.reader)
