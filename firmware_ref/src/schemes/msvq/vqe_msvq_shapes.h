/* msvq: a quick way to draw a block with shapes. */
#ifndef VQE_MSVQ_SHAPES_H
#define VQE_MSVQ_SHAPES_H

#include "vqe_msvq_lanes.h"

/* Set `sums`, two for each word of the block, to the prediction plus the base. */
VQE_ALWAYS_INLINE void msvq_predict(const msvq_area *at, uint32_t predictor, uint32_t base, uint32_t depth,
                                    uint32_t *sums)
{
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth, per_row = size / 2;
    uint32_t x, y;
    if (predictor == MSVQ_PLANAR) {
        base *= MSVQ_BOTH_LANES;
        VQE_UNROLLED
        for (x = 0; x < per_row; x++) {
            msvq_ramp lanes = msvq_any_ramp(at, MSVQ_PLANAR, x / 2 * 4, x % 2, depth);
            lanes.start += base;
            VQE_UNROLLED
            for (y = 0; y < size; y++)
                sums[y * per_row + x] = msvq_next_row(&lanes, at->left[y * MSVQ_UNIT]);
        }
    } else if (predictor == MSVQ_HORIZONTAL) {
        VQE_UNROLLED
        for (y = 0; y < size; y++) {
            uint32_t lanes = (32u * at->left[y * MSVQ_UNIT] + base) * vqe_factor(MSVQ_BOTH_LANES);
            VQE_UNROLLED
            for (x = 0; x < per_row; x++)
                sums[y * per_row + x] = lanes;
        }
    } else {
        const uint32_t is_mean = predictor == MSVQ_MEAN, of_above = is_mean ? 0 : 32;
        base = (base + (is_mean ? msvq_mean_prediction(at, size) : 0)) * MSVQ_BOTH_LANES;
        VQE_UNROLLED
        for (x = 0; x < per_row; x++) {
            uint32_t lanes =
                base + of_above * (msvq_word_at(at->above + x / 2 * 4) >> x % 2 * 8 & MSVQ_LOW_BYTES);
            VQE_UNROLLED
            for (y = 0; y < size; y++)
                sums[y * per_row + x] = lanes;
        }
    }
}

/* Four words at a time, whose sums stay in registers through all the stages. */
VQE_ALWAYS_INLINE void msvq_draw_shapes(const msvq_area *at, uint32_t predictor, const msvq_residual *added,
                                        uint32_t depth)
{
    const uint32_t words = 64u >> 2 * depth, per_row = 4u >> depth;
    const msvq_stage *end = added->stages + added->count;
    uint8_t *out = at->out;
    uint32_t sums[32], first, i;

    msvq_predict(at, predictor, (uint32_t)added->base, depth, sums);
    for (first = 0; first < words; first += 4, out += 4 / per_row * MSVQ_UNIT) {
        const msvq_stage *next = added->stages;
        uint32_t even[4], odd[4];
        VQE_UNROLLED
        for (i = 0; i < 4; i++) {
            even[i] = sums[2 * (first + i)];
            odd[i] = sums[2 * (first + i) + 1];
        }
        do {
            VQE_UNROLLED
            for (i = 0; i < 4; i++)
                msvq_add_stage(next, first + i, &even[i], &odd[i]);
        } while (++next != end);
        VQE_UNROLLED
        for (i = 0; i < 4; i++)
            msvq_words_at(out)[i / per_row * 4 + i % per_row] = msvq_clamp_and_pack(even[i], odd[i]);
    }
}

#endif
