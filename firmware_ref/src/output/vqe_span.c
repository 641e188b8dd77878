/* From a unit's planes to spans. */
#include "vqe_span.h"

/* Store one pixel in the three rows of `changed`. */
VQE_ALWAYS_INLINE void put_channels(uint8_t *red, uint32_t lanes)
{
    red[VQE_GREEN * VQE_SPAN_PIXELS] = (uint8_t)lanes;
    red[VQE_BLUE * VQE_SPAN_PIXELS] = (uint8_t)(lanes >> VQE_BLUE_LANE);
    *red = (uint8_t)(lanes >> VQE_RED_LANE);
}

static VQE_NOINLINE void convert_420(uint8_t *red, const uint8_t *luma, const uint8_t *co)
{
    const uint8_t *end = luma + VQE_SPAN_PIXELS;
    do {
        uint32_t chroma = vqe_chroma_lanes(co[0], co[VQE_UNIT_PIXELS / 4], 0);
        put_channels(red, vqe_pixel_lanes(luma[0], chroma));
        put_channels(red + 1, vqe_pixel_lanes(luma[1], chroma));
        red += 2, co++;
    } while ((luma += 2) != end);
}

static VQE_NOINLINE void convert_444(uint8_t *red, const uint8_t *luma, const uint8_t *co)
{
    size_t i = VQE_SPAN_PIXELS;
    while (i--)
        put_channels(red + i, vqe_pixel_lanes(luma[i], vqe_chroma_lanes(co[i], co[i + VQE_UNIT_PIXELS], 0)));
}

/* Replace red with the luma of BT.601, worked out in 16 fraction bits. */
static VQE_NOINLINE void drop_color(uint8_t *red)
{
    const uint8_t *end = red + VQE_SPAN_PIXELS;
    do
        *red = (uint8_t)((*red * vqe_factor(19595) + red[VQE_GREEN * VQE_SPAN_PIXELS] * vqe_factor(38470) +
                          red[VQE_BLUE * VQE_SPAN_PIXELS] * vqe_factor(7471) + 0x8000) >> 16);
    while (++red != end);
}

/* Only schemes with units 16 wide have colour, so a span is a whole row of the unit. */
static void load_color(const vqe_decoder *decoder, vqe_span *span, const uint8_t *luma)
{
    uint8_t *red = (uint8_t *)span->changed;
    (vqe_chroma_shift(decoder) ? convert_420 : convert_444)(red, luma, vqe_co_row(decoder, span->y));
    if (decoder->format->bits <= 8)
        drop_color(red);
    span->channels[VQE_RED] = red;
    span->channels[VQE_GREEN] = red + VQE_GREEN * VQE_SPAN_PIXELS;
    span->channels[VQE_BLUE] = red + VQE_BLUE * VQE_SPAN_PIXELS;
}

void vqe_write_spans(const vqe_decoder *decoder, void (*finish)(const vqe_decoder *decoder, vqe_span *span))
{
    static const uint32_t opaque[VQE_SPAN_PIXELS / 4] = {0xFFFFFFFFu, 0xFFFFFFFFu, 0xFFFFFFFFu, 0xFFFFFFFFu};
    const vqe_block *block = &decoder->block;
    vqe_span span;
    int32_t x = block->x, right = x + block->width;
    for (span.column = block->column; x < right; x += (int32_t)span.count, span.column += span.count) {
        const uint8_t *luma = vqe_luma_row(decoder, block->y) + (x & -VQE_SPAN_PIXELS);
        uint32_t rows = block->height;
        span.first = (uint32_t)x % VQE_SPAN_PIXELS;
        span.count = (uint32_t)vqe_min(right - x, VQE_SPAN_PIXELS - (int32_t)span.first);
        for (span.y = block->y, span.row = block->row;; span.y++, span.row++, luma += decoder->unit_width) {
            span.line = block->buffer + (span.row >> decoder->format->page_shift) * block->stride;
            span.channels[VQE_OPACITY] =
                vqe_has_alpha(decoder) ? luma + VQE_UNIT_PIXELS : (const uint8_t *)opaque;
            if (vqe_has_color(decoder))
                load_color(decoder, &span, luma);
            else
                span.channels[VQE_RED] = span.channels[VQE_GREEN] = span.channels[VQE_BLUE] = luma;
            finish(decoder, &span);
            if (--rows == 0)
                break;
        }
    }
}

void vqe_write_packed(const vqe_decoder *decoder)
{
    vqe_write_spans(decoder, decoder->format->pack);
}
