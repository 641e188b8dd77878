/* msvq: quick ways to draw a block without shapes, with the same pixels as msvq_draw_any gives. */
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

/* A planar block that needs no clamping, four columns at a time. */
VQE_ALWAYS_INLINE void msvq_draw_smooth(const msvq_area *at, uint32_t base, uint32_t depth)
{
    const msvq_area block = {at->out, at->above, at->left}; /* A copy, which the stores cannot change. */
    const uint8_t *end = block.left + ((uint32_t)MSVQ_UNIT >> depth) * MSVQ_UNIT;
    uint32_t columns = msvq_first_columns(), x = 0, y;
    do {
        uint32_t above = msvq_word_at(block.above + x);
        msvq_ramp even = msvq_planar_ramp(&block, above & MSVQ_LOW_BYTES, columns & MSVQ_LOW_BYTES, depth);
        msvq_ramp odd =
            msvq_planar_ramp(&block, above >> 8 & MSVQ_LOW_BYTES, columns >> 8 & MSVQ_LOW_BYTES, depth);
        const uint8_t *left = block.left;
        uint8_t *out = block.out + x;
        even.start += base * MSVQ_BOTH_LANES;
        /* Times 8, the odd pixels come out in their places. */
        odd.start = 8 * (odd.start + base * MSVQ_BOTH_LANES);
        odd.slope *= 8;
        odd.left_weight *= 8;
        do {
            VQE_UNROLLED
            for (y = 0; y < 4; y++) {
                uint32_t even_pixels = msvq_next_row(&even, left[y * MSVQ_UNIT]) >> 5 & MSVQ_LOW_BYTES;
                *msvq_words_at(out + y * MSVQ_UNIT) =
                    even_pixels | (msvq_next_row(&odd, left[y * MSVQ_UNIT]) & ~MSVQ_LOW_BYTES);
            }
            out += 4 * MSVQ_UNIT;
        } while ((left += 4 * MSVQ_UNIT) != end);
        columns += 4 * MSVQ_EACH_BYTE;
    } while ((x += 4) << depth != MSVQ_UNIT);
}

static VQE_NOINLINE void msvq_draw_planar(const msvq_area *at, const msvq_residual *added, uint32_t depth)
{
    if (added->base == MSVQ_ROUNDING ||
        msvq_edges_stay_in_range(at, (uint32_t)added->base, (uint32_t)MSVQ_UNIT >> depth))
        msvq_draw_smooth(at, (uint32_t)added->base, depth);
    else
        msvq_draw_any(at, MSVQ_PLANAR, added, depth);
}

VQE_ALWAYS_INLINE void msvq_fill_rows(uint8_t *out, const uint32_t *row, uint32_t size)
{
    const uint8_t *end = out + size * MSVQ_UNIT;
    const uint32_t rows = size == 8 ? 8 : 4;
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

VQE_ALWAYS_INLINE void msvq_draw_plain(const msvq_area *at, uint32_t predictor, const msvq_residual *added,
                                       uint32_t depth)
{
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth, base = (uint32_t)added->base;
    uint8_t *out = at->out;
    uint32_t row[4], i;

    if (predictor == MSVQ_PLANAR) {
        msvq_draw_planar(at, added, depth);
    } else if (predictor == MSVQ_HORIZONTAL) {
        const uint8_t *left = at->left, *end = out + size * MSVQ_UNIT;
        int32_t levels = msvq_whole_levels(base);
        uint32_t each_byte = vqe_factor(MSVQ_EACH_BYTE);
        do {
            uint32_t four = msvq_clamp_level(*left + levels) * each_byte;
            VQE_UNROLLED
            for (i = 0; i < size / 4; i++)
                msvq_words_at(out)[i] = four;
            left += MSVQ_UNIT;
            out += MSVQ_UNIT;
        } while (out != end);
    } else {
        if (predictor == MSVQ_MEAN) {
            uint32_t level = msvq_clamp_level(msvq_whole_levels(base + msvq_mean_prediction(at, size)));
            row[0] = row[1] = row[2] = row[3] = level * vqe_factor(MSVQ_EACH_BYTE);
        } else {
            const uint8_t *first_row = at->above;
            if (base != MSVQ_ROUNDING) {
                int32_t levels = msvq_whole_levels(base);
                for (i = size; i--;)
                    out[i] = (uint8_t)msvq_clamp_level(first_row[i] + levels);
                first_row = out;
            }
            VQE_UNROLLED
            for (i = 0; i < size / 4; i++)
                row[i] = msvq_word_at(first_row + 4 * i);
        }
        msvq_fill_rows(out, row, size);
    }
}

#endif
