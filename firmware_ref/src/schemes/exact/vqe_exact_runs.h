/* exact: the tokens that give several values. Only vqe_exact.c includes this.
 *
 * A value is a word in the direct form and a byte otherwise, and `shift` turns a count of them into bytes.
 */
#ifndef VQE_EXACT_RUNS_H
#define VQE_EXACT_RUNS_H

#include "vqe_exact_read.h"

enum { EXACT_LONG_RUN = 14, EXACT_TO_ROW_END = 15 };

VQE_ALWAYS_INLINE uint32_t exact_shift(const vqe_decoder *decoder)
{
    return exact_is_direct(decoder) ? 2 : 0;
}

/* The values of the row `up` rows above the current one. */
VQE_ALWAYS_INLINE uint8_t *exact_row_up(exact_state *state, uint32_t up)
{
    uint32_t at = state->row - up * state->stride;
    if ((int32_t)at < (int32_t)state->rows_start)
        at += state->rows_end - state->rows_start;
    return (uint8_t *)state + at + 4;
}

/* Volatile, or the compiler calls memset. */
static VQE_NOINLINE void exact_fill(volatile uint8_t *to, volatile uint8_t *end, uint32_t word)
{
    if (end - to >= 4) {
        while ((uintptr_t)to & 3)
            *to++ = (uint8_t)word;
        while ((uintptr_t)end & 3)
            *--end = (uint8_t)word;
        for (; to != end; to += 4)
            *(volatile vqe_word *)(volatile void *)to = word;
        return;
    }
    do
        *to = (uint8_t)word;
    while (++to != end);
}

/* Copy from the front, so that a copy may read what it wrote. Volatile, or the compiler calls memmove. */
VQE_ALWAYS_INLINE void exact_move(volatile uint8_t *to, const uint8_t *from, int32_t bytes, int is_direct)
{
    int32_t i = -bytes;
    to += bytes, from += bytes;
    if (is_direct) {
        do
            *(volatile vqe_word *)(volatile void *)(to + i) = *(const vqe_word *)(const void *)(from + i);
        while (i += 4);
    } else {
        do
            to[i] = from[i];
        while (++i);
    }
}

/* Copy bytes `start` to `end` of the row. The source wraps around within its own row. */
static VQE_NOINLINE void exact_copy(const vqe_decoder *decoder, uint8_t *row, int32_t start, int32_t end)
{
    exact_state *state = exact_state_of(decoder);
    uint32_t shift = exact_shift(decoder), up = 1;
    int32_t size = state->width << shift, across = state->kind == EXACT_UP_LEFT ? -1 : 1, column;
    const uint8_t *source;
    if (state->kind >= EXACT_FAR)
        across = state->far_across, up = state->far_up;
    source = exact_row_up(state, up);
    column = start + across * (1 << shift);
    column += column < 0 ? size : column >= size ? -size : 0;
    do {
        int32_t bytes = end - start < size - column ? end - start : size - column;
        exact_move(row + start, source + column, bytes, exact_is_direct(decoder));
        start += bytes, column = 0;
    } while (start != end);
}

static VQE_NOINLINE void exact_mirror(const vqe_decoder *decoder, uint8_t *row, int32_t start, int32_t end)
{
    uint8_t *to = row + start, *last = row + end;
    uint8_t *from = row + (exact_state_of(decoder)->width << exact_shift(decoder)) - start;
    if (exact_is_direct(decoder)) {
        do
            *exact_words(to) = *exact_words(from -= 4);
        while ((to += 4) != last);
    } else {
        do
            *to = *--from;
        while (++to != last);
    }
}

static VQE_NOINLINE void exact_read_values(vqe_decoder *decoder, uint8_t *to, const uint8_t *end)
{
    exact_state *state = exact_state_of(decoder);
    const uint8_t *code = state->codes[EXACT_VALUE];
    do {
        if (exact_is_direct(decoder)) {
            *exact_words(to) = exact_plain_color(decoder);
            to += 4;
        } else {
            uint32_t value = !code && state->value_bits ? vqe_read(&decoder->input, state->value_bits)
                                                        : exact_symbol(&decoder->input, code);
            if (VQE_RARELY(value >= state->value_count))
                state->is_damaged = 1;
            *to++ = (uint8_t)value;
        }
    } while (to != end);
}

static VQE_NOINLINE int exact_read_distance(vqe_input *input, exact_state *state)
{
    uint32_t symbol = exact_symbol(input, state->codes[EXACT_DISTANCE]);
    uint32_t up = exact_number(input, symbol >> 4), across = exact_step(input, symbol & 15);
    state->far_up = (uint16_t)up;
    state->far_across = (int16_t)across;
    return up * state->stride < state->rows_end - state->rows_start &&
           across + state->width <= 2u * state->width;
}

#endif
