/* From a unit's planes to spans. */
#include "vqe_span.h"

static void load_gray(const vqe_decoder *decoder, vqe_span *span)
{
    const uint8_t *luma = vqe_luma_row(decoder, span->y) + span->x;
    uint32_t spread = decoder->format->bits > 8 ? 0x010101u : 1;
    uint32_t *pixel = span->pixels, *end = pixel + span->count;
    do
        *pixel++ = *luma++ * spread | 0xFF000000u;
    while (pixel != end);
}

static void load_color(const vqe_decoder *decoder, vqe_span *span)
{
    const uint8_t *luma = vqe_luma_row(decoder, span->y);
    const uint8_t *co = vqe_co_row(decoder, span->y), *cg = co + vqe_chroma_size(decoder);
    uint32_t shift = vqe_chroma_shift(decoder), x = span->x;
    uint32_t *pixel = span->pixels, *end = pixel + span->count;
    do {
        uint32_t lanes = vqe_pixel_lanes(luma[x], vqe_chroma_lanes(co[x >> shift], cg[x >> shift], 0));
        *pixel++ = 0xFF000000u | (lanes >> VQE_RED_LANE & 255) << 16 | (lanes & 255) << 8 |
                   (lanes >> VQE_BLUE_LANE & 255);
        x++;
    } while (pixel != end);
}

/* The luma of BT.601, in 16 fraction bits. */
static void drop_color(vqe_span *span)
{
    uint32_t *pixel = span->pixels, *end = pixel + span->count;
    do {
        uint32_t red = *pixel >> 16 & 255, green = *pixel >> 8 & 255, blue = *pixel & 255;
        *pixel++ = 0xFF000000u | (red * 19595 + green * 38470 + blue * 7471 + 0x8000) >> 16;
    } while (pixel != end);
}

static void load_alpha(const vqe_decoder *decoder, vqe_span *span)
{
    const uint8_t *alpha = vqe_luma_row(decoder, span->y) + VQE_UNIT_PIXELS + span->x;
    uint32_t *pixel = span->pixels, *end = pixel + span->count;
    do
        *pixel ^= ~(uint32_t)*alpha++ << 24;
    while (++pixel != end);
}

static void load(const vqe_decoder *decoder, vqe_span *span)
{
    if (vqe_has_color(decoder)) {
        load_color(decoder, span);
        if (decoder->format->bits <= 8)
            drop_color(span);
    } else {
        load_gray(decoder, span);
    }
    if (vqe_has_alpha(decoder))
        load_alpha(decoder, span);
}

void vqe_write_spans(const vqe_decoder *decoder, vqe_span_function finish)
{
    const vqe_block *block = &decoder->block;
    vqe_span span;
    uint32_t down, across;
    for (down = 0; down < block->height; down++) {
        span.y = block->y + down;
        span.row = block->row + down;
        span.line = block->buffer + (span.row >> decoder->format->page_shift) * block->stride;
        for (across = 0; across < block->width; across += VQE_SPAN_PIXELS) {
            span.x = block->x + across;
            span.column = block->column + across;
            span.count = (uint32_t)vqe_min(block->width - (int32_t)across, VQE_SPAN_PIXELS);
            load(decoder, &span);
            finish(decoder, &span);
        }
    }
}
