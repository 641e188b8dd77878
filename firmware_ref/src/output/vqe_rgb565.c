/* Sixteen bits a pixel. */
#include "vqe_output.h"

VQE_ALWAYS_INLINE uint32_t rgb565_of(uint32_t word, uint32_t is_bgr)
{
    uint32_t top = is_bgr ? word >> 16 : word, bottom = is_bgr ? word : word >> 16;
    return (top & 0xF8) << 8 | (word >> 5 & 0x7E0) | (bottom & 0xF8) >> 3;
}

static void pack_565(const vqe_decoder *decoder, const vqe_span *span)
{
    const vqe_word *next = (const vqe_word *)span->pixels, *end = next + span->count;
    uint32_t is_reversed = decoder->format->is_reversed, is_bgr = decoder->format->is_bgr;
    uint8_t *out = span->line + 2 * span->column;
    do {
        uint32_t pixel = rgb565_of(*next++, is_bgr);
        out[is_reversed] = (uint8_t)pixel;
        out[is_reversed ^ 1] = (uint8_t)(pixel >> 8);
        out += 2;
    } while (next != end);
}

VQE_MAYBE_UNUSED static uint32_t unpack_565(const vqe_decoder *decoder, const vqe_span *span, uint32_t column)
{
    const uint8_t *bytes = span->line + 2 * column;
    uint32_t is_reversed = decoder->format->is_reversed;
    uint32_t pixel = (uint32_t)bytes[is_reversed ^ 1] << 8 | bytes[is_reversed];
    uint32_t word =
        VQE_RGB_WORD((pixel >> 11) * 33 >> 2, (pixel >> 5 & 63) * 65 >> 4, (pixel & 31) * 33 >> 2, 255);
    return decoder->format->is_bgr ? vqe_swapped_word(word) : word;
}

#define FORMAT_565(name, is_reversed, is_bgr)                                                              \
    const vqe_format vqe_##name = {                                                                        \
        VQE_FUNCTIONS(vqe_planar_to_##name, NULL, vqe_write_spans, vqe_write_words, pack_565, unpack_565), \
        16,                                                                                                \
        0,                                                                                                 \
        {5, 6, 5},                                                                                         \
        0,                                                                                                 \
        is_reversed,                                                                                       \
        is_bgr}

FORMAT_565(rgb565, 0, 0);
FORMAT_565(rgb565_be, 1, 0);
FORMAT_565(bgr565, 0, 1);
FORMAT_565(bgr565_be, 1, 1);
