/* msvq: from bits to a block's symbol, offset and stages. Only vqe_msvq.c includes this. */
#ifndef VQE_MSVQ_READ_H
#define VQE_MSVQ_READ_H

#include "vqe_msvq.h"
#include "vqe_scheme.h"

enum { MEAN, VERTICAL, HORIZONTAL, PLANAR };

/* Block symbols. From PREDICTED on they are PREDICTED + 8 * shapes + HAS_OFFSET + predictor. */
enum { SPLIT_OR_RAW, FLAT, PREDICTED };
enum { HAS_OFFSET = 4, MANY_SHAPES = 7, MAX_SHAPES = 14 };

enum { UNIT = 16, SMALLEST = 2, LOAD_LIMIT = 1750, SHAPE_BIAS = 64, MAX_CODE_LENGTH = 12 };

/* The layout of a code, as vqe_msvq.h gives it. */
enum { LENGTHS_AT = 129, LONG_WORDS_AT = VQE_SMALL ? 0 : LENGTHS_AT + 66 };

typedef struct {
    const vqe_word *shape;
    uint32_t amplitude; /* Signed, but kept unsigned so that sums of lanes may wrap. */
} stage;

/* The decoding of one plane of one unit. A position `at` is y * UNIT + x within the unit. */
typedef struct {
    uint8_t activity_left[4];
    uint8_t activity_above[4];
    uint32_t step;
    uint8_t *above;  /* For each column, its lowest pixel so far. */
    uint8_t *pixels; /* Column 15 still holds the previous unit's pixels, which serve as column -1. */
    vqe_input *input;
    const vqe_msvq_tables *tables;
    int status;
    /* The current block. */
    int32_t base; /* What every pixel gets, in 1/32 level: rounding, the offset, and minus the shapes' bias. */
    stage *stages_end;
    stage stages[MAX_SHAPES];
} plane_decoding;

/* Return symbol << 8 | length for a word that the look-up does not hold. */
static VQE_NOINLINE uint32_t find_long_word(uint32_t window, const uint8_t *code)
{
    const uint8_t *count = code + LONG_WORDS_AT + 1;
    const uint8_t *symbols = count + (MAX_CODE_LENGTH - VQE_MSVQ_QUICK_BITS);
    uint32_t length = VQE_MSVQ_QUICK_BITS + 1;
    window -= VQE_SMALL ? 0 : (uint32_t)count[-1] << 25;
    /* The code is complete, so this ends at a word. */
    while (window >> (32 - length) >= *count) {
        window -= (uint32_t)*count << (32 - length);
        symbols += *count++;
        length++;
    }
    return (uint32_t)symbols[window >> (32 - length)] << 8 | length;
}

VQE_INLINE uint32_t read_symbol(vqe_bits *bits, vqe_input *input, const uint8_t *code)
{
    uint32_t found;
    vqe_refill(bits, input);
#if !VQE_SMALL
    found = code[bits->window >> (32 - VQE_MSVQ_QUICK_BITS)];
    if (!VQE_RARELY(code[found] == 0)) {
        vqe_skip(bits, code[found]);
        return found - LENGTHS_AT;
    }
#endif
    found = find_long_word(bits->window, code);
    vqe_skip(bits, found & 255);
    return found >> 8;
}

/* Take a number whose length in bits is known, so that its leading 1 is not stored. */
VQE_INLINE uint32_t take_number(vqe_bits *bits, uint32_t length)
{
    uint32_t number = length;
    if (length > 1) {
        number = (bits->window >> 1 | 0x80000000u) >> (32 - length);
        vqe_skip(bits, length - 1);
    }
    return number;
}

VQE_INLINE uint32_t take_sign(vqe_bits *bits, uint32_t magnitude)
{
    uint32_t negative = 0u - (bits->window >> 31);
    vqe_skip(bits, 1);
    return (magnitude ^ negative) - negative;
}

/* The amplitude for a gain of so many quarters. */
VQE_ALWAYS_INLINE uint32_t amplitude_of(uint32_t quarters, uint32_t step, uint32_t depth)
{
    return (quarters * step + (256u >> depth)) >> (9 - depth);
}

/* Read what follows a predicted block's symbol, which comes here less PREDICTED. Return the number of shapes.
 *
 * A block that breaks a limit sets the status and loses its shapes, so that drawing it is still safe.
 */
VQE_INLINE uint32_t read_stages(plane_decoding *plane, vqe_bits *bits, uint32_t symbol, uint32_t depth)
{
    const vqe_msvq_size_tables *tables = &plane->tables->by_depth[depth];
    uint32_t count = symbol >> 3, load = 0;
    plane->base = 16;
    plane->stages_end = plane->stages;

    if (VQE_RARELY(count == MANY_SHAPES)) {
        vqe_refill(bits, plane->input);
        count += vqe_take(bits, 3);
    }
    if (symbol & HAS_OFFSET) {
        uint32_t length = read_symbol(bits, plane->input, tables->offset_code);
        vqe_refill(bits, plane->input);
        load = amplitude_of(4 * take_number(bits, length) + 4, plane->step, depth);
        plane->base = 16 + 16 * (int32_t)take_sign(bits, load);
    }
    if (count) {
        const uint8_t *const *codes = tables->stage_codes;
        stage *next = plane->stages, *last = next + count - 1;
        uint32_t shapes_passed = 0, sum = 0;
        do {
            uint32_t lengths = read_symbol(bits, plane->input, codes[next != last]), amplitude;
            codes = tables->stage_codes + 2;
            vqe_refill(bits, plane->input);
            shapes_passed += take_number(bits, lengths >> 3);
            if (VQE_RARELY(shapes_passed >= tables->shape_count))
                goto damaged;
            next->shape = (const vqe_word *)(const void *)(tables->shapes + (shapes_passed++ << (8 - 2 * depth)));
            amplitude = amplitude_of(4 * take_number(bits, lengths & 7) + 5, plane->step, depth);
            load += 4 * amplitude;
            sum += next->amplitude = take_sign(bits, amplitude);
        } while (next++ != last);
        plane->stages_end = next;
        plane->base -= SHAPE_BIAS * (int32_t)sum;
    }
    if (!VQE_RARELY(load > LOAD_LIMIT))
        return count;
damaged:
    plane->status = VQE_ERROR_DAMAGED;
    plane->stages_end = plane->stages;
    return 0;
}

#endif
