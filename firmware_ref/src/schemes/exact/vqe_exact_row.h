/* exact: the tokens of a row. It starts as a copy of the row above, so a copy from above has nothing to do. */
#ifndef VQE_EXACT_ROW_H
#define VQE_EXACT_ROW_H

#include "vqe_exact_runs.h"

/* Read tokens of one index each, up to the row's end or to the first other token, whose symbol goes to
 * `run`. Return where they end. */
VQE_ALWAYS_INLINE uint8_t *exact_read_indices(vqe_decoder *decoder, uint8_t *out, const uint8_t *end,
                                              ptrdiff_t to_above, uint32_t *run)
{
    exact_state *state = exact_state_of(decoder);
    const exact_code *codes = state->codes + (state->kind > EXACT_VALUES ? EXACT_AFTER_COPY : 0);
    do {
        int32_t left = out[-1], above = out[0], corner = out[to_above - 1], index;
        uint32_t symbol;
        if (left != above)
            codes += 2;
        if (above != corner)
            codes++;
        symbol = exact_take_symbol(&decoder->input, *codes);
        if (symbol >> 4 != EXACT_LITERAL) {
            *run = symbol;
            break;
        }
        index = exact_median(left, above, corner) + exact_signed_number(&decoder->input, symbol);
        if (VQE_RARELY((uint32_t)index >= state->value_count)) {
            index += index < 0 ? state->value_count : -state->value_count;
            if ((uint32_t)index >= state->value_count)
                state->is_damaged = 1;
        }
        *out = (uint8_t)index;
        codes = state->codes;
    } while (++out != end);
    return out;
}

VQE_ALWAYS_INLINE uint32_t exact_distance(uint32_t first, uint32_t second)
{
    return first < second ? second - first : first - second;
}

/* As exact_read_indices, for colours. */
VQE_ALWAYS_INLINE uint8_t *exact_read_colors(vqe_decoder *decoder, uint8_t *out, const uint8_t *end,
                                             ptrdiff_t to_above, uint32_t *run)
{
    exact_state *state = exact_state_of(decoder);
    const exact_code *codes = state->codes + (state->kind > EXACT_VALUES ? EXACT_AFTER_COPY : 0);
    do {
        const vqe_word *above = exact_words(out + to_above);
        uint32_t left = exact_words(out)[-1], symbol, color;
        if (left != *above) {
            uint32_t corner = exact_green_of(above[-1]);
            uint32_t change =
                exact_distance(exact_green_of(left), corner) + exact_distance(exact_green_of(*above), corner);
            change >>= state->green.dropped;
            codes += change <= 6 ? 1 : change <= 30 ? 2 : 3;
        }
        symbol = exact_symbol(&decoder->input, *codes);
        if (symbol >= EXACT_VALUES << 4) {
            *run = symbol;
            break;
        }
        if (symbol == EXACT_RECENT << 4) {
            color = exact_colors(state)[vqe_read(&decoder->input, EXACT_RECENT_BITS)];
        } else {
            color = exact_literal_color(decoder, symbol, left, above);
            exact_colors(state)[color * vqe_factor(EXACT_HASH_FACTOR) >> (32 - EXACT_RECENT_BITS)] = color;
        }
        *exact_words(out) = color;
        codes = state->codes;
    } while ((out += 4) != end);
    return out;
}

/* Make the next of the kept rows the current one, as a copy of the row above. Return that one's values. */
VQE_ALWAYS_INLINE uint8_t *exact_next_row(exact_state *state)
{
    uint8_t *upper = (uint8_t *)state + state->row, *row;
    /* Left of a row's first value, both neighbours are the value above it. */
    if (exact_is_direct(state))
        exact_words(upper)[0] = exact_words(upper)[1];
    else
        upper[3] = upper[4];
    state->row += state->stride;
    if (state->row == state->rows_end)
        state->row = state->rows_start;
    row = (uint8_t *)state + state->row;
    exact_move(row, row + state->stride, upper, 1);
    return upper + 4;
}

/* The bytes of a run, where `rest` are left in the row. */
VQE_ALWAYS_INLINE uint32_t exact_read_length(vqe_input *input, const exact_state *state, uint32_t size,
                                             uint32_t rest)
{
    if (size == EXACT_TO_ROW_END)
        return rest;
    return ((size == EXACT_LONG_RUN ? vqe_read(input, 16) : exact_number(input, size)) + 1) << state->shift;
}

VQE_ALWAYS_INLINE int exact_read_row(vqe_decoder *decoder, exact_state *state)
{
    uint8_t *upper = exact_next_row(state);
    uint8_t *row = (uint8_t *)state + state->row + 4, *out = row, *end = row + state->row_size;
    uint32_t pending = state->pending, kind = state->kind;
    do {
        uint8_t *run_end;
        if (!pending) {
            uint32_t symbol = EXACT_LITERAL;
            out = exact_is_direct(state) ? exact_read_colors(decoder, out, end, upper - row, &symbol)
                                         : exact_read_indices(decoder, out, end, upper - row, &symbol);
            state->kind = (uint8_t)(kind = symbol >> 4);
            if (kind == EXACT_LITERAL)
                break;
            pending = exact_read_length(&decoder->input, state, symbol & 15, (uint32_t)(end - out));
            if (kind == EXACT_FAR && !exact_read_distance(&decoder->input, state))
                return VQE_ERROR_DAMAGED;
        }
        run_end = pending < (uint32_t)(end - out) ? out + pending : end;
        pending -= (uint32_t)(run_end - out);
        if (kind == EXACT_LEFT) {
            exact_fill(state, out, run_end,
                       out == row ? end : out); /* The row still ends as the one above. */
        } else if (kind >= EXACT_UP_LEFT && kind <= EXACT_AGAIN) {
            int32_t across = kind >= EXACT_FAR ? state->far_across
                                               : (kind == EXACT_UP_LEFT ? -1 : 1) * (1 << state->shift);
            exact_copy(state, out, run_end, kind >= EXACT_FAR ? exact_far_row(state) : upper,
                       (int32_t)(out - row) + across);
        } else if (kind == EXACT_MIRROR) {
            exact_mirror(state, out, run_end, end - (out - row));
        } else if (kind == EXACT_VALUES) {
            exact_read_values(decoder, out, run_end);
        } else if (kind != EXACT_UP) {
            return VQE_ERROR_DAMAGED;
        }
        out = run_end;
    } while (out != end);
    state->pending = pending;
    return state->is_damaged ? VQE_ERROR_DAMAGED : VQE_OK;
}

#endif
