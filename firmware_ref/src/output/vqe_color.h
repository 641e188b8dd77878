/* The arithmetic of YCoCg to RGB, and what a converter is given.
 *
 * Red, green and blue are worked out together, as three 10-bit lanes of one word: green at bit 0, blue at
 * bit 11 and red at bit 22. Each lane holds its value plus 512, so it stays within 257 and 1023, and
 * its bit 8 is set exactly when the value is outside 0 to 255.
 */
#ifndef VQE_COLOR_H
#define VQE_COLOR_H

#include "vqe_output.h"

#define VQE_BLUE_LANE 11
#define VQE_RED_LANE 22
#define VQE_LANES(red, green, blue) \
    (((uint32_t)(red) << VQE_RED_LANE) + ((uint32_t)(blue) << VQE_BLUE_LANE) + (uint32_t)(green))
#define VQE_EACH_LANE VQE_LANES(1, 1, 1)
#define VQE_OUT_OF_RANGE VQE_LANES(256, 256, 256)

/* One multiplication gathers the kept bits of RGB565 in a word's high half: two bits up is the place of red
 * and blue, and 19 bits up that of green. */
#define VQE_565_KEPT_BITS VQE_LANES(0xF8, 0xFC, 0xF8)
#define VQE_565_GATHER ((1u << 2) + (1u << 19))
#define VQE_666_KEPT_BITS VQE_LANES(0xFC, 0xFC, 0xFC)
#define VQE_565_DITHERED_BITS VQE_LANES(0xE0, 0, 0xE0)

typedef struct {
    /* All but the last are for assembly. A pixel's lanes are luma * each_lane + Co * co + Cg * cg + base. */
    uint32_t co, cg, base, each_lane;
    uint32_t out_of_range, kept_565, gather_565, kept_666, dithered_red_and_blue;
    uint32_t is_bgr; /* Red and blue have changed lanes. */
} vqe_color_factors;

#define VQE_COLOR_FACTORS(co, base, is_bgr) \
    {co,                                    \
     VQE_LANES(-1, 1, -1),                  \
     base,                                  \
     VQE_EACH_LANE,                         \
     VQE_OUT_OF_RANGE,                      \
     VQE_565_KEPT_BITS,                     \
     VQE_565_GATHER,                        \
     VQE_666_KEPT_BITS,                     \
     VQE_565_DITHERED_BITS,                 \
     is_bgr}
#define VQE_RGB_FACTORS VQE_COLOR_FACTORS(VQE_LANES(1, 0, -1), VQE_LANES(512, 512 - 128, 512 + 256), 0)
#define VQE_BGR_FACTORS VQE_COLOR_FACTORS(VQE_LANES(-1, 0, 1), VQE_LANES(512 + 256, 512 - 128, 512), 1)

/* Whole rows of a unit in colour, and where they go. For RGB565 they are an even number, the first is an even
 * row, and `out` and `stride` are even. */
typedef struct {
    const uint8_t *luma;
    uint8_t *out;
    const uint8_t *chroma; /* The first row's Co. */
    size_t stride;
    const uint8_t *luma_end;
    /* For assembly, the bytes of luma that each row of chroma serves: 16 or 32, or all of them if its rows are the same. */
    size_t group_size;
    const vqe_color_factors *factors;
    uint32_t is_subsampled;

    /* Only for four bytes a pixel. */
    const uint8_t *alpha; /* Of the unit's first row. */
    size_t alpha_stride;

    /* Only for dithering. */
    const uint32_t *thresholds; /* The Bayer matrix, in the form that the converter takes. */
    uint32_t y;                 /* Of the first row, in the unit. Alpha needs it too. */
    uint32_t is_reversed;
} vqe_conversion;

typedef void vqe_converter(const vqe_conversion *conversion);

/* The rule of vqe_dither.c for RGB565, with the thresholds of VQE_LANE_THRESHOLDS. */
VQE_ALWAYS_INLINE uint32_t vqe_dithered_lanes(uint32_t lanes, uint32_t thresholds)
{
    return lanes - ((lanes & VQE_565_DITHERED_BITS) >> 5) - (lanes >> 6 & 3) + thresholds;
}

#define VQE_THRESHOLD(value) VQE_LANES((value) >> 5, (value) >> 6, (value) >> 5)
#define VQE_LANE_THRESHOLDS(a, b, c, d, e, f, g, h)                                           \
    VQE_THRESHOLD(a), VQE_THRESHOLD(b), VQE_THRESHOLD(c), VQE_THRESHOLD(d), VQE_THRESHOLD(e), \
        VQE_THRESHOLD(f), VQE_THRESHOLD(g), VQE_THRESHOLD(h),

#endif
