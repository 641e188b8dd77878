/* exact: the tokens that give several values. A value is a word in the direct form, and otherwise a byte. */
#ifndef VQE_EXACT_RUNS_H
#define VQE_EXACT_RUNS_H

#include "vqe_exact_colors.h"

/* All that is written here is volatile, or the compiler calls memset and memmove. */
typedef volatile uint8_t exact_byte;

VQE_ALWAYS_INLINE volatile vqe_word *exact_word_at(exact_byte *bytes)
{
    return (volatile vqe_word *)(volatile void *)bytes;
}

/* Copy from the front, so that a copy may read what it wrote. */
VQE_ALWAYS_INLINE void exact_move(exact_byte *to, const exact_byte *end, uint8_t *from, int by_words)
{
    if (by_words) {
        do
            *exact_word_at(to) = *exact_words(from), from += 4;
        while ((to += 4) != end);
    } else {
        do
            *to = *from++;
        while (++to != end);
    }
}

/* Repeat the value that ends at `after`. */
VQE_INLINE void exact_fill(const exact_state *state, exact_byte *to, exact_byte *end, uint8_t *after)
{
    uint32_t word = exact_is_direct(state) ? exact_words(after)[-1] : after[-1] * vqe_factor(0x01010101u);
    if (end - to < 4) {
        do
            *to = (uint8_t)word;
        while (++to != end);
        return;
    }
    while ((uintptr_t)to & 3)
        *to++ = (uint8_t)word;
    while ((uintptr_t)end & 3)
        *--end = (uint8_t)word;
    for (; to != end; to += 4)
        *exact_word_at(to) = word;
}

/* Copy from the row at `source`, within which the copy wraps around. */
VQE_INLINE void exact_copy(const exact_state *state, uint8_t *to, uint8_t *end, uint8_t *source,
                           int32_t column)
{
    int32_t size = (int32_t)state->row_size;
    column += column < 0 ? size : column >= size ? -size : 0;
    do {
        uint8_t *stop = end - to < size - column ? end : to + (size - column);
        exact_move(to, stop, source + column, exact_is_direct(state));
        to = stop, column = 0;
    } while (to != end);
}

/* The values of the row that the latest far copy came from. */
VQE_ALWAYS_INLINE uint8_t *exact_far_row(exact_state *state)
{
    uint32_t at = state->row - state->far_back;
    if ((int32_t)at < (int32_t)state->rows_start)
        at += state->rows_end - state->rows_start;
    return (uint8_t *)state + at + 4;
}

/* `from` is the end of the first value to copy. */
VQE_INLINE void exact_mirror(const exact_state *state, uint8_t *to, const uint8_t *end, uint8_t *from)
{
    if (exact_is_direct(state)) {
        do
            *exact_words(to) = *exact_words(from -= 4);
        while ((to += 4) != end);
    } else {
        do
            *to = *--from;
        while (++to != end);
    }
}

/* Indices without a code are most of a small icon's bits. */
VQE_ALWAYS_INLINE void exact_read_plain_indices(vqe_input *input, exact_state *state, uint8_t *to,
                                                const uint8_t *end)
{
    const uint32_t value_bits = state->value_bits, value_count = state->value_count;
    vqe_bits bits;
    bits.ahead = input->bits.ahead, bits.count = input->bits.count;
    do {
        uint32_t value;
        vqe_refill(&bits, input);
        value = vqe_take(&bits, value_bits);
        if (VQE_RARELY(value >= value_count))
            state->is_damaged = 1;
        *to = (uint8_t)value;
    } while (++to != end);
    input->bits.ahead = bits.ahead, input->bits.count = bits.count;
}

static VQE_NOINLINE void exact_read_values(vqe_decoder *decoder, uint8_t *to, const uint8_t *end)
{
    exact_state *state = exact_state_of(decoder);
    const uint8_t *code = state->codes[EXACT_VALUE];
    if (!exact_is_direct(state) && !code && state->value_bits) {
        exact_read_plain_indices(&decoder->input, state, to, end);
        return;
    }
    do {
        if (exact_is_direct(state)) {
            *exact_words(to) = exact_plain_color(decoder);
            to += 4;
        } else {
            uint32_t value = exact_symbol(&decoder->input, code);
            if (VQE_RARELY(value >= state->value_count))
                state->is_damaged = 1;
            *to++ = (uint8_t)value;
        }
    } while (to != end);
}

/* Return 0 if the copy reaches too far. */
static VQE_NOINLINE int exact_read_distance(vqe_input *input, exact_state *state)
{
    uint32_t symbol = exact_symbol(input, state->codes[EXACT_DISTANCE]);
    uint32_t back = exact_number(input, symbol >> 4) * state->stride;
    uint32_t across = exact_step(input, symbol & 15) << state->shift;
    state->far_back = back;
    state->far_across = (int32_t)across;
    return back < state->rows_end - state->rows_start && across + state->row_size <= 2 * state->row_size;
}

#endif
