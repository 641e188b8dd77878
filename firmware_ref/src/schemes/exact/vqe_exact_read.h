/* exact: reading symbols and numbers. */
#ifndef VQE_EXACT_READ_H
#define VQE_EXACT_READ_H

#include "vqe_exact_state.h"

/* A copy of the loaded bits, which stays in registers for as long as a row takes. */
typedef struct {
    vqe_bits bits;
    vqe_input *input;
} exact_reader;

VQE_ALWAYS_INLINE void exact_borrow_bits(exact_reader *reader, vqe_input *input)
{
    reader->input = input;
    reader->bits.ahead = input->bits.ahead, reader->bits.count = input->bits.count;
}

VQE_ALWAYS_INLINE void exact_return_bits(const exact_reader *reader)
{
    reader->input->bits.ahead = reader->bits.ahead, reader->input->bits.count = reader->bits.count;
}

static VQE_OFTEN void exact_load(vqe_input *input, uint32_t ahead, int32_t count)
{
    input->bits.ahead = ahead, input->bits.count = count;
    vqe_refill(&input->bits, input);
}

/* Make sure of up to 16 bits, in little code. It is for where they are mostly loaded already. */
VQE_INLINE void exact_need(exact_reader *reader, uint32_t count)
{
    if (VQE_RARELY(reader->bits.count < (int32_t)count)) {
        exact_load(reader->input, reader->bits.ahead, reader->bits.count);
        exact_borrow_bits(reader, reader->input);
    }
}

/* Return 256 times the length, plus the symbol, of a word that the look-up does not hold. */
static VQE_OFTEN uint32_t exact_long_entry(const uint8_t *code, uint32_t ahead)
{
    /* The word's place among those of its length, once it is below their count. The code is complete, so that happens. */
    const uint8_t *count = code + EXACT_QUICK_USED, *symbols = code + EXACT_LONG_SYMBOLS;
    uint32_t length = VQE_EXACT_QUICK_BITS + 1;
    ahead -= (uint32_t)*count << (32 - VQE_EXACT_QUICK_BITS);
    VQE_UNROLLED
    for (; length < EXACT_MAX_LENGTH; length++) {
        if (ahead >> (32 - length) < *++count)
            break;
        ahead -= (uint32_t)*count << (32 - length);
        symbols += *count;
    }
    return length << 8 | symbols[ahead >> (32 - length)];
}

/* Take a word from 12 or more bits that are loaded. */
VQE_INLINE uint32_t exact_take_symbol(exact_reader *reader, const uint8_t *code)
{
    const uint8_t *quick = code + (reader->bits.ahead >> (32 - VQE_EXACT_QUICK_BITS));
    uint32_t length = quick[0], symbol = quick[EXACT_QUICK_SYMBOLS];
    if (VQE_RARELY(length == 0)) {
        symbol = exact_long_entry(code, reader->bits.ahead);
        length = symbol >> 8, symbol &= 255;
    }
    vqe_skip(&reader->bits, length);
    return symbol;
}

/* For the commonest symbols, before which most of the loading is done. */
VQE_INLINE uint32_t exact_common_symbol(exact_reader *reader, const uint8_t *code)
{
    vqe_refill(&reader->bits, reader->input);
    return exact_take_symbol(reader, code);
}

/* A context without a code has only the symbol 0. */
VQE_INLINE uint32_t exact_symbol(exact_reader *reader, const uint8_t *code)
{
    if (!code)
        return 0;
    exact_need(reader, EXACT_MAX_LENGTH);
    return exact_take_symbol(reader, code);
}

/* A number of size 2 or more, less 1. */
VQE_INLINE uint32_t exact_large_number(exact_reader *reader, uint32_t size)
{
    const uint32_t count = size - 2;
    uint32_t number;
    exact_need(reader, count);
    number = (reader->bits.ahead >> 1 | 0x80000000u) >> (~count & 31);
    vqe_skip(&reader->bits, count);
    return number;
}

VQE_ALWAYS_INLINE uint32_t exact_number(exact_reader *reader, uint32_t size)
{
    return size < 3 ? size : exact_large_number(reader, size) + 1;
}

/* 0, 1, -1, 2, -2 and so on. */
VQE_INLINE uint32_t exact_step(exact_reader *reader, uint32_t size)
{
    uint32_t below;
    if (size < 3)
        return size == 2 ? 0u - 1 : size;
    below = exact_large_number(reader, size);
    return below & 1 ? ~(below >> 1) : (below >> 1) + 1;
}

VQE_ALWAYS_INLINE uint32_t exact_median(uint32_t left, uint32_t above, uint32_t corner)
{
    if (left < above)
        return corner >= above ? left : corner <= left ? above : left + above - corner;
    return corner >= left ? above : corner <= above ? left : left + above - corner;
}

#endif
