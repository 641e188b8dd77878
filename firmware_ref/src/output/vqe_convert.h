/* The inner loops from YCoCg to pixels, in portable C. vqe_color.h says what they are given. */
#ifndef VQE_CONVERT_H
#define VQE_CONVERT_H

#include "vqe_color.h"
#include "vqe_planar.h"

/* How a pixel is stored. In the last three, the red lane goes to the first byte. */
enum { VQE_AS_565, VQE_AS_565_BE, VQE_AS_DITHERED_565, VQE_AS_888, VQE_AS_666, VQE_AS_8888 };

/* RISC-V has the high word of a product in one instruction. */
#if defined(__riscv_mul)
#define VQE_GATHERS_HIGH 1
#else
#define VQE_GATHERS_HIGH 0
#endif

/* Whether RGB565 has its bytes in the other order than the processor's. */
VQE_ALWAYS_INLINE int vqe_is_swapped_565(int layout)
{
    return layout == (vqe_is_little_endian() ? VQE_AS_565_BE : VQE_AS_565);
}

/* As VQE_LANES. For RGB565 the lanes lie wherever vqe_gather_565 has the least to do. */
VQE_ALWAYS_INLINE uint32_t vqe_lanes(int32_t red, int32_t green, int32_t blue, int layout)
{
    if (vqe_is_swapped_565(layout))
        return ((uint32_t)red + ((uint32_t)green << 11) + ((uint32_t)blue << 21)) << VQE_GATHERS_HIGH;
    if (VQE_GATHERS_HIGH && layout <= VQE_AS_565_BE)
        return (uint32_t)blue + ((uint32_t)red << 11) + ((uint32_t)green << 22);
    return VQE_LANES(red, green, blue);
}

/* The constants of a converter. A pixel's lanes are luma * each + Co * co + Cg * cg + base. */
typedef struct {
    uint32_t co, cg, base, each, out_of_range, kept, gather, is_reversed;
} vqe_lane_factors;

VQE_ALWAYS_INLINE void vqe_choose_factors(vqe_lane_factors *factors, const vqe_conversion *conversion,
                                          int layout)
{
    const uint32_t is_bgr = conversion->factors->is_bgr;
    factors->is_reversed = layout == VQE_AS_DITHERED_565 && conversion->is_reversed;
    factors->co = vqe_factor(is_bgr ? vqe_lanes(-1, 0, 1, layout) : vqe_lanes(1, 0, -1, layout));
    factors->cg = vqe_factor(vqe_lanes(-1, 1, -1, layout));
    factors->base = vqe_lanes(512, 512 - 128, 512, layout) +
                    (is_bgr ? vqe_lanes(256, 0, 0, layout) : vqe_lanes(0, 0, 256, layout));
    factors->each = vqe_factor(vqe_lanes(1, 1, 1, layout));
    factors->out_of_range = vqe_factor(vqe_lanes(256, 256, 256, layout));
    factors->kept = vqe_lanes(0xF8, 0xFC, 0xF8, layout);
    factors->gather = vqe_factor(vqe_is_swapped_565(layout) ? 1u << 31 | 1u << 15 : 1u << 29 | 1u << 13);
}

/* Two shifted copies of the kept bits make the halfword. The bits above it are undefined. */
VQE_ALWAYS_INLINE uint32_t vqe_gather_565(uint32_t lanes, const vqe_lane_factors *factors, int layout)
{
    lanes &= factors->kept;
    if (VQE_GATHERS_HIGH && layout != VQE_AS_DITHERED_565)
        return (uint32_t)((uint64_t)lanes * factors->gather >> 32);
    return vqe_is_swapped_565(layout) ? lanes + (lanes >> 16) : (lanes << 3) + (lanes >> 14);
}

VQE_ALWAYS_INLINE uint32_t vqe_chroma_lanes(uint32_t co, uint32_t cg, const vqe_lane_factors *factors)
{
    return co * factors->co + cg * factors->cg + factors->base;
}

