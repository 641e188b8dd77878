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

/* Four columns of a planar block that needs no clamping. The odd lanes come multiplied by 8. */
VQE_ALWAYS_INLINE void draw_ramps(uint8_t *out, const uint8_t *left, uint32_t size, ramp even, ramp odd)
{
    const uint8_t *end = left + size * UNIT;
#if VQE_MSVQ_THUMB && !defined(__thumb2__)
    /* GCC needs half as many instructions again for this loop. */
#define RAMP_ROW(left_at, out_at)                                                                        \
    "ldrb r0, [%[left], #" #left_at "]; mov r1, %[even_weight]; muls r1, r0; muls r0, %[odd_weight];"    \
    "add %[even], %[even_slope]; add %[odd], %[odd_slope]; adds r1, %[even]; adds r0, %[odd];"           \
    "lsrs r1, #5; ands r1, %[mask]; bics r0, %[mask]; orrs r0, r1; str r0, [%[out], #" #out_at "];"
    __asm__ volatile(".syntax unified; 1:" RAMP_ROW(0, 0) RAMP_ROW(16, 16) "adds %[left], #32;"
                     RAMP_ROW(0, 32) RAMP_ROW(16, 48) "adds %[left], #32;"
                     "adds %[out], #64; cmp %[left], %[end]; bne 1b"
                     : [left] "+l"(left), [out] "+l"(out), [even] "+l"(even.start), [odd] "+l"(odd.start)
                     : [odd_weight] "l"(odd.left_weight), [mask] "l"(LOW_BYTES), [even_weight] "h"(even.left_weight),
                       [even_slope] "h"(even.slope), [odd_slope] "h"(odd.slope), [end] "h"(end)
                     : "r0", "r1", "cc", "memory");
#else
    uint32_t y;
    do {
        UNROLLED for (y = 0; y < 4; y++) {
            uint32_t level = left[y * UNIT];
            *words_at(out + y * UNIT) = (next_row(&even, level) >> 5 & LOW_BYTES) | (next_row(&odd, level) & ~LOW_BYTES);
        }
        out += 4 * UNIT;
    } while ((left += 4 * UNIT) != end);
#endif
}

static VQE_NOINLINE void draw_planar(const area *at, const residual *added, uint32_t depth)
{
    uint32_t size = (uint32_t)UNIT >> depth, columns = first_columns(), base = (uint32_t)added->base, x = 0;
    if (base != 16 && !edges_stay_in_range(at, base, size)) {
        draw_any(at, PLANAR, added, depth);
        return;
    }
    base *= BOTH_LANES;
    do {
        uint32_t above = word_at(at->above + x);
        ramp even = planar_ramp(at, above & LOW_BYTES, columns & LOW_BYTES, depth);
        ramp odd = planar_ramp(at, above >> 8 & LOW_BYTES, columns >> 8 & LOW_BYTES, depth);
        even.start += base;
        odd.start = 8 * (odd.start + base);
        odd.slope *= 8;
        odd.left_weight *= 8;
        draw_ramps(at->out + x, at->left, size, even, odd);
        columns += 4 * EACH_BYTE;
    } while ((x += 4) != size);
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
