/* msvq: the same pixels as draw_any gives, in unrolled code for each size. Only vqe_msvq.c includes this.
 *
 * These are the decoder's hot loops, shaped by instruction counts on the Cortex-M0 with its eight registers.
 */
#ifndef VQE_MSVQ_FAST_H
#define VQE_MSVQ_FAST_H

#include "vqe_msvq_draw.h"

/* Make the compiler finish a value here and forget how it came about. Otherwise it mixes the steps of an
 * unrolled loop and rebuilds constants, and runs out of registers. */
#if defined(__GNUC__) || defined(__clang__)
#if defined(__thumb__) && !defined(__thumb2__)
#define SETTLE(value) __asm__ volatile("" : "+l"(value))
#else
#define SETTLE(value) __asm__ volatile("" : "+r"(value))
#endif
#define SETTLE_MEMORY(array) __asm__ volatile("" : "+m"(array))
#else
#define SETTLE(value) ((void)0)
#define SETTLE_MEMORY(array) ((void)0)
#endif

VQE_ALWAYS_INLINE uint32_t clamp_level(int32_t level)
{
    return VQE_RARELY((uint32_t)level >> 8) ? (level < 0 ? 0u : 255u) : (uint32_t)level;
}

/* base >> 5, without relying on how a negative number shifts. Only damaged blocks lie outside its range. */
VQE_ALWAYS_INLINE int32_t whole_levels(uint32_t base)
{
    return (int32_t)((base + 0x8000) >> 5) - 0x400;
}

VQE_ALWAYS_INLINE void fill_rows(uint8_t *out, const uint32_t *row, uint32_t size)
{
    uint32_t x, y;
    for (y = 0; y < size; y += 8, out += 8 * UNIT) {
        UNROLLED for (x = 0; x < (size < 8 ? size : 8); x++) {
            uint32_t word;
            UNROLLED for (word = 0; word < size / 4; word++)
                words_at(out)[x * 4 + word] = row[word];
        }
        SETTLE(out);
    }
}

VQE_ALWAYS_INLINE void fill_block(uint8_t *out, uint32_t level, uint32_t size)
{
    uint32_t row[4], each_byte = EACH_BYTE;
    SETTLE(each_byte);
    row[0] = row[1] = row[2] = row[3] = level * each_byte;
    fill_rows(out, row, size);
}

/* A planar block without shapes. Return nonzero if it needed clamping and was not drawn right. */
VQE_ALWAYS_INLINE uint32_t draw_smooth(const plane_decoding *plane, uint8_t *out, uint8_t *above,
                                       const uint8_t *left, uint32_t depth)
{
    const uint32_t size = (uint32_t)UNIT >> depth;
    uint32_t columns = first_columns(), low_bytes = LOW_BYTES, x, y;
    SETTLE(low_bytes);
    for (x = 0; x < size; x += 4, columns += 4 * EACH_BYTE) {
        uint32_t four = *words_at(above + x), right = above[size - 1], below = left[(size - 1) * UNIT];
        ramp even = planar_ramp(four & low_bytes, columns & low_bytes, right, below, depth);
        ramp odd = planar_ramp(four >> 8 & low_bytes, columns >> 8 & low_bytes, right, below, depth);
        const uint8_t *side = left;
        uint8_t *next = out + x;
        even.start += (uint32_t)plane->base * BOTH_LANES;
        odd.start += (uint32_t)plane->base * BOTH_LANES;
        SETTLE(even.left_weight);
        SETTLE(odd.left_weight);
        do {
            UNROLLED for (y = 0; y < 4; y++) {
                uint32_t level = side[y % 2 * UNIT], even_lanes, odd_lanes;
                even.start += even.slope;
                odd.start += odd.slope;
                even_lanes = even.left_weight * level + even.start;
                odd_lanes = odd.left_weight * level + odd.start;
                *words_at(next + y * UNIT) = pack(even_lanes, odd_lanes, low_bytes);
                if (y % 2)
                    side += 2 * UNIT;
                SETTLE(side);
            }
            next += 4 * UNIT;
        } while (next != out + x + size * UNIT);
    }
    return 0;
}

/* Whether every pixel of the edges stays in range with the offset, and so every planar mixture of them. */
VQE_ALWAYS_INLINE int edges_allow(uint8_t *above, const uint8_t *left, int32_t base, uint32_t size)
{
    uint32_t seen = 0, i;
    int32_t levels = whole_levels((uint32_t)base + (base > 0 ? 15 : 0));
    if (base == 16)
        return 1;
    UNROLLED for (i = 0; i < size; i++)
        seen |= (uint32_t)(above[i] + levels) | (uint32_t)(left[i * UNIT] + levels);
    return seen >> 8 == 0;
}

