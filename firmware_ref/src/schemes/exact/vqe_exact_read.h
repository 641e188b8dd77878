/* exact: the state, and reading symbols, numbers and colours. Only vqe_exact.c includes this. */
#ifndef VQE_EXACT_READ_H
#define VQE_EXACT_READ_H

#include "vqe_exact.h"

/* The high half of a token's symbol. */
enum {
    EXACT_LITERAL,
    EXACT_ALPHA,
    EXACT_RECENT,
    EXACT_VALUES,
    EXACT_LEFT,
    EXACT_UP,
    EXACT_UP_LEFT,
    EXACT_UP_RIGHT,
    EXACT_FAR,
    EXACT_AGAIN,
    EXACT_MIRROR
};

/* Contexts. Tokens have four after a value and four after a copy, and red and blue have three. */
enum {
    EXACT_AFTER_COPY = 4,
    EXACT_DISTANCE = 8,
    EXACT_VALUE = 9,
    EXACT_GREEN = 10,
    EXACT_RED_AND_BLUE = 11,
    EXACT_PALETTE = 14
};

/* The parts of a code, as vqe_exact.h lists them. */
enum { EXACT_QUICK_SYMBOLS = 32, EXACT_QUICK_USED = 64, EXACT_LONG_SYMBOLS = 72, EXACT_MAX_LENGTH = 12 };

#define EXACT_RED_AND_BLUE_LANES 0x00FF00FFu
#define EXACT_BOTH_LANES 0x00010001u

/* A code's address in the work area, which is aligned to only four bytes on any processor. */
#if defined(__GNUC__) || defined(__clang__)
typedef const uint8_t *exact_code __attribute__((aligned(4)));
#else
typedef const uint8_t *exact_code;
#endif

/* A channel's value is (level * factor + bias) >> 8, and its level is value >> dropped. */
typedef struct {
    uint8_t dropped, bias;
    uint16_t factor;
} exact_scale;

/* The work area starts with this. Then come the recent colours or the palette, a row of unpacked indices if
 * they are packed, the kept rows, and at the very end the picture's own codes. Small fields come first,
 * where a Cortex-M0 reaches them in one instruction. */
typedef struct {
    uint8_t kind;       /* Of the latest token. */
    uint8_t index_bits; /* Of a pixel, if it is an index. */
    uint8_t value_bits; /* Of an index or a packed byte that has no code. */
    uint8_t is_damaged;
    exact_scale outer, green;
    uint16_t width; /* In values. */
    uint16_t value_count;
    int16_t far_across;
    uint16_t far_up;
    uint32_t pending; /* Values that the latest token has yet to give. */
    uint32_t stride;  /* Bytes of a kept row: a word that ends with the value left of it, then its values. */
    /* Offsets in the work area. The rows take turns between `rows_start` and `rows_end`. */
    uint32_t row, rows_start, rows_end;
    exact_code codes[VQE_EXACT_CONTEXTS];
} exact_state;

/* The same on every processor, so that an export can state the work area's size. */
#define EXACT_STATE_SIZE 160
typedef char exact_state_fits[sizeof(exact_state) <= EXACT_STATE_SIZE ? 1 : -1];

VQE_ALWAYS_INLINE exact_state *exact_state_of(const vqe_decoder *decoder)
{
    return (exact_state *)(void *)decoder->work;
}

VQE_ALWAYS_INLINE vqe_word *exact_words(uint8_t *bytes)
{
    return (vqe_word *)(void *)bytes;
}

/* The recent colours, or the palette. */
VQE_ALWAYS_INLINE uint32_t *exact_colors(exact_state *state)
{
    return (uint32_t *)(void *)((uint8_t *)state + EXACT_STATE_SIZE);
}

VQE_ALWAYS_INLINE int exact_has_alpha(const vqe_decoder *decoder)
{
    return VQE_ALPHA && decoder->info.alpha == VQE_ALPHA_CODED;
}

