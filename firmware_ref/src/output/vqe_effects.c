/* What the options that change pixels share. They come in any order, so writers are settled afterwards. */
#include "vqe_output.h"

/* Whether dithering would change nothing, since the panel has each colour and none is blended. */
static int needs_no_dither(const vqe_decoder *decoder)
{
    const uint32_t *entry = decoder->palette, *end = entry + decoder->palette_size;
    for (; entry != end; entry++) {
        uint32_t channel, alpha = *entry >> 24;
        if (vqe_blends(decoder) && alpha != 0 && alpha != 255)
            return 0;
        for (channel = 0; channel < 3; channel++) {
            uint32_t value = *entry >> 8 * channel & 255, bits = decoder->format->depths[channel];
            if ((value - (value >> bits)) << bits & 255)
                return 0;
        }
    }
    return 1;
}

void vqe_prepare_palette_effects(vqe_decoder *decoder)
{
    const vqe_format *format = decoder->format;
    if (format->family == VQE_IS_GRAY)
        format->prepare_palette(decoder);
    if (decoder->output.recolor)
        decoder->output.recolor(decoder, decoder->palette, decoder->palette, decoder->palette_size);
    if (decoder->output.dither && needs_no_dither(decoder)) {
        decoder->output.dither = NULL;
        decoder->write = format->write[VQE_KIND_INDEXED];
    }
    if (format->family != VQE_IS_GRAY && !decoder->output.dither && format->prepare_palette)
        format->prepare_palette(decoder);
}

VQE_OFTEN uint32_t vqe_unit_opacity(const vqe_decoder *decoder)
{
    const vqe_word *next = decoder->work + VQE_UNIT_PIXELS / 4, *end = next + VQE_UNIT_PIXELS / 4;
    uint32_t first = *next;
    do {
        if ((next[0] ^ first) | (next[1] ^ first) | (next[2] ^ first) | (next[3] ^ first))
            return VQE_MIXED_UNIT;
    } while ((next += 4) != end);
    return first;
}

VQE_OFTEN uint32_t vqe_mix(uint32_t over, uint32_t under)
{
    uint32_t alpha = over >> 24;
    return (vqe_mix_pair(over, under, alpha) & 0x00FF00FFu) |
           (vqe_mix_pair(over >> 8 | 0xFF0000u, under >> 8, alpha) & 0x00FF00FFu) << 8;
}
