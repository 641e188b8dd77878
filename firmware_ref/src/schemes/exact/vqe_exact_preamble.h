/* exact: the preamble up to the palette, with each context's code. */
#ifndef VQE_EXACT_PREAMBLE_H
#define VQE_EXACT_PREAMBLE_H

#include "vqe_exact_state.h"

#define EXACT_DIRECT_SETTING 0x0400u
#define EXACT_SPARE_SHIFT 11
#define EXACT_SPARE_STEP 128u

/* Bytes of a kept row of so many bytes of values. */
VQE_ALWAYS_INLINE uint32_t exact_stride(uint32_t bytes)
{
    return (bytes + 7) & ~3u;
}

static VQE_SELDOM uint32_t exact_work_size(const vqe_info *info)
{
    uint32_t size = EXACT_STATE_SIZE + EXACT_SPARE_STEP * (info->settings >> EXACT_SPARE_SHIFT);
    if (info->settings & EXACT_DIRECT_SETTING)
        return size + (4u << EXACT_RECENT_BITS) + 2 * exact_stride(4u * info->width);
    return size + 2 * exact_stride(info->width);
}

/* Read the lengths of an own code's words, and count them by length. Of each 16 symbols only the first few are
 * listed, and `listed` gets their number. Return 0 for an impossible length. */
VQE_ALWAYS_INLINE int exact_read_lengths(vqe_input *input, uint8_t *lengths, uint8_t *listed, uint8_t *counts)
{
    uint32_t group, length = 0;
    for (group = 0; group < 16; group++) {
        uint32_t left = vqe_read(input, 1) ? 1 + vqe_read(input, 4) : 0;
        for (listed[group] = (uint8_t)left; left; left--) {
            uint32_t next, count = 1;
            vqe_refill(&input->bits, input);
            if ((next = input->bits.ahead >> 26) >= 0x30) /* 11, and the length. */
                length = next - 0x30, count = 6;
            else if (next >= 0x20) /* 100 or 101. */
                length += next < 0x28 ? 1 : 0u - 1, count = 3;
            vqe_skip(&input->bits, count);
            if (length > EXACT_MAX_LENGTH)
                return 0;
            *lengths++ = (uint8_t)length;
            counts[length]++; /* 256 of one length wrap to 0, and the format forbids that too. */
        }
    }
    return 1;
}

/* Build an own code below `state->rows_end`, and lower that. Return NULL if the code is damaged. */
static VQE_SELDOM const uint8_t *exact_read_code(vqe_input *input, exact_state *state)
{
    uint8_t lengths[256], listed[16], counts[EXACT_MAX_LENGTH + 1], *code;
    const uint8_t *next_length = lengths;
    volatile uint8_t *next; /* Or the compiler calls memset. */
    uint32_t places[EXACT_MAX_LENGTH + 1], length, group, symbol, words = 0, filled = 0, quick = 0,
                                                                  long_words = 0;
    for (next = counts; next != counts + sizeof counts; next++)
        *next = 0;
    if (!exact_read_lengths(input, lengths, listed, counts))
        return NULL;
    for (length = 1; length <= EXACT_MAX_LENGTH; length++) {
        words += counts[length];
        filled = 2 * filled + counts[length];
    }
    if (filled != 1u << EXACT_MAX_LENGTH || state->rows_end - state->rows_start < EXACT_LONG_SYMBOLS + words)
        return NULL;
    state->rows_end -= EXACT_LONG_SYMBOLS + words;
    code = (uint8_t *)state + state->rows_end;

    /* Where the next word of each length goes: in the look-up, or among the long words. */
    for (length = 1; length <= EXACT_MAX_LENGTH; length++) {
        if (length <= VQE_EXACT_QUICK_BITS) {
            places[length] = quick;
            quick += (uint32_t)counts[length] << (VQE_EXACT_QUICK_BITS - length);
        } else {
            places[length] = EXACT_LONG_SYMBOLS + long_words;
            long_words += code[EXACT_QUICK_USED - VQE_EXACT_QUICK_BITS + length] = counts[length];
        }
    }
    code[EXACT_QUICK_USED] = (uint8_t)quick;
    for (next = code + quick; next != code + EXACT_QUICK_SYMBOLS; next++)
        *next = 0;
    for (group = 0; group < 16; group++) {
        for (symbol = 16 * group; symbol != 16 * group + listed[group]; symbol++) {
            length = *next_length++;
            if (length > VQE_EXACT_QUICK_BITS) {
                code[places[length]++] = (uint8_t)symbol;
            } else if (length) {
                next = code + places[length];
                places[length] += (uint32_t)EXACT_QUICK_SYMBOLS >> length;
                do {
                    next[0] = (uint8_t)length;
                    next[EXACT_QUICK_SYMBOLS] = (uint8_t)symbol;
                } while (++next != code + places[length]);
            }
        }
    }
    return code;
}

