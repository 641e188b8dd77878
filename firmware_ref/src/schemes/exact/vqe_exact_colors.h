/* exact: reading a colour, and the palette. */
#ifndef VQE_EXACT_COLORS_H
#define VQE_EXACT_COLORS_H

#include "vqe_exact_read.h"

#define EXACT_RED_AND_BLUE_LANES 0x00FF00FFu
#define EXACT_BOTH_LANES 0x00010001u

VQE_ALWAYS_INLINE uint32_t exact_green_of(uint32_t color)
{
    return color >> 8 & 255;
}

/* Add a step to a value's level. */
VQE_ALWAYS_INLINE uint32_t exact_add(const exact_scale *scale, uint32_t value, uint32_t step)
{
    uint32_t dropped = scale->dropped;
    if (dropped == 0)
        return (value + step) & 255;
    return ((((value + (step << dropped)) & 255) >> dropped) * scale->factor + scale->bias) >> 8;
}

static VQE_NOINLINE uint32_t exact_plain_channel(vqe_input *input, const exact_scale *scale)
{
    return (vqe_read(input, 8u - scale->dropped) * scale->factor + scale->bias) >> 8;
}

static VQE_NOINLINE uint32_t exact_plain_color(vqe_decoder *decoder)
{
    const exact_state *state = exact_state_of(decoder);
    uint32_t green = exact_plain_channel(&decoder->input, &state->green), red = green, blue = green;
    if (state->has_color) {
        red = exact_plain_channel(&decoder->input, &state->outer);
        blue = exact_plain_channel(&decoder->input, &state->outer);
    }
    return VQE_RGBA(red, green, blue, VQE_ALPHA && state->has_alpha ? vqe_read(&decoder->input, 8) : 255);
}

/* Green's median decides for all three channels. */
VQE_ALWAYS_INLINE uint32_t exact_predict(uint32_t left, uint32_t above, uint32_t corner)
{
    uint32_t darker = exact_green_of(left) < exact_green_of(above) ? left : above;
    uint32_t lighter = left ^ above ^ darker, lanes = EXACT_RED_AND_BLUE_LANES;
    if (exact_green_of(corner) >= exact_green_of(lighter))
        return darker;
    if (exact_green_of(corner) <= exact_green_of(darker))
        return lighter;
    /* Green stays in range, so only red and blue need to be kept apart. */
    return (((left & lanes) + (above & lanes) + (~corner & lanes) + EXACT_BOTH_LANES) & lanes) |
           (exact_green_of(left) + exact_green_of(above) - exact_green_of(corner)) << 8;
}

/* Read the rest of a colour whose token has this symbol. `above[-1]` is the corner. */
static VQE_NOINLINE uint32_t exact_literal_color(vqe_decoder *decoder, uint32_t symbol, uint32_t left,
                                                 const vqe_word *above)
{
    exact_state *state = exact_state_of(decoder);
    vqe_input *input = &decoder->input;
    uint32_t guess = exact_predict(left, above[0], above[-1]), color = 255, green, change;
    if (VQE_ALPHA && state->has_alpha) {
        color = (uint32_t)exact_median((int32_t)(left >> 24), (int32_t)(above[0] >> 24),
                                       (int32_t)(above[-1] >> 24));
        if (symbol >> 4 == EXACT_ALPHA) {
            color += exact_step(input, symbol & 15);
            symbol = exact_symbol(input, state->codes[EXACT_GREEN]) & 15;
        }
    }
    if (VQE_RARELY(symbol >> 4 != EXACT_LITERAL))
        return state->is_damaged = 1;
    green = exact_add(&state->green, exact_green_of(guess), exact_step(input, symbol));
    color = color << 24 | green << 8;
    if (!state->has_color)
        return color | green << 16 | green;
    change = green - exact_green_of(guess);
    symbol = exact_symbol(input, state->codes[EXACT_RED_AND_BLUE + (symbol > 2) + (symbol > 5)]);
    color |= exact_add(&state->outer, guess + change, exact_step(input, symbol >> 4));
    return color | exact_add(&state->outer, (guess >> 16) + change, exact_step(input, symbol & 15)) << 16;
}

VQE_ALWAYS_INLINE int exact_read_palette(vqe_decoder *decoder, exact_state *state, uint32_t colors)
{
    /* An entry is predicted by the one before, which stands in for all three neighbours. */
    uint32_t before[2], *entry = exact_colors(state), *end = entry + colors;
    before[0] = before[1] = exact_blank_color(state);
    do {
        uint32_t symbol = exact_symbol(&decoder->input, state->codes[EXACT_PALETTE]);
        *entry = before[1] = symbol == EXACT_VALUES << 4
                                 ? exact_plain_color(decoder)
                                 : exact_literal_color(decoder, symbol, before[1], before + 1);
    } while (++entry != end);
    return state->is_damaged ? VQE_ERROR_DAMAGED : VQE_OK;
}

#endif
