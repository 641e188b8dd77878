/* msvq: arithmetic on several pixels at once. Only vqe_msvq.c includes this.
 *
 * A word of four pixels is worked on as two words, `even` and `odd`, each with two 16-bit lanes in 1/32
 * level. One multiplication then serves two pixels. A negative lane borrows from the one above it, but the
 * sums are exact all the same, and the format's load limit lets msvq_clamp_and_pack take them apart.
 */
#ifndef VQE_MSVQ_LANES_H
#define VQE_MSVQ_LANES_H

#include "vqe_msvq_read.h"

/* A block's pixels and their neighbours. Rows, and the pixels of `left`, are MSVQ_UNIT bytes apart.
 *
 * At a unit's left edge, `left` is the unit's own last column, which still holds the previous unit's pixels.
 * So drawing must read each of those before it writes the last word of that row.
 */
typedef struct {
    uint8_t *out;
    const uint8_t *above, *left;
} msvq_area;

VQE_ALWAYS_INLINE uint32_t msvq_word_at(const uint8_t *pixels)
{
    return *(const vqe_word *)(const void *)pixels;
}

VQE_ALWAYS_INLINE int msvq_needs_clamping(uint32_t even, uint32_t odd)
{
    return VQE_RARELY((even | odd) & MSVQ_OUT_OF_RANGE);
}

/* Four pixels from lanes that are in range. */
VQE_ALWAYS_INLINE uint32_t msvq_pack(uint32_t even, uint32_t odd)
{
    const uint32_t whole_levels = vqe_factor(MSVQ_WHOLE_LEVELS);
    return ((even & whole_levels) >> 5) + ((odd & whole_levels) << 3);
}

/* Four pixels from any lanes. */
VQE_INLINE uint32_t msvq_clamp_and_pack(uint32_t even, uint32_t odd)
{
    uint32_t tops, too_high, not_too_low;
    if (!msvq_needs_clamping(even, odd))
        return msvq_pack(even, odd);
    /* With this added, both lanes are positive and neither borrows. Levels 0 to 255 are 0x7000 to 0x8FFF. */
    even += 0x70007000u, odd += 0x70007000u;
    tops = (even >> 12 & 0x000F000Fu) | (odd >> 4 & 0x0F000F00u);
    too_high = (tops + 7 * MSVQ_EACH_BYTE) >> 4 & MSVQ_EACH_BYTE;
    not_too_low = (tops + 9 * MSVQ_EACH_BYTE) >> 4 & MSVQ_EACH_BYTE;
    return ((msvq_pack(even, odd) ^ 128 * MSVQ_EACH_BYTE) | 255 * too_high) & 255 * not_too_low;
}

/* In 1/32 level. */
VQE_ALWAYS_INLINE uint32_t msvq_mean_prediction(const msvq_area *at, uint32_t size)
{
    const uint8_t *above = at->above, *left = at->left;
    uint32_t middle = size / 2 - 1, last = size - 1;
    return 8u * (uint32_t)(above[middle] + above[last] + left[middle * MSVQ_UNIT] + left[last * MSVQ_UNIT]);
}

/* Every predictor has one form: row y of two columns is start + (y + 1) * slope + left[y] * left_weight. */
typedef struct {
    uint32_t start, slope, left_weight;
} msvq_ramp;

VQE_ALWAYS_INLINE uint32_t msvq_next_row(msvq_ramp *lanes, uint32_t left)
{
    lanes->start += lanes->slope;
    return lanes->start + left * lanes->left_weight;
}

/* The planar ramp of the even or the odd columns of the word at x. It is given the four pixels above them, and
 * the last pixels above and left of the block. */
VQE_ALWAYS_INLINE msvq_ramp msvq_planar_ramp(uint32_t four, uint32_t right, uint32_t below, uint32_t x,
                                             uint32_t odd, uint32_t depth)
{
    const uint32_t first_columns =
        vqe_is_little_endian() ? 0x00030001u + odd * MSVQ_BOTH_LANES : 0x00020004u - odd * MSVQ_BOTH_LANES;
    const uint32_t columns = (first_columns + x * MSVQ_BOTH_LANES) << depth; /* Counted from 1. */
    const uint32_t above = four >> 8 * odd & MSVQ_LOW_BYTES;
    msvq_ramp lanes;
    lanes.start = 16 * above + right * vqe_factor(columns);
    lanes.slope = (below * MSVQ_BOTH_LANES - above) << depth;
    lanes.left_weight = vqe_factor(16 * MSVQ_BOTH_LANES - columns);
    return lanes;
}

#endif
