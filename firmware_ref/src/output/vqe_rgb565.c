/* Sixteen bits a pixel. Most panels take these, so their loops blend by themselves, and each format has its
 * own copy of them. A program links only the one that it names. */
#include "vqe_planar.h"

/* The result's high half is undefined. */
VQE_ALWAYS_INLINE uint32_t rgb565_of(uint32_t rgba, int is_bgr)
{
    uint32_t ends = rgba & 0xF800F8u;
    return (is_bgr ? ends >> 8 | ends >> 3 : ends << 8 | ends >> 19) | rgba << 16 >> 26 << 5;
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

/* Red and blue, widened to bytes 0 and 2. Bytes 1 and 3 are undefined. */
VQE_ALWAYS_INLINE uint32_t ends_of_565(uint32_t pixel, int is_bgr)
{
    uint32_t top = pixel >> 11, bottom = pixel << 27;
    return (is_bgr ? top << 16 | bottom >> 27 : bottom >> 11 | top) * vqe_factor(33) >> 2;
}

VQE_ALWAYS_INLINE uint32_t green_of_565(uint32_t pixel)
{
    return (pixel << 21 >> 26) * vqe_factor(65) >> 4;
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

VQE_ALWAYS_INLINE uint32_t mix_565(uint32_t rgba, uint32_t half, int is_reversed, int is_bgr)
{
    uint32_t under = in_byte_order(half, is_reversed), alpha = rgba >> 24;
    uint32_t green = (rgba << 16 >> 24) * alpha + green_of_565(under) * (255 - alpha) + 128;
    uint32_t ends = vqe_mix_pair(rgba, ends_of_565(under, is_bgr), alpha);
    uint32_t top = is_bgr ? ends >> 19 : ends >> 3, bottom = is_bgr ? ends << 24 >> 27 : ends >> 19;
    return in_byte_order(top << 11 | (green + (green >> 8)) >> 10 << 5 | bottom, is_reversed);
}

/* Artwork repeats its pixels, so each run is converted once. */
VQE_ALWAYS_INLINE void store_rgba_565(uint8_t *out, const vqe_word *next, const vqe_word *end,
                                      int is_reversed, int is_bgr)
{
    do {
        uint32_t rgba = *next, pixel = rgb565_of(rgba, is_bgr);
        do
            store_565(out, pixel, is_reversed), out += 2;
        while (++next != end && *next == rgba);
    } while (next != end);
}

VQE_ALWAYS_INLINE void blend_rgba_565(vqe_half *out, const vqe_word *next, const vqe_word *end,
                                      vqe_mixer *mix, int is_reversed, int is_bgr)
{
    uint32_t rgba = *next;
    for (;;) {
        uint32_t first = rgba, alpha = rgba >> 24;
        if (alpha == 0) {
            do {
                out++;
                if (++next == end)
                    return;
            } while ((rgba = *next) == first);
        } else if (alpha == 255) {
            uint32_t half = in_byte_order(rgb565_of(rgba, is_bgr), is_reversed);
            do {
                *out++ = (uint16_t)half;
                if (++next == end)
                    return;
            } while ((rgba = *next) == first);
        } else {
            uint32_t under = *out, half = mix(rgba, under);
            do {
                *out++ = (uint16_t)half;
                if (++next == end)
                    return;
            } while ((rgba = *next) == first && *out == under);
        }
    }
}

VQE_ALWAYS_INLINE void pack_565(const vqe_decoder *decoder, const vqe_span *span, vqe_mixer *mix,
                                int is_reversed, int is_bgr)
{
    const vqe_word *next = (const vqe_word *)span->pixels, *end = next + span->count;
    uint8_t *out = span->line + 2 * span->column;
    if (!vqe_blends(decoder)) {
        store_rgba_565(out, next, end, is_reversed, is_bgr);
    } else if (!VQE_SMALL && !((uintptr_t)out & 1)) {
        blend_rgba_565((vqe_half *)(void *)out, next, end, mix, is_reversed, is_bgr);
    } else {
        for (; next != end; next++, out += 2)
            if (*next >> 24)
                vqe_store_half(out, mix(*next, vqe_load_half(out)));
    }
}

VQE_ALWAYS_INLINE void palette_to_565(vqe_decoder *decoder, int is_reversed, int is_bgr)
{
    uint32_t *entry = decoder->palette, *end = entry + decoder->palette_size;
    uint32_t least = vqe_blends(decoder) ? VQE_OPAQUE : 0;
    do {
        if (*entry >= least)
            *entry = (uint16_t)in_byte_order(rgb565_of(*entry, is_bgr), is_reversed);
        else if (*entry >> 24 == 0)
            *entry = VQE_CLEAR_ENTRY;
    } while (++entry != end);
}

VQE_ALWAYS_INLINE uint32_t unpack_565(const vqe_span *span, uint32_t column, int is_reversed, int is_bgr)
{
    uint32_t pixel = load_565(span->line + 2 * column, is_reversed);
    return (ends_of_565(pixel, is_bgr) & 0xFF00FFu) | green_of_565(pixel) << 8 | VQE_OPAQUE;
}

#define FORMAT_565(name, is_reversed, is_bgr)                                                            \
    VQE_MAYBE_UNUSED static VQE_NOINLINE uint32_t mix_##name(uint32_t rgba, uint32_t half)               \
    {                                                                                                    \
        return mix_565(rgba, half, is_reversed, is_bgr);                                                 \
    }                                                                                                    \
    VQE_MAYBE_UNUSED static void pack_##name(const vqe_decoder *decoder, const vqe_span *span)           \
    {                                                                                                    \
        pack_565(decoder, span, mix_##name, is_reversed, is_bgr);                                        \
    }                                                                                                    \
    VQE_MAYBE_UNUSED static uint32_t unpack_##name(const vqe_decoder *decoder, const vqe_span *span,     \
                                                   uint32_t column)                                      \
    {                                                                                                    \
        (void)decoder;                                                                                   \
        return unpack_565(span, column, is_reversed, is_bgr);                                            \
    }                                                                                                    \
    VQE_MAYBE_UNUSED static void palette_to_##name(vqe_decoder *decoder)                                 \
    {                                                                                                    \
        palette_to_565(decoder, is_reversed, is_bgr);                                                    \
    }                                                                                                    \
    const vqe_format vqe_##name = {                                                                      \
        VQE_FUNCTIONS_AND_MIX(vqe_planar_to_##name, palette_to_##name, vqe_indexed_to_565, vqe_pack_row, \
                              VQE_IF_PACKING(pack_##name), unpack_##name, mix_##name),                   \
        VQE_LAYOUT_vqe_##name,                                                                           \
        {5, 6, 5},                                                                                       \
        VQE_IS_565,                                                                                      \
        is_reversed,                                                                                     \
        is_bgr}

FORMAT_565(rgb565, 0, 0);
FORMAT_565(rgb565_be, 1, 0);
FORMAT_565(bgr565, 0, 1);
FORMAT_565(bgr565_be, 1, 1);

/* RGB565 with a plane of alpha. */

VQE_MAYBE_UNUSED static void pack_rgb565a8(const vqe_decoder *decoder, const vqe_span *span)
{
    const vqe_word *next = (const vqe_word *)span->pixels, *end = next + span->count;
    uint8_t *out = span->line + 2 * span->column, *alpha = vqe_second_line(decoder, span->row) + span->column;
    do {
        uint32_t rgba = *next, pixel = rgb565_of(rgba, 0);
        do
            store_565(out, pixel, 0), out += 2, *alpha++ = (uint8_t)(rgba >> 24);
        while (++next != end && *next == rgba);
    } while (next != end);
}

VQE_MAYBE_UNUSED static uint32_t unpack_rgb565a8(const vqe_decoder *decoder, const vqe_span *span,
                                                 uint32_t column)
{
    return unpack_565(span, column, 0, 0) << 8 >> 8 | (uint32_t)vqe_second_line(decoder, span->row)[column]
                                                          << 24;
}

VQE_MAYBE_UNUSED static void indexed_to_rgb565a8(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    const uint8_t *indices = (const uint8_t *)decoder->pixels + block->x;
    const uint32_t *palette = decoder->palette;
    size_t left = block->width;
    uint8_t *out = block->buffer + block->row * block->stride + 2 * (block->column + left);
    uint8_t *alpha = vqe_second_line(decoder, block->row) + block->column;
    do {
        uint32_t entry = palette[indices[--left]];
        store_565(out -= 2, entry, 0);
        alpha[left] = (uint8_t)(entry >> 24);
    } while (left);
}

VQE_MAYBE_UNUSED static void palette_to_rgb565a8(vqe_decoder *decoder)
{
    uint32_t *entry = decoder->palette, *end = entry + decoder->palette_size;
    if (vqe_blends(decoder))
        return;
    for (; entry != end; entry++)
        *entry = (*entry & VQE_OPAQUE) | (rgb565_of(*entry, 0) & 0xFFFF);
    decoder->write = indexed_to_rgb565a8;
}

VQE_MAYBE_UNUSED static void planar_to_rgb565a8(const vqe_decoder *decoder)
{
    vqe_planar_to_rgb565(decoder);
    vqe_copy_alpha(decoder, vqe_second_line(decoder, decoder->block.row), decoder->block.stride / 2);
}

const vqe_format vqe_rgb565a8 = {VQE_FUNCTIONS(planar_to_rgb565a8, palette_to_rgb565a8,
                                               VQE_IF_BLENDING(vqe_write_spans), vqe_write_rgba,
                                               VQE_IF_PACKING(pack_rgb565a8), unpack_rgb565a8),
                                 VQE_LAYOUT_vqe_rgb565a8,
                                 {5, 6, 5},
                                 VQE_IS_COLOR,
                                 0,
                                 0};