/* Read what follows the bit that says that a context does not have its default code. Return 0 if it is damaged. */
VQE_ALWAYS_INLINE int exact_read_choice(vqe_input *input, exact_state *state, const vqe_exact_tables *tables,
                                        uint32_t context)
{
    const uint8_t *code;
    if (!vqe_read(input, 1)) {
        code = tables->codes[vqe_read(input, 4)];
    } else if (!vqe_read(input, 1)) {
        uint32_t earlier = vqe_read(input, 4);
        if (earlier >= context)
            return 0;
        code = state->codes[earlier];
    } else if ((code = exact_read_code(input, state)) == NULL) {
        return 0;
    }
    state->codes[context] = code;
    return code || context >= EXACT_DISTANCE;
}

static VQE_OFTEN int exact_read_choices(vqe_decoder *decoder, exact_state *state, uint32_t default_set)
{
    const vqe_exact_tables *tables = (const vqe_exact_tables *)decoder->tables->data;
    const uint8_t *defaults = tables->defaults[default_set];
    vqe_input *input = &decoder->input;
    uint32_t context = 0;
    do {
        /* One load is enough for a bit of every context. Most of them are 0, for the default. */
        uint32_t first = context, bits = vqe_read(input, 1) << 31 | input->bits.ahead >> 1;
        exact_code *next = state->codes + context;
        for (; bits >> 31 == 0; bits <<= 1) {
            *next++ = tables->codes[defaults[context]];
            if (++context == VQE_EXACT_CONTEXTS) {
                vqe_skip(&input->bits, context - 1 - first);
                return 1;
            }
        }
        vqe_skip(&input->bits, context - first);
        if (!exact_read_choice(input, state, tables, context))
            return 0;
    } while (++context != VQE_EXACT_CONTEXTS);
    return 1;
}

VQE_ALWAYS_INLINE void exact_read_levels(vqe_input *input, exact_state *state)
{
    /* Those of red and blue, and of green. */
    static const exact_scale levels[8][2] = {
        {{0, 0, 256}, {0, 0, 256}},    {{2, 0, 1040}, {2, 0, 1040}},     {{3, 0, 2048}, {2, 0, 1024}},
        {{3, 0, 2106}, {2, 12, 1036}}, {{3, 128, 2106}, {2, 132, 1036}}, {{3, 0, 2112}, {2, 0, 1040}},
        {{3, 0, 2106}, {3, 0, 2106}},  {{4, 0, 4352}, {4, 0, 4352}},
    };
    const exact_scale *chosen = levels[vqe_read(input, 3)];
    /* By members, or the compiler calls memcpy. */
    state->outer.dropped = chosen[0].dropped, state->green.dropped = chosen[1].dropped;
    state->outer.bias = chosen[0].bias, state->green.bias = chosen[1].bias;
    state->outer.factor = chosen[0].factor, state->green.factor = chosen[1].factor;
}

/* Lay out the rows for the width, from the palette's end on. */
VQE_ALWAYS_INLINE void exact_place_rows(const vqe_decoder *decoder, exact_state *state)
{
    uint32_t width = decoder->info.width, unpacked_row = state->index_bits == 8 ? 0 : (width + 7) & ~7u;
    state->row_size = exact_is_direct(state) ? 4 * width : (width * state->index_bits + 7) / 8;
    state->stride = exact_stride(state->row_size);
    state->rows_start = decoder->room_start + unpacked_row;
}

/* Keep as many whole rows as fit below `state->rows_end`. Return 0 if they are fewer than two. */
VQE_ALWAYS_INLINE int exact_keep_rows(exact_state *state)
{
    uint32_t end = state->rows_start + 2 * state->stride;
    if (state->rows_end < end)
        return 0;
    while (end + state->stride <= state->rows_end)
        end += state->stride;
    state->rows_end = end;
    return 1;
}

/* Read all of the preamble but the palette, and lay out the work area. Return 0 if it is damaged. */
VQE_ALWAYS_INLINE int exact_read_layout(vqe_decoder *decoder, exact_state *state)
{
    uint32_t colors = 1u << EXACT_RECENT_BITS, index_bits = 8, default_set = 3;
    state->shift = decoder->kind == VQE_KIND_RGB ? 2 : 0;
    state->has_color = decoder->info.color != VQE_GRAY;
    state->has_alpha = decoder->info.alpha == VQE_ALPHA_CODED;
    state->is_damaged = 0;
    exact_read_levels(&decoder->input, state);
    if (!exact_is_direct(state)) {
        uint32_t value_count = 256, value_bits = 0;
        index_bits >>= vqe_take(&decoder->input.bits, 2); /* Reading the levels loaded enough for both. */
        if (index_bits == 8) {
            value_count = colors = vqe_take(&decoder->input.bits, 8) + 1;
            default_set = colors > 4;
        } else {
            colors = 1u << index_bits;
            default_set = 2;
        }
        while ((value_count - 1) >> value_bits)
            value_bits++;
        state->value_bits = (uint8_t)value_bits;
        state->value_count = (uint16_t)value_count;
    }
    decoder->palette = exact_colors(state);
    decoder->palette_size = (uint16_t)colors;
    decoder->room_start = EXACT_STATE_SIZE + 4 * colors;
    state->index_bits = (uint8_t)index_bits;
    exact_place_rows(decoder, state);
    state->rows_end = decoder->room_end;
    if (state->rows_end < state->rows_start || !exact_read_choices(decoder, state, default_set))
        return 0;
    decoder->room_end = state->rows_end;
    return 1;
}

#endif