/* From the lanes of an even number of pixels to what vqe_store_pixel takes. */
VQE_ALWAYS_INLINE void vqe_finish_pixels(uint32_t *pixels, uint32_t count, const vqe_lane_factors *factors,
                                         int layout)
{
    uint32_t all = 0, pair, i;
    VQE_UNROLLED
    for (i = 0; i < count; i++)
        all |= pixels[i];
    if (VQE_RARELY(all & factors->out_of_range)) {
        VQE_UNROLLED
        for (pair = 0; pair < count; pair += 2) {
            if (count > 2 && !((pixels[pair] | pixels[pair + 1]) & factors->out_of_range))
                continue;
            VQE_UNROLLED
            for (i = pair; i < pair + 2; i++) { /* 255 if too high or too low, then 0 if too low. */
                pixels[i] |= factors->out_of_range - (pixels[i] >> 8 & factors->each);
                pixels[i] &= factors->out_of_range - (pixels[i] >> 9 & factors->each);
            }
        }
    }
    VQE_UNROLLED
    for (i = 0; i < count; i++) {
        if (layout <= VQE_AS_565_BE)
            pixels[i] = vqe_gather_565(pixels[i], factors, layout);
        else if (layout == VQE_AS_666)
            pixels[i] &= VQE_666_KEPT_BITS;
    }
}

/* The same from two pixels' luma and their chroma's lanes. */
VQE_ALWAYS_INLINE void vqe_convert_pair(uint32_t pixels[2], const uint8_t *luma, uint32_t first,
                                        uint32_t second, const vqe_lane_factors *factors, int layout)
{
    pixels[0] = luma[0] * factors->each + first;
    pixels[1] = luma[1] * factors->each + second;
    vqe_finish_pixels(pixels, 2, factors, layout);
}

VQE_ALWAYS_INLINE size_t vqe_pixel_size(int layout)
{
    return layout == VQE_AS_8888 ? 4 : layout >= VQE_AS_888 ? 3 : 2;
}

/* What only some layouts need of pixel (x, y) of the conversion: its alpha, or its thresholds. */
VQE_ALWAYS_INLINE const uint8_t *vqe_pixel_extra(const vqe_conversion *conversion, uint32_t x, uint32_t y,
                                                 int layout)
{
    if (layout == VQE_AS_8888)
        return conversion->alpha + (conversion->y + y) * conversion->alpha_stride + x;
    return layout == VQE_AS_DITHERED_565
               ? (const uint8_t *)(conversion->thresholds + (conversion->y + y) % 8 * 8 + x % 8)
               : conversion->luma;
}

/* Store a halfword, or lanes that are in range, `x` pixels on from `out` and from its vqe_pixel_extra. */
VQE_ALWAYS_INLINE void vqe_store_pixel(uint8_t *out, const uint8_t *extra, uint32_t x, uint32_t pixel,
                                       const vqe_lane_factors *factors, int layout)
{
    out += x * vqe_pixel_size(layout);
    if (layout >= VQE_AS_888) {
        out[1] = (uint8_t)pixel;
        out[2] = (uint8_t)(pixel >> VQE_BLUE_LANE);
        out[0] = (uint8_t)(pixel >> VQE_RED_LANE);
        if (layout == VQE_AS_8888)
            out[3] = extra[x];
    } else if (layout == VQE_AS_DITHERED_565) {
        pixel = vqe_gather_565(vqe_dithered_lanes(pixel, vqe_four_at(extra + 4 * x)), factors, layout);
        out[factors->is_reversed] = (uint8_t)pixel;
        out[factors->is_reversed ^ 1] = (uint8_t)(pixel >> 8);
    } else {
        *(vqe_half *)(void *)out = (uint16_t)pixel;
    }
}