VQE_ALWAYS_INLINE void draw_without_shapes(const plane_decoding *plane, uint32_t at, uint32_t predictor,
                                           uint32_t depth)
{
    const uint32_t size = (uint32_t)UNIT >> depth;
    uint8_t *out = plane->pixels + at, *above = plane->above + (at & 15);
    const uint8_t *left = left_of(plane, at);
    uint32_t i;

    if (predictor == MEAN) {
        fill_block(out, clamp_level(whole_levels((uint32_t)plane->base + mean_prediction(above, left, size))), size);
    } else if (predictor == HORIZONTAL) {
        int32_t levels = whole_levels((uint32_t)plane->base);
        uint32_t each_byte = EACH_BYTE, word;
        const uint8_t *end = out + size * UNIT;
        SETTLE(each_byte);
        do {
            UNROLLED for (i = 0; i < 2; i++) {
                uint32_t four = clamp_level(left[i * UNIT] + levels) * each_byte;
                UNROLLED for (word = 0; word < size / 4; word++)
                    words_at(out)[i * 4 + word] = four;
            }
            left += 2 * UNIT;
            out += 2 * UNIT;
            SETTLE(left);
        } while (out != end);
    } else if (predictor == VERTICAL) {
        uint32_t row[4];
        if (plane->base != 16) {
            int32_t levels = whole_levels((uint32_t)plane->base);
            for (i = 0; i < size; i++)
                above[i] = (uint8_t)clamp_level(above[i] + levels);
        }
        UNROLLED for (i = 0; i < size / 4; i++)
            row[i] = words_at(above)[i];
        fill_rows(out, row, size);
    } else if (edges_allow(above, left, plane->base, size)) {
        draw_smooth(plane, out, above, left, depth);
    } else {
        draw_any(plane, at, predictor, depth);
    }
}

/* Set `sums`, two for each word of the block, to the prediction plus the base. */
VQE_ALWAYS_INLINE void predict(const plane_decoding *plane, uint32_t at, uint32_t predictor, uint32_t depth,
                               uint32_t *sums)
{
    const uint32_t size = (uint32_t)UNIT >> depth, per_row = size / 2;
    uint8_t *above = plane->above + (at & 15);
    const uint8_t *left = left_of(plane, at);
    uint32_t base = (uint32_t)plane->base, x, y;

    if (predictor == PLANAR) {
        uint32_t right = above[size - 1], below = left[(size - 1) * UNIT];
        base *= BOTH_LANES;
        UNROLLED for (x = 0; x < per_row; x++) {
            uint32_t columns = (first_columns() + x / 2 * 4 * EACH_BYTE) >> 8 * (x % 2) & LOW_BYTES;
            ramp lanes = planar_ramp(words_at(above)[x / 2] >> 8 * (x % 2) & LOW_BYTES, columns, right, below, depth);
            const uint8_t *side = left;
            lanes.start += base;
            SETTLE(lanes.left_weight);
            UNROLLED for (y = 0; y < size; y++) {
                SETTLE(side);
                lanes.start += lanes.slope;
                sums[y * per_row + x] = lanes.start + side[y % 2 * UNIT] * lanes.left_weight;
                if (y % 2)
                    side += 2 * UNIT;
                SETTLE(lanes.start);
            }
        }
    } else if (predictor == HORIZONTAL) {
        uint32_t weight = 32 * BOTH_LANES;
        base *= BOTH_LANES;
        SETTLE(weight);
        UNROLLED for (y = 0; y < size; y++) {
            uint32_t lanes = left[y % 2 * UNIT] * weight + base;
            UNROLLED for (x = 0; x < per_row; x++)
                sums[y * per_row + x] = lanes;
            if (y % 2)
                left += 2 * UNIT;
            SETTLE(left);
        }
    } else {
        uint32_t row[4];
        if (predictor == MEAN) {
            row[0] = row[1] = row[2] = row[3] = (base + mean_prediction(above, left, size)) * BOTH_LANES;
        } else {
            UNROLLED for (x = 0; x < per_row; x++)
                row[x] = 32 * (words_at(above)[x / 2] >> 8 * (x % 2) & LOW_BYTES) + base * BOTH_LANES;
        }
        UNROLLED for (y = 0; y < size; y++) {
            UNROLLED for (x = 0; x < per_row; x++)
                sums[y * per_row + x] = row[x];
        }
    }
}

/* The last stage is added on the way out. Clamping is rare, so it is only noted, and then done over. */
VQE_ALWAYS_INLINE void draw_with_shapes(const plane_decoding *plane, uint32_t at, uint32_t predictor, uint32_t depth)
{
    const uint32_t words = 64u >> 2 * depth, per_row = 4u >> depth;
    const stage *next = plane->stages_end - 1;
    const vqe_word *shape;
    vqe_word *out;
    uint32_t sums[32], low_bytes = LOW_BYTES, amplitude, seen = 0, i;

    predict(plane, at, predictor, depth, sums);
    SETTLE(low_bytes);
    for (; next != plane->stages; next--) {
        shape = next->shape;
        amplitude = next->amplitude;
        UNROLLED for (i = 0; i < words; i++) {
            SETTLE_MEMORY(sums);
            sums[2 * i] += (shape[i] & low_bytes) * amplitude;
            sums[2 * i + 1] += (shape[i] >> 8 & low_bytes) * amplitude;
        }
    }
    shape = next->shape;
    amplitude = next->amplitude;
    out = words_at(plane->pixels + at);
    SETTLE_MEMORY(sums);
    UNROLLED for (i = 0; i < words; i++) {
        uint32_t even = sums[2 * i] + (shape[i] & low_bytes) * amplitude;
        uint32_t odd = sums[2 * i + 1] + (shape[i] >> 8 & low_bytes) * amplitude;
        seen |= even;
        SETTLE(seen);
        seen |= odd;
        SETTLE(seen);
        out[i / per_row * 4 + i % per_row] = pack(even, odd, low_bytes);
    }
    if (VQE_RARELY(seen & OUT_OF_RANGE))
        draw_any(plane, at, predictor, depth);
}

#endif
