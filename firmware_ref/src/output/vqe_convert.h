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
    uint32_t co, cg, base, each, out_of_range, kept, gather;
} vqe_lane_factors;

VQE_ALWAYS_INLINE void vqe_choose_factors(vqe_lane_factors *factors, uint32_t is_bgr, int layout)
{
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

/* Add two pixels' luma to their chroma's lanes, and bring the low 8 bits of each lane into range. */
VQE_ALWAYS_INLINE void vqe_add_luma(uint32_t lanes[2], const uint8_t *luma, uint32_t first, uint32_t second,
                                    const vqe_lane_factors *factors)
{
    uint32_t i;
    lanes[0] = luma[0] * factors->each + first;
    lanes[1] = luma[1] * factors->each + second;
    if (VQE_RARELY((lanes[0] | lanes[1]) & factors->out_of_range)) {
        VQE_UNROLLED
        for (i = 0; i < 2; i++) {
            lanes[i] |=
                factors->out_of_range - (lanes[i] >> 8 & factors->each); /* 255 if too high or too low, */
            lanes[i] &= factors->out_of_range - (lanes[i] >> 9 & factors->each); /* then 0 if too low. */
        }
    }
}

/* Store lanes that are in range. `extra` is the pixel's vqe_pixel_extra. */
VQE_ALWAYS_INLINE void vqe_store_lanes(uint8_t *out, uint32_t lanes, const void *extra, uint32_t is_reversed,
                                       const vqe_lane_factors *factors, int layout)
{
    if (layout == VQE_AS_666)
        lanes &= VQE_666_KEPT_BITS;
    if (layout >= VQE_AS_888) {
        out[1] = (uint8_t)lanes;
        out[2] = (uint8_t)(lanes >> VQE_BLUE_LANE);
        out[0] = (uint8_t)(lanes >> VQE_RED_LANE);
        if (layout == VQE_AS_8888)
            out[3] = *(const uint8_t *)extra;
    } else if (layout == VQE_AS_DITHERED_565) {
        uint32_t pixel = vqe_gather_565(vqe_dithered_lanes(lanes, *(const uint32_t *)extra), factors, layout);
        out[is_reversed] = (uint8_t)pixel;
        out[is_reversed ^ 1] = (uint8_t)(pixel >> 8);
    } else {
        *(vqe_half *)(void *)out = (uint16_t)vqe_gather_565(lanes, factors, layout);
    }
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

/* Convert two pixels side by side, the first of which is `x` pixels on from the pointers. */
VQE_ALWAYS_INLINE void vqe_convert_pair(uint8_t *out, const uint8_t *luma, const uint8_t *extra, uint32_t x,
                                        uint32_t first, uint32_t second, uint32_t is_reversed,
                                        const vqe_lane_factors *factors, int layout)
{
    const uint32_t extra_size = layout == VQE_AS_DITHERED_565 ? 4 : 1;
    uint32_t lanes[2], i;
    vqe_add_luma(lanes, luma + x, first, second, factors);
    VQE_UNROLLED
    for (i = 0; i < 2; i++)
        vqe_store_lanes(out + (x + i) * vqe_pixel_size(layout), lanes[i], extra + (x + i) * extra_size,
                        is_reversed, factors, layout);
}

/* 4:2:0, two rows and `width` columns at a time. Only four bytes a pixel may have a single row. */
VQE_ALWAYS_INLINE void vqe_convert_420(const vqe_conversion *conversion, int layout)
{
    const uint32_t width = VQE_SMALL ? 2 : layout <= VQE_AS_565_BE ? 16 : 4;
    const uint32_t is_reversed = layout == VQE_AS_DITHERED_565 && conversion->is_reversed;
    const uint8_t *luma = conversion->luma, *co = conversion->chroma;
    uint8_t *upper = conversion->out;
    uint32_t y = 0, left, x;
    vqe_lane_factors factors;
    vqe_choose_factors(&factors, conversion->factors->is_bgr, layout);
    for (;;) {
        uint8_t *lower = upper + conversion->stride;
        const int has_lower = layout != VQE_AS_8888 || conversion->luma_end - luma > 16;
        for (left = 0; left < 16; left += width) {
            const uint8_t *upper_extra = vqe_pixel_extra(conversion, left, y, layout);
            const uint8_t *lower_extra = vqe_pixel_extra(conversion, left, y + 1, layout);
            VQE_UNROLLED
            for (x = 0; x < width; x += 2) {
                uint32_t shared = vqe_chroma_lanes(co[x / 2], co[x / 2 + 8], &factors);
                vqe_convert_pair(upper, luma, upper_extra, x, shared, shared, is_reversed, &factors, layout);
                if (has_lower)
                    vqe_convert_pair(lower, luma + 16, lower_extra, x, shared, shared, is_reversed, &factors,
                                     layout);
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

/* Four columns of 4:4:4, from `x` on. In artwork their chroma is often that of the row above. */
VQE_ALWAYS_INLINE void vqe_convert_columns(const vqe_conversion *conversion, uint32_t x,
                                           const vqe_lane_factors *factors, int layout)
{
    const uint32_t is_reversed = layout == VQE_AS_DITHERED_565 && conversion->is_reversed;
    const size_t stride = conversion->stride;
    const uint8_t *luma = conversion->luma + x, *end = conversion->luma_end + x, *co = conversion->chroma + x;
    uint8_t *out = conversion->out + x * vqe_pixel_size(layout);
    uint32_t chroma[4], y = 0, i;
    for (;;) {
        const uint32_t four_co = vqe_four_at(co), four_cg = vqe_four_at(co + VQE_UNIT_PIXELS);
        VQE_UNROLLED
        for (i = 0; i < 4; i++)
            chroma[i] = vqe_chroma_lanes(co[i], co[i + VQE_UNIT_PIXELS], factors);
        do {
            const uint8_t *extra = vqe_pixel_extra(conversion, x, y++, layout);
            VQE_UNROLLED
            for (i = 0; i < 4; i += 2)
                vqe_convert_pair(out, luma, extra, i, chroma[i], chroma[i + 1], is_reversed, factors, layout);
            if ((luma += 16) == end)
                return;
            out += stride, co += 16;
        } while (vqe_four_at(co) == four_co && vqe_four_at(co + VQE_UNIT_PIXELS) == four_cg);
    }
}

VQE_ALWAYS_INLINE void vqe_convert_444(const vqe_conversion *conversion, int layout)
{
    uint32_t x;
    vqe_lane_factors factors;
    vqe_choose_factors(&factors, conversion->factors->is_bgr, layout);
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
