/* exact: the numbers of the format, and the work area. */
#ifndef VQE_EXACT_STATE_H
#define VQE_EXACT_STATE_H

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

/* The sizes that have another meaning in a length. */
enum { EXACT_LONG_RUN = 14, EXACT_TO_ROW_END = 15 };

#define EXACT_RECENT_BITS 6
#define EXACT_HASH_FACTOR 0x9E3779B1u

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
    uint8_t shift;      /* From a count of values to their bytes: 2 in the direct form, and otherwise 0. */
    uint8_t value_bits; /* Of an index or a packed byte that has no code. */
    uint8_t index_bits; /* Of a pixel: 8 unless it is packed. */
    uint8_t has_color, has_alpha;
    uint16_t value_count;
    exact_scale outer, green;
    /* These are all in bytes. */
    uint32_t row_size;
    uint32_t stride; /* A kept row is a word that ends with the value left of it, then its values. */
    uint32_t row, rows_start, rows_end; /* In the work area. The rows take turns between the last two. */
    uint32_t pending;                   /* What the latest token has yet to give. */
    int32_t far_across;
    uint32_t far_back;
    uint32_t is_damaged;
    exact_code codes[VQE_EXACT_CONTEXTS];
} exact_state;

/* The same on every processor, so that an export can state the work area's size. */
#define EXACT_STATE_SIZE 172
typedef char exact_state_fits[sizeof(exact_state) <= EXACT_STATE_SIZE ? 1 : -1];

/* Give each packed index of the current row a byte. */
void vqe_exact_unpack(vqe_decoder *decoder);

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

VQE_ALWAYS_INLINE int exact_is_direct(const exact_state *state)
{
    return VQE_RGB && (!VQE_INDEXED || state->shift);
}

VQE_ALWAYS_INLINE uint32_t exact_blank_color(const exact_state *state)
{
    return state->has_alpha ? 0 : VQE_RGBA(0, 0, 0, 255);
}

#endif
