/* exact: one row at a time. See docs/format-exact.md.
 *
 * Each row starts as a copy of the one above, so a copy from above has nothing to do.
 * The vqe_exact_*.h files are parts of this one. They are headers so that their functions can be inlined.
 */
#include "vqe_exact_head.h"
#include "vqe_exact_runs.h"

#define EXACT_HASH_FACTOR 0x9E3779B1u

static VQE_SELDOM vqe_status exact_start(vqe_decoder *decoder)
{
    exact_state *state = exact_state_of(decoder);
    uint8_t *work = (uint8_t *)state;
    if (exact_is_direct(decoder)) /* The recent colours too. */
        exact_fill(work + EXACT_STATE_SIZE, work + state->rows_end, exact_blank_color(decoder));
    else
        exact_fill(work + state->rows_start, work + state->rows_end, 0);
    state->row = state->rows_start;
    state->kind = EXACT_LITERAL;
    state->pending = 0;
    state->far_across = 0;
    state->far_up = 1;
    return VQE_OK;
}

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
            color = exact_colors(state)[vqe_read(&decoder->input, 6)];
        } else {
            color = exact_literal_color(decoder, symbol, left, above);
            exact_colors(state)[color * vqe_factor(EXACT_HASH_FACTOR) >> 26] = color;
        }
        *exact_words(out) = color;
        codes = state->codes;
    } while ((out += 4) != end);
    return out;
}

/* Make the next of the kept rows the current one, as a copy of the row above. Return that one's values. */
VQE_ALWAYS_INLINE uint8_t *exact_next_row(const vqe_decoder *decoder, exact_state *state)
{
    uint8_t *upper = (uint8_t *)state + state->row;
    /* Left of a row's first value, both neighbours are the value above it. */
    if (exact_is_direct(decoder))
        exact_words(upper)[0] = exact_words(upper)[1];
    else
        upper[3] = upper[4];
    state->row += state->stride;
    if (state->row == state->rows_end)
        state->row = state->rows_start;
    exact_move((uint8_t *)state + state->row, upper, (int32_t)state->stride, 1);
    return upper + 4;
}

/* The first pixel of a byte is in its high bits. */
static VQE_NOINLINE void exact_unpack(uint8_t *to, const uint8_t *from, const uint8_t *end, uint32_t bits)
{
    uint32_t shift = 32 - bits;
    do {
        /* The 1 behind the pixels reaches the top when they are gone. */
        uint32_t rest = (2u * *from + 1) << 23;
        do {
            to[0] = (uint8_t)(rest >> shift), rest <<= bits;
            to[1] = (uint8_t)(rest >> shift), rest <<= bits;
            to += 2;
        } while (rest << 1);
    } while (++from != end);
}

static vqe_status exact_decode_row(vqe_decoder *decoder)
{
    exact_state *state = exact_state_of(decoder);
    const uint32_t shift = exact_shift(decoder);
    const uint8_t *upper = exact_next_row(decoder, state);
    uint8_t *row = (uint8_t *)state + state->row + 4, *out = row, *end = row + (state->width << shift);
    uint32_t pending = state->pending; /* In bytes. */
    do {
        uint8_t *run_end;
        uint32_t kind = state->kind;
        if (!pending) {
            uint32_t symbol = EXACT_LITERAL, size;
            out = exact_is_direct(decoder) ? exact_read_colors(decoder, out, end, upper - row, &symbol)
                                           : exact_read_indices(decoder, out, end, upper - row, &symbol);
            state->kind = (uint8_t)(kind = symbol >> 4);
            if (kind == EXACT_LITERAL)
                break;
            size = symbol & 15;
            if (size < EXACT_LONG_RUN)
                pending = (exact_number(&decoder->input, size) + 1) << shift;
            else if (size == EXACT_TO_ROW_END)
                pending = (uint32_t)(end - out);
            else
                pending = (vqe_read(&decoder->input, 16) + 1) << shift;
            if (kind == EXACT_FAR && !exact_read_distance(&decoder->input, state))
                return VQE_ERROR_DAMAGED;
        }
        run_end = pending < (uint32_t)(end - out) ? out + pending : end;
        pending -= (uint32_t)(run_end - out);
        if (kind == EXACT_UP) {
        } else if (kind == EXACT_LEFT) {
            /* At the row's start, the last value of the row above. */
            uint8_t *after = out == row ? end : out;
            exact_fill(out, run_end,
                       exact_is_direct(decoder) ? exact_words(after)[-1]
                                                : after[-1] * vqe_factor(0x01010101u));
        } else if (kind - EXACT_UP_LEFT <= EXACT_AGAIN - EXACT_UP_LEFT) {
            exact_copy(decoder, row, (int32_t)(out - row), (int32_t)(run_end - row));
        } else if (kind == EXACT_MIRROR) {
            exact_mirror(decoder, row, (int32_t)(out - row), (int32_t)(run_end - row));
        } else if (kind == EXACT_VALUES) {
            exact_read_values(decoder, out, run_end);
        } else {
            return VQE_ERROR_DAMAGED;
        }
        out = run_end;
    } while (out != end);
    state->pending = pending;

    if (!exact_is_direct(decoder) && state->index_bits != 8) {
        uint8_t *indices = (uint8_t *)(exact_colors(state) + decoder->palette_size);
        exact_unpack(indices, row, end, state->index_bits);
        row = indices;
    }
    decoder->pixels = row;
    return state->is_damaged ? VQE_ERROR_DAMAGED : VQE_OK;
}

static int exact_kind(const vqe_info *info)
{
    return info->settings & EXACT_DIRECT_SETTING ? VQE_KIND_RGB : VQE_KIND_INDEXED;
}

const struct vqe_scheme vqe_exact = {
    5,           VQE_WHOLE_ROW,
    1,           VQE_TAKES_WITH_ANY_ALPHA(VQE_GRAY) | VQE_TAKES_WITH_ANY_ALPHA(VQE_CHROMA_444),
    0,           0,
    0x3FF,       exact_work_size,
    exact_start, exact_decode_row,
    exact_kind,  exact_read_head};
