/* exact: reading a colour, and the palette. */
#ifndef VQE_EXACT_COLORS_H
#define VQE_EXACT_COLORS_H

#include "vqe_exact_read.h"

/* Red and blue are worked on together, as two lanes of 16 bits. */
#define EXACT_LOW_BYTES 0x00FF00FFu
#define EXACT_BOTH_LANES 0x00010001u

enum { EXACT_GREEN_BYTE = 1, EXACT_ALPHA_BYTE = 3 };

/* A byte is quicker to load than to cut from a word. */
VQE_ALWAYS_INLINE uint32_t exact_channel(const vqe_word *color, int byte)
{
    return ((const uint8_t *)color)[vqe_is_little_endian() ? byte : 3 - byte];
}

/* Add steps to the levels of the low bytes of one lane or two. */
VQE_ALWAYS_INLINE uint32_t exact_add(const exact_scale *scale, uint32_t values, uint32_t steps,
                                     uint32_t lanes)
{
    const uint32_t dropped = scale->dropped, low_bytes = 255 * lanes;
    if (dropped == 0)
        return (values + steps) & low_bytes;
    values = ((values + (steps << dropped)) & low_bytes) >> dropped;
    if (lanes == 1)
        return (values * scale->factor + scale->bias) >> 8;
    return ((values & low_bytes) * scale->factor + scale->bias * lanes) >> 8 & low_bytes;
}

VQE_INLINE uint32_t exact_plain_channel(exact_reader *reader, const exact_scale *scale)
{
    const uint32_t count = 8u - scale->dropped;
    return (vqe_take(&reader->bits, count) * scale->factor + scale->bias) >> 8;
}

static VQE_OFTEN uint32_t exact_plain_color(vqe_input *input, const exact_state *state)
{
    uint32_t red, green, blue, alpha = 255;
    exact_reader reader;
    exact_borrow_bits(&reader, input);
    exact_need(&reader, 16);
    red = green = blue = exact_plain_channel(&reader, &state->green);
    if (state->has_color) {
        red = exact_plain_channel(&reader, &state->outer);
        exact_need(&reader, 16);
        blue = exact_plain_channel(&reader, &state->outer);
    }
    if (VQE_ALPHA && state->has_alpha)
        alpha = vqe_take(&reader.bits, 8);
    exact_return_bits(&reader);
    return VQE_RGBA(red, green, blue, alpha);
}

/* A predicted colour. Only the low byte of a lane counts, and a lane stays below 0x400. */
typedef struct {
    uint32_t red_and_blue, green, alpha;
} exact_guess;

VQE_ALWAYS_INLINE void exact_guess_color(exact_guess *guess, uint32_t color, uint32_t green)
{
    guess->red_and_blue = color & EXACT_LOW_BYTES;
    guess->green = green;
}

/* From the colour above to left + above - corner. */
VQE_ALWAYS_INLINE void exact_guess_gradient(exact_guess *guess, uint32_t left, uint32_t left_green,
                                            uint32_t corner, uint32_t corner_green)
{
    guess->red_and_blue += (left & EXACT_LOW_BYTES) + (~corner & EXACT_LOW_BYTES) + EXACT_BOTH_LANES;
    guess->green += left_green - corner_green;
}

/* Green's median decides for all three channels. `here` still holds the colour above, and follows that to the left. */
VQE_ALWAYS_INLINE void exact_predict(exact_guess *guess, const vqe_word *here, const vqe_word *corner)
{
    const uint32_t of_left = exact_channel(here - 1, EXACT_GREEN_BYTE),
                   of_above = exact_channel(here, EXACT_GREEN_BYTE);
    const uint32_t of_corner = exact_channel(corner, EXACT_GREEN_BYTE);
    exact_guess_color(guess, here[0], of_above);
    if (of_left < of_above) {
        if (of_corner >= of_above)
            exact_guess_color(guess, here[-1], of_left);
        else if (of_corner > of_left)
            exact_guess_gradient(guess, here[-1], of_left, *corner, of_corner);
    } else if (of_corner < of_left) {
        if (of_corner <= of_above)
            exact_guess_color(guess, here[-1], of_left);
        else
            exact_guess_gradient(guess, here[-1], of_left, *corner, of_corner);
    }
    guess->alpha = exact_channel(here, EXACT_ALPHA_BYTE);
    if (VQE_ALPHA && guess->alpha != exact_channel(here - 1, EXACT_ALPHA_BYTE))
        guess->alpha = exact_median(exact_channel(here - 1, EXACT_ALPHA_BYTE), guess->alpha,
                                    exact_channel(corner, EXACT_ALPHA_BYTE));
}

/* Read the steps of a colour whose token has this symbol. */
VQE_INLINE uint32_t exact_literal_color(exact_reader *reader, exact_state *state, uint32_t symbol,
                                        const exact_guess *guess)
{
    uint32_t color = guess->alpha, green, steps;
    const uint8_t *code;
    if (symbol >> 4 != EXACT_LITERAL) {
        if (VQE_RARELY(!VQE_ALPHA || symbol >> 4 != EXACT_ALPHA || !state->has_alpha))
            return state->is_damaged = 1;
        color += exact_step(reader, symbol & 15);
        symbol = exact_symbol(reader, state->codes[EXACT_GREEN]) & 15;
    }
    green = exact_add(&state->green, guess->green, exact_step(reader, symbol), 1);
    color = color << 24 | green << 8;
    if (!state->has_color)
        return color | green << 16 | green;
    code = symbol <= 2   ? state->codes[EXACT_RED_AND_BLUE]
           : symbol <= 5 ? state->codes[EXACT_RED_AND_BLUE + 1]
                         : state->codes[EXACT_RED_AND_BLUE + 2];
    symbol = VQE_RARELY(!code) ? 0 : exact_common_symbol(reader, code);
    steps = exact_step(reader, symbol >> 4) & 255;
    steps += exact_step(reader, symbol & 15) << 16;
    return color | exact_add(&state->outer,
                             guess->red_and_blue + ((green - guess->green) & 255) * EXACT_BOTH_LANES, steps,
                             EXACT_BOTH_LANES);
}

/* An entry is predicted by the one before, which stands in for all three neighbours. */
static VQE_OFTEN int exact_read_palette(vqe_decoder *decoder, exact_state *state, uint32_t colors)
{
    uint32_t color = exact_blank_color(state), *entry = exact_colors(state), *end = entry + colors;
    exact_reader reader;
    exact_borrow_bits(&reader, &decoder->input);
    do {
        uint32_t symbol = exact_symbol(&reader, state->codes[EXACT_PALETTE]);
        if (symbol == EXACT_VALUES << 4) {
            exact_return_bits(&reader);
            color = exact_plain_color(reader.input, state);
            exact_borrow_bits(&reader, reader.input);
        } else {
            exact_guess guess;
            exact_guess_color(&guess, color, color >> 8 & 255);
            guess.alpha = color >> 24;
            color = exact_literal_color(&reader, state, symbol, &guess);
        }
        *entry = color;
    } while (++entry != end);
    exact_return_bits(&reader);
    return state->is_damaged ? VQE_ERROR_DAMAGED : VQE_OK;
}

#endif
