/* The inner loops from YCoCg to pixels, in portable C. vqe_color.h says what they are given. */
#ifndef VQE_CONVERT_H
#define VQE_CONVERT_H

#include "vqe_color.h"

/* How a pixel is stored. In the last three, the red lane goes to the first byte. */
enum { VQE_AS_565, VQE_AS_565_BE, VQE_AS_DITHERED_565, VQE_AS_888, VQE_AS_666, VQE_AS_8888 };

/* The share of each pixel's lanes that comes from a row of chroma. */
VQE_MAYBE_UNUSED static VQE_NOINLINE void vqe_chroma_row(const vqe_conversion *conversion, const uint8_t *co,
                                                         uint32_t *lanes)
{
    const uint32_t co_lanes = conversion->factors->co, cg_lanes = conversion->factors->cg;
    const uint32_t base = conversion->factors->base;
    uint32_t x;
    if (conversion->is_subsampled) {
        VQE_UNROLLED for (x = 0; x < 8; x++) lanes[2 * x] = lanes[2 * x + 1] =
            co[x] * co_lanes + co[x + 8] * cg_lanes + base;
    } else {
        VQE_UNROLLED for (x = 0; x < 16; x++) lanes[x] =
            co[x] * co_lanes + co[x + VQE_UNIT_PIXELS] * cg_lanes + base;
    }
}

VQE_ALWAYS_INLINE void vqe_store_565(uint8_t *out, uint32_t pixel, uint32_t is_reversed)
{
    if (is_reversed == (uint32_t)vqe_is_little_endian()) {
        out[is_reversed] = (uint8_t)pixel;
        out[is_reversed ^ 1] = (uint8_t)(pixel >> 8);
    } else {
        *(vqe_half *)(void *)out = (uint16_t)pixel;
    }
}

VQE_ALWAYS_INLINE void vqe_convert(const vqe_conversion *conversion, int layout)
{
    const uint8_t *luma = conversion->luma, *chroma = conversion->chroma, *group_end = luma;
    const uint32_t each_lane = conversion->factors->each_lane;
    const uint32_t is_reversed =
        layout == VQE_AS_DITHERED_565 ? conversion->is_reversed : layout == VQE_AS_565_BE;
    uint32_t from_chroma[16], row = 0, x;
    do {
        uint8_t *out = conversion->out + row * conversion->stride;
        const uint8_t *alpha = layout == VQE_AS_8888
                                   ? conversion->alpha + (conversion->y + row) * conversion->alpha_stride
                                   : NULL;
        const uint32_t *thresholds =
            layout == VQE_AS_DITHERED_565 ? conversion->thresholds + (conversion->y + row) % 8 * 8 : NULL;
        if (luma == group_end) {
            vqe_chroma_row(conversion, chroma, from_chroma);
            chroma += 16;
            group_end += conversion->group_size;
        }
        VQE_UNROLLED for (x = 0; x < 16; x++)
        {
            uint32_t lanes = luma[x] * each_lane + from_chroma[x];
            if (VQE_RARELY(lanes & VQE_OUT_OF_RANGE))
                lanes = vqe_clamp_lanes(lanes);
            if (layout == VQE_AS_DITHERED_565)
                lanes = vqe_dithered_lanes(lanes, thresholds[x % 8]);
            if (layout == VQE_AS_666)
                lanes &= VQE_666_KEPT_BITS;
            if (layout < VQE_AS_888) {
                vqe_store_565(out + 2 * x, vqe_565_of(lanes), is_reversed);
            } else {
                uint8_t *pixel = out + (layout == VQE_AS_8888 ? 4 : 3) * x;
                pixel[0] = (uint8_t)(lanes >> VQE_RED_LANE);
                pixel[1] = (uint8_t)lanes;
                pixel[2] = (uint8_t)(lanes >> VQE_BLUE_LANE);
                if (layout == VQE_AS_8888)
                    pixel[3] = alpha[x];
            }
        }
        row++;
    } while ((luma += 16) != conversion->luma_end);
}

/* Each layout has its own copy of the loop, and a program links only those that it names. */
#define VQE_CONVERTER(name, layout)                                                   \
    VQE_MAYBE_UNUSED static void vqe_convert_##name(const vqe_conversion *conversion) \
    {                                                                                 \
        vqe_convert(conversion, layout);                                              \
    }

VQE_CONVERTER(rgb565, VQE_AS_565)
VQE_CONVERTER(rgb565_be, VQE_AS_565_BE)
VQE_CONVERTER(bgr565, VQE_AS_565)
VQE_CONVERTER(bgr565_be, VQE_AS_565_BE)
VQE_CONVERTER(dithered_565, VQE_AS_DITHERED_565)
VQE_CONVERTER(888, VQE_AS_888)
VQE_CONVERTER(666, VQE_AS_666)
VQE_CONVERTER(8888, VQE_AS_8888)

#endif
