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

static VQE_NOINLINE uint32_t msvq_clamp_lanes(uint32_t lanes)
{
    /* With this added, both lanes are positive and neither borrows. Levels 0 to 255 are 0x7000 to 0x8FFF. */
    uint32_t raised = lanes + 0x70007000u, low = raised & 0xFFFF, high = raised >> 16;
    low = low < 0x7000 ? 0x7000 : low > 0x8FFF ? 0x8FFF : low;
    high = high < 0x7000 ? 0x7000 : high > 0x8FFF ? 0x8FFF : high;
    return (high << 16 | low) - 0x70007000u;
}

/* Four pixels from any lanes. */
VQE_ALWAYS_INLINE uint32_t msvq_clamp_and_pack(uint32_t even, uint32_t odd)
{
    if (msvq_needs_clamping(even, odd))
        even = msvq_clamp_lanes(even), odd = msvq_clamp_lanes(odd);
    return (even >> 5 & MSVQ_LOW_BYTES) | (odd << 3 & ~MSVQ_LOW_BYTES);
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
VQE_INLINE msvq_ramp msvq_any_ramp(const msvq_area *at, uint32_t predictor, uint32_t x, uint32_t odd,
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

/* Set the even or the odd sums of a column of words. */
static VQE_NOINLINE void msvq_follow_ramp(uint32_t *sums, const uint8_t *left, const msvq_ramp *lanes,
                                          uint32_t rows)
{
    const uint32_t *end = sums + 2 * rows, slope = lanes->slope, left_weight = lanes->left_weight;
    uint32_t start = lanes->start;
    do {
        start += slope;
        *sums = start + *left * left_weight;
        left += MSVQ_UNIT;
    } while ((sums += 2) != end);
}

/* Add a stage to a column of words, whose shape starts at `shape` and has rows of `size`. */
static VQE_NOINLINE void msvq_add_to_column(uint32_t *sums, const uint8_t *shape, uint32_t amplitude,
                                            uint32_t size)
{
    const uint32_t *end = sums + 2 * size;
    do {
        uint32_t four = msvq_word_at(shape);
        sums[0] += (four & MSVQ_LOW_BYTES) * amplitude;
        sums[1] += (four >> 8 & MSVQ_LOW_BYTES) * amplitude;
        shape += size;
    } while ((sums += 2) != end);
}

static VQE_NOINLINE void msvq_pack_column(const uint32_t *sums, uint8_t *out, uint32_t rows)
{
    const uint32_t *end = sums + 2 * rows;
    do {
        uint32_t even = *sums++, odd = *sums++;
        *msvq_words_at(out) = msvq_clamp_and_pack(even, odd);
        out += MSVQ_UNIT;
    } while (sums != end);
}

/* Draw any predicted block, in little code. Each step takes a column of words through a short loop of its
 * own, whose values fit the registers of a small processor. */
static VQE_NOINLINE void msvq_draw_any(const msvq_area *at, uint32_t predictor, const msvq_residual *added,
                                       uint32_t depth)
{
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth;
    const uint32_t base =
        ((uint32_t)added->base + (predictor == MSVQ_MEAN ? msvq_mean_prediction(at, size) : 0)) *
        MSVQ_BOTH_LANES;
    const uint32_t rows = added->count || predictor >= MSVQ_HORIZONTAL ? size : 1; /* That differ. */
    uint32_t sums[2 * MSVQ_UNIT], x, i;

    for (x = 0; x < size; x += 4) {
        uint8_t *out = at->out + x;
        for (i = 0; i < 2; i++) {
            msvq_ramp lanes = msvq_any_ramp(at, predictor, x, i, depth);
            lanes.start += base;
            msvq_follow_ramp(sums + i, at->left, &lanes, rows);
        }
        for (i = 0; i < added->count; i++)
            msvq_add_to_column(sums, (const uint8_t *)added->stages[i].shape + x,
                               (uint32_t)added->stages[i].amplitude, size);
        msvq_pack_column(sums, out, rows);
        if (rows == 1) {
            const uint32_t four = *msvq_words_at(out);
            i = (size - 1) * MSVQ_UNIT;
            do
                *msvq_words_at(out + i) = four;
            while (i -= MSVQ_UNIT);
        }
    }
}

#endif
