/* The arithmetic of a pixel of 16 bits. */
#ifndef VQE_RGB565_H
#define VQE_RGB565_H

#include "vqe_planar.h"

#define ENDS_MASK 0x00FF00FFu

/* Red and blue of a pixel, from two lanes of 16 bits with so many bits of fraction. The high half is undefined. */
VQE_ALWAYS_INLINE uint32_t gather_ends(uint32_t ends, uint32_t fraction, int is_bgr)
{
    ends = is_bgr ? ends >> (3 + fraction) & 0x001F001Fu : ends << (8 - fraction) & 0xF800F800u;
    return ends | ends >> (is_bgr ? 5 : 27);
}

/* The result's high half is undefined. */
VQE_ALWAYS_INLINE uint32_t rgb565_of(uint32_t rgba, int is_bgr)
{
    return gather_ends(rgba, 0, is_bgr) | (rgba >> 5 & 0x7E0);
}

VQE_ALWAYS_INLINE void store_565(uint8_t *out, uint32_t pixel, int is_reversed)
{
    out[is_reversed] = (uint8_t)pixel;
    out[!is_reversed] = (uint8_t)(pixel >> 8);
}

VQE_ALWAYS_INLINE uint32_t load_565(const uint8_t *bytes, int is_reversed)
{
    return (uint32_t)bytes[!is_reversed] << 8 | bytes[is_reversed];
}

/* A pixel's *ends* are red and blue, widened to bytes 0 and 2. Bytes 1 and 3 are undefined. */
VQE_ALWAYS_INLINE uint32_t ends_of_565(uint32_t pixel, int is_bgr)
{
    uint32_t top = pixel >> 11, bottom = pixel << 27;
    return (is_bgr ? top << 16 | bottom >> 27 : bottom >> 11 | top) * 33 >> 2;
}

VQE_ALWAYS_INLINE uint32_t green_of_565(uint32_t pixel)
{
    return (pixel << 21 >> 26) * 65 >> 4;
}

/* Between a pixel and its bytes as the processor reads them. The high half is undefined, in and out. */
VQE_ALWAYS_INLINE uint32_t in_byte_order(uint32_t pixel, int is_reversed)
{
    if (is_reversed != vqe_is_little_endian())
        return pixel;
#if defined(__GNUC__) && defined(__arm__)
    return __builtin_bswap16((uint16_t)pixel);
#else
    return (pixel >> 8 & 255) | (pixel & 255) << 8;
#endif
}

/* The halfword of ends and green that have 8 bits of fraction. Its high half is undefined. */
VQE_ALWAYS_INLINE uint32_t half_of_sums(uint32_t ends, uint32_t green, int is_reversed, int is_bgr)
{
    return in_byte_order(gather_ends(ends, 8, is_bgr) | green >> 10 << 5, is_reversed);
}

VQE_ALWAYS_INLINE uint32_t mix_565(uint32_t rgba, uint32_t half, int is_reversed, int is_bgr)
{
    const uint32_t under = in_byte_order(half, is_reversed), alpha = rgba >> 24, rest = 255 - alpha;
    const uint32_t green = (rgba << 16 >> 24) * alpha + green_of_565(under) * rest + 128;
    const uint32_t ends =
        (rgba & ENDS_MASK) * alpha + (ends_of_565(under, is_bgr) & ENDS_MASK) * rest + 0x00800080u;
    return half_of_sums(ends + (ends >> 8 & ENDS_MASK), green + (green >> 8), is_reversed, is_bgr);
}

/* The pixel that is being blended over. Most backgrounds are flat, so it is taken apart only when it changes. */
typedef struct {
    uint32_t half;
    uint32_t ends, green;
    uint32_t ends_sum, green_sum; /* What an alpha of 0 gives, before dividing. */
} background_565;

VQE_ALWAYS_INLINE void set_background(background_565 *under, uint32_t half, int is_reversed, int is_bgr)
{
    const uint32_t ends = ends_of_565(in_byte_order(half, is_reversed), is_bgr) & ENDS_MASK;
    under->half = half;
    under->ends = ends;
    under->ends_sum = 255 * ends + 0x00800080u;
    under->green = green_of_565(in_byte_order(half, is_reversed));
    under->green_sum = 255 * under->green + 128;
}

/* The rule of vqe_mix_pair, with one multiplication for each sum. */
VQE_ALWAYS_INLINE uint32_t mix_over(const background_565 *under, uint32_t ends, uint32_t green,
                                    uint32_t alpha, int is_reversed, int is_bgr)
{
    ends = (ends - under->ends) * alpha + under->ends_sum;
    green = (green - under->green) * alpha + under->green_sum;
    return half_of_sums(ends + (ends >> 8 & ENDS_MASK), green + (green >> 8), is_reversed, is_bgr);
}

#endif
