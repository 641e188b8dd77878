/* Ordered dithering.
 *
 * A channel of n bits keeps the top of v - (v >> n) + threshold, where the threshold is less than one level.
 * The subtraction makes room for it, so that no byte of a word carries into the next, and it leaves each
 * level that the panel can show unchanged.
 */
#include "vqe_planar.h"

#define VQE_BAYER_BYTES(a, b, c, d, e, f, g, h) {a, b, c, d, e, f, g, h},

VQE_ALWAYS_INLINE const vqe_word *bayer_row(uint32_t y)
{
    static const union {
        uint8_t rows[8][8];
        uint32_t words[8][2];
    } matrix = {{VQE_BAYER_ROWS(VQE_BAYER_BYTES)}};
    return matrix.words[y & 7];
}

const vqe_word *vqe_bayer_row(uint32_t y)
{
    return bayer_row(y);
}

static VQE_OFTEN void dither_gray(const vqe_decoder *decoder, vqe_stage *stage)
{
    vqe_span *span = &stage->span;
    const vqe_word *thresholds = bayer_row(decoder->y + span->y);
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

/* A word with the top bits of each of `bytes` at the bottom of that byte. */
VQE_ALWAYS_INLINE uint32_t top_bits(uint32_t bytes, uint32_t red_bits, uint32_t green_bits,
                                    uint32_t blue_bits)
{
    const uint32_t like_red = VQE_RGBA(1, green_bits == red_bits, blue_bits == red_bits, 0);
    const uint32_t other_bits = green_bits == red_bits ? blue_bits : green_bits;
    return (bytes >> red_bits & (255u >> red_bits) * like_red) |
           (bytes >> other_bits & (255u >> other_bits) * (like_red ^ 0x010101u));
}

/* With constant depths the loop fits a Cortex-M0's registers. */
#define DITHER_COLOR(red_bits, green_bits, blue_bits)                                          \
    static VQE_OFTEN void dither_##red_bits##green_bits##blue_bits(const vqe_decoder *decoder, \
                                                                   vqe_stage *stage)           \
    {                                                                                          \
        vqe_span *span = &stage->span;                                                         \
        const uint8_t *thresholds = (const uint8_t *)bayer_row(decoder->y + span->y);          \
        const vqe_word *in = (const vqe_word *)span->pixels;                                   \
        uint32_t *out = vqe_own_rgba(stage), *end = out + span->count, x = span->x;            \
        span->pixels = out;                                                                    \
        do {                                                                                   \
            uint32_t rgba = *in++, threshold = thresholds[x++ % 8] * vqe_factor(0x010101u);    \
            *out++ = rgba - top_bits(rgba, red_bits, green_bits, blue_bits) +                  \
                     top_bits(threshold, red_bits, green_bits, blue_bits);                     \
        } while (out != end);                                                                  \
    }

DITHER_COLOR(3, 3, 2)
DITHER_COLOR(4, 4, 4)
DITHER_COLOR(5, 6, 5)
DITHER_COLOR(6, 6, 6)

VQE_MAYBE_UNUSED static void planar_to_any_dithered_565(const vqe_decoder *decoder)
{
    vqe_planar_to_dithered_565(decoder);
    if (decoder->format->second_plane)
        vqe_copy_alpha(decoder, vqe_second_line(decoder, decoder->block.row), decoder->block.stride / 2);
}

vqe_status vqe_enable_dither(vqe_decoder *decoder)
{
    static vqe_step *const by_bits_of_red[] = {dither_332, dither_444, dither_565, dither_666};
    vqe_output *output = &decoder->output;
    vqe_status status = vqe_require_unprepared(decoder);
    if (status != VQE_OK || decoder->format->depths[0] == 8)
        return status;
    output->prepare[VQE_KIND_INDEXED] = VQE_IF_INDEXED(vqe_prepare_palette_effects);
    if (decoder->format->family == VQE_IS_GRAY) { /* Its writers dither by themselves. */
        output->dither = dither_gray;
        return VQE_OK;
    }
    output->dither = by_bits_of_red[decoder->format->depths[0] - 3];
    output->writers[VQE_KIND_PLANAR] = output->writers[VQE_KIND_INDEXED] = output->writers[VQE_KIND_RGB] =
        output->writers[VQE_BLEND_PLANES] = vqe_write_spans;
    if (output->dither == dither_565 && decoder->format->bits == 16 && !(decoder->options & VQE_HAS_COLOR))
        output->writers[VQE_KIND_PLANAR] = VQE_IF_PLANAR(planar_to_any_dithered_565);
    return VQE_OK;
}
