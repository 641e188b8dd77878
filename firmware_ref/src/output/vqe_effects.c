/* What the options that change pixels share. They come in any order, so the writer is chosen afterwards. */
#include "vqe_output.h"

void vqe_add_effect(vqe_decoder *decoder, uint32_t effect)
{
    if (!(decoder->options & (VQE_BLENDS | VQE_HAS_BACKGROUND)))
        decoder->prepare = vqe_prepare_effects;
    decoder->options |= (uint8_t)effect;
}

void vqe_prepare_effects(vqe_decoder *decoder)
{
    const vqe_format *format = decoder->format;
    if (vqe_is_kind(decoder, VQE_KIND_INDEXED)) {
        if (format->is_gray)
            format->prepare_palette(decoder);
        if (decoder->recolor)
            decoder->recolor(decoder, decoder->palette, decoder->palette, decoder->palette_size);
        if (!(decoder->options & (VQE_BLENDS | VQE_DITHERS)) && format->prepare_palette)
            format->prepare_palette(decoder);
    } else if (decoder->recolor) {
        decoder->write = vqe_write_spans;
    }
}

uint32_t vqe_mix(uint32_t over, uint32_t under)
{
    uint32_t alpha = over >> 24;
    return (vqe_mix_pair(over, under, alpha) & 0x00FF00FFu) |
           (vqe_mix_pair(over >> 8 | 0xFF0000u, under >> 8, alpha) & 0x00FF00FFu) << 8;
}
