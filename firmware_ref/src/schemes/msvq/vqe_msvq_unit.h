/* msvq: the format's constants and the state of a unit's decoding, which C and assembly share. */
#ifndef VQE_MSVQ_UNIT_H
#define VQE_MSVQ_UNIT_H

#include "vqe_msvq.h"
#include "../../core/vqe_scheme.h"

enum { MSVQ_MEAN, MSVQ_VERTICAL, MSVQ_HORIZONTAL, MSVQ_PLANAR };

/* Block symbols. From MSVQ_PREDICTED on they are MSVQ_PREDICTED + 8 * shapes + MSVQ_HAS_OFFSET +
 * predictor. */
enum { MSVQ_SPLIT_OR_RAW, MSVQ_FLAT, MSVQ_PREDICTED };
enum { MSVQ_HAS_OFFSET = 4, MSVQ_MANY_SHAPES = 7, MSVQ_MAX_SHAPES = 14 };

enum {
    MSVQ_UNIT = 16,
    MSVQ_SMALLEST = 2,  /* The depth of a 4x4 block. */
    MSVQ_ROUNDING = 16, /* Sums are in 1/32 level. */
    MSVQ_LOAD_LIMIT = 1750,
    MSVQ_SHAPE_BIAS_BITS = 6, /* The tables hold each value of a shape plus 64. */
    MSVQ_MAX_CODE_LENGTH = 12,
    MSVQ_LENGTHS_AT = 128 /* In a code: see vqe_msvq.h. */
};

#define MSVQ_TOP_BIT 0x80000000u
#define MSVQ_LOW_BYTES 0x00FF00FFu
#define MSVQ_BOTH_LANES 0x00010001u
#define MSVQ_EACH_BYTE 0x01010101u
#define MSVQ_WHOLE_LEVELS 0x1FE01FE0u
#define MSVQ_OUT_OF_RANGE 0xE000E000u /* Below 0, or 256 levels and more. */

/* What a plane keeps between units. Its lowest row of pixels follows, then an activity for every four. */
typedef struct {
    uint32_t step;
    uint8_t activity_left[4];
} msvq_plane_state;

/* The decoding of one unit. */
typedef struct {
    /* The loaded bits, the next one highest, and then a single 1 to mark their end. That takes the place of
     * a count, which saves a register and an instruction at every read. */
    uint32_t ahead;
    vqe_input *input;
    const vqe_msvq_size_tables *by_depth;
    uint32_t step; /* Of the current plane. */
    int status;
    uint8_t *next_state; /* The msvq_plane_state of the plane that comes next. */
    uint32_t width, x;   /* Of a whole plane's row, and the unit's place in it. */
    uint32_t is_subsampled;
    uint32_t is_hidden; /* The unit is transparent, and the stream leaves out its other planes. */
} msvq_unit;

VQE_ALWAYS_INLINE uint32_t msvq_state_size(uint32_t width)
{
    return (uint32_t)sizeof(msvq_plane_state) + width + (width + 15) / 16 * 4;
}

VQE_ALWAYS_INLINE vqe_word *msvq_words_at(uint8_t *pixels)
{
    return (vqe_word *)(void *)pixels;
}

#endif