VQE_ALWAYS_INLINE int exact_is_direct(const vqe_decoder *decoder)
{
    return VQE_RGB && (!VQE_INDEXED || decoder->kind == VQE_KIND_RGB);
}

static VQE_NOINLINE void exact_load(vqe_input *input)
{
    vqe_refill(&input->bits, input);
}

/* Read a word that the look-up does not hold. */
static VQE_NOINLINE uint32_t exact_long_symbol(vqe_bits *bits, const uint8_t *code)
{
    const uint8_t *count = code + EXACT_QUICK_USED, *symbols = code + EXACT_LONG_SYMBOLS;
    uint32_t shift = 32 - VQE_EXACT_QUICK_BITS, rest = bits->window - ((uint32_t)*count << shift);
    /* The code is complete, so this ends at a word. */
    while (rest >> --shift >= *++count) {
        rest -= (uint32_t)*count << shift;
        symbols += *count;
    }
    vqe_skip(bits, 32 - shift);
    return symbols[rest >> shift];
}

VQE_INLINE uint32_t exact_take_symbol(vqe_input *input, const uint8_t *code)
{
    uint32_t quick, length;
    if (VQE_RARELY(input->bits.count < EXACT_MAX_LENGTH))
        exact_load(input);
    quick = input->bits.window >> (32 - VQE_EXACT_QUICK_BITS);
    length = code[quick];
    if (VQE_RARELY(length == 0))
        return exact_long_symbol(&input->bits, code);
    vqe_skip(&input->bits, length);
    return (code + EXACT_QUICK_SYMBOLS)[quick];
}

/* A context without a code has only the symbol 0. */
static VQE_NOINLINE uint32_t exact_symbol(vqe_input *input, const uint8_t *code)
{
    return code ? exact_take_symbol(input, code) : 0;
}

/* A number of size 3 or more, less 1. */
static VQE_NOINLINE int32_t exact_large_number(vqe_input *input, uint32_t size)
{
    uint32_t count = size - 2;
    if (VQE_RARELY(input->bits.count < (int32_t)count))
        exact_load(input);
    return (int32_t)(1u << count | vqe_take(&input->bits, count));
}

VQE_ALWAYS_INLINE uint32_t exact_number(vqe_input *input, uint32_t size)
{
    return size < 3 ? size : (uint32_t)exact_large_number(input, size) + 1;
}

/* 0, 1, -1, 2, -2 and so on. */
VQE_INLINE int32_t exact_signed_number(vqe_input *input, uint32_t size)
{
    int32_t below;
    if (size < 3)
        return size == 2 ? -1 : (int32_t)size;
    below = exact_large_number(input, size);
    return below & 1 ? ~(below >> 1) : (below >> 1) + 1;
}

static VQE_NOINLINE uint32_t exact_step(vqe_input *input, uint32_t size)
{
    return (uint32_t)exact_signed_number(input, size);
}

VQE_ALWAYS_INLINE int32_t exact_median(int32_t left, int32_t above, int32_t corner)
{
    int32_t low = left < above ? left : above, high = left < above ? above : left;
    return corner >= high ? low : corner <= low ? high : low + high - corner;
}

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
    if (decoder->info.color != VQE_GRAY) {
        red = exact_plain_channel(&decoder->input, &state->outer);
        blue = exact_plain_channel(&decoder->input, &state->outer);
    }
    return VQE_RGB_WORD(red, green, blue, exact_has_alpha(decoder) ? vqe_read(&decoder->input, 8) : 255);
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
    if (exact_has_alpha(decoder)) {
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
    if (decoder->info.color == VQE_GRAY)
        return color | green << 16 | green;
    change = green - exact_green_of(guess);
    symbol = exact_symbol(input, state->codes[EXACT_RED_AND_BLUE + (symbol > 2) + (symbol > 5)]);
    color |= exact_add(&state->outer, guess + change, exact_step(input, symbol >> 4));
    return color | exact_add(&state->outer, (guess >> 16) + change, exact_step(input, symbol & 15)) << 16;
}

#endif
