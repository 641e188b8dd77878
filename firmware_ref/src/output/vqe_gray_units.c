/* Gray planar units, to the colour formats. */
#include "vqe_planar.h"

/* A word whose halves lie in memory in this order. */
VQE_ALWAYS_INLINE uint32_t side_by_side(uint32_t first, uint32_t second)
{
    return vqe_is_little_endian() ? second << 16 | first : first << 16 | second;
}

/* The RGB565 of a gray pixel in each half of a word. `thresholds` are theirs, if they are dithered. */
VQE_ALWAYS_INLINE uint32_t gray_pair_565(uint32_t pair, int dithers, uint32_t thresholds)
{
    uint32_t five = pair, six = pair;
    if (dithers) {
        five += (thresholds >> 5 & 0x00070007u) - (pair >> 5 & 0x00070007u);
        six += (thresholds >> 6 & 0x00030003u) - (pair >> 6 & 0x00030003u);
    }
    five &= 0x00F800F8u;
    return (five >> 3) * vqe_factor(0x0801) | (six & 0x00FC00FCu) << 3;
}

/* Pixel x of a row, a byte at a time. */
VQE_ALWAYS_INLINE void put_gray_565(uint8_t *out, const uint8_t *luma, uint32_t x, const uint8_t *thresholds,
                                    int dithers, uint32_t is_reversed)
{
    uint32_t pixel = gray_pair_565(luma[x], dithers, dithers ? thresholds[x % 8] : 0);
    out[is_reversed] = (uint8_t)pixel;
    out[is_reversed ^ 1] = (uint8_t)(pixel >> 8);
}

/* The bytes of each half change places. */
VQE_ALWAYS_INLINE uint32_t reversed_halves(uint32_t pair)
{
#if defined(__GNUC__) && defined(__ARM_ARCH) && __ARM_ARCH >= 6
    pair = __builtin_bswap32(pair);
    return pair >> 16 | pair << 16;
#else
    return (pair >> 8 & 0x00FF00FFu) | (pair << 8 & 0xFF00FF00u);
#endif
}

VQE_ALWAYS_INLINE void put_gray_pair(uint8_t *out, uint32_t pair, uint32_t is_reversed)
{
    *(vqe_word *)(void *)out = is_reversed == (uint32_t)vqe_is_little_endian() ? reversed_halves(pair) : pair;
}

/* A row's pixels from `x` up to `right`. Pairs go as words, so single pixels are left only at the ends. */
VQE_ALWAYS_INLINE void write_gray_row_565(uint8_t *out, const uint8_t *luma, uint32_t x, uint32_t right,
                                          const uint8_t *thresholds, int dithers, uint32_t is_reversed)
{
    do {
        if (!VQE_SMALL && vqe_is_aligned((uintptr_t)out) && right - x >= 2) {
            const uint8_t *next = luma + x, *end = next + ((right - x) & ~1u);
            do {
                uint32_t both = dithers ? side_by_side(thresholds[x % 8], thresholds[(x + 1) % 8]) : 0;
                put_gray_pair(out, gray_pair_565(side_by_side(next[0], next[1]), dithers, both), is_reversed);
                out += 4, x += 2;
            } while ((next += 2) != end);
        } else {
            put_gray_565(out, luma, x++, thresholds, dithers, is_reversed);
            out += 2;
        }
    } while (x != right);
}

VQE_ALWAYS_INLINE void write_gray_eights(uint8_t *out, const uint8_t *next, const uint8_t *end,
                                         uint32_t is_reversed)
{
    uint32_t x;
    do {
        VQE_UNROLLED
        for (x = 0; x < 8; x += 2)
            put_gray_pair(out + 2 * x, gray_pair_565(side_by_side(next[x], next[x + 1]), 0, 0), is_reversed);
        out += 16;
    } while ((next += 8) != end);
}

VQE_ALWAYS_INLINE void write_gray_565(const vqe_decoder *decoder, int dithers, uint32_t is_reversed)
{
    const vqe_block *block = &decoder->block;
    const uint8_t *luma = vqe_luma_row(decoder, block->y);
    uint8_t *out = block->buffer + block->row * block->stride + 2u * block->column;
    uint32_t y = block->y, bottom = y + block->height;
    if (!VQE_SMALL && !dithers && block->width % 8 == 0 && vqe_is_aligned((uintptr_t)out | block->stride)) {
        for (luma += block->x;; out += block->stride, luma += decoder->unit_width) {
            write_gray_eights(out, luma, luma + block->width, is_reversed);
            if (++y == bottom)
                return;
        }
    }
    for (;; out += block->stride, luma += decoder->unit_width) {
        const uint8_t *thresholds = dithers ? (const uint8_t *)vqe_bayer_row(decoder->y + y) : NULL;
        write_gray_row_565(out, luma, block->x, (uint32_t)block->x + block->width, thresholds, dithers,
                           is_reversed);
        if (++y == bottom)
            return;
    }
}

VQE_OFTEN void vqe_gray_to_565(const vqe_decoder *decoder)
{
    write_gray_565(decoder, 0, 0);
}

VQE_OFTEN void vqe_gray_to_565_be(const vqe_decoder *decoder)
{
    write_gray_565(decoder, 0, 1);
}

VQE_OFTEN void vqe_gray_to_dithered_565(const vqe_decoder *decoder)
{
    write_gray_565(decoder, 1, decoder->format->is_reversed);
}

/* Three equal bytes a pixel, and with a `size` of 4 its alpha. */
VQE_ALWAYS_INLINE void write_gray_bytes(const vqe_decoder *decoder, uint32_t size, uint32_t kept_bits)
{
    const vqe_block *block = &decoder->block;
    const int has_alpha = size == 4 && vqe_has_alpha(decoder);
    uint32_t row = 0;
    do {
        uint8_t *out = block->buffer + (block->row + row) * block->stride + size * block->column;
        const uint8_t *next = vqe_luma_row(decoder, block->y + row) + block->x, *end = next + block->width;
        do {
            out[0] = out[1] = out[2] = (uint8_t)(*next & kept_bits);
            if (size == 4)
                out[3] = has_alpha ? next[VQE_UNIT_PIXELS] : 255;
            out += size;
        } while (++next != end);
    } while (++row != block->height);
}

VQE_OFTEN void vqe_gray_to_888(const vqe_decoder *decoder)
{
    write_gray_bytes(decoder, 3, 0xFF);
}

VQE_OFTEN void vqe_gray_to_666(const vqe_decoder *decoder)
{
    write_gray_bytes(decoder, 3, 0xFC);
}

VQE_OFTEN void vqe_gray_to_8888(const vqe_decoder *decoder)
{
    write_gray_bytes(decoder, 4, 0xFF);
}

VQE_OFTEN void vqe_load_gray(const vqe_decoder *decoder, const vqe_span *span, uint32_t *colors)
{
    const uint8_t *luma = vqe_luma_row(decoder, span->y) + span->x;
    uint32_t x = span->count;
    while (x--)
        colors[x] = vqe_gray_rgba(luma[x]);
    for (x = span->count; vqe_has_alpha(decoder) && x--;)
        ((uint8_t *)(colors + x))[vqe_is_little_endian() ? 3 : 0] = luma[VQE_UNIT_PIXELS + x];
}
