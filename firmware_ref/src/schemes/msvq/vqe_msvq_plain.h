/* msvq: quick ways to draw a block without shapes. */
#ifndef VQE_MSVQ_PLAIN_H
#define VQE_MSVQ_PLAIN_H

#include "vqe_msvq_lanes.h"

VQE_ALWAYS_INLINE uint32_t msvq_clamp_level(int32_t level)
{
    return VQE_RARELY((uint32_t)level >> 8) ? (level < 0 ? 0u : 255u) : (uint32_t)level;
}

/* base >> 5, without relying on how a negative number shifts. Only damaged blocks lie outside its range. */
VQE_ALWAYS_INLINE int32_t msvq_whole_levels(uint32_t base)
{
    return (int32_t)((base + 0x8000) >> 5) - 0x400;
}

/* Whether the edges stay in range with the offset, and so every planar mixture of them. */
VQE_ALWAYS_INLINE int msvq_edges_stay_in_range(const msvq_area *at, uint32_t base, uint32_t size)
{
    const uint8_t *above = at->above, *left = at->left;
    uint32_t seen = 0, levels = (uint32_t)msvq_whole_levels(base);
    do {
        seen |= (above[--size] + levels) | (*left + levels);
        left += MSVQ_UNIT;
    } while (size);
    return seen >> 8 == 0;
}

/* A planar block, four columns and so many rows at a time. */
VQE_ALWAYS_INLINE void msvq_draw_smooth(const msvq_area *at, uint32_t base, uint32_t depth, uint32_t rows,
                                        int clamps)
{
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth;
    const uint32_t right = at->above[size - 1], below = at->left[(size - 1) * MSVQ_UNIT];
    uint32_t x, top, y;
    base *= MSVQ_BOTH_LANES;
    for (x = 0; x < size; x += 4) {
        msvq_ramp even = msvq_planar_ramp(msvq_word_at(at->above + x), right, below, x, 0, depth);
        msvq_ramp odd = msvq_planar_ramp(msvq_word_at(at->above + x), right, below, x, 1, depth);
        even.start += base, odd.start += base;
        for (top = 0; top < size; top += rows) {
            VQE_UNROLLED
            for (y = 0; y < rows; y++) {
                uint32_t left = (at->left + top * MSVQ_UNIT)[y * MSVQ_UNIT];
                uint32_t even_lanes = msvq_next_row(&even, left), odd_lanes = msvq_next_row(&odd, left);
                msvq_words_at(at->out + top * MSVQ_UNIT + x)[4 * y] =
                    clamps ? msvq_clamp_and_pack(even_lanes, odd_lanes) : msvq_pack(even_lanes, odd_lanes);
            }
        }
    }
}

VQE_ALWAYS_INLINE void msvq_fill_rows(uint8_t *out, const uint32_t *row, uint32_t size)
{
    const uint8_t *end = out + size * MSVQ_UNIT;
    const uint32_t rows = size == 4 ? 4 : 8;
    uint32_t y, word;
    do {
        VQE_UNROLLED
        for (y = 0; y < rows; y++) {
            VQE_UNROLLED
            for (word = 0; word < size / 4; word++)
                msvq_words_at(out)[y * 4 + word] = row[word];
        }
    } while (size > rows && (out += rows * MSVQ_UNIT) != end);
}

VQE_ALWAYS_INLINE void msvq_draw_horizontal(uint8_t *out, const uint8_t *left, uint32_t size)
{
    const uint8_t *end = out + size * MSVQ_UNIT;
    const uint32_t rows = size == 8 ? 8 : 4, each_byte = vqe_factor(MSVQ_EACH_BYTE);
    uint32_t y, word;
    do {
        VQE_UNROLLED
        for (y = 0; y < rows; y++) {
            uint32_t four = left[y * MSVQ_UNIT] * each_byte;
            VQE_UNROLLED
            for (word = 0; word < size / 4; word++)
                msvq_words_at(out)[y * 4 + word] = four;
        }
        left += rows * MSVQ_UNIT;
    } while (size > rows && (out += rows * MSVQ_UNIT) != end);
}

