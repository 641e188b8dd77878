/* msvq: drawing in little code, for a build for size. */
#ifndef VQE_MSVQ_SMALL_H
#define VQE_MSVQ_SMALL_H

#include "vqe_msvq_lanes.h"

/* The ramp of any predictor, for the even or the odd columns of the word at x. */
VQE_INLINE msvq_ramp msvq_any_ramp(const msvq_area *at, uint32_t predictor, uint32_t x, uint32_t odd,
                                   uint32_t depth)
{
    const uint32_t four = msvq_word_at(at->above + x), last = ((uint32_t)MSVQ_UNIT >> depth) - 1;
    msvq_ramp lanes;
    if (predictor == MSVQ_PLANAR)
        return msvq_planar_ramp(four, at->above[last], at->left[last * MSVQ_UNIT], x, odd, depth);
    lanes.start = predictor == MSVQ_VERTICAL ? 32 * (four >> 8 * odd & MSVQ_LOW_BYTES) : 0;
    lanes.slope = 0;
    lanes.left_weight = predictor == MSVQ_HORIZONTAL ? 32 * MSVQ_BOTH_LANES : 0;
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

/* Draw any predicted block. Each step takes a column of words through a short loop of its
 * own, whose values fit the registers of a small processor. */
static VQE_NOINLINE void msvq_draw_any(const msvq_area *at, uint32_t predictor, msvq_residual *added,
                                       uint32_t depth)
{
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth;
    const uint32_t base =
        (added->base + (predictor == MSVQ_MEAN ? msvq_mean_prediction(at, size) : 0)) * MSVQ_BOTH_LANES;
    const uint32_t rows =
        added->stages[0].shape || predictor >= MSVQ_HORIZONTAL ? size : 1; /* That differ. */
    uint32_t *sums = added->sums, x, i;
    const msvq_stage *stage;

    for (x = 0; x < size; x += 4) {
        uint8_t *out = at->out + x;
        for (i = 0; i < 2; i++) {
            msvq_ramp lanes = msvq_any_ramp(at, predictor, x, i, depth);
            lanes.start += base;
            msvq_follow_ramp(sums + i, at->left, &lanes, rows);
        }
        for (stage = added->stages; stage->shape; stage++)
            msvq_add_to_column(sums, stage->shape + x, stage->amplitude, size);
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

/* Draw a prediction with nothing added. */
VQE_INLINE void msvq_draw_prediction(const msvq_area *at, uint32_t predictor, uint32_t depth)
{
    msvq_residual none;
    none.base = MSVQ_ROUNDING;
    none.stages[0].shape = NULL;
    msvq_draw_any(at, predictor, &none, depth);
}

#endif
