/* msvq: arithmetic on several pixels at once. Only vqe_msvq.c includes this.
 *
 * A word of four pixels is worked on as two words, `even` and `odd`, each with two 16-bit lanes in 1/32
 * level. One multiplication then serves two pixels. A negative lane borrows from the one above it, but the
 * sums are exact all the same, and the format's load limit lets msvq_clamp_lanes take them apart.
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

VQE_ALWAYS_INLINE void msvq_add_stage(const msvq_stage *added, uint32_t word, uint32_t *even, uint32_t *odd)
{
    uint32_t four = added->shape[word], amplitude = (uint32_t)added->amplitude;
    *even += (four & MSVQ_LOW_BYTES) * amplitude;
    *odd += (four >> 8 & MSVQ_LOW_BYTES) * amplitude;
}

VQE_ALWAYS_INLINE int msvq_needs_clamping(uint32_t even, uint32_t odd)
{
    return VQE_RARELY((even | odd) & MSVQ_OUT_OF_RANGE);
}

VQE_ALWAYS_INLINE uint32_t msvq_clamp_lanes(uint32_t lanes)
{
    /* With this added, both lanes are positive and neither borrows. Levels 0 to 255 are 0x7000 to 0x8FFF. */
    uint32_t raised = lanes + 0x70007000u, low = raised & 0xFFFF, high = raised >> 16;
    low = low < 0x7000 ? 0x7000 : low > 0x8FFF ? 0x8FFF : low;
    high = high < 0x7000 ? 0x7000 : high > 0x8FFF ? 0x8FFF : high;
    return (high << 16 | low) - 0x70007000u;
}

/* Four pixels from lanes that are in range. */
VQE_ALWAYS_INLINE uint32_t msvq_pack(uint32_t even, uint32_t odd)
{
    return (even >> 5 & MSVQ_LOW_BYTES) | (odd << 3 & ~MSVQ_LOW_BYTES);
}

/* Four pixels from any lanes. */
static VQE_NOINLINE uint32_t msvq_clamp_and_pack(uint32_t even, uint32_t odd)
{
    return msvq_pack(msvq_clamp_lanes(even), msvq_clamp_lanes(odd));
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

/* The planar ramp of two columns, given the pixels above them and their numbers, counted from 1. */
VQE_ALWAYS_INLINE msvq_ramp msvq_planar_ramp(const msvq_area *at, uint32_t above, uint32_t columns,
                                             uint32_t depth)
{
    uint32_t last = ((uint32_t)MSVQ_UNIT >> depth) - 1, right = at->above[last],
             below = at->left[last * MSVQ_UNIT];
    msvq_ramp lanes;
    lanes.start = 16 * above + (right * columns << depth);
    lanes.slope = (below * MSVQ_BOTH_LANES - above) << depth;
    lanes.left_weight = 16 * MSVQ_BOTH_LANES - (columns << depth);
    return lanes;
}

VQE_ALWAYS_INLINE uint32_t msvq_next_row(msvq_ramp *lanes, uint32_t left)
{
    lanes->start += lanes->slope;
    return lanes->start + left * lanes->left_weight;
}

/* The numbers 1 to 4 in the places of a word's four pixels. */
VQE_ALWAYS_INLINE uint32_t msvq_first_columns(void)
{
    return vqe_is_little_endian() ? 0x04030201u : 0x01020304u;
}

/* The ramp of any predictor, for the even or the odd columns of the word at x. */
static inline msvq_ramp msvq_any_ramp(const msvq_area *at, uint32_t predictor, uint32_t x, uint32_t odd,
                                      uint32_t depth)
{
    uint32_t above = msvq_word_at(at->above + x) >> 8 * odd & MSVQ_LOW_BYTES;
    msvq_ramp lanes = {0, 0, 0};
    if (predictor == MSVQ_PLANAR)
        return msvq_planar_ramp(
            at, above, (msvq_first_columns() + x * MSVQ_EACH_BYTE) >> 8 * odd & MSVQ_LOW_BYTES, depth);
    if (predictor == MSVQ_VERTICAL)
        lanes.start = 32 * above;
    else if (predictor == MSVQ_HORIZONTAL)
        lanes.left_weight = 32 * MSVQ_BOTH_LANES;
    return lanes;
}

/* Draw any predicted block, in little code. */
static VQE_NOINLINE void msvq_draw_any(const msvq_area *at, uint32_t predictor, const msvq_residual *added,
                                       uint32_t depth)
{
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth;
    const uint32_t base =
        ((uint32_t)added->base + (predictor == MSVQ_MEAN ? msvq_mean_prediction(at, size) : 0)) *
        MSVQ_BOTH_LANES;
    const msvq_stage *last = added->stages + added->count;
    const int rows_differ = added->count || predictor >= MSVQ_HORIZONTAL;
    uint32_t x;

    for (x = 0; x < size; x += 4) {
        msvq_ramp even_ramp = msvq_any_ramp(at, predictor, x, 0, depth),
                  odd_ramp = msvq_any_ramp(at, predictor, x, 1, depth);
        const uint8_t *left = at->left;
        uint8_t *out = at->out + x, *end = out + size * MSVQ_UNIT;
        uint32_t word = x / 4;
        even_ramp.start += base;
        odd_ramp.start += base;
        do {
            uint32_t even = msvq_next_row(&even_ramp, *left), odd = msvq_next_row(&odd_ramp, *left), four;
            const msvq_stage *next;
            for (next = added->stages; next != last; next++)
                msvq_add_stage(next, word, &even, &odd);
            four = msvq_needs_clamping(even, odd) ? msvq_clamp_and_pack(even, odd) : msvq_pack(even, odd);
            do {
                *msvq_words_at(out) = four;
                out += MSVQ_UNIT;
            } while (!rows_differ && out != end);
            left += MSVQ_UNIT;
            word += size / 4;
        } while (out != end);
    }
}

#endif