/* Draw a prediction that repeats an edge or its mean, with nothing added. */
VQE_ALWAYS_INLINE void msvq_draw_repeated(const msvq_area *at, uint32_t predictor, uint32_t size)
{
    uint32_t row[4], i;
    if (predictor == MSVQ_HORIZONTAL) {
        msvq_draw_horizontal(at->out, at->left, size);
        return;
    }
    if (predictor == MSVQ_MEAN) {
        row[0] = row[1] = row[2] = row[3] =
            ((msvq_mean_prediction(at, size) + MSVQ_ROUNDING) >> 5) * vqe_factor(MSVQ_EACH_BYTE);
    } else {
        VQE_UNROLLED
        for (i = 0; i < size / 4; i++)
            row[i] = msvq_word_at(at->above + 4 * i);
    }
    msvq_fill_rows(at->out, row, size);
}

/* Each size has functions of its own, whose loops have constant lengths. They take an area's members one by
 * one, which keeps those in registers. */
#define MSVQ_PLAIN_FUNCTIONS(size, depth)                                                                    \
    static VQE_OFTEN void msvq_draw_repeated_##size(uint8_t *out, const uint8_t *above, const uint8_t *left, \
                                                    uint32_t predictor)                                      \
    {                                                                                                        \
        const msvq_area at = {out, above, left};                                                             \
        msvq_draw_repeated(&at, predictor, size);                                                            \
    }                                                                                                        \
    static VQE_OFTEN void msvq_draw_smooth_##size(uint8_t *out, const uint8_t *above, const uint8_t *left,   \
                                                  uint32_t base)                                             \
    {                                                                                                        \
        const msvq_area at = {out, above, left};                                                             \
        msvq_draw_smooth(&at, base, depth, depth == 1 ? 8 : 4, 0);                                           \
    }

MSVQ_PLAIN_FUNCTIONS(16, 0)
MSVQ_PLAIN_FUNCTIONS(8, 1)
MSVQ_PLAIN_FUNCTIONS(4, 2)

#define MSVQ_FOR_DEPTH(name, depth) ((depth) == 0 ? name##_16 : (depth) == 1 ? name##_8 : name##_4)

/* Draw a prediction with nothing added. */
VQE_ALWAYS_INLINE void msvq_draw_prediction(const msvq_area *at, uint32_t predictor, uint32_t depth)
{
    if (predictor == MSVQ_PLANAR)
        MSVQ_FOR_DEPTH(msvq_draw_smooth, depth)(at->out, at->above, at->left, MSVQ_ROUNDING);
    else
        MSVQ_FOR_DEPTH(msvq_draw_repeated, depth)(at->out, at->above, at->left, predictor);
}

static VQE_OFTEN void msvq_draw_clamped(uint8_t *out, const uint8_t *above, const uint8_t *left,
                                        uint32_t base, uint32_t depth)
{
    const msvq_area at = {out, above, left};
    msvq_draw_smooth(&at, base, depth, 1, 1);
}

/* Draw a block with an offset and no stages. The edge that a predictor repeats first goes to the block's own first row
 * or column, with the offset added. A mean becomes such a row too. */
static VQE_OFTEN void msvq_draw_with_offset(uint8_t *out, const uint8_t *above, const uint8_t *left,
                                            uint32_t predictor, uint32_t base, uint32_t depth)
{
    const msvq_area at = {out, above, left};
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth, step = predictor == MSVQ_HORIZONTAL ? MSVQ_UNIT : 1;
    uint8_t *to = out, *end = out + size * step;
    if (predictor == MSVQ_PLANAR) {
        if (msvq_edges_stay_in_range(&at, base, size))
            MSVQ_FOR_DEPTH(msvq_draw_smooth, depth)(out, above, left, base);
        else
            msvq_draw_clamped(out, above, left, base, depth);
        return;
    }
    if (predictor == MSVQ_MEAN) {
        uint32_t level = msvq_clamp_level(msvq_whole_levels(base + msvq_mean_prediction(&at, size)));
        do
            *msvq_words_at(to) = level * vqe_factor(MSVQ_EACH_BYTE);
        while ((to += 4) != end);
        predictor = MSVQ_VERTICAL;
    } else {
        const uint8_t *from = predictor == MSVQ_HORIZONTAL ? left : above;
        do {
            *to = (uint8_t)msvq_clamp_level(*from + msvq_whole_levels(base));
            from += step;
        } while ((to += step) != end);
    }
    MSVQ_FOR_DEPTH(msvq_draw_repeated, depth)(out, out, out, predictor);
}

#endif
