/* Twelve bits a pixel: two pixels in three bytes. */
#include "vqe_output.h"

VQE_ALWAYS_INLINE uint32_t rgb444_of(uint32_t rgba)
{
    return (rgba & 0xF0) << 4 | (rgba >> 8 & 0xF0) | (rgba >> 20 & 15);
}

static void pack_rgb444(const vqe_decoder *decoder, const vqe_span *span)
{
    const vqe_word *next = (const vqe_word *)span->pixels, *end = next + span->count;
    uint8_t *out = span->line + (3 * span->column >> 1);
    uint32_t shared = span->column & 1 ? *out : 0, pixel; /* The high half of the byte between two pixels. */
    int is_second = span->column & 1;
    do {
        if (!is_second) {
            pixel = rgb444_of(*next++);
            *out++ = (uint8_t)(pixel >> 4);
            shared = pixel << 4;
            if (next == end) {
                *out = (uint8_t)(shared | (decoder->keeps_neighbours ? *out & 15u : 0));
                return;
            }
        }
        pixel = rgb444_of(*next++);
        *out++ = (uint8_t)((shared & 0xF0) | pixel >> 8);
        *out++ = (uint8_t)pixel;
        is_second = 0;
    } while (next != end);
}

VQE_MAYBE_UNUSED static uint32_t unpack_rgb444(const vqe_decoder *decoder, const vqe_span *span,
                                               uint32_t column)
{
    const uint8_t *bytes = span->line + (3 * column >> 1);
    uint32_t pixel = ((uint32_t)bytes[0] << 8 | bytes[1]) >> (column & 1 ? 0 : 4);
    (void)decoder;
    return VQE_RGBA(pixel >> 8 & 15, pixel >> 4 & 15, pixel & 15, 15) * 17;
}

const vqe_format vqe_rgb444 = {
    VQE_FUNCTIONS(vqe_write_planes, NULL, vqe_write_spans, vqe_write_rgba, pack_rgb444, unpack_rgb444),
    VQE_LAYOUT_vqe_rgb444,
    {4, 4, 4},
    VQE_IS_COLOR,
    0,
    0};
