/* The other colour formats whose pixels are whole bytes. Each is two functions, between an RGBA value and the
 * number that a pixel's bytes make, the first byte lowest. */
#include "vqe_bytes.h"

VQE_ALWAYS_INLINE uint32_t same_rgba(uint32_t rgba)
{
    return rgba;
}

VQE_ALWAYS_INLINE uint32_t swapped_rgba(uint32_t rgba)
{
    return (rgba & 0xFF00FF00u) | (rgba >> 16 & 0xFFu) | (rgba & 0xFFu) << 16;
}

VQE_ALWAYS_INLINE uint32_t rgba_of_rgb888(uint32_t pixel)
{
    return pixel | VQE_OPAQUE;
}

VQE_ALWAYS_INLINE uint32_t rgba_of_bgr888(uint32_t pixel)
{
    return swapped_rgba(pixel) | VQE_OPAQUE;
}

VQE_ALWAYS_INLINE uint32_t rgb666_of(uint32_t rgba)
{
    return rgba & 0xFCFCFCu;
}

VQE_ALWAYS_INLINE uint32_t rgba_of_rgb666(uint32_t pixel)
{
    return rgb666_of(pixel) | (pixel >> 6 & 0x030303u) | VQE_OPAQUE;
}

VQE_ALWAYS_INLINE uint32_t rgb332_of(uint32_t rgba)
{
    return (rgba & 0xE0) | (rgba >> 11 & 0x1C) | (rgba >> 22 & 3);
}

VQE_ALWAYS_INLINE uint32_t rgba_of_rgb332(uint32_t pixel)
{
    return VQE_RGBA((pixel >> 5) * 73 >> 1, (pixel >> 2 & 7) * 73 >> 1, (pixel & 3) * 85, 255);
}

VQE_ALWAYS_INLINE uint32_t argb4444_of(uint32_t rgba)
{
    return (rgba >> 16 & 0xF000) | (rgba & 0xF0) << 4 | (rgba >> 8 & 0xF0) | (rgba >> 20 & 15);
}

VQE_ALWAYS_INLINE uint32_t rgba_of_argb4444(uint32_t pixel)
{
    return VQE_RGBA(pixel >> 8 & 15, pixel >> 4 & 15, pixel & 15, pixel >> 12) * 17;
}

VQE_ALWAYS_INLINE uint32_t argb8565_of(uint32_t rgba)
{
    return rgba >> 24 << 16 | (rgba & 0xF8) << 8 | (rgba >> 5 & 0x7E0) | (rgba >> 19 & 31);
}

VQE_ALWAYS_INLINE uint32_t rgba_of_argb8565(uint32_t pixel)
{
    return VQE_RGBA((pixel >> 11 & 31) * 33 >> 2, (pixel >> 5 & 63) * 65 >> 4, (pixel & 31) * 33 >> 2,
                    pixel >> 16);
}

VQE_ALWAYS_INLINE uint32_t low_bytes_swapped(uint32_t pixel)
{
    return (pixel & 0xFF0000) | (pixel & 255) << 8 | (pixel >> 8 & 255);
}

VQE_ALWAYS_INLINE uint32_t argb8565_be_of(uint32_t rgba)
{
    return low_bytes_swapped(argb8565_of(rgba));
}

VQE_ALWAYS_INLINE uint32_t rgba_of_argb8565_be(uint32_t pixel)
{
    return rgba_of_argb8565(low_bytes_swapped(pixel));
}

VQE_ALWAYS_INLINE uint32_t a8_of(uint32_t rgba)
{
    return rgba >> 24;
}

VQE_ALWAYS_INLINE uint32_t rgba_of_a8(uint32_t pixel)
{
    return pixel << 24;
}

