/* Blending over what the buffer holds. Clear pixels are not touched. */
#include "vqe_planar.h"

/* Hand each run of pixels that show to `finish`, blended. */
static void blend_span(const vqe_decoder *decoder, vqe_stage *stage, vqe_step *finish)
{
    vqe_span *span = &stage->span;
    const vqe_word *next = (const vqe_word *)span->pixels, *end = next + span->count;
    do {
        const vqe_word *first = next;
        if (*next >> 24 == 0) {
            while (++next != end && *next >> 24 == 0)
                continue;
        } else {
            uint32_t *mixed = vqe_own_words(stage);
            span->pixels = mixed;
            do {
                uint32_t word = *next;
                if (word < VQE_OPAQUE) {
                    if (word >> 24 == 0)
                        break;
                    word = vqe_mix(word, decoder->format->unpack(decoder, span,
                                                                 span->column + (uint32_t)(next - first)));
                }
                *mixed++ = word;
            } while (++next != end);
            span->count = (uint32_t)(next - first);
            finish(decoder, stage);
        }
        span->x += (uint32_t)(next - first);
        span->column += (uint32_t)(next - first);
    } while (next != end);
}

/* The short way for a format that blends by itself: two rows at a time, which share their chroma. */
static void blend_pairs_of_rows(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    uint32_t words[32], y = block->y, bottom = y + block->height;
    uint8_t *line = block->buffer + block->row * block->stride;
    vqe_span span;
    span.count = block->width;
    span.column = block->column;
    do {
        const vqe_word *alpha = decoder->work + VQE_UNIT_PIXELS / 4 + y / 2 * 8;
        int shows =
            alpha[0] || alpha[3] || alpha[4] || alpha[7] || (alpha[1] | alpha[2] | alpha[5] | alpha[6]);
        if (shows)
            vqe_load_two_rows(decoder, y & ~1u, words);
        do {
            span.pixels = words + y % 2 * 16 + block->x;
            span.line = line;
            if (shows)
                decoder->format->pack(decoder, &span);
            line += block->stride;
        } while (++y != bottom && y % 2);
    } while (y != bottom);
}

static void blend_unit(const vqe_decoder *decoder)
{
    uint32_t opacity = vqe_unit_opacity(decoder);
    if (opacity == VQE_OPAQUE_UNIT)
        decoder->write_opaque(decoder);
    else if (opacity == VQE_CLEAR_UNIT)
        return;
    else if (!VQE_SMALL && vqe_has_color(decoder) && decoder->format->family == VQE_IS_565 &&
             !decoder->dither && !decoder->recolor)
        blend_pairs_of_rows(decoder);
    else
        vqe_write_spans(decoder);
}

static void prepare_blended_units(vqe_decoder *decoder)
{
    decoder->write_opaque = decoder->write;
    decoder->write = blend_unit;
}

vqe_status vqe_enable_blend(vqe_decoder *decoder)
{
    vqe_status status = vqe_require_unprepared(decoder);
    if (status == VQE_OK && VQE_IS_ANIMATED(decoder)) {
        VQE_PATCH_OPTIONS(decoder)->enable_blend = vqe_enable_blend;
    } else if (status == VQE_OK && vqe_has_alpha(decoder) && !(decoder->options & VQE_HAS_BACKGROUND)) {
        decoder->blend = blend_span;
        decoder->keeps_neighbours = 1;
        if (!vqe_has_rows(decoder))
            decoder->prepare = prepare_blended_units;
    }
    return status;
}
