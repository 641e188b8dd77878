/* Sixteen bits a pixel. */
#include "vqe_span.h"

void vqe_pack_565(const vqe_decoder *decoder, vqe_span *span)
{
    uint32_t high_at = !decoder->format->is_reversed, top_shift = decoder->format->is_bgr ? 0 : 16;
    uint8_t *out = span->line + 2 * span->column;
    const uint32_t *next = span->pixels, *end = next + span->count;
    do {
        uint32_t pixel = *next++;
        out[high_at] = (uint8_t)((pixel >> top_shift & 0xF8) | (pixel >> 13 & 7));
        out[high_at ^ 1] = (uint8_t)((pixel >> 5 & 0xE0) | (pixel >> (19 - top_shift) & 31));
        out += 2;
    } while (next != end);
}

static void write_565(const vqe_decoder *decoder, const vqe_block *block)
{
    vqe_write_spans(decoder, block, vqe_pack_565);
}

const vqe_format vqe_rgb565 = {write_565, 16, 0, 0, 0};
const vqe_format vqe_rgb565_be = {write_565, 16, 0, 1, 0};
const vqe_format vqe_bgr565 = {write_565, 16, 0, 0, 1};
const vqe_format vqe_bgr565_be = {write_565, 16, 0, 1, 1};
