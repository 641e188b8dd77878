/* msvq: from bits to a block's symbol, offset and stages. Only vqe_msvq.c includes this. */
#ifndef VQE_MSVQ_READ_H
#define VQE_MSVQ_READ_H

#include "vqe_msvq_unit.h"

typedef struct {
    uint32_t amplitude; /* With a sign, as the base has. */
    const uint8_t *shape;
} msvq_stage;

/* What a block adds to its prediction. */
typedef struct {
    msvq_stage stages[MSVQ_MAX_SHAPES + 1]; /* The one after the last has no shape. */
    uint32_t base; /* For every pixel, in 1/32 level: rounding, the offset, and minus the shapes' bias. */
    uint32_t sums[2 * MSVQ_UNIT]; /* Room for drawing. */
} msvq_residual;

VQE_INLINE uint32_t msvq_load_pair(uint32_t ahead, vqe_input *input)
{
    const uint8_t *next = input->next;
    uint32_t pair; /* Less 0x8000, which takes the old mark away. */
    if (VQE_RARELY((uintptr_t)next + 2 > (uintptr_t)input->end)) {
        pair = vqe_fetch_pair(input) - 0x8000;
    } else {
        uint32_t high = next[0] - 128u;
        VQE_HIDE(high);
        pair = 256 * high + next[1];
        input->next = next + 2;
    }
    /* The multiplication shifts the new bits and their mark up to the old mark. */
    return ahead + (2 * pair + 1) * ((ahead & (0u - ahead)) >> 16);
}

static VQE_OFTEN uint32_t msvq_call_load_pair(uint32_t ahead, vqe_input *input)
{
    return msvq_load_pair(ahead, input);
}

/* Make sure that at least 16 bits are loaded. */
VQE_ALWAYS_INLINE void msvq_refill(uint32_t *ahead, const msvq_unit *unit)
{
    if (VQE_RARELY(*ahead << 16 == 0))
        *ahead = msvq_call_load_pair(*ahead, unit->input);
}

/* The same without a call, before a symbol, where most of the loading is done. */
VQE_ALWAYS_INLINE void msvq_refill_in_line(uint32_t *ahead, const msvq_unit *unit)
{
    if (VQE_RARELY(*ahead << 16 == 0))
        *ahead = msvq_load_pair(*ahead, unit->input);
}

/* Read a word that the look-up does not hold from unit->ahead. At least 15 bits stay loaded. */
static VQE_OFTEN uint32_t msvq_read_long_word(msvq_unit *unit, const uint8_t *long_words)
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
#if VQE_SMALL
    msvq_refill(ahead, unit);
    unit->ahead = *ahead;
    symbol = msvq_read_long_word(unit, code);
    *ahead = unit->ahead;
    return symbol;
#else
    msvq_refill_in_line(ahead, unit);
    symbol = code[*ahead >> (32 - VQE_MSVQ_QUICK_BITS)] - (uint32_t)MSVQ_LENGTHS_AT;
    VQE_HIDE(symbol);
    if (VQE_RARELY(symbol & MSVQ_TOP_BIT)) {
        unit->ahead = *ahead;
        symbol = msvq_read_long_word(unit, code + (2 * MSVQ_LENGTHS_AT + symbol));
        *ahead = unit->ahead;
    } else {
        *ahead <<= (code + MSVQ_LENGTHS_AT)[symbol];
    }
    return symbol;
#endif
}

/* Take a number of two or more bits, whose leading 1 is not stored. */
VQE_ALWAYS_INLINE uint32_t msvq_take_number(uint32_t *ahead, uint32_t length)
{
    uint32_t number = (*ahead >> 1 | MSVQ_TOP_BIT) >> (-length & 31);
    *ahead <<= length - 1;
    return number;
}

/* Take a gain less 1, and leave its sign loaded. */
VQE_ALWAYS_INLINE uint32_t msvq_take_gain(uint32_t *ahead, const msvq_unit *unit, uint32_t length)
{
    VQE_HIDE(length);
    if (VQE_RARELY(length > 1)) {
        if (VQE_RARELY(*ahead << length == 0))
            *ahead = msvq_call_load_pair(*ahead, unit->input);
        length = msvq_take_number(ahead, length);
    }
    return length;
}

VQE_ALWAYS_INLINE uint32_t msvq_take_sign(uint32_t *ahead, uint32_t magnitude)
{
    uint32_t value = *ahead & MSVQ_TOP_BIT ? 0u - magnitude : magnitude;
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
 * Return 0, after setting the status, if the block breaks a limit.
 */
VQE_ALWAYS_INLINE int msvq_read_residual(msvq_unit *unit, uint32_t ahead, uint32_t symbol, uint32_t depth,
                                         msvq_residual *out)
{
    const vqe_msvq_size_tables *tables = &unit->by_depth[depth];
    uint32_t count = depth ? symbol >> 3 : 0, load = 0;
    uint32_t base = MSVQ_ROUNDING;

    if (VQE_RARELY(count == MSVQ_MANY_SHAPES)) {
        count += ahead >> 29;
        ahead <<= 3;
    }
    if (symbol & MSVQ_HAS_OFFSET) {
        uint32_t length = msvq_read_symbol(&ahead, unit, tables->offset_code);
        load = msvq_amplitude_of(4 * msvq_take_gain(&ahead, unit, length) + 4, unit->step, depth);
        base += 16 * msvq_take_sign(&ahead, load);
    }
    if (VQE_SMALL)
        out->stages[0].shape = NULL;
    if (count) {
        const uint8_t *code = count == 1 ? tables->stage_codes[0] : tables->stage_codes[1];
        msvq_stage *next = out->stages, *last = next + count - 1;
        /* As a number, since in a damaged block it leaves the table. */
        uintptr_t shape = (uintptr_t)tables->shapes - (256u >> 2 * depth);
        uint32_t magnitudes = 0, amplitudes = 0;
        for (;;) {
            uint32_t lengths = msvq_read_symbol(&ahead, unit, code), gap = lengths >> 3, magnitude;
            if (gap > 1)
                gap = msvq_take_number(&ahead, gap);
            shape += (gap + 1) << (8 - 2 * depth);
            next->shape = (const uint8_t *)shape;
            magnitude =
                msvq_amplitude_of(4 * msvq_take_gain(&ahead, unit, lengths & 7) + 5, unit->step, depth);
            magnitudes += magnitude;
            next->amplitude = msvq_take_sign(&ahead, magnitude);
            amplitudes += next->amplitude;
            if (next == last)
                break;
            code = ++next == last ? tables->stage_codes[2] : tables->stage_codes[3];
        }
        last[1].shape = NULL;
        load += 4 * magnitudes;
        base -= amplitudes << MSVQ_SHAPE_BIAS_BITS;
        /* The shapes rise, so only the last can lie beyond the table. */
        if (VQE_RARELY(shape - (uintptr_t)tables->shapes >= (uintptr_t)(tables->shapes_end - tables->shapes)))
            load = MSVQ_LOAD_LIMIT + 1;
    }
    unit->ahead = ahead;
    out->base = base;
    if (VQE_RARELY(load > MSVQ_LOAD_LIMIT))
        unit->status = VQE_ERROR_DAMAGED;
    return load <= MSVQ_LOAD_LIMIT;
}

#endif