#define FORMAT_OF_BYTES(name, size, pixel_of, rgba_of, write_planar, red_bits, green_bits, blue_bits,    \
                        is_bgr)                                                                          \
    BLENDING_OF_BYTES(name, size, pixel_of, rgba_of)                                                     \
    VQE_MAYBE_UNUSED static VQE_OFTEN void pack_##name(const vqe_decoder *decoder, const vqe_span *span) \
    {                                                                                                    \
        const vqe_word *next = (const vqe_word *)span->pixels, *end = next + span->count;                \
        uint8_t *out = span->line + span->column * size;                                                 \
        if (vqe_blends(decoder) && !decoder->output.dither) {                                            \
            do                                                                                           \
                blend_##name(out, *next), out += size;                                                   \
            while (++next != end);                                                                       \
        } else {                                                                                         \
            do                                                                                           \
                store_bytes(out, pixel_of(*next), size), out += size;                                    \
            while (++next != end);                                                                       \
        }                                                                                                \
    }                                                                                                    \
    VQE_MAYBE_UNUSED static uint32_t unpack_##name(const vqe_decoder *decoder, const vqe_span *span,     \
                                                   uint32_t column)                                      \
    {                                                                                                    \
        (void)decoder;                                                                                   \
        return rgba_of(load_bytes(span->line + column * size, size));                                    \
    }                                                                                                    \
    VQE_MAYBE_UNUSED static VQE_OFTEN void indexed_to_##name(const vqe_decoder *decoder)                 \
    {                                                                                                    \
        indexed_to_bytes(decoder, size);                                                                 \
    }                                                                                                    \
    VQE_MAYBE_UNUSED static void palette_to_##name(vqe_decoder *decoder)                                 \
    {                                                                                                    \
        uint32_t *entry = decoder->palette, *end = entry + decoder->palette_size;                        \
        if (vqe_blends(decoder)) {                                                                       \
            decoder->write = blend_indexed_##name;                                                       \
            return;                                                                                      \
        }                                                                                                \
        for (; entry != end; entry++)                                                                    \
            *entry = pixel_of(*entry);                                                                   \
        decoder->write = indexed_to_##name;                                                              \
    }                                                                                                    \
    const vqe_format vqe_##name = {VQE_FUNCTIONS(write_planar, palette_to_##name, NULL, vqe_pack_row,    \
                                                 VQE_IF_PACKING(pack_##name), unpack_##name),            \
                                   VQE_LAYOUT_vqe_##name,                                                \
                                   {red_bits, green_bits, blue_bits},                                    \
                                   VQE_IS_BYTES,                                                         \
                                   0,                                                                    \
                                   is_bgr}

VQE_MAYBE_UNUSED static void planar_to_a8(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    vqe_copy_alpha(decoder, block->buffer + block->row * block->stride, block->stride);
}

FORMAT_OF_BYTES(rgb888, 3, same_rgba, rgba_of_rgb888, vqe_planar_to_rgb888, 8, 8, 8, 0);
FORMAT_OF_BYTES(bgr888, 3, swapped_rgba, rgba_of_bgr888, vqe_planar_to_bgr888, 8, 8, 8, 1);
FORMAT_OF_BYTES(argb8888, 4, swapped_rgba, swapped_rgba, vqe_planar_to_argb8888, 8, 8, 8, 1);
FORMAT_OF_BYTES(rgb666, 3, rgb666_of, rgba_of_rgb666, vqe_planar_to_rgb666, 6, 6, 6, 0);
FORMAT_OF_BYTES(rgb332, 1, rgb332_of, rgba_of_rgb332, vqe_write_planes, 3, 3, 2, 0);
FORMAT_OF_BYTES(argb4444, 2, argb4444_of, rgba_of_argb4444, vqe_write_planes, 4, 4, 4, 0);
FORMAT_OF_BYTES(argb8565, 3, argb8565_of, rgba_of_argb8565, vqe_write_planes, 5, 6, 5, 0);
FORMAT_OF_BYTES(argb8565_be, 3, argb8565_be_of, rgba_of_argb8565_be, vqe_write_planes, 5, 6, 5, 0);
FORMAT_OF_BYTES(a8, 1, a8_of, rgba_of_a8, planar_to_a8, 8, 8, 8, 0);
