/* One byte a channel. */
#include "vqe_output.h"

VQE_ALWAYS_INLINE void pack_channels(const vqe_span *span, size_t size, int is_bgr)
{
    const vqe_word *next = (const vqe_word *)span->pixels, *end = next + span->count;
    uint8_t *out = span->line + span->column * size;
    do {
        uint32_t word = *next++;
        out[is_bgr ? 2 : 0] = (uint8_t)word;
        out[1] = (uint8_t)(word >> 8);
        out[is_bgr ? 0 : 2] = (uint8_t)(word >> 16);
        if (size == 4)
            out[3] = (uint8_t)(word >> 24);
        out += size;
    } while (next != end);
}

VQE_ALWAYS_INLINE uint32_t unpack_channels(const vqe_span *span, uint32_t column, size_t size, int is_bgr)
{
    const uint8_t *bytes = span->line + column * size;
    return VQE_RGB_WORD(bytes[is_bgr ? 2 : 0], bytes[1], bytes[is_bgr ? 0 : 2], size == 4 ? bytes[3] : 255);
}

#define FORMAT_888(name, size, is_bgr)                                                               \
    static void pack_##name(const vqe_decoder *decoder, const vqe_span *span)                        \
    {                                                                                                \
        (void)decoder;                                                                               \
        pack_channels(span, size, is_bgr);                                                           \
    }                                                                                                \
    VQE_MAYBE_UNUSED static uint32_t unpack_##name(const vqe_decoder *decoder, const vqe_span *span, \
                                                   uint32_t column)                                  \
    {                                                                                                \
        (void)decoder;                                                                               \
        return unpack_channels(span, column, size, is_bgr);                                          \
    }                                                                                                \
    const vqe_format vqe_##name = {                                                                  \
        VQE_COLOR_FUNCTIONS(pack_##name, unpack_##name), 8 * size, 0, {8, 8, 8}, 0, 0, is_bgr}

FORMAT_888(rgb888, 3, 0);
FORMAT_888(bgr888, 3, 1);
FORMAT_888(argb8888, 4, 1);
