/* Rows of pixels to rows of planes and back. Colour is YCoCg, with Co and Cg centred on 128.
 *
 * The loops are plain enough for compilers to vectorise, so one text serves AVX2, NEON and the portable path.
 */
#ifndef VQEMBED_COLOR_H
#define VQEMBED_COLOR_H

#include <stdint.h>

#include "cpu.h"

typedef struct {
    uint8_t *luma, *co, *cg, *alpha;
} PlaneRows;

FORCE_INLINE uint8_t clamp_level(int16_t value)
{
    value = value < 0 ? 0 : value;
    return (uint8_t)(value > 255 ? 255 : value);
}

FORCE_INLINE void split_channels(const uint8_t *__restrict pixel, int channels, int width,
                                 uint8_t *__restrict luma, uint8_t *__restrict co, uint8_t *__restrict cg,
                                 uint8_t *__restrict alpha)
{
    for (int x = 0; x < width; x++, pixel += channels) {
        if (channels < 3) {
            luma[x] = pixel[0];
        } else {
            int16_t red = pixel[0], green = pixel[1], blue = pixel[2];
            /* Luma and Co are fitted to the Cg that is stored, so that the rounding errors do not add up. */
            int16_t green_excess = (int16_t)((2 * green - red - blue + 513) >> 2);
            luma[x] = clamp_level((int16_t)(green + 128 - green_excess));
            cg[x] = (uint8_t)green_excess;
            co[x] = (uint8_t)((red - blue + 256) >> 1);
        }
        if (channels % 2 == 0)
            alpha[x] = pixel[channels - 1];
    }
}

FORCE_INLINE void merge_channels(uint8_t *__restrict pixel, int channels, int width,
                                 const uint8_t *__restrict luma, const uint8_t *__restrict co,
                                 const uint8_t *__restrict cg, const uint8_t *__restrict alpha)
{
    for (int x = 0; x < width; x++, pixel += channels) {
        if (channels < 3) {
            pixel[0] = luma[x];
        } else {
            pixel[0] = clamp_level((int16_t)(luma[x] + co[x] - cg[x]));
            pixel[1] = clamp_level((int16_t)(luma[x] + cg[x] - 128));
            pixel[2] = clamp_level((int16_t)(luma[x] - co[x] - cg[x] + 256));
        }
        if (channels % 2 == 0)
            pixel[channels - 1] = alpha[x];
    }
}

/* Call `convert` with the number of channels as a constant. */
#define FOR_CHANNELS(convert, pixels, channels, width, rows)                           \
    switch (channels) {                                                                \
    case 1: convert(pixels, 1, width, rows.luma, rows.co, rows.cg, rows.alpha); break; \
    case 2: convert(pixels, 2, width, rows.luma, rows.co, rows.cg, rows.alpha); break; \
    case 3: convert(pixels, 3, width, rows.luma, rows.co, rows.cg, rows.alpha); break; \
    default: convert(pixels, 4, width, rows.luma, rows.co, rows.cg, rows.alpha);       \
    }

#if HAS_AVX2_PATH
static inline AVX2_FUNCTION void split_row_avx2(const uint8_t *pixels, int channels, int width,
                                                PlaneRows rows)
{
    FOR_CHANNELS(split_channels, pixels, channels, width, rows)
}

static inline AVX2_FUNCTION void merge_row_avx2(uint8_t *pixels, int channels, int width, PlaneRows rows)
{
    FOR_CHANNELS(merge_channels, pixels, channels, width, rows)
}
#endif

static inline void split_row(const uint8_t *pixels, int channels, int width, PlaneRows rows, int avx2)
{
#if HAS_AVX2_PATH
    if (avx2) {
        split_row_avx2(pixels, channels, width, rows);
        return;
    }
#endif
    (void)avx2;
    FOR_CHANNELS(split_channels, pixels, channels, width, rows)
}

static inline void merge_row(uint8_t *pixels, int channels, int width, PlaneRows rows, int avx2)
{
#if HAS_AVX2_PATH
    if (avx2) {
        merge_row_avx2(pixels, channels, width, rows);
        return;
    }
#endif
    (void)avx2;
    FOR_CHANNELS(merge_channels, pixels, channels, width, rows)
}

/* Write each of `count` samples twice. */
static inline void double_row(const uint8_t *__restrict samples, int count, uint8_t *__restrict out)
{
    for (int x = 0; x < count; x++)
        out[2 * x] = out[2 * x + 1] = samples[x];
}

#endif
