/* exact: the tokens of a row. It starts as a copy of the row above, so a copy from above has nothing to do. */
#ifndef VQE_EXACT_ROW_H
#define VQE_EXACT_ROW_H

#include "vqe_exact_runs.h"

/* Read a token in one of the four contexts at `codes`, and return its symbol. If it gives one index, that goes to `here`. */
VQE_ALWAYS_INLINE uint32_t exact_index_token(exact_reader *reader, exact_state *state,
                                             const exact_code *codes, uint8_t *here, ptrdiff_t to_above)
{
    const uint32_t left = here[-1], above = here[0], corner = here[to_above - 1];
    const uint8_t *code = left == above     ? (above == corner ? codes[0] : codes[1])
                          : above == corner ? codes[2]
                                            : codes[3];
    const uint32_t symbol = exact_common_symbol(reader, code);
    if (symbol >> 4 == EXACT_LITERAL) {
        uint32_t index = exact_median(left, above, corner) + exact_step(reader, symbol);
        if (VQE_RARELY(index >= state->value_count)) {
            index += (int32_t)index < 0 ? state->value_count : 0u - state->value_count;
            if (index >= state->value_count)
                state->is_damaged = 1;
        }
        *here = (uint8_t)index;
    }
    return symbol;
}

VQE_ALWAYS_INLINE uint32_t exact_distance(uint32_t first, uint32_t second)
{
    const int32_t difference = (int32_t)first - (int32_t)second;
    return (uint32_t)(difference < 0 ? -difference : difference);
}

/* The same for a colour. */
VQE_ALWAYS_INLINE uint32_t exact_color_token(exact_reader *reader, exact_state *state,
                                             const exact_code *codes, vqe_word *here, ptrdiff_t to_above)
{
    const vqe_word *corner = exact_words((uint8_t *)here + to_above) - 1;
    const uint8_t *code = codes[0];
    uint32_t symbol;
    if (here[-1] != here[0]) {
        const uint32_t of_corner = exact_channel(corner, EXACT_GREEN_BYTE);
        const uint32_t change = (exact_distance(exact_channel(here - 1, EXACT_GREEN_BYTE), of_corner) +
                                 exact_distance(exact_channel(here, EXACT_GREEN_BYTE), of_corner)) >>
                                state->green.dropped;
        code = change <= 6 ? codes[1] : change <= 30 ? codes[2] : codes[3];
    }
    symbol = exact_common_symbol(reader, code);
    if (symbol < EXACT_RECENT << 4) {
        exact_guess guess;
        uint32_t color;
        exact_predict(&guess, here, corner);
        *here = color = exact_literal_color(reader, state, symbol, &guess);
        exact_colors(state)[color * vqe_factor(EXACT_HASH_FACTOR) >> (32 - EXACT_RECENT_BITS)] = color;
    } else if (symbol == EXACT_RECENT << 4) {
        exact_need(reader, EXACT_RECENT_BITS);
        *here = exact_colors(state)[vqe_take(&reader->bits, EXACT_RECENT_BITS)];
    }
    return symbol;
}

/* Make the next of the kept rows the current one, as a copy of the row above. Return that one's values. */
VQE_ALWAYS_INLINE uint8_t *exact_next_row(exact_state *state, int is_direct)
{
    uint8_t *upper = (uint8_t *)state + state->row;
    const uint32_t stride = state->stride;
    const uint32_t row = state->row + stride == state->rows_end ? state->rows_start : state->row + stride;
    state->row = row;
    /* Left of a row's first value, both neighbours are the value above it. */
    exact_move_value(upper + (is_direct ? 0 : 3), upper + 4, is_direct);
    exact_move((uint8_t *)state + row, upper, stride, 1);
    return upper + 4;
}

/* A run of one kind, with the bytes that it has yet to give. */
typedef struct {
    uint32_t kind, bytes;
} exact_run;

/* Read what follows a run's symbol, where `rest` bytes of the row are left. Return 0 if it is damaged. */
VQE_ALWAYS_INLINE int exact_read_run(exact_reader *reader, exact_state *state, exact_run *run,
                                     uint32_t symbol, uint32_t rest, int is_direct)
{
    const uint32_t size = symbol & 15;
    int is_whole;
    run->kind = symbol >> 4;
    if (size < EXACT_LONG_RUN) {
        run->bytes = (exact_number(reader, size) + 1) << 2 * is_direct;
    } else if (size == EXACT_TO_ROW_END) {
        run->bytes = rest;
    } else {
        exact_need(reader, 16);
        run->bytes = (vqe_take(&reader->bits, 16) + 1) << 2 * is_direct;
    }
    if (run->kind != EXACT_FAR)
        return 1;
    exact_return_bits(reader);
    is_whole = exact_read_distance(reader->input, state);
    exact_borrow_bits(reader, reader->input);
    return is_whole;
}

