/* Dithering and blending. Each takes the place of the format's own writer. */
#include "vqe_span.h"

static void dither_and_pack(const vqe_decoder *decoder, vqe_span *span)
{
    const vqe_format *format = decoder->format;
    if (decoder->dither)
        decoder->dither(decoder, span);
    (format->pack ? format->pack : format->bits == 8 ? vqe_pack_gray8 : vqe_pack_565)(decoder, span);
}

/* A channel of n bits keeps the top of v - (v >> n) + threshold, where the threshold is less than one
 * level. The subtraction makes room for it, so that four pixels can share a word, and leaves each level
 * that the panel can show unchanged. */
VQE_ALWAYS_INLINE void dither_channel(vqe_span *span, int channel, const vqe_word *thresholds, uint32_t bits)
{
    const vqe_word *in = (const vqe_word *)(const void *)span->channels[channel];
    uint32_t *out = span->changed[channel];
    uint32_t mask = (255u >> bits) * vqe_factor(0x01010101u);
    uint32_t even = thresholds[0] >> bits & mask, odd = thresholds[1] >> bits & mask;
    out[0] = in[0] - (in[0] >> bits & mask) + even;
    out[1] = in[1] - (in[1] >> bits & mask) + odd;
    out[2] = in[2] - (in[2] >> bits & mask) + even;
    out[3] = in[3] - (in[3] >> bits & mask) + odd;
    span->channels[channel] = (const uint8_t *)out;
}

static void dither(const vqe_decoder *decoder, vqe_span *span)
{
    /* The 8x8 Bayer matrix, as 4 * rank + 2. */
    static const union {
        uint8_t rows[8][8];
        uint32_t words[8][2];
    } matrix = {{
        {2, 130, 34, 162, 10, 138, 42, 170},  {194, 66, 226, 98, 202, 74, 234, 106},
        {50, 178, 18, 146, 58, 186, 26, 154}, {242, 114, 210, 82, 250, 122, 218, 90},
        {14, 142, 46, 174, 6, 134, 38, 166},  {206, 78, 238, 110, 198, 70, 230, 102},
        {62, 190, 30, 158, 54, 182, 22, 150}, {254, 126, 222, 94, 246, 118, 214, 86},
    }};
    const vqe_word *thresholds = matrix.words[(decoder->y + span->y) & 7];
    if (decoder->format->bits == 16) {
        dither_channel(span, VQE_RED, thresholds, 5);
        dither_channel(span, VQE_GREEN, thresholds, 6);
        dither_channel(span, VQE_BLUE, thresholds, 5);
    } else {
        dither_channel(span, 0, thresholds, decoder->format->bits);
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

/* What the buffer holds at a column of the span's row, with channel n widened to byte n of the result. */
static uint32_t background(const vqe_format *format, const vqe_span *span, uint32_t column)
{
    uint32_t bits = format->bits, at = column * bits;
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
    return alpha << 24 | green << 8 | (format->is_bgr ? first << 16 | last : last << 16 | first);
}

/* (over * alpha + under * (255 - alpha)) / 255, rounded, for bytes 0 and 2 at once. */
VQE_ALWAYS_INLINE uint32_t mix(uint32_t over, uint32_t under, uint32_t alpha)
{
    uint32_t sum = over * alpha + (under & 0x00FF00FFu) * (255 - alpha) + 0x00800080u;
    return (sum + (sum >> 8 & 0x00FF00FFu)) >> 8;
}

static void blend_and_pack(const vqe_decoder *decoder, vqe_span *span)
{
    const uint8_t **channels = span->channels;
    uint32_t i;
    for (i = span->first; i < span->first + span->count; i++) {
        uint8_t *out = (uint8_t *)span->changed + i;
        uint32_t alpha = channels[VQE_OPACITY][i];
        uint32_t red_and_blue = (uint32_t)channels[VQE_BLUE][i] << 16 | channels[VQE_RED][i];
        uint32_t green_and_alpha = 0xFF0000u | channels[VQE_GREEN][i];
        if (alpha != 255) {
            uint32_t under = background(decoder->format, span, span->column + i - span->first);
            red_and_blue = mix(red_and_blue, under, alpha);
            green_and_alpha = mix(green_and_alpha, under >> 8, alpha);
        }
        out[VQE_RED * VQE_SPAN_PIXELS] = (uint8_t)red_and_blue;
        out[VQE_GREEN * VQE_SPAN_PIXELS] = (uint8_t)green_and_alpha;
        out[VQE_BLUE * VQE_SPAN_PIXELS] = (uint8_t)(red_and_blue >> 16);
        out[VQE_OPACITY * VQE_SPAN_PIXELS] = (uint8_t)(green_and_alpha >> 16);
    }
    for (i = 0; i < VQE_CHANNELS; i++)
        channels[i] = (const uint8_t *)span->changed[i];
    dither_and_pack(decoder, span);
}

/* Most units of an icon are wholly transparent or wholly opaque, and need no blending. */
static void write_blended(const vqe_decoder *decoder)
{
    const vqe_word *alpha = decoder->work + VQE_UNIT_PIXELS / 4, *end = alpha + VQE_UNIT_PIXELS / 4;
    uint32_t any = 0, all = 0xFFFFFFFFu;
    for (; alpha != end; alpha++)
        any |= *alpha, all &= *alpha;
    if (all != 0xFFFFFFFFu) {
        if (any)
            vqe_write_spans(decoder, blend_and_pack);
    } else if (decoder->dither) {
        write_dithered(decoder);
    } else {
        decoder->format->write(decoder);
    }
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
