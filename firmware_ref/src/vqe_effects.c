/* Dithering and blending. Each takes the place of the format's own writer. */
#include "vqe_span.h"

static void dither_and_pack(const vqe_decoder *decoder, vqe_span *span)
{
    const vqe_format *format = decoder->format;
    if (decoder->dither)
        decoder->dither(decoder, span);
    if (format->page_shift)
        vqe_pack_ssd1306(decoder, span);
    else if (format->bits < 8)
        vqe_pack_low_gray(decoder, span);
    else if (format->bits == 8)
        vqe_pack_gray8(decoder, span);
    else if (format->bits == 16)
        vqe_pack_565(decoder, span);
    else
        vqe_pack_888(decoder, span);
}

/* A channel of n bits keeps the top of v - (v >> n) + threshold, where the threshold is less than one
 * level. The subtraction makes room for it, and leaves each level that the panel can show unchanged. */
static void dither(const vqe_decoder *decoder, vqe_span *span)
{
    /* The 8x8 Bayer matrix, as 4 * rank + 2. */
    static const uint8_t thresholds[8][8] = {
        {2, 130, 34, 162, 10, 138, 42, 170},  {194, 66, 226, 98, 202, 74, 234, 106},
        {50, 178, 18, 146, 58, 186, 26, 154}, {242, 114, 210, 82, 250, 122, 218, 90},
        {14, 142, 46, 174, 6, 134, 38, 166},  {206, 78, 238, 110, 198, 70, 230, 102},
        {62, 190, 30, 158, 54, 182, 22, 150}, {254, 126, 222, 94, 246, 118, 214, 86},
    };
    const uint8_t *row = thresholds[(decoder->y + span->y) & 7];
    uint32_t bits = decoder->format->bits, x = span->x; /* A unit starts at a multiple of 8. */
    uint32_t *pixel = span->pixels, *end = pixel + span->count;
    if (bits == 16) {
        do {
            uint32_t threshold = row[x++ & 7], value = *pixel;
            value -= (value >> 5 & 0x070007u) | (value >> 6 & 0x000300u);
            *pixel++ = value + (threshold >> 5) * 0x010001u + (threshold >> 6 << 8);
        } while (pixel != end);
    } else {
        do {
            uint32_t value = *pixel & 255;
            *pixel++ = value - (value >> bits) + (row[x++ & 7] >> bits);
        } while (pixel != end);
    }
}

static void write_dithered(const vqe_decoder *decoder)
{
    vqe_write_spans(decoder, dither_and_pack);
}

vqe_status vqe_enable_dither(vqe_decoder *decoder)
{
    vqe_status status = vqe_require_unread(decoder);
    if (status == VQE_OK && (decoder->format->bits < 8 || decoder->format->bits == 16)) {
        decoder->dither = dither;
        if (decoder->write == decoder->format->write)
            decoder->write = write_dithered;
    }
    return status;
}

/* What the buffer holds under pixel `index` of the span, with each channel widened to 8 bits. */
static uint32_t background(const vqe_format *format, const vqe_span *span, uint32_t index)
{
    uint32_t bits = format->bits, at = (span->column + index) * bits;
    const uint8_t *bytes = span->line + (at >> 3);
    uint32_t value, first, green, last, alpha = 0;
    if (format->page_shift)
        return (span->line[at] >> (span->row & 7) & 1u) * 255;
    if (bits <= 8) {
        value = *bytes >> ((at & 7) ^ (format->is_reversed ? 0 : 8 - bits)) & ((1u << bits) - 1);
        for (; bits < 8; bits *= 2)
            value |= value << bits;
        return value;
    }
    if (bits == 16) {
        value = (uint32_t)bytes[!format->is_reversed] << 8 | bytes[format->is_reversed];
        first = (value >> 11) * 33 >> 2, green = (value >> 5 & 63) * 65 >> 4, last = (value & 31) * 33 >> 2;
    } else {
        first = bytes[0], green = bytes[1], last = bytes[2];
        if (bits == 32)
            alpha = bytes[3];
    }
    return alpha << 24 | green << 8 | (format->is_bgr ? last << 16 | first : first << 16 | last);
}

/* (over * alpha + under * (255 - alpha)) / 255, rounded, for bytes 0 and 2 at once. */
static uint32_t mix(uint32_t over, uint32_t under, uint32_t alpha)
{
    uint32_t sum = (over & 0x00FF00FFu) * alpha + (under & 0x00FF00FFu) * (255 - alpha) + 0x00800080u;
    return (sum + (sum >> 8 & 0x00FF00FFu)) >> 8 & 0x00FF00FFu;
}

static void blend_and_pack(const vqe_decoder *decoder, vqe_span *span)
{
    uint32_t i;
    for (i = 0; i < span->count; i++) {
        uint32_t over = span->pixels[i], alpha = over >> 24;
        if (alpha != 255) {
            uint32_t under = background(decoder->format, span, i);
            span->pixels[i] = mix(over, under, alpha) | mix(over >> 8 | 0xFF0000u, under >> 8, alpha) << 8;
        }
    }
    dither_and_pack(decoder, span);
}

/* Most units of an icon are wholly transparent or wholly opaque, and need no blending. */
static void write_blended(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    uint32_t any = 0, all = 255, y, x;
    for (y = 0; y < block->height && (!any || all == 255); y++) {
        const uint8_t *alpha = vqe_luma_row(decoder, block->y + y) + VQE_UNIT_PIXELS + block->x;
        for (x = block->width; x--;)
            any |= alpha[x], all &= alpha[x];
    }
    if (!any)
        return;
    if (all == 255 && !decoder->dither)
        decoder->format->write(decoder);
    else
        vqe_write_spans(decoder, blend_and_pack);
}

vqe_status vqe_enable_blend(vqe_decoder *decoder)
{
    vqe_status status = vqe_require_unread(decoder);
    if (status == VQE_OK && vqe_has_alpha(decoder)) {
        decoder->write = write_blended;
        decoder->keeps_neighbours = 1;
    }
    return status;
}
