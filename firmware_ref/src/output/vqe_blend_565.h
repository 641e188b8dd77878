/* Blending a row of RGBA values over pixels of 16 bits. */
#ifndef VQE_BLEND_565_H
#define VQE_BLEND_565_H

#include "vqe_rgb565.h"

/* Artwork repeats its pixels, so each run is converted once. */
VQE_ALWAYS_INLINE void blend_565(vqe_half *out, const vqe_word *next, uint32_t count, int is_reversed,
                                 int is_bgr)
{
    const vqe_word *end = next + count;
    uint32_t rgba = *next;
    background_565 under;
    set_background(&under, 0, is_reversed, is_bgr);
    for (;;) {
        const uint32_t first = rgba;
        if (rgba >= VQE_OPAQUE) {
            const uint32_t half = in_byte_order(rgb565_of(rgba, is_bgr), is_reversed);
            do {
                *out++ = (uint16_t)half;
                if (++next == end)
                    return;
            } while ((rgba = *next) == first);
        } else if (rgba >> 24 == 0) {
            do {
                out++;
                if (++next == end)
                    return;
            } while ((rgba = *next) == first);
        } else {
            uint32_t half;
            if (VQE_RARELY(*out != under.half))
                set_background(&under, *out, is_reversed, is_bgr);
            half = mix_over(&under, rgba & ENDS_MASK, rgba >> 8 & 255, rgba >> 24, is_reversed, is_bgr);
            do {
                *out++ = (uint16_t)half;
                if (++next == end)
                    return;
            } while ((rgba = *next) == first && *out == under.half);
        }
    }
}

#ifdef vqe_blend_rgb565
VQE_EXTERN vqe_blender vqe_blend_rgb565, vqe_blend_rgb565_be, vqe_blend_bgr565, vqe_blend_bgr565_be;
#else
#define VQE_BLENDER(name, is_reversed, is_bgr)                                                     \
    VQE_MAYBE_UNUSED static VQE_OFTEN void vqe_blend_##name(vqe_half *out, const vqe_word *values, \
                                                            uint32_t count)                        \
    {                                                                                              \
        blend_565(out, values, count, is_reversed, is_bgr);                                        \
    }

VQE_BLENDER(rgb565, 0, 0)
VQE_BLENDER(rgb565_be, 1, 0)
VQE_BLENDER(bgr565, 0, 1)
VQE_BLENDER(bgr565_be, 1, 1)
#endif

#endif
