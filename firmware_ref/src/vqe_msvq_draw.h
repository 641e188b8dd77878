/* msvq: from a block's predictor and stages to its pixels, in the least code. Only vqe_msvq.c includes this.
 *
 * A word of four pixels is worked on as two words, `even` and `odd`, each with two 16-bit lanes in 1/32
 * level. One multiplication then serves two pixels. A negative lane borrows from the one above it, but the
 * sums are exact all the same, and the format's load limit lets clamp_lanes take them apart.
 */
#ifndef VQE_MSVQ_DRAW_H
#define VQE_MSVQ_DRAW_H

#include "vqe_msvq_read.h"

#if defined(__ARM_FEATURE_SIMD32)
#include <arm_acle.h>
#endif

#if VQE_SMALL
#define UNROLLED
#elif defined(__clang__)
#define UNROLLED _Pragma("unroll")
#elif defined(__GNUC__) && __GNUC__ >= 8
#define UNROLLED _Pragma("GCC unroll 16")
#else
#define UNROLLED
#endif

#define LOW_BYTES 0x00FF00FFu
#define BOTH_LANES 0x00010001u
#define EACH_BYTE 0x01010101u
#define OUT_OF_RANGE 0xE000E000u /* Below 0, or 256 levels and more. */

VQE_ALWAYS_INLINE vqe_word *words_at(uint8_t *pixels)
{
    return (vqe_word *)(void *)pixels;
}

/* The pixel to the left of `at`. Those below it are UNIT bytes apart. */
VQE_ALWAYS_INLINE const uint8_t *left_of(const plane_decoding *plane, uint32_t at)
{
    return plane->pixels + (at & 15 ? at - 1 : at + 15);
}

VQE_ALWAYS_INLINE uint32_t clamp_lanes(uint32_t lanes)
{
    /* With this added, both lanes are positive and neither borrows. Levels 0 to 255 are 0x7000 to 0x8FFF. */
    lanes += 0x70007000u;
#if defined(__ARM_FEATURE_SIMD32)
    return __uqsub16(__uqadd16(lanes, 0x70007000u), OUT_OF_RANGE);
#else
    {
        uint32_t low = lanes & 0xFFFF, high = lanes >> 16;
        low = low < 0x7000 ? 0x7000 : low > 0x8FFF ? 0x8FFF : low;
        high = high < 0x7000 ? 0x7000 : high > 0x8FFF ? 0x8FFF : high;
        return (high << 16 | low) - 0x70007000u;
    }
#endif
}

/* Four pixels from lanes that are in range. */
VQE_ALWAYS_INLINE uint32_t pack(uint32_t even, uint32_t odd, uint32_t low_bytes)
{
    return (even >> 5 & low_bytes) | (odd << 3 & ~low_bytes);
}

/* In 1/32 level. */
VQE_ALWAYS_INLINE uint32_t mean_prediction(const uint8_t *above, const uint8_t *left, uint32_t size)
{
    return 8u * (uint32_t)(above[size / 2 - 1] + above[size - 1] + left[(size / 2 - 1) * UNIT] + left[(size - 1) * UNIT]);
}

/* Every predictor has one form: row y of two columns is start + (y + 1) * slope + left[y] * left_weight. */
typedef struct {
    uint32_t start, slope, left_weight;
} ramp;

/* The planar ramp of two columns, given the pixels above them and their numbers, counted from 1. */
VQE_ALWAYS_INLINE ramp planar_ramp(uint32_t above, uint32_t columns, uint32_t right, uint32_t below, uint32_t depth)
{
    ramp lanes;
    lanes.start = 16 * above + (right * columns << depth);
    lanes.slope = (below * BOTH_LANES - above) << depth;
    lanes.left_weight = 16 * BOTH_LANES - (columns << depth);
    return lanes;
}

/* The numbers 1 to 4 in the places of a word's four pixels. */
VQE_ALWAYS_INLINE uint32_t first_columns(void)
{
    return vqe_is_little_endian() ? 0x04030201u : 0x01020304u;
}

/* Draw any predicted block, a column of words at a time. The rightmost comes last, as it may be `left`. */
static VQE_NOINLINE void draw_any(const plane_decoding *plane, uint32_t at, uint32_t predictor, uint32_t depth)
{
    uint8_t *above = plane->above + (at & 15);
    const uint8_t *left = left_of(plane, at);
    uint32_t size = (uint32_t)UNIT >> depth, columns = first_columns(), x, y, half;
    uint32_t base = (uint32_t)plane->base + (predictor == MEAN ? mean_prediction(above, left, size) : 0);

    for (x = 0; x < size; x += 4, columns += 4 * EACH_BYTE) {
        ramp ramps[2];
        for (half = 0; half < 2; half++) {
            uint32_t pair = *words_at(above + x) >> 8 * half & LOW_BYTES;
            ramp *lanes = &ramps[half];
            *lanes = planar_ramp(pair, columns >> 8 * half & LOW_BYTES, above[size - 1], left[(size - 1) * UNIT], depth);
            if (predictor != PLANAR) {
                lanes->start = predictor == VERTICAL ? 32 * pair : 0;
                lanes->slope = 0;
                lanes->left_weight = predictor == HORIZONTAL ? 32 * BOTH_LANES : 0;
            }
            lanes->start += base * BOTH_LANES;
        }
        for (y = 0; y < size; y++) {
            uint32_t even = (ramps[0].start += ramps[0].slope) + left[y * UNIT] * ramps[0].left_weight;
            uint32_t odd = (ramps[1].start += ramps[1].slope) + left[y * UNIT] * ramps[1].left_weight;
            const stage *next;
            for (next = plane->stages; next != plane->stages_end; next++) {
                uint32_t four = next->shape[(y * size + x) / 4];
                even += (four & LOW_BYTES) * next->amplitude;
                odd += (four >> 8 & LOW_BYTES) * next->amplitude;
            }
            if ((even | odd) & OUT_OF_RANGE) {
                even = clamp_lanes(even);
                odd = clamp_lanes(odd);
            }
            *words_at(plane->pixels + at + y * UNIT + x) = pack(even, odd, LOW_BYTES);
        }
    }
}

/* Draw a flat block, or a raw one. The bits must be stored back in the input. */
static VQE_NOINLINE void draw_literal(const plane_decoding *plane, uint32_t at, uint32_t symbol, uint32_t size)
{
    uint32_t x, y, value = 0;
    for (y = 0; y < size; y++) {
        for (x = 0; x < size; x++) {
            if (symbol != FLAT || (x | y) == 0)
                value = vqe_read(plane->input, 8);
            plane->pixels[at + y * UNIT + x] = (uint8_t)value;
        }
    }
}

#endif