/* Give `bytes` of a run to `out`, in the row from `row` to `end`. Return 0 if there is no such kind. */
VQE_ALWAYS_INLINE int exact_draw_run(exact_reader *reader, exact_state *state, uint32_t kind, uint8_t *out,
                                     uint32_t bytes, uint8_t *row, uint8_t *end, ptrdiff_t to_above,
                                     int is_direct)
{
    if (kind == EXACT_UP)
        return 1;
    if (kind < EXACT_UP) {
        if (kind == EXACT_LEFT)
            exact_fill(out, out + bytes, out == row ? end : out,
                       is_direct); /* The row still ends as the one above. */
        else if (kind == EXACT_VALUES)
            exact_read_values(reader, state, out, out + bytes, is_direct);
        else
            return 0;
    } else if (kind < EXACT_MIRROR) {
        const uint32_t across = kind >= EXACT_FAR
                                    ? (uint32_t)state->far_across
                                    : (2 * kind - EXACT_UP_LEFT - EXACT_UP_RIGHT) << 2 * is_direct;
        exact_copy(state, out, bytes, kind >= EXACT_FAR ? exact_far_row(state) : row + to_above,
                   (uint32_t)(out - row) + across, is_direct);
    } else if (kind == EXACT_MIRROR) {
        exact_mirror(out, out + bytes, end - (out - row), is_direct);
    } else {
        return 0;
    }
    return 1;
}

/* Return 0 if the row is damaged. `run` is the latest token, before and after. */
VQE_ALWAYS_INLINE int exact_read_row(exact_reader *reader, exact_state *state, exact_run *run, uint8_t *row,
                                     ptrdiff_t to_above, int is_direct)
{
    uint8_t *const end = row + state->row_size, *out = row;
    uint32_t bytes;
    do {
        if (!run->bytes) {
            const exact_code *codes = state->codes + (run->kind > EXACT_VALUES ? EXACT_AFTER_COPY : 0);
            uint32_t symbol;
            for (;; codes = state->codes) {
                symbol = is_direct ? exact_color_token(reader, state, codes, exact_words(out), to_above)
                                   : exact_index_token(reader, state, codes, out, to_above);
                if (symbol > (is_direct ? EXACT_RECENT << 4 : 15))
                    break;
                if ((out += is_direct ? 4 : 1) == end) {
                    run->kind = EXACT_LITERAL;
                    return 1;
                }
            }
            if (!exact_read_run(reader, state, run, symbol, (uint32_t)(end - out), is_direct))
                return 0;
        }
        bytes = run->bytes < (uint32_t)(end - out) ? run->bytes : (uint32_t)(end - out);
        if (!exact_draw_run(reader, state, run->kind, out, bytes, row, end, to_above, is_direct))
            return 0;
        out += bytes, run->bytes -= bytes;
    } while (out != end);
    return 1;
}

/* Decode a row, and the further ones that the core takes. */
VQE_ALWAYS_INLINE vqe_status exact_read_rows(vqe_decoder *decoder, int is_direct)
{
    exact_state *state = exact_state_of(decoder);
    exact_reader reader;
    exact_run run;
    exact_borrow_bits(&reader, &decoder->input);
    run.kind = state->kind, run.bytes = state->pending;
    do {
        uint8_t *upper = exact_next_row(state, is_direct), *row = (uint8_t *)state + state->row + 4;
        decoder->pixels = row;
        if (VQE_RARELY(!exact_read_row(&reader, state, &run, row, upper - row, is_direct) ||
                       state->is_damaged))
            return VQE_ERROR_DAMAGED;
        if (!is_direct && VQE_RARELY(state->index_bits != 8))
            vqe_exact_unpack(decoder);
    } while (!VQE_SMALL && vqe_pass_row(decoder));
    state->kind = (uint8_t)run.kind, state->pending = run.bytes;
    exact_return_bits(&reader);
    return VQE_OK;
}

static VQE_OFTEN vqe_status exact_decode_colors(vqe_decoder *decoder)
{
    return exact_read_rows(decoder, 1);
}

static VQE_OFTEN vqe_status exact_decode_indices(vqe_decoder *decoder)
{
    return exact_read_rows(decoder, 0);
}

/* Each form has its own copy of the loops, unless size was asked for. */
static VQE_OFTEN vqe_status exact_decode_row(vqe_decoder *decoder)
{
    const int is_direct = exact_is_direct(exact_state_of(decoder));
    if (VQE_SMALL)
        return exact_read_rows(decoder, is_direct);
    return is_direct ? exact_decode_colors(decoder) : exact_decode_indices(decoder);
}

#endif
