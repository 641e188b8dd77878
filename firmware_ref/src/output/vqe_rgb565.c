/* Sixteen bits a pixel. Most panels take these, so their loops blend by themselves, and each format has its
 * own copy of them. A program links only the one that it names. */
#include "vqe_blend_565.h"

VQE_ALWAYS_INLINE uint32_t clamped(uint32_t value)
{
    return (int32_t)value < 0 ? 0 : (int32_t)value > 255 ? 255 : value;
}

/* Blend one row of a planar unit, from column `x` to `end`. Its chroma has a byte for 1 << `shift` columns. */
VQE_ALWAYS_INLINE void blend_planes_row(vqe_half *out, const uint8_t *luma, const uint8_t *co,
                                        const uint8_t *cg, uint32_t x, uint32_t end, uint32_t shift,
                                        background_565 *under, int is_reversed, int is_bgr)
{
    const uint8_t *alphas = luma + VQE_UNIT_PIXELS;
    do {
        const uint32_t alpha = alphas[x];
        if (alpha) {
            uint32_t green = luma[x] + cg[x >> shift] - 128u, red = luma[x] - cg[x >> shift];
            uint32_t blue = red - co[x >> shift] + 256u, ends;
            red += co[x >> shift];
            if (VQE_RARELY((red | green | blue) > 255))
                red = clamped(red), green = clamped(green), blue = clamped(blue);
            ends = red | blue << 16;
            if (alpha == 255) {
                *out = (uint16_t)half_of_sums(ends << 8, green << 8, is_reversed, is_bgr);
            } else {
                if (VQE_RARELY(*out != under->half))
                    set_background(under, *out, is_reversed, is_bgr);
                *out = (uint16_t)mix_over(under, ends, green, alpha, is_reversed, is_bgr);
            }
        }
        out++;
    } while (++x != end);
}

VQE_ALWAYS_INLINE void blend_planes_565(const vqe_decoder *decoder, int is_reversed, int is_bgr)
{
    static const uint8_t no_chroma = 128; /* For all the columns of a gray unit. */
    const vqe_block *block = &decoder->block;
    const uint32_t has_color = (uint32_t)vqe_has_color(decoder),
                   shift = has_color ? decoder->info.color == VQE_CHROMA_420 : 4;
    uint8_t *line = block->buffer + block->row * block->stride + 2u * block->column;
    background_565 under;
    uint32_t y = block->y;
    set_background(&under, 0, is_reversed, is_bgr);
    for (;; line += block->stride) {
        const uint8_t *luma = (const uint8_t *)decoder->work + 16 * y;
        const uint8_t *co =
            has_color ? (const uint8_t *)decoder->work + 2 * VQE_UNIT_PIXELS + 16 * (y >> shift) : &no_chroma;
        const uint32_t is_odd = (uintptr_t)line & 1;
        uint16_t staged[16];
        if (VQE_RARELY(is_odd))
            vqe_copy_rows((uint8_t *)staged, line, 2u * block->width, 1, 0, 0);
        blend_planes_row(is_odd ? staged : (vqe_half *)(void *)line, luma, co,
                         co + (shift == 1 ? 8 : has_color * VQE_UNIT_PIXELS), block->x,
                         (uint32_t)block->x + block->width, shift, &under, is_reversed, is_bgr);
        if (VQE_RARELY(is_odd))
            vqe_copy_rows(line, (uint8_t *)staged, 2u * block->width, 1, 0, 0);
        if (++y == (uint32_t)block->y + block->height)
            return;
    }
}

/* With nothing to blend, four pixels go at a time, and one that repeats is not converted again. */
VQE_ALWAYS_INLINE void store_fours_565(vqe_half *out, const vqe_word *next, const vqe_word *end,
                                       int is_reversed, int is_bgr)
{
    uint32_t rgba = 0, half = 0, i;
    do {
        VQE_UNROLLED
        for (i = 0; i < 4; i++) {
            if (next[i] != rgba)
                half = in_byte_order(rgb565_of(rgba = next[i], is_bgr), is_reversed);
            VQE_HIDE(half);
            out[i] = (uint16_t)half;
        }
        out += 4, next += 4;
        VQE_HIDE(next);
        VQE_HIDE(out);
    } while (next != end);
}

typedef void storer_565(vqe_half *out, const vqe_word *next, const vqe_word *end);