/* Two pixels that share their chroma, `x` on from the pointers. */
VQE_ALWAYS_INLINE void vqe_put_pair(uint8_t *out, const uint8_t *luma, const uint8_t *extra, uint32_t x,
                                    uint32_t chroma, const vqe_lane_factors *factors, int layout)
{
    uint32_t pixels[2];
    vqe_convert_pair(pixels, luma + x, chroma, chroma, factors, layout);
    vqe_store_pixel(out, extra, x, pixels[0], factors, layout);
    vqe_store_pixel(out, extra, x + 1, pixels[1], factors, layout);
}

/* Four columns of two rows of RGB565, with one test of their range. */
VQE_ALWAYS_INLINE void vqe_put_eight(uint8_t *upper, uint8_t *lower, const uint8_t *luma, const uint8_t *co,
                                     const vqe_lane_factors *factors, int layout)
{
    const uint32_t chroma[2] = {vqe_chroma_lanes(co[0], co[8], factors),
                                vqe_chroma_lanes(co[1], co[9], factors)};
    uint32_t pixels[8], i;
    VQE_UNROLLED
    for (i = 0; i < 8; i++)
        pixels[i] = luma[i / 4 * 16 + i % 4] * factors->each + chroma[i / 2 % 2];
    vqe_finish_pixels(pixels, 8, factors, layout);
    VQE_UNROLLED
    for (i = 0; i < 8; i++)
        vqe_store_pixel(i < 4 ? upper : lower, NULL, i % 4, pixels[i], factors, layout);
}

/* 4:2:0, two rows and `width` columns at a time. Only four bytes a pixel may have a single row. */
VQE_ALWAYS_INLINE void vqe_convert_420(const vqe_conversion *conversion, int layout)
{
    const uint32_t width = VQE_SMALL ? 2 : layout <= VQE_AS_565_BE ? 16 : 4;
    const int by_eights = VQE_GATHERS_HIGH && width == 16; /* RISC-V has the registers for that. */
    const uint8_t *luma = conversion->luma, *co = conversion->chroma;
    uint8_t *upper = conversion->out;
    uint32_t y = 0, left, x;
    vqe_lane_factors factors;
    vqe_choose_factors(&factors, conversion, layout);
    for (;;) {
        uint8_t *lower = upper + conversion->stride;
        const int has_lower = layout != VQE_AS_8888 || conversion->luma_end - luma > 16;
        for (left = 0; left < 16; left += width) {
            const uint8_t *upper_extra = vqe_pixel_extra(conversion, left, y, layout);
            const uint8_t *lower_extra = vqe_pixel_extra(conversion, left, y + 1, layout);
            if (by_eights) {
                VQE_UNROLLED
                for (x = 0; x < width; x += 4)
                    vqe_put_eight(upper + 2 * x, lower + 2 * x, luma + x, co + x / 2, &factors, layout);
            } else {
                VQE_UNROLLED
                for (x = 0; x < width; x += 2) {
                    uint32_t shared = vqe_chroma_lanes(co[x / 2], co[x / 2 + 8], &factors);
                    vqe_put_pair(upper, luma, upper_extra, x, shared, &factors, layout);
                    if (has_lower)
                        vqe_put_pair(lower, luma + 16, lower_extra, x, shared, &factors, layout);
                }
            }
            upper += width * vqe_pixel_size(layout), lower += width * vqe_pixel_size(layout);
            luma += width, co += width / 2;
        }
        if (!has_lower || (luma += 16) == conversion->luma_end)
            return;
        co += 8, y += 2;
        upper = lower - 16 * vqe_pixel_size(layout) + conversion->stride;
    }
}

