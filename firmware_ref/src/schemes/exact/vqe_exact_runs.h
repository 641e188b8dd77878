/* exact: the tokens that give several values. A value is a word in the direct form, and otherwise a byte. */
#ifndef VQE_EXACT_RUNS_H
#define VQE_EXACT_RUNS_H

#include "vqe_exact_colors.h"

VQE_ALWAYS_INLINE void exact_move_value(uint8_t *to, uint8_t *from, int by_words)
{
    if (by_words)
        *exact_words(to) = *exact_words(from);
    else
        *to = *from;
}

/* Copy at least one value from the front, so that a copy may read what it wrote. */
VQE_INLINE void exact_move(uint8_t *to, uint8_t *from, uint32_t bytes, int by_words)
{
    const uint32_t size = by_words ? 4 : 1;
    const uint8_t *end = to + bytes;
    uint32_t i;
    if (VQE_SMALL) {
        do {
            exact_move_value(to, from, by_words);
            from += size;
            VQE_HIDE(to);
        } while ((to += size) != end);
        return;
    }
    if (bytes & size) {
        exact_move_value(to, from, by_words);
        to += size, from += size;
    }
    if (bytes & 2 * size) {
        exact_move_value(to, from, by_words);
        exact_move_value(to + size, from + size, by_words);
        to += 2 * size, from += 2 * size;
    }
    if (bytes < 4 * size)
        return;
    do {
        VQE_UNROLLED
        for (i = 0; i < 4 * size; i += size)
            exact_move_value(to + i, from + i, by_words);
        from += 4 * size, to += 4 * size;
        VQE_HIDE(to);
    } while (to != end);
}

/* Repeat the value that ends at `after`. */
VQE_INLINE void exact_fill(uint8_t *to, uint8_t *end, uint8_t *after, int is_direct)
{
    uint32_t word = is_direct ? exact_words(after)[-1] : after[-1];
    if (!is_direct) {
        if (end - to < 8) {
            do {
                *to = (uint8_t)word;
                VQE_HIDE(to);
            } while (++to != end);
            return;
        }
        /* The words may overlap these. */
        to[0] = to[1] = to[2] = end[-3] = end[-2] = end[-1] = (uint8_t)word;
        to += -(uintptr_t)to & 3, end -= (uintptr_t)end & 3;
        word *= vqe_factor(0x01010101u);
    }
    if (!VQE_SMALL) {
        if ((end - to) & 4)
            *exact_words(to) = word, to += 4;
        for (; to != end; to += 8) {
            VQE_HIDE(to);
            exact_words(to)[0] = exact_words(to)[1] = word;
        }
        return;
    }
    do {
        *exact_words(to) = word;
        VQE_HIDE(to);
    } while ((to += 4) != end);
}

/* Copy from the row at `source`, within which the copy wraps around. */
VQE_INLINE void exact_copy(const exact_state *state, uint8_t *to, uint32_t bytes, uint8_t *source,
                           uint32_t column, int is_direct)
{
    const uint32_t size = state->row_size;
    if (VQE_RARELY(column >= size))
        column += (int32_t)column < 0 ? size : 0u - size;
    for (;;) {
        const uint32_t part = VQE_RARELY(column + bytes > size) ? size - column : bytes;
        exact_move(to, source + column, part, is_direct);
        if (!VQE_RARELY(part != bytes))
            return;
        to += part, bytes -= part, column = 0;
    }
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
VQE_INLINE void exact_mirror(uint8_t *to, const uint8_t *end, uint8_t *from, int is_direct)
{
    const uint32_t size = is_direct ? 4 : 1;
    do
        exact_move_value(to, from -= size, is_direct);
    while ((to += size) != end);
}

VQE_INLINE void exact_read_values(exact_reader *reader, exact_state *state, uint8_t *to, const uint8_t *end,
                                  int is_direct)
{
    const uint8_t *code = state->codes[EXACT_VALUE];
    const uint32_t value_bits = state->value_bits, value_count = state->value_count;
    uint32_t value;
    if (is_direct) {
        exact_return_bits(reader);
        do
            *exact_words(to) = exact_plain_color(reader->input, state);
        while ((to += 4) != end);
        exact_borrow_bits(reader, reader->input);
    } else if (!code && value_bits) { /* These are most of a small icon's bits. */
        do {
            if (reader->bits.count < 8)
                vqe_refill(&reader->bits, reader->input);
            *to = (uint8_t)(value = vqe_take(&reader->bits, value_bits));
            if (VQE_RARELY(value >= value_count))
                state->is_damaged = 1;
        } while (++to != end);
    } else {
        do {
            *to = (uint8_t)(value = exact_symbol(reader, code));
            if (VQE_RARELY(value >= value_count))
                state->is_damaged = 1;
        } while (++to != end);
    }
}

/* Return 0 if the copy reaches too far. */
static VQE_OFTEN int exact_read_distance(vqe_input *input, exact_state *state)
{
    uint32_t symbol, back, across;
    exact_reader reader;
    exact_borrow_bits(&reader, input);
    symbol = exact_symbol(&reader, state->codes[EXACT_DISTANCE]);
    back = exact_number(&reader, symbol >> 4) * state->stride;
    across = exact_step(&reader, symbol & 15) << state->shift;
    exact_return_bits(&reader);
    state->far_back = back;
    state->far_across = (int32_t)across;
    return back < state->rows_end - state->rows_start && across + state->row_size <= 2 * state->row_size;
}

#endif