VQE_ALWAYS_INLINE void pack_565(const vqe_decoder *decoder, const vqe_span *span, vqe_mixer *mix,
                                storer_565 *store_fours, vqe_blender *blend, int is_reversed, int is_bgr)
{
    const uint32_t count = span->count;
    const vqe_word *next = (const vqe_word *)span->pixels, *end = next + count;
    uint8_t *out = span->line + 2 * span->column;
    if (!VQE_SMALL && !VQE_RARELY((uintptr_t)out & 1)) {
        vqe_half *halves = (vqe_half *)(void *)out;
        if (vqe_blends(decoder)) {
            blend(halves, next, count);
            return;
        }
        if (count >= 4) {
            if (count % 4) /* These overlap the others. */
                store_fours(halves, next, next + 4);
            store_fours(halves + count % 4, next + count % 4, end);
            return;
        }
    }
    do {
        if (!vqe_blends(decoder) || *next >= VQE_OPAQUE)
            store_565(out, rgb565_of(*next, is_bgr), is_reversed);
        else if (*next >> 24)
            vqe_store_half(out, mix(*next, vqe_load_half(out)));
        out += 2;
    } while (++next != end);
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
    return (ends_of_565(pixel, is_bgr) & ENDS_MASK) | green_of_565(pixel) << 8 | VQE_OPAQUE;
}

#define FORMAT_565(name, is_reversed, is_bgr)                                                               \
    VQE_MAYBE_UNUSED static VQE_OFTEN uint32_t mix_##name(uint32_t rgba, uint32_t half)                     \
    {                                                                                                       \
        return mix_565(rgba, half, is_reversed, is_bgr);                                                    \
    }                                                                                                       \
    VQE_MAYBE_UNUSED static VQE_OFTEN void blend_planes_##name(const vqe_decoder *decoder)                  \
    {                                                                                                       \
        blend_planes_565(decoder, is_reversed, is_bgr);                                                     \
    }                                                                                                       \
    VQE_MAYBE_UNUSED static VQE_OFTEN void store_fours_##name(vqe_half *out, const vqe_word *next,          \
                                                              const vqe_word *end)                          \
    {                                                                                                       \
        store_fours_565(out, next, end, is_reversed, is_bgr);                                               \
    }                                                                                                       \
    VQE_MAYBE_UNUSED static VQE_OFTEN void pack_##name(const vqe_decoder *decoder, const vqe_span *span)    \
    {                                                                                                       \
        pack_565(decoder, span, mix_##name, store_fours_##name, VQE_IF_BLENDING(vqe_blend_##name),          \
                 is_reversed, is_bgr);                                                                      \
    }                                                                                                       \
    VQE_MAYBE_UNUSED static uint32_t unpack_##name(const vqe_decoder *decoder, const vqe_span *span,        \
                                                   uint32_t column)                                         \
    {                                                                                                       \
        (void)decoder;                                                                                      \
        return unpack_565(span, column, is_reversed, is_bgr);                                               \
    }                                                                                                       \
    VQE_MAYBE_UNUSED static VQE_OFTEN void palette_to_##name(vqe_decoder *decoder)                          \
    {                                                                                                       \
        palette_to_565(decoder, is_reversed, is_bgr);                                                       \
    }                                                                                                       \
    const vqe_format vqe_##name = {                                                                         \
        VQE_FUNCTIONS_AND_MIX(vqe_planar_to_##name, palette_to_##name, vqe_indexed_to_565, vqe_pack_row,    \
                              VQE_IF_PACKING(pack_##name), unpack_##name, mix_##name, blend_planes_##name), \
        VQE_LAYOUT_vqe_##name,                                                                              \
        {5, 6, 5},                                                                                          \
        VQE_IS_565,                                                                                         \
        is_reversed,                                                                                        \
        is_bgr}

FORMAT_565(rgb565, 0, 0);
FORMAT_565(rgb565_be, 1, 0);
FORMAT_565(bgr565, 0, 1);
FORMAT_565(bgr565_be, 1, 1);

/* RGB565 with a plane of alpha. */

VQE_MAYBE_UNUSED static VQE_OFTEN void pack_rgb565a8(const vqe_decoder *decoder, const vqe_span *span)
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

VQE_MAYBE_UNUSED static VQE_OFTEN void indexed_to_rgb565a8(const vqe_decoder *decoder)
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
