/* msvq: from bits to a block's symbol, offset and stages. Only vqe_msvq.c includes this. */
#ifndef VQE_MSVQ_READ_H
#define VQE_MSVQ_READ_H

#include "vqe_msvq_unit.h"

typedef struct {
    int32_t amplitude;
    const vqe_word *shape;
} msvq_stage;

/* What a block adds to its prediction. */
typedef struct {
    int32_t base; /* For every pixel, in 1/32 level: rounding, the offset, and minus the shapes' bias. */
    uint32_t count;
    msvq_stage stages[MSVQ_MAX_SHAPES];
} msvq_residual;

static VQE_NOINLINE uint32_t msvq_load_pair(uint32_t ahead, vqe_input *input)
{
    const uint8_t *next = input->next;
    uint32_t marked_pair;
    if (VQE_RARELY(input->end - next < 2)) {
        marked_pair = 2 * vqe_fetch_pair(input) + 1;
    } else {
        marked_pair = 2 * (256u * next[0] + next[1]) + 1;
        input->next = next + 2;
    }
    /* The multiplication shifts the new bits up to the old mark, which goes. */
    return (ahead & (ahead - 1)) + marked_pair * ((ahead & (0u - ahead)) >> 16);
}

/* Make sure that at least 16 bits are loaded. */
VQE_ALWAYS_INLINE void msvq_refill(uint32_t *ahead, const msvq_unit *unit)
{
    if (VQE_RARELY(*ahead << 16 == 0))
        *ahead = msvq_load_pair(*ahead, unit->input);
}

/* Read a word that the look-up does not hold from unit->ahead. At least 15 bits stay loaded. */
static VQE_NOINLINE uint32_t msvq_read_long_word(msvq_unit *unit, const uint8_t *long_words)
{
    const uint8_t *count = long_words, *symbols = count + 1 + (MSVQ_MAX_CODE_LENGTH - VQE_MSVQ_QUICK_BITS);
    uint32_t ahead = unit->ahead;
    /* The word's place among those of its length, once it is below their count. The code is complete, so that
     * happens. */
    int32_t rank = (int32_t)(ahead >> 1 >> (31 - VQE_MSVQ_QUICK_BITS)) - *count;
    for (ahead <<= VQE_MSVQ_QUICK_BITS;; ahead <<= 1) {
        symbols += *++count;
        rank = 2 * rank + (int32_t)(ahead >> 31) - *count;
        if (rank < 0)
            break;
    }
    /* The word's last bit is taken after the refill, so that the mark never ends in the lowest bit. */
    msvq_refill(&ahead, unit);
    unit->ahead = ahead << 1;
    return symbols[rank];
}

/* At least 9 bits stay loaded after this. */
VQE_ALWAYS_INLINE uint32_t msvq_read_symbol(uint32_t *ahead, msvq_unit *unit, const uint8_t *code)
{
    uint32_t symbol;
    msvq_refill(ahead, unit);
#if !VQE_SMALL
    symbol = code[*ahead >> (32 - VQE_MSVQ_QUICK_BITS)];
    if (!VQE_RARELY(symbol < MSVQ_LENGTHS_AT)) {
        *ahead <<= code[symbol];
        return symbol - MSVQ_LENGTHS_AT;
    }
    code += MSVQ_LENGTHS_AT + symbol;
#endif
    unit->ahead = *ahead;
    symbol = msvq_read_long_word(unit, code);
    *ahead = unit->ahead;
    return symbol;
}

/* Take a number of two or more bits, whose leading 1 is not stored. */
VQE_ALWAYS_INLINE uint32_t msvq_take_number(uint32_t *ahead, uint32_t length)
{
    uint32_t number = (*ahead >> 1 | MSVQ_TOP_BIT) >> (32 - length);
    *ahead <<= length - 1;
    return number;
}

/* Take a gain less 1, and leave its sign loaded. */
VQE_ALWAYS_INLINE uint32_t msvq_take_gain(uint32_t *ahead, const msvq_unit *unit, uint32_t length)
{
    if (length < 2)
        return length;
    msvq_refill(ahead, unit);
    return msvq_take_number(ahead, length);
}

VQE_ALWAYS_INLINE int32_t msvq_take_sign(uint32_t *ahead, uint32_t magnitude)
{
    int32_t value = *ahead & MSVQ_TOP_BIT ? -(int32_t)magnitude : (int32_t)magnitude;
    *ahead <<= 1;
    return value;
}

/* The amplitude for a gain of so many quarters. */
VQE_ALWAYS_INLINE uint32_t msvq_amplitude_of(uint32_t quarters, uint32_t step, uint32_t depth)
{
    return (quarters * step + (256u >> depth)) >> (9 - depth);
}

/* Read what follows a predicted block's symbol, which comes here less MSVQ_PREDICTED.
 *
 * A block that breaks a limit sets the status and loses its stages, so that drawing it is still safe.
 */
VQE_ALWAYS_INLINE void msvq_read_residual(msvq_unit *unit, uint32_t ahead, uint32_t symbol, uint32_t depth,
                                          msvq_residual *out)
{
    const vqe_msvq_size_tables *tables = &unit->by_depth[depth];
    uint32_t count = depth ? symbol >> 3 : 0, load = 0, shape = 0, i;
    int32_t base = MSVQ_ROUNDING;

    if (VQE_RARELY(count == MSVQ_MANY_SHAPES)) {
        count += ahead >> 29;
        ahead <<= 3;
    }
    if (symbol & MSVQ_HAS_OFFSET) {
        uint32_t length = msvq_read_symbol(&ahead, unit, tables->offset_code);
        load = msvq_amplitude_of(4 * msvq_take_gain(&ahead, unit, length) + 4, unit->step, depth);
        base += 16 * msvq_take_sign(&ahead, load);
    }
    for (i = 0; i < count; i++) {
        uint32_t lengths = msvq_read_symbol(&ahead, unit, tables->stage_codes[2 * (i > 0) + (i + 1 < count)]);
        uint32_t gap = lengths < 16 ? lengths >> 3 : msvq_take_number(&ahead, lengths >> 3);
        uint32_t magnitude =
            msvq_amplitude_of(4 * msvq_take_gain(&ahead, unit, lengths & 7) + 5, unit->step, depth);
        uint32_t start = (shape + gap) << (8 - 2 * depth);
        shape += gap + 1;
        load += 4 * magnitude;
        if (VQE_RARELY(start >= (uint32_t)(tables->shapes_end - tables->shapes))) {
            load = MSVQ_LOAD_LIMIT + 1;
            break;
        }
        out->stages[i].shape = (const vqe_word *)(const void *)(tables->shapes + start);
        out->stages[i].amplitude = msvq_take_sign(&ahead, magnitude);
        base -= (1 << MSVQ_SHAPE_BIAS_BITS) * out->stages[i].amplitude;
    }
    unit->ahead = ahead;
    out->base = base;
    out->count = count;
    if (VQE_RARELY(load > MSVQ_LOAD_LIMIT)) {
        unit->status = VQE_ERROR_DAMAGED;
        out->count = 0;
    }
}

#endif