/* Four columns of 4:4:4, from `x` on. In artwork their chroma is often that of the row above, and so is their luma. */
VQE_ALWAYS_INLINE void vqe_convert_columns(const vqe_conversion *conversion, uint32_t x,
                                           const vqe_lane_factors *factors, int layout)
{
    const size_t stride = conversion->stride;
    const uint8_t *luma = conversion->luma + x, *end = conversion->luma_end + x, *co = conversion->chroma + x;
    uint8_t *out = conversion->out + x * vqe_pixel_size(layout);
    uint32_t chroma[4], pixels[4], y = 0, i;
    for (;;) {
        const uint32_t four_co = vqe_four_at(co), four_cg = vqe_four_at(co + VQE_UNIT_PIXELS);
        int has_same_chroma;
        VQE_UNROLLED
        for (i = 0; i < 4; i++)
            chroma[i] = vqe_chroma_lanes(co[i], co[i + VQE_UNIT_PIXELS], factors);
        do {
            const uint32_t four_luma = vqe_four_at(luma);
            VQE_UNROLLED
            for (i = 0; i < 4; i += 2)
                vqe_convert_pair(pixels + i, luma + i, chroma[i], chroma[i + 1], factors, layout);
            do {
                const uint8_t *extra = vqe_pixel_extra(conversion, x, y++, layout);
                VQE_UNROLLED
                for (i = 0; i < 4; i++) {
                    VQE_HIDE(pixels[i]); /* Or the compiler keeps each of its parts in a register. */
                    vqe_store_pixel(out, extra, i, pixels[i], factors, layout);
                }
                if ((luma += 16) == end)
                    return;
                out += stride, co += 16;
                has_same_chroma = vqe_four_at(co) == four_co && vqe_four_at(co + VQE_UNIT_PIXELS) == four_cg;
            } while (has_same_chroma && vqe_four_at(luma) == four_luma);
        } while (has_same_chroma);
    }
}

VQE_ALWAYS_INLINE void vqe_convert_444(const vqe_conversion *conversion, int layout)
{
    uint32_t x;
    vqe_lane_factors factors;
    vqe_choose_factors(&factors, conversion, layout);
    for (x = 0; x < 16; x += 4)
        vqe_convert_columns(conversion, x, &factors, layout);
}

/* Each layout has its own copy of the loops, and a program links only those that it names. */
#define VQE_CONVERTER(name, layout)                                                                 \
    VQE_MAYBE_UNUSED static VQE_OFTEN void vqe_convert_420_##name(const vqe_conversion *conversion) \
    {                                                                                               \
        vqe_convert_420(conversion, layout);                                                        \
    }                                                                                               \
    VQE_MAYBE_UNUSED static VQE_OFTEN void vqe_convert_444_##name(const vqe_conversion *conversion) \
    {                                                                                               \
        vqe_convert_444(conversion, layout);                                                        \
    }                                                                                               \
    VQE_MAYBE_UNUSED static VQE_OFTEN void vqe_convert_##name(const vqe_conversion *conversion)     \
    {                                                                                               \
        (conversion->is_subsampled ? vqe_convert_420_##name : vqe_convert_444_##name)(conversion);  \
    }

#ifdef vqe_convert_rgb565
VQE_EXTERN vqe_converter vqe_convert_rgb565, vqe_convert_rgb565_be, vqe_convert_bgr565, vqe_convert_bgr565_be;
#else
VQE_CONVERTER(rgb565, VQE_AS_565)
VQE_CONVERTER(rgb565_be, VQE_AS_565_BE)
VQE_CONVERTER(bgr565, VQE_AS_565)
VQE_CONVERTER(bgr565_be, VQE_AS_565_BE)
#endif

#ifdef vqe_convert_888
VQE_EXTERN vqe_converter vqe_convert_dithered_565, vqe_convert_888, vqe_convert_666, vqe_convert_8888;
VQE_EXTERN const uint32_t vqe_convert_thresholds[];
#else
VQE_CONVERTER(dithered_565, VQE_AS_DITHERED_565)
VQE_CONVERTER(888, VQE_AS_888)
VQE_CONVERTER(666, VQE_AS_666)
VQE_CONVERTER(8888, VQE_AS_8888)
static const uint32_t vqe_convert_thresholds[] = {VQE_BAYER_ROWS(VQE_LANE_THRESHOLDS)};
#endif

#endif
