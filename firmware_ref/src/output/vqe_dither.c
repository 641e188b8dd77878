/* Ordered dithering.
 *
 * A channel of n bits keeps the top of v - (v >> n) + threshold, where the threshold is less than one level.
 * The subtraction makes room for it, so that no byte of a word carries into the next, and it leaves each
 * level that the panel can show unchanged.
 */
#include "vqe_planar.h"

#define VQE_BAYER_BYTES(a, b, c, d, e, f, g, h) {a, b, c, d, e, f, g, h},

const vqe_word *vqe_bayer_row(uint32_t y)
{
    static const union {
        uint8_t rows[8][8];
        uint32_t words[8][2];
    } matrix = {{VQE_BAYER_ROWS(VQE_BAYER_BYTES)}};
    return matrix.words[y & 7];
}

static void dither_gray(const vqe_decoder *decoder, vqe_stage *stage)
{
    vqe_span *span = &stage->span;
    const vqe_word *thresholds = vqe_bayer_row(decoder->y + span->y);
    uint32_t before = span->x % 8, bits = decoder->format->depths[0];
    const uint8_t *first = (const uint8_t *)span->pixels;
    const vqe_word *in = (const vqe_word *)(const void *)(first - before);
    const uint8_t *end = first + span->count;
    vqe_word *out = (vqe_word *)(void *)(vqe_own_gray(stage) - before);
    uint32_t mask = (255u >> bits) * vqe_factor(0x01010101u);
    uint32_t even = thresholds[0] >> bits & mask, odd = thresholds[1] >> bits & mask;
    span->pixels = vqe_own_gray(stage);
    do {
        out[0] = in[0] - (in[0] >> bits & mask) + even;
        out[1] = in[1] - (in[1] >> bits & mask) + odd;
        in += 2, out += 2;
    } while ((const uint8_t *)in < end);
}

/* Dither the channels of `mask`, which have `bits` each. */
static VQE_NOINLINE void dither_channels(vqe_stage *stage, const uint8_t *thresholds, uint32_t bits,
                                         uint32_t mask)
{
    vqe_span *span = &stage->span;
    const vqe_word *in = (const vqe_word *)span->pixels, *end = in + span->count;
    uint32_t *out = vqe_own_words(stage), x = span->x;
    uint32_t low_bits = (255u >> bits) * mask;
    span->pixels = out;
    do {
        uint32_t word = *in++;
        *out++ = word - (word >> bits & low_bits) + (thresholds[x++ % 8] >> bits) * mask;
    } while (in != end);
}

static void dither_color(const vqe_decoder *decoder, vqe_stage *stage)
{
    const uint8_t *thresholds = (const uint8_t *)vqe_bayer_row(decoder->y + stage->span.y);
    const uint8_t *depths = decoder->format->depths;
    uint32_t like_red = VQE_RGB_WORD(1, depths[1] == depths[0], depths[2] == depths[0], 0);
    dither_channels(stage, thresholds, depths[0], like_red);
    if (like_red != 0x010101u)
        dither_channels(stage, thresholds, depths[depths[1] == depths[0] ? 2 : 1], like_red ^ 0x010101u);
}

vqe_status vqe_enable_dither(vqe_decoder *decoder)
{
    vqe_status status = vqe_require_unprepared(decoder);
    if (status == VQE_OK && decoder->format->depths[0] < 8) {
        if (vqe_is_kind(decoder, VQE_KIND_INDEXED))
            decoder->prepare = vqe_prepare_palette_effects;
        decoder->dither = decoder->format->family == VQE_IS_GRAY ? dither_gray : dither_color;
        if (decoder->format->family != VQE_IS_GRAY) /* The writers of gray formats dither by themselves. */
            decoder->write = vqe_write_spans;
        if (decoder->format->family == VQE_IS_565 && !vqe_has_rows(decoder) &&
            !(decoder->options & VQE_HAS_COLOR))
            decoder->write = VQE_IF_PLANAR(vqe_planar_to_dithered_565);
    }
    return status;
}
