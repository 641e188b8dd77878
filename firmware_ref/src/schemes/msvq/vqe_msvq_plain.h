/* msvq: quick ways to draw a block without shapes, with the same pixels as draw_any gives. */
#ifndef VQE_MSVQ_PLAIN_H
#define VQE_MSVQ_PLAIN_H

#include "vqe_msvq_lanes.h"

VQE_ALWAYS_INLINE uint32_t settled(uint32_t value)
{
    SETTLE(value);
    return value;
}

VQE_ALWAYS_INLINE uint32_t clamp_level(int32_t level)
{
    return VQE_RARELY((uint32_t)level >> 8) ? (level < 0 ? 0u : 255u) : (uint32_t)level;
}

/* base >> 5, without relying on how a negative number shifts. Only damaged blocks lie outside its range. */
VQE_ALWAYS_INLINE int32_t whole_levels(uint32_t base)
{
    return (int32_t)((base + 0x8000) >> 5) - 0x400;
}

/* Whether the edges stay in range with the offset, and so every planar mixture of them. */
VQE_ALWAYS_INLINE int edges_stay_in_range(const area *at, uint32_t base, uint32_t size)
{
    const uint8_t *above = at->above, *left = at->left;
    uint32_t seen = 0, levels = (uint32_t)whole_levels(base);
    do {
        seen |= (above[--size] + levels) | (*left + levels);
        left += UNIT;
    } while (size);
    return seen >> 8 == 0;
}

#if VQE_MSVQ_THUMB && !defined(__thumb2__)
#include "../../arch/arm/vqe_msvq_thumb_smooth.h"
#else
/* A planar block that needs no clamping, four columns at a time. */
VQE_ALWAYS_INLINE void draw_smooth(const area *at, uint32_t base, uint32_t depth)
{
    const area block = *at; /* A copy, which the stores cannot change. */
    const uint8_t *end = block.left + ((uint32_t)UNIT >> depth) * UNIT;
    uint32_t columns = first_columns(), x = 0, y;
    do {
        uint32_t above = word_at(block.above + x);
        ramp even = planar_ramp(&block, above & LOW_BYTES, columns & LOW_BYTES, depth);
        ramp odd = planar_ramp(&block, above >> 8 & LOW_BYTES, columns >> 8 & LOW_BYTES, depth);
        const uint8_t *left = block.left;
        uint8_t *out = block.out + x;
        even.start += base * BOTH_LANES;
        /* Times 8, the odd pixels come out in their places. */
        odd.start = 8 * (odd.start + base * BOTH_LANES);
        odd.slope *= 8;
        odd.left_weight *= 8;
        do {
            UNROLLED for (y = 0; y < 4; y++) {
                uint32_t even_pixels = next_row(&even, left[y * UNIT]) >> 5 & LOW_BYTES;
                *words_at(out + y * UNIT) = even_pixels | (next_row(&odd, left[y * UNIT]) & ~LOW_BYTES);
            }
            out += 4 * UNIT;
        } while ((left += 4 * UNIT) != end);
        columns += 4 * EACH_BYTE;
    } while ((x += 4) << depth != UNIT);
}
#endif

static VQE_NOINLINE void draw_planar(const area *at, const residual *added, uint32_t depth)
{
    if (added->base == 16 || edges_stay_in_range(at, (uint32_t)added->base, (uint32_t)UNIT >> depth))
        draw_smooth(at, (uint32_t)added->base, depth);
    else
        draw_any(at, PLANAR, added, depth);
}

VQE_ALWAYS_INLINE void fill_rows(uint8_t *out, const uint32_t *row, uint32_t size)
{
    const uint8_t *end = out + size * UNIT;
    const uint32_t rows = size == 8 ? 8 : 4;
    uint32_t y, word;
    do {
        SETTLE(out);
        UNROLLED for (y = 0; y < rows; y++) {
            UNROLLED for (word = 0; word < size / 4; word++)
                words_at(out)[y * 4 + word] = row[word];
        }
    } while (size > rows && (out += rows * UNIT) != end);
}

VQE_ALWAYS_INLINE void draw_plain(const area *at, uint32_t predictor, const residual *added, uint32_t depth)
{
    const uint32_t size = (uint32_t)UNIT >> depth, base = (uint32_t)added->base;
    uint8_t *out = at->out;
    uint32_t row[4], i;

    if (predictor == PLANAR) {
        draw_planar(at, added, depth);
    } else if (predictor == HORIZONTAL) {
        const uint8_t *left = at->left, *end = out + size * UNIT;
        int32_t levels = whole_levels(base);
        uint32_t each_byte = settled(EACH_BYTE);
        do {
            uint32_t four = clamp_level(*left + levels) * each_byte;
            UNROLLED for (i = 0; i < size / 4; i++)
                words_at(out)[i] = four;
            left += UNIT;
            out += UNIT;
            SETTLE(out);
        } while (out != end);
    } else {
        if (predictor == MEAN) {
            uint32_t level = clamp_level(whole_levels(base + mean_prediction(at, size)));
            row[0] = row[1] = row[2] = row[3] = level * settled(EACH_BYTE);
        } else {
            const uint8_t *first_row = at->above;
            if (base != 16) {
                int32_t levels = whole_levels(base);
                for (i = settled(size); i--;)
                    out[i] = (uint8_t)clamp_level(first_row[i] + levels);
                first_row = out;
            }
            UNROLLED for (i = 0; i < size / 4; i++)
                row[i] = word_at(first_row + 4 * i);
        }
        fill_rows(out, row, size);
    }
}

#endif
