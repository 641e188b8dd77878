/* From a planar unit to RGB words. */
#include "vqe_color.h"

VQE_ALWAYS_INLINE uint32_t word_of_lanes(uint32_t lanes)
{
    return VQE_RGB_WORD(lanes >> VQE_RED_LANE & 255, lanes & 255, lanes >> VQE_BLUE_LANE & 255, 255);
}

void vqe_load_planes(const vqe_decoder *decoder, const vqe_span *span, uint32_t *words)
{
    const uint8_t *luma = vqe_luma_row(decoder, span->y) + span->x;
    uint32_t i = span->count;
    if (vqe_has_color(decoder)) {
        const uint8_t *co = vqe_co_row(decoder, span->y), *cg = co + vqe_chroma_size(decoder);
        uint32_t shift = vqe_chroma_shift(decoder);
        while (i--) {
            uint32_t at = (span->x + i) >> shift;
            words[i] = word_of_lanes(vqe_pixel_lanes(luma[i], vqe_chroma_lanes(co[at], cg[at], 0)));
        }
    } else {
        while (i--)
            words[i] = vqe_gray_word(luma[i]);
    }
    if (vqe_has_alpha(decoder))
        for (i = span->count; i--;)
            ((uint8_t *)(words + i))[vqe_is_little_endian() ? 3 : 0] = luma[VQE_UNIT_PIXELS + i];
}
