/* msvq: arithmetic on several pixels at once. Only vqe_msvq.c includes this.
 *
 * A word of four pixels is worked on as two words, `even` and `odd`, each with two 16-bit lanes in 1/32
 * level. One multiplication then serves two pixels. A negative lane borrows from the one above it, but the
 * sums are exact all the same, and the format's load limit lets clamp_lanes take them apart.
 */
#ifndef VQE_MSVQ_LANES_H
#define VQE_MSVQ_LANES_H

#include "vqe_msvq_read.h"

#if defined(__ARM_FEATURE_SIMD32)
#include <arm_acle.h>
#endif

#define LOW_BYTES 0x00FF00FFu
#define BOTH_LANES 0x00010001u
#define EACH_BYTE 0x01010101u
#define OUT_OF_RANGE 0xE000E000u /* Below 0, or 256 levels and more. */

#if VQE_SMALL
#define UNROLLED
#elif defined(__clang__)
#define UNROLLED _Pragma("unroll")
#pragma clang diagnostic ignored "-Wpass-failed" /* Some of these loops have no constant length. */
#elif defined(__GNUC__) && __GNUC__ >= 8
#define UNROLLED _Pragma("GCC unroll 16")
#else
#define UNROLLED
#endif

/* Keeps a value in a low register and hides how it came about, or GCC wastes instructions on the M0. */
#if defined(__GNUC__) && defined(__thumb__) && !defined(__thumb2__)
#define SETTLE(value) __asm__ volatile("" : "+l"(value))
#else
#define SETTLE(value) ((void)0)
#endif

/* A block's pixels and their neighbours. Rows, and the pixels of `left`, are UNIT bytes apart.
 *
 * At a unit's left edge, `left` is the unit's own last column, which still holds the previous unit's pixels.
 * So drawing must read each of those before it writes the last word of that row.
 */
typedef struct {
    uint8_t *out;
    const uint8_t *above, *left;
} area;

VQE_ALWAYS_INLINE vqe_word *words_at(uint8_t *pixels)
{
    return (vqe_word *)(void *)pixels;
}

VQE_ALWAYS_INLINE uint32_t word_at(const uint8_t *pixels)
{
    return *(const vqe_word *)(const void *)pixels;
}

VQE_ALWAYS_INLINE void add_stage(const stage *added, uint32_t word, uint32_t *even, uint32_t *odd)
{
    uint32_t four = added->shape[word], amplitude = (uint32_t)added->amplitude;
    *even += (four & LOW_BYTES) * amplitude;
    *odd += (four >> 8 & LOW_BYTES) * amplitude;
}

VQE_ALWAYS_INLINE int needs_clamping(uint32_t even, uint32_t odd)
{
    return VQE_RARELY((even | odd) & OUT_OF_RANGE);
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
VQE_ALWAYS_INLINE uint32_t pack(uint32_t even, uint32_t odd)
{
    return (even >> 5 & LOW_BYTES) | (odd << 3 & ~LOW_BYTES);
}

/* Four pixels from any lanes. */
static VQE_NOINLINE uint32_t clamp_and_pack(uint32_t even, uint32_t odd)
{
    return pack(clamp_lanes(even), clamp_lanes(odd));
}

/* In 1/32 level. */
VQE_ALWAYS_INLINE uint32_t mean_prediction(const area *at, uint32_t size)
{
    const uint8_t *above = at->above, *left = at->left;
    uint32_t middle = size / 2 - 1, last = size - 1;
    return 8u * (uint32_t)(above[middle] + above[last] + left[middle * UNIT] + left[last * UNIT]);
}

/* Every predictor has one form: row y of two columns is start + (y + 1) * slope + left[y] * left_weight. */
typedef struct {
    uint32_t start, slope, left_weight;
} ramp;

/* The planar ramp of two columns, given the pixels above them and their numbers, counted from 1. */
VQE_ALWAYS_INLINE ramp planar_ramp(const area *at, uint32_t above, uint32_t columns, uint32_t depth)
{
    uint32_t last = ((uint32_t)UNIT >> depth) - 1, right = at->above[last], below = at->left[last * UNIT];
    ramp lanes;
    lanes.start = 16 * above + (right * columns << depth);
    lanes.slope = (below * BOTH_LANES - above) << depth;
    lanes.left_weight = 16 * BOTH_LANES - (columns << depth);
    return lanes;
}

VQE_ALWAYS_INLINE uint32_t next_row(ramp *lanes, uint32_t left)
{
    lanes->start += lanes->slope;
    return lanes->start + left * lanes->left_weight;
}

/* The numbers 1 to 4 in the places of a word's four pixels. */
VQE_ALWAYS_INLINE uint32_t first_columns(void)
{
    return vqe_is_little_endian() ? 0x04030201u : 0x01020304u;
}

/* The ramp of any predictor, for the even or the odd columns of the word at x. */
static inline ramp any_ramp(const area *at, uint32_t predictor, uint32_t x, uint32_t odd, uint32_t depth)
{
    uint32_t above = word_at(at->above + x) >> 8 * odd & LOW_BYTES;
    ramp lanes = {0, 0, 0};
    if (predictor == PLANAR)
        return planar_ramp(at, above, (first_columns() + x * EACH_BYTE) >> 8 * odd & LOW_BYTES, depth);
    if (predictor == VERTICAL)
        lanes.start = 32 * above;
    else if (predictor == HORIZONTAL)
        lanes.left_weight = 32 * BOTH_LANES;
    return lanes;
}

/* Draw any predicted block, in little code. */
static VQE_NOINLINE void draw_any(const area *at, uint32_t predictor, const residual *added, uint32_t depth)
{
    const uint32_t size = (uint32_t)UNIT >> depth;
    const uint32_t base = ((uint32_t)added->base + (predictor == MEAN ? mean_prediction(at, size) : 0)) * BOTH_LANES;
    const stage *last = added->stages + added->count;
    const int rows_differ = added->count || predictor >= HORIZONTAL;
    uint32_t x;

    for (x = 0; x < size; x += 4) {
        ramp even_ramp = any_ramp(at, predictor, x, 0, depth), odd_ramp = any_ramp(at, predictor, x, 1, depth);
        const uint8_t *left = at->left;
        uint8_t *out = at->out + x, *end = out + size * UNIT;
        uint32_t word = x / 4;
        even_ramp.start += base;
        odd_ramp.start += base;
        do {
            uint32_t even = next_row(&even_ramp, *left), odd = next_row(&odd_ramp, *left), four;
            const stage *next;
            for (next = added->stages; next != last; next++)
                add_stage(next, word, &even, &odd);
            four = needs_clamping(even, odd) ? clamp_and_pack(even, odd) : pack(even, odd);
            do {
                *words_at(out) = four;
                out += UNIT;
            } while (!rows_differ && out != end);
            left += UNIT;
            word += size / 4;
        } while (out != end);
    }
}

#endif
