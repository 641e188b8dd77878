/* Gray with several pixels a byte. */
#include "vqe_span.h"

void vqe_pack_low_gray(const vqe_decoder *decoder, vqe_span *span)
{
    uint32_t bits = decoder->format->bits, mask = (1u << bits) - 1;
    uint32_t flip = decoder->format->is_reversed ? 0 : 8 - bits;
    uint32_t at = span->column * bits, i;
    for (i = 0; i < span->count; i++, at += bits) {
        uint8_t *out = span->line + (at >> 3);
        uint32_t shift = (at & 7) ^ flip;
        uint32_t kept = (at & 7) || decoder->keeps_neighbours ? *out & ~(mask << shift) : 0;
        *out = (uint8_t)(kept | (span->pixels[i] & 255) >> (8 - bits) << shift);
    }
}

void vqe_pack_ssd1306(const vqe_decoder *decoder, vqe_span *span)
{
    uint8_t *out = span->line + span->column;
    uint32_t shift = span->row & 7, i = span->count;
    while (i--) {
        uint32_t kept = shift || decoder->keeps_neighbours ? out[i] & ~(1u << shift) : 0;
        out[i] = (uint8_t)(kept | (span->pixels[i] >> 7 & 1) << shift);
    }
}

static void write_low_gray(const vqe_decoder *decoder)
{
    vqe_write_spans(decoder, vqe_pack_low_gray);
}

static void write_ssd1306(const vqe_decoder *decoder)
{
    vqe_write_spans(decoder, vqe_pack_ssd1306);
}

const vqe_format vqe_gray4 = {write_low_gray, 4, 0, 0, 0};
const vqe_format vqe_gray4_lsb = {write_low_gray, 4, 0, 1, 0};
const vqe_format vqe_gray2 = {write_low_gray, 2, 0, 0, 0};
const vqe_format vqe_gray2_lsb = {write_low_gray, 2, 0, 1, 0};
const vqe_format vqe_gray1 = {write_low_gray, 1, 0, 0, 0};
const vqe_format vqe_gray1_lsb = {write_low_gray, 1, 0, 1, 0};
const vqe_format vqe_ssd1306 = {write_ssd1306, 1, 3, 1, 0};
