/* One byte a channel. */
#include "vqe_span.h"

void vqe_pack_888(const vqe_decoder *decoder, vqe_span *span)
{
    uint32_t size = decoder->format->bits >> 3, blue_at = decoder->format->is_bgr ? 0 : 2;
    uint8_t *out = span->line + span->column * size;
    const uint32_t *next = span->pixels, *end = next + span->count;
    do {
        uint32_t pixel = *next++;
        out[blue_at] = (uint8_t)pixel;
        out[1] = (uint8_t)(pixel >> 8);
        out[2 - blue_at] = (uint8_t)(pixel >> 16);
        if (size == 4)
            out[3] = (uint8_t)(pixel >> 24);
        out += size;
    } while (next != end);
}

static void write_888(const vqe_decoder *decoder)
{
    vqe_write_spans(decoder, vqe_pack_888);
}

const vqe_format vqe_rgb888 = {write_888, 24, 0, 0, 0};
const vqe_format vqe_bgr888 = {write_888, 24, 0, 0, 1};
const vqe_format vqe_argb8888 = {write_888, 32, 0, 0, 1};
