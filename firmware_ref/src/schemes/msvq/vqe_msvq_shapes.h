/* msvq: a quick way to draw a block with shapes. Its *sums* are the even and the odd lanes of each word. */
#ifndef VQE_MSVQ_SHAPES_H
#define VQE_MSVQ_SHAPES_H

#include "vqe_msvq_lanes.h"

/* Set the sums to the prediction plus the base. */
VQE_ALWAYS_INLINE void msvq_predict(const msvq_area *at, uint32_t predictor, uint32_t base, uint32_t depth,
                                    uint32_t *sums)
{
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth, per_row = size / 2;
    uint32_t x, y;
    if (predictor == MSVQ_MEAN)
        base += msvq_mean_prediction(at, size);
    base *= MSVQ_BOTH_LANES;
    if (predictor == MSVQ_PLANAR) {
        const uint32_t right = at->above[size - 1], below = at->left[(size - 1) * MSVQ_UNIT];
        VQE_UNROLLED
        for (x = 0; x < size; x += 4) {
            msvq_ramp even = msvq_planar_ramp(msvq_word_at(at->above + x), right, below, x, 0, depth);
            msvq_ramp odd = msvq_planar_ramp(msvq_word_at(at->above + x), right, below, x, 1, depth);
            even.start += base, odd.start += base;
            VQE_UNROLLED
            for (y = 0; y < size; y++) {
                uint32_t left = at->left[y * MSVQ_UNIT];
                sums[y * per_row + x / 2] = msvq_next_row(&even, left);
                sums[y * per_row + x / 2 + 1] = msvq_next_row(&odd, left);
            }
        }
    } else if (predictor == MSVQ_HORIZONTAL) {
        const uint32_t weight = vqe_factor(32 * MSVQ_BOTH_LANES);
        VQE_UNROLLED
        for (y = 0; y < size; y++) {
            uint32_t lanes = at->left[y * MSVQ_UNIT] * weight + base;
            VQE_UNROLLED
            for (x = 0; x < per_row; x++)
                sums[y * per_row + x] = lanes;
        }
    } else {
        const uint32_t kept = predictor == MSVQ_MEAN ? 0 : MSVQ_WHOLE_LEVELS;
        VQE_UNROLLED
        for (x = 0; x < size; x += 4) {
            uint32_t above = msvq_word_at(at->above + x);
            uint32_t even = base + (above << 5 & kept), odd = base + (above >> 3 & kept);
            VQE_UNROLLED
            for (y = 0; y < size; y++)
                sums[y * per_row + x / 2] = even, sums[y * per_row + x / 2 + 1] = odd;
        }
    }
}

/* Add the stages to four words of lanes, whose shapes lie `offset` bytes into the stages'. */
VQE_ALWAYS_INLINE void msvq_add_stages(uint32_t lanes[8], const msvq_residual *added, uint32_t offset)
{
    const msvq_stage *stage = added->stages;
    const uint8_t *shape = stage->shape;
    uint32_t i;
    do {
        const uint32_t amplitude = stage->amplitude;
        shape += offset;
        VQE_HIDE(shape);
        VQE_UNROLLED
        for (i = 0; i < 8; i += 2) {
            uint32_t four = msvq_word_at(shape + 2 * i);
            lanes[i] += (four & MSVQ_LOW_BYTES) * amplitude;
            lanes[i + 1] += (four >> 8 & MSVQ_LOW_BYTES) * amplitude;
        }
    } while ((shape = (++stage)->shape) != NULL);
}

/* Store four words of lanes as pixels. If they need clamping, store them as `sums` and return 0. */
VQE_ALWAYS_INLINE int msvq_store_lanes(uint8_t *out, const uint32_t lanes[8], uint32_t *sums,
                                       uint32_t per_row)
{
    uint32_t i;
    if (msvq_needs_clamping(lanes[0] | lanes[2] | lanes[4] | lanes[6],
                            lanes[1] | lanes[3] | lanes[5] | lanes[7])) {
        VQE_UNROLLED
        for (i = 0; i < 8; i++)
            sums[i] = lanes[i];
        return 0;
    }
    VQE_UNROLLED
    for (i = 0; i < 4; i++)
        msvq_words_at(out)[i / per_row * 4 + i % per_row] = msvq_pack(lanes[2 * i], lanes[2 * i + 1]);
    return 1;
}

/* Clamp four words of sums to pixels. The second is `step` bytes after the first, and the third `rows` rows. */
static VQE_OFTEN void msvq_store_clamped(uint8_t *out, const uint32_t *sums, uint32_t step, uint32_t rows)
{
    const uint32_t *end = sums + 8;
    do {
        *msvq_words_at(out) = msvq_clamp_and_pack(sums[0], sums[1]);
        out += step;
        step = rows * MSVQ_UNIT - step;
    } while ((sums += 2) != end);
}

/* The next three call nothing but at their ends, so they have few registers to save. */

static VQE_OFTEN void msvq_draw_shapes_4(uint8_t *out, const uint8_t *above, const uint8_t *left,
                                         uint32_t predictor, msvq_residual *added)
{
    const msvq_area at = {out, above, left};
    uint32_t lanes[8];
    msvq_predict(&at, predictor, added->base, 2, lanes);
    msvq_add_stages(lanes, added, 0);
    if (!msvq_store_lanes(out, lanes, added->sums, 1))
        msvq_store_clamped(out, added->sums, MSVQ_UNIT, 2);
}

static VQE_OFTEN void msvq_predict_8(const uint8_t *above, const uint8_t *left, uint32_t predictor,
                                     msvq_residual *added)
{
    const msvq_area at = {NULL, above, left};
    msvq_predict(&at, predictor, added->base, 1, added->sums);
}

/* Draw two rows at a time from `offset` on. Return the offset of two that need clamping, or 64. */
static VQE_OFTEN uint32_t msvq_draw_shapes_8(uint8_t *out, msvq_residual *added, uint32_t offset)
{
    do {
        uint32_t lanes[8], *sums = (uint32_t *)(void *)((uint8_t *)added->sums + 2 * offset), i;
        VQE_HIDE(sums);
        VQE_UNROLLED
        for (i = 0; i < 8; i++)
            lanes[i] = sums[i];
        msvq_add_stages(lanes, added, offset);
        VQE_HIDE(offset); /* Or the compiler keeps each address that follows from it. */
        if (!msvq_store_lanes(out + 2 * offset, lanes,
                              (uint32_t *)(void *)((uint8_t *)added->sums + 2 * offset), 2))
            break;
    } while ((offset += 16) != 64);
    return offset;
}

VQE_ALWAYS_INLINE void msvq_draw_shapes(const msvq_area *at, uint32_t predictor, msvq_residual *added,
                                        uint32_t depth)
{
    uint32_t offset = 0;
    if (depth == MSVQ_SMALLEST) {
        msvq_draw_shapes_4(at->out, at->above, at->left, predictor, added);
        return;
    }
    msvq_predict_8(at->above, at->left, predictor, added);
    while (VQE_RARELY((offset = msvq_draw_shapes_8(at->out, added, offset)) != 64)) {
        msvq_store_clamped(at->out + 2 * offset, added->sums + offset / 2, 4, 1);
        if ((offset += 16) == 64)
            break;
    }
}

#endif
