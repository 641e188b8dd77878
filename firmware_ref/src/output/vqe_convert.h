/* The inner loops from YCoCg to pixels, in portable C. vqe_color.h says what they are given. */
#ifndef VQE_CONVERT_H
#define VQE_CONVERT_H

#include "vqe_color.h"
#include "vqe_planar.h"

/* How a pixel is stored. In the last three, the red lane goes to the first byte. */
enum { VQE_AS_565, VQE_AS_565_BE, VQE_AS_DITHERED_565, VQE_AS_888, VQE_AS_666, VQE_AS_8888 };

/* What only some layouts need of row `y` of the conversion: its alpha, or its thresholds. */
VQE_ALWAYS_INLINE const void *vqe_row_extra(const vqe_conversion *conversion, uint32_t y, int layout)
{
    if (layout == VQE_AS_8888)
        return conversion->alpha + (conversion->y + y) * conversion->alpha_stride;
    return layout == VQE_AS_DITHERED_565 ? conversion->thresholds + (conversion->y + y) % 8 * 8 : NULL;
}

/* Store lanes that are in range as pixel x of a row. `out` points to that pixel. */
VQE_ALWAYS_INLINE void vqe_store_lanes(uint8_t *out, uint32_t lanes, uint32_t x, const void *extra,
                                       uint32_t is_reversed, int layout)
{
    if (layout == VQE_AS_DITHERED_565)
        lanes = vqe_dithered_lanes(lanes, ((const uint32_t *)extra)[x % 8]);
    else
        is_reversed = layout == VQE_AS_565_BE;
    if (layout == VQE_AS_666)
        lanes &= VQE_666_KEPT_BITS;
    if (layout >= VQE_AS_888) {
        out[1] = (uint8_t)lanes;
        out[2] = (uint8_t)(lanes >> VQE_BLUE_LANE);
        out[0] = (uint8_t)(lanes >> VQE_RED_LANE);
        if (layout == VQE_AS_8888)
            out[3] = ((const uint8_t *)extra)[x];
    } else if (layout == VQE_AS_565 && vqe_is_little_endian()) {
        *(vqe_half *)(void *)out = (uint16_t)vqe_565_of(lanes);
    } else {
        uint32_t pixel = vqe_565_of(lanes);
        out[is_reversed] = (uint8_t)pixel;
        out[is_reversed ^ 1] = (uint8_t)(pixel >> 8);
    }
}

VQE_ALWAYS_INLINE size_t vqe_pixel_size(int layout)
{
    return layout == VQE_AS_8888 ? 4 : layout >= VQE_AS_888 ? 3 : 2;
}

/* The share of each pixel's lanes that comes from a row of chroma. */
VQE_MAYBE_UNUSED static VQE_NOINLINE void vqe_chroma_row(const vqe_conversion *conversion, const uint8_t *co,
                                                         uint32_t *lanes)
{
    const uint32_t co_lanes = conversion->factors->co, cg_lanes = conversion->factors->cg;
    const uint32_t base = conversion->factors->base;
    uint32_t x;
    if (conversion->is_subsampled) {
        VQE_UNROLLED
        for (x = 0; x < 8; x++)
            lanes[2 * x] = lanes[2 * x + 1] = co[x] * co_lanes + co[x + 8] * cg_lanes + base;
    } else {
        VQE_UNROLLED
        for (x = 0; x < 16; x++)
            lanes[x] = co[x] * co_lanes + co[x + VQE_UNIT_PIXELS] * cg_lanes + base;
    }
}

VQE_ALWAYS_INLINE void vqe_convert_row(uint8_t *out, const uint8_t *luma, const uint32_t *from_chroma,
                                       const void *extra, uint32_t is_reversed, int layout)
{
    const uint32_t each_lane = vqe_factor(VQE_EACH_LANE), *end = from_chroma + 16;
    const uint8_t *first = luma;
    uint32_t i;
    do {
        VQE_UNROLLED
        for (i = 0; i < (VQE_SMALL ? 1 : 4); i++) {
            uint32_t lanes = *luma * each_lane + *from_chroma++;
            if (VQE_RARELY(lanes & VQE_OUT_OF_RANGE))
                lanes = vqe_clamp_lanes(lanes);
            vqe_store_lanes(out, lanes, (uint32_t)(luma++ - first), extra, is_reversed, layout);
            out += vqe_pixel_size(layout);
        }
    } while (from_chroma != end);
}

/* A short cut for processors with many registers: 4:2:0, four pixels of one chroma at a time. */
VQE_ALWAYS_INLINE void vqe_convert_row_pairs(const vqe_conversion *conversion, int layout)
{
    const uint8_t *luma = conversion->luma, *co = conversion->chroma;
    const uint32_t co_lanes = conversion->factors->co, cg_lanes = conversion->factors->cg;
    const uint32_t base = conversion->factors->base, each_lane = conversion->factors->each_lane;
    const uint32_t is_reversed = layout == VQE_AS_DITHERED_565 && conversion->is_reversed;
    uint32_t y = 0, x, i;
    do {
        uint8_t *upper = conversion->out + y * conversion->stride, *lower = upper + conversion->stride;
        const void *extras[] = {vqe_row_extra(conversion, y, layout),
                                vqe_row_extra(conversion, y + 1, layout)};
        VQE_UNROLLED
        for (x = 0; x < 16; x += 2) {
            uint32_t from_chroma = co[x / 2] * co_lanes + co[x / 2 + 8] * cg_lanes + base, lanes[4];
            VQE_UNROLLED
            for (i = 0; i < 4; i++)
                lanes[i] = luma[i / 2 * 16 + x + i % 2] * each_lane + from_chroma;
            if (VQE_RARELY((lanes[0] | lanes[1] | lanes[2] | lanes[3]) & VQE_OUT_OF_RANGE)) {
                VQE_UNROLLED
                for (i = 0; i < 4; i++)
                    lanes[i] = vqe_clamp_lanes(lanes[i]);
            }
            VQE_UNROLLED
            for (i = 0; i < 4; i++)
                vqe_store_lanes((i / 2 ? lower : upper) + (x + i % 2) * vqe_pixel_size(layout), lanes[i],
                                x + i % 2, extras[i / 2], is_reversed, layout);
        }
        co += 16;
        y += 2;
    } while ((luma += 32) != conversion->luma_end);
}

VQE_ALWAYS_INLINE void vqe_convert(const vqe_conversion *conversion, int layout)
{
    const uint8_t *luma = conversion->luma, *chroma = conversion->chroma, *group_end = luma;
    uint32_t from_chroma[16], y = 0;
    if (!VQE_SMALL && conversion->is_subsampled && conversion->luma_end - luma > 16) {
        vqe_convert_row_pairs(conversion, layout);
        return;
    }
    do {
        if (luma == group_end) {
            vqe_chroma_row(conversion, chroma, from_chroma);
            chroma += 16;
            group_end += conversion->group_size;
        }
        vqe_convert_row(conversion->out + y * conversion->stride, luma, from_chroma,
                        vqe_row_extra(conversion, y, layout),
                        layout == VQE_AS_DITHERED_565 && conversion->is_reversed, layout);
        y++;
    } while ((luma += 16) != conversion->luma_end);
}

/* Each layout has its own copy of the loops, and a program links only those that it names. */
#define VQE_CONVERTER(name, layout)                                                   \
    VQE_MAYBE_UNUSED static void vqe_convert_##name(const vqe_conversion *conversion) \
    {                                                                                 \
        vqe_convert(conversion, layout);                                              \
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
