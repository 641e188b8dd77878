/* Blending over what the buffer holds. Clear pixels are not touched. */
#include "vqe_output.h"

static void blend_span(const vqe_decoder *decoder, vqe_stage *stage)
{
    vqe_span *span = &stage->span;
    const vqe_word *next, *end;
    vqe_load_span(decoder, stage);
    next = (const vqe_word *)span->pixels;
    end = next + span->count;
    do {
        /* A run of pixels that show, and the clear one that ends it. */
        uint32_t *mixed = vqe_own_words(stage), count = 0;
        do {
            uint32_t word = *next++;
            if (word < VQE_OPAQUE) {
                if (word >> 24 == 0)
                    break;
                word = vqe_mix(word, decoder->format->unpack(decoder, span, span->column + count));
            }
            mixed[count++] = word;
        } while (next != end);
        if (count) {
            span->pixels = mixed;
            span->count = count;
            vqe_finish_span(decoder, stage);
        }
        span->x += count + 1;
        span->column += count + 1;
    } while (next != end);
}

static void write_blended(const vqe_decoder *decoder)
{
    if (!vqe_has_rows(decoder)) {
        /* Most units of an icon are wholly clear or wholly opaque. */
        const vqe_word *alpha = decoder->work + VQE_UNIT_PIXELS / 4, *end = alpha + VQE_UNIT_PIXELS / 4;
        uint32_t any = 0, all = 0xFFFFFFFFu;
        for (; alpha != end; alpha++)
            any |= *alpha, all &= *alpha;
        if (all == 0xFFFFFFFFu)
            decoder->write_opaque(decoder);
        if (all == 0xFFFFFFFFu || !any)
            return;
    }
    vqe_each_span(decoder, blend_span);
}

static void prepare_blending(vqe_decoder *decoder)
{
    vqe_prepare_effects(decoder);
    decoder->write_opaque = decoder->write;
    decoder->write = write_blended;
    decoder->keeps_neighbours = 1;
}

vqe_status vqe_enable_blend(vqe_decoder *decoder)
{
    vqe_status status = vqe_require_unprepared(decoder);
    if (status == VQE_OK && vqe_has_alpha(decoder) && !(decoder->options & VQE_HAS_BACKGROUND)) {
        decoder->options |= VQE_BLENDS;
        decoder->prepare = prepare_blending;
    }
    return status;
}
