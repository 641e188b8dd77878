/* Blending over what the buffer holds. Clear pixels are not touched. */
#include "vqe_planar.h"

static VQE_OFTEN void blend_unit(const vqe_decoder *decoder)
{
    uint32_t opacity = vqe_unit_opacity(decoder);
    if (opacity == VQE_OPAQUE_UNIT)
        decoder->output.writers[VQE_KIND_PLANAR](decoder);
    else if (opacity != VQE_CLEAR_UNIT)
        decoder->output.writers[VQE_BLEND_PLANES](decoder);
}

VQE_MAYBE_UNUSED static void prepare_blended_units(vqe_decoder *decoder)
{
    decoder->write = blend_unit;
}

vqe_status vqe_enable_blend(vqe_decoder *decoder)
{
    vqe_status status = vqe_require_unprepared(decoder);
    if (status == VQE_OK && vqe_has_alpha(decoder) && !(decoder->options & VQE_HAS_BACKGROUND)) {
        decoder->options |= VQE_BLENDS;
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
