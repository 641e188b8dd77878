/* The inner loops of RGB565: an even number of whole rows of a unit in colour, to an aligned buffer.
 *
 * VQE_565_LOOP(name, chroma, is_reversed, is_bgr) defines `static void name(vqe_565_rows *)`, where `chroma`
 * is 420 or 444. The function may change its argument.
 */
#ifndef VQE_RGB565_H
#define VQE_RGB565_H

#include "vqe_color.h"

#if !defined(VQE_PORTABLE) && defined(__GNUC__) && defined(__thumb__) && defined(__ARMEL__) && __ARM_ARCH >= 6
#define VQE_565_THUMB 1
#else
#define VQE_565_THUMB 0
#endif

/* The assembly versions rely on this order. */
typedef struct {
    const uint8_t *luma;
    uint8_t *out;
    const uint8_t *co; /* Cg lies one plane further on. */
    size_t stride;
    const uint8_t *luma_end;
} vqe_565_rows;

/* One multiplication gathers the kept bits of the lanes in a word's high half: two bits up is the place
 * of red and blue, and 19 bits up that of green. */
#define VQE_565_KEPT_BITS VQE_LANES(0xF8, 0xFC, 0xF8)
#define VQE_565_GATHER ((1u << 2) + (1u << 19))

VQE_ALWAYS_INLINE uint32_t vqe_565_of(uint32_t lanes)
{
    return (lanes & VQE_565_KEPT_BITS) * vqe_factor(VQE_565_GATHER) >> 16;
}

/* A word whose halves lie in memory in this order. */
VQE_ALWAYS_INLINE uint32_t vqe_side_by_side(uint32_t first, uint32_t second)
{
    return vqe_is_little_endian() ? second << 16 | first : first << 16 | second;
}

/* Give two pixels the format's byte order. */
VQE_ALWAYS_INLINE uint32_t vqe_565_in_order(uint32_t pair, int is_reversed)
{
    if (is_reversed != vqe_is_little_endian())
        return pair;
#if VQE_565_THUMB
    __asm__("rev16 %0, %0" : "+l"(pair));
    return pair;
#else
    return (pair >> 8 & 0x00FF00FFu) | (pair & 0x00FF00FFu) << 8;
#endif
}

#if VQE_565_THUMB
#if defined(__thumb2__) && defined(__ARM_FEATURE_SIMD32)
#include "../arch/arm/vqe_rgb565_dsp.h"
#else
#include "../arch/arm/vqe_rgb565_thumb.h"
#endif
#else

/* Two neighbours, as they lie in memory. */
VQE_ALWAYS_INLINE uint32_t vqe_565_pair(const uint8_t *luma, uint32_t first_chroma, uint32_t second_chroma,
                                        int is_reversed)
{
    uint32_t first = vqe_565_of(vqe_pixel_lanes(luma[0], first_chroma));
    uint32_t second = vqe_565_of(vqe_pixel_lanes(luma[1], second_chroma));
    return vqe_565_in_order(vqe_side_by_side(first, second), is_reversed);
}

VQE_ALWAYS_INLINE void vqe_565_loop_420(const vqe_565_rows *rows, int is_reversed, int is_bgr)
{
    const uint8_t *luma = rows->luma, *co = rows->co;
    size_t at = 0;
    for (; luma != rows->luma_end; luma += 16, at += 2 * rows->stride) {
        vqe_word *upper = (vqe_word *)(void *)(rows->out + at), *end = upper + 8;
        vqe_word *lower = (vqe_word *)(void *)(rows->out + at + rows->stride);
        for (; upper != end; luma += 2, co++) {
            uint32_t chroma = vqe_chroma_lanes(co[0], co[64], is_bgr);
            *upper++ = vqe_565_pair(luma, chroma, chroma, is_reversed);
            *lower++ = vqe_565_pair(luma + 16, chroma, chroma, is_reversed);
        }
    }
}

VQE_ALWAYS_INLINE void vqe_565_loop_444(const vqe_565_rows *rows, int is_reversed, int is_bgr)
{
    const uint8_t *luma = rows->luma, *co = rows->co;
    size_t at = 0;
    for (; luma != rows->luma_end; at += rows->stride) {
        vqe_word *out = (vqe_word *)(void *)(rows->out + at), *end = out + 8;
        for (; out != end; luma += 2, co += 2)
            *out++ = vqe_565_pair(luma, vqe_chroma_lanes(co[0], co[256], is_bgr),
                                  vqe_chroma_lanes(co[1], co[257], is_bgr), is_reversed);
    }
}

#define VQE_565_LOOP(name, chroma, is_reversed, is_bgr)   \
    static void name(vqe_565_rows *rows)                  \
    {                                                     \
        vqe_565_loop_##chroma(rows, is_reversed, is_bgr); \
    }

#endif
#endif
