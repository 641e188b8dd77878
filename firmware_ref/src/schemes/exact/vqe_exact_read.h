/* exact: reading symbols and numbers. */
#ifndef VQE_EXACT_READ_H
#define VQE_EXACT_READ_H

#include "vqe_exact_state.h"

static VQE_NOINLINE void exact_load(vqe_input *input)
{
    vqe_refill(&input->bits, input);
}

/* Read a word that the look-up does not hold. */
static VQE_NOINLINE uint32_t exact_long_symbol(vqe_bits *bits, const uint8_t *code)
{
    const uint8_t *count = code + EXACT_QUICK_USED, *symbols = code + EXACT_LONG_SYMBOLS;
    uint32_t shift = 32 - VQE_EXACT_QUICK_BITS, rest = bits->ahead - ((uint32_t)*count << shift);
    /* The code is complete, so this ends at a word. */
    while (rest >> --shift >= *++count) {
        rest -= (uint32_t)*count << shift;
        symbols += *count;
    }
    vqe_skip(bits, 32 - shift);
    return symbols[rest >> shift];
}

VQE_INLINE uint32_t exact_take_symbol(vqe_input *input, const uint8_t *code)
{
    uint32_t quick, length;
    if (VQE_RARELY(input->bits.count < EXACT_MAX_LENGTH))
        exact_load(input);
    quick = input->bits.ahead >> (32 - VQE_EXACT_QUICK_BITS);
    length = code[quick];
    if (VQE_RARELY(length == 0))
        return exact_long_symbol(&input->bits, code);
    vqe_skip(&input->bits, length);
    return (code + EXACT_QUICK_SYMBOLS)[quick];
}

/* A context without a code has only the symbol 0. */
static VQE_NOINLINE uint32_t exact_symbol(vqe_input *input, const uint8_t *code)
{
    return code ? exact_take_symbol(input, code) : 0;
}

/* A number of size 3 or more, less 1. */
static VQE_NOINLINE int32_t exact_large_number(vqe_input *input, uint32_t size)
{
    uint32_t count = size - 2;
    if (VQE_RARELY(input->bits.count < (int32_t)count))
        exact_load(input);
    return (int32_t)(1u << count | vqe_take(&input->bits, count));
}

VQE_ALWAYS_INLINE uint32_t exact_number(vqe_input *input, uint32_t size)
{
    return size < 3 ? size : (uint32_t)exact_large_number(input, size) + 1;
}

/* 0, 1, -1, 2, -2 and so on. */
VQE_INLINE int32_t exact_signed_number(vqe_input *input, uint32_t size)
{
    int32_t below;
    if (size < 3)
        return size == 2 ? -1 : (int32_t)size;
    below = exact_large_number(input, size);
    return below & 1 ? ~(below >> 1) : (below >> 1) + 1;
}

static VQE_NOINLINE uint32_t exact_step(vqe_input *input, uint32_t size)
{
    return (uint32_t)exact_signed_number(input, size);
}

VQE_ALWAYS_INLINE int32_t exact_median(int32_t left, int32_t above, int32_t corner)
{
    int32_t low = left < above ? left : above, high = left < above ? above : left;
    return corner >= high ? low : corner <= low ? high : low + high - corner;
}

#endif
