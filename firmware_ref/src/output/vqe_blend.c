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
            uint32_t *mixed = vqe_own_rgba(stage);
            span->pixels = mixed;
            do {
                uint32_t rgba = *next;
                if (rgba < VQE_OPAQUE) {
                    if (rgba >> 24 == 0)
                        break;
                    rgba = vqe_mix(rgba, decoder->format->unpack(decoder, span,
                                                                 span->column + (uint32_t)(next - first)));
                }
                *mixed++ = rgba;
            } while (++next != end);
            span->count = (uint32_t)(next - first);
            finish(decoder, stage);
        }
        span->x += (uint32_t)(next - first);
        span->column += (uint32_t)(next - first);
    } while (next != end);
}

static void blend_unit(const vqe_decoder *decoder)
{
    uint32_t opacity = vqe_unit_opacity(decoder);
    if (opacity == VQE_OPAQUE_UNIT)
        decoder->output.writers[VQE_KIND_PLANAR](decoder);
    else if (opacity == VQE_CLEAR_UNIT)
        return;
    else if (!VQE_SMALL && vqe_has_color(decoder) && vqe_pack_blends(decoder) && !decoder->output.recolor)
        vqe_pack_unit(decoder);
    else
        vqe_write_spans(decoder);
}

VQE_MAYBE_UNUSED static void prepare_blended_units(vqe_decoder *decoder)
{
    decoder->write = blend_unit;
}

vqe_status vqe_enable_blend(vqe_decoder *decoder)
{
    vqe_status status = vqe_require_unprepared(decoder);
    if (status == VQE_OK && vqe_has_alpha(decoder) && !(decoder->options & VQE_HAS_BACKGROUND)) {
        decoder->output.blend = blend_span;
        decoder->output.prepare[VQE_KIND_PLANAR] = VQE_IF_PLANAR(prepare_blended_units);
        decoder->keeps_neighbours = 1;
    }
    return status;
}

vqe_status vqe_set_backdrop(vqe_decoder *decoder, vqe_backdrop_function backdrop, void *context)
{
    if (!VQE_HAS_LAYER(decoder))
        return vqe_fail(decoder, VQE_ERROR_USAGE);
    if (vqe_enable_blend(decoder) == VQE_OK && vqe_has_alpha(decoder))
        decoder->layer->set_backdrop(decoder, backdrop, context);
    return (vqe_status)decoder->status;
}
