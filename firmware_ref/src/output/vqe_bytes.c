/* The other colour formats whose pixels are whole bytes. Each is two functions, between an RGB word and the
 * number that a pixel's bytes make, the first byte lowest. */
#include "vqe_bytes.h"

VQE_ALWAYS_INLINE uint32_t same_word(uint32_t word)
{
    return word;
}

VQE_ALWAYS_INLINE uint32_t swapped_word(uint32_t word)
{
    return (word & 0xFF00FF00u) | (word >> 16 & 0xFFu) | (word & 0xFFu) << 16;
}

VQE_ALWAYS_INLINE uint32_t word_of_rgb888(uint32_t pixel)
{
    return pixel | VQE_OPAQUE;
}

VQE_ALWAYS_INLINE uint32_t word_of_bgr888(uint32_t pixel)
{
    return swapped_word(pixel) | VQE_OPAQUE;
}

VQE_ALWAYS_INLINE uint32_t rgb666_of(uint32_t word)
{
    return word & 0xFCFCFCu;
}

VQE_ALWAYS_INLINE uint32_t word_of_rgb666(uint32_t pixel)
{
    return rgb666_of(pixel) | (pixel >> 6 & 0x030303u) | VQE_OPAQUE;
}

VQE_ALWAYS_INLINE uint32_t rgb332_of(uint32_t word)
{
    return (word & 0xE0) | (word >> 11 & 0x1C) | (word >> 22 & 3);
}

VQE_ALWAYS_INLINE uint32_t word_of_rgb332(uint32_t pixel)
{
    return VQE_RGB_WORD((pixel >> 5) * 73 >> 1, (pixel >> 2 & 7) * 73 >> 1, (pixel & 3) * 85, 255);
}

VQE_ALWAYS_INLINE uint32_t argb4444_of(uint32_t word)
{
    return (word >> 16 & 0xF000) | (word & 0xF0) << 4 | (word >> 8 & 0xF0) | (word >> 20 & 15);
}

VQE_ALWAYS_INLINE uint32_t word_of_argb4444(uint32_t pixel)
{
    return VQE_RGB_WORD(pixel >> 8 & 15, pixel >> 4 & 15, pixel & 15, pixel >> 12) * 17;
}

VQE_ALWAYS_INLINE uint32_t a8_of(uint32_t word)
{
    return word >> 24;
}

VQE_ALWAYS_INLINE uint32_t word_of_a8(uint32_t pixel)
{
    return pixel << 24;
}

#define FORMAT_OF_BYTES(name, size, pixel_of, word_of, write_planar, red_bits, green_bits, blue_bits,   \
                        is_bgr)                                                                         \
    BLENDING_OF_BYTES(name, size, pixel_of, word_of)                                                    \
    static void pack_##name(const vqe_decoder *decoder, const vqe_span *span)                           \
    {                                                                                                   \
        const vqe_word *next = (const vqe_word *)span->pixels, *end = next + span->count;               \
        uint8_t *out = span->line + span->column * size;                                                \
        if (VQE_ALPHA && decoder->output.blend && !decoder->output.dither) {                            \
            do                                                                                          \
                blend_##name(out, *next), out += size;                                                  \
            while (++next != end);                                                                      \
        } else {                                                                                        \
            do                                                                                          \
                store_bytes(out, pixel_of(*next), size), out += size;                                   \
            while (++next != end);                                                                      \
        }                                                                                               \
    }                                                                                                   \
    VQE_MAYBE_UNUSED static uint32_t unpack_##name(const vqe_decoder *decoder, const vqe_span *span,    \
                                                   uint32_t column)                                     \
    {                                                                                                   \
        (void)decoder;                                                                                  \
        return word_of(load_bytes(span->line + column * size, size));                                   \
    }                                                                                                   \
    VQE_MAYBE_UNUSED static void indexed_to_##name(const vqe_decoder *decoder)                          \
    {                                                                                                   \
        indexed_to_bytes(decoder, size);                                                                \
    }                                                                                                   \
    VQE_MAYBE_UNUSED static void palette_to_##name(vqe_decoder *decoder)                                \
    {                                                                                                   \
        uint32_t *entry = decoder->palette, *end = entry + decoder->palette_size;                       \
        if (VQE_ALPHA && decoder->output.blend) {                                                       \
            decoder->write = blend_indexed_##name;                                                      \
            return;                                                                                     \
        }                                                                                               \
        for (; entry != end; entry++)                                                                   \
            *entry = pixel_of(*entry);                                                                  \
        decoder->write = indexed_to_##name;                                                             \
    }                                                                                                   \
    const vqe_format vqe_##name = {                                                                     \
        VQE_FUNCTIONS(write_planar, palette_to_##name, NULL, vqe_pack_row, pack_##name, unpack_##name), \
        VQE_LAYOUT_vqe_##name,                                                                          \
        {red_bits, green_bits, blue_bits},                                                              \
        VQE_IS_BYTES,                                                                                   \
        0,                                                                                              \
        is_bgr}

VQE_MAYBE_UNUSED static void planar_to_a8(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    vqe_copy_alpha(decoder, block->buffer + block->row * block->stride, block->stride);
}

FORMAT_OF_BYTES(rgb888, 3, same_word, word_of_rgb888, vqe_planar_to_rgb888, 8, 8, 8, 0);
FORMAT_OF_BYTES(bgr888, 3, swapped_word, word_of_bgr888, vqe_planar_to_bgr888, 8, 8, 8, 1);
FORMAT_OF_BYTES(argb8888, 4, swapped_word, swapped_word, vqe_planar_to_argb8888, 8, 8, 8, 1);
FORMAT_OF_BYTES(rgb666, 3, rgb666_of, word_of_rgb666, vqe_planar_to_rgb666, 6, 6, 6, 0);
FORMAT_OF_BYTES(rgb332, 1, rgb332_of, word_of_rgb332, vqe_write_planes, 3, 3, 2, 0);
FORMAT_OF_BYTES(argb4444, 2, argb4444_of, word_of_argb4444, vqe_write_planes, 4, 4, 4, 0);
FORMAT_OF_BYTES(a8, 1, a8_of, word_of_a8, planar_to_a8, 8, 8, 8, 0);
