/* A colour for the picture, and one for its background. Neither depends on a pixel's place, so in an indexed
 * picture they change only the palette. */
#include "vqe_output.h"

static void recolor_rgba(const vqe_decoder *decoder, uint32_t *to, const uint32_t *from, uint32_t count)
{
    const uint32_t *end = from + count;
    do {
        uint32_t rgba = *from, changed = rgba;
        if (decoder->options & VQE_HAS_COLOR)
            changed = (rgba & VQE_OPAQUE) | decoder->output.color;
        if ((decoder->options & VQE_HAS_BACKGROUND) && rgba < VQE_OPAQUE)
            changed = rgba >> 24 ? vqe_mix(changed, decoder->output.background) : decoder->output.background;
        do
            *to++ = changed;
        while (++from != end && *from == rgba);
    } while (from != end);
}

/* Turn 0xRRGGBB into an RGBA value with no alpha, which is gray if the format is. */
static uint32_t rgba_for_format(const vqe_decoder *decoder, uint32_t rgb)
{
    uint32_t rgba = VQE_RGBA(rgb >> 16 & 255, rgb >> 8 & 255, rgb & 255, 0);
    if (decoder->format->family == VQE_IS_GRAY)
        vqe_rgba_to_gray(&rgba, &rgba, 1);
    return rgba;
}

static void add_recoloring(vqe_decoder *decoder, uint32_t option)
{
    decoder->options |= (uint8_t)option;
    decoder->output.recolor = recolor_rgba;
    decoder->output.prepare[VQE_KIND_INDEXED] = VQE_IF_INDEXED(vqe_prepare_palette_effects);
    decoder->output.writers[VQE_KIND_RGB] = VQE_IF_RGB(vqe_write_spans);
}

vqe_status vqe_set_color(vqe_decoder *decoder, uint32_t rgb)
{
    vqe_status status = vqe_require_unprepared(decoder);
    if (status == VQE_OK) {
        decoder->output.color = rgba_for_format(decoder, rgb);
        decoder->output.writers[VQE_KIND_PLANAR] = decoder->output.writers[VQE_BLEND_PLANES] =
            VQE_IF_PLANAR(vqe_write_spans);
        add_recoloring(decoder, VQE_HAS_COLOR);
    }
    return status;
}

static void fill_span(const vqe_decoder *decoder, vqe_stage *stage)
{
    uint32_t *colors = vqe_own_rgba(stage), background = decoder->output.background;
    size_t left = stage->span.count;
    while (left--)
        colors[left] = background;
    stage->span.pixels = colors;
    vqe_finish_span(decoder, stage);
}

static void write_unit_over_background(const vqe_decoder *decoder)
{
    uint32_t opacity = vqe_unit_opacity(decoder);
    if (opacity == VQE_OPAQUE_UNIT)
        decoder->output.writers[VQE_KIND_PLANAR](decoder);
    else if (opacity == VQE_CLEAR_UNIT)
        vqe_each_span(decoder, fill_span);
    else
        vqe_write_spans(decoder);
}

VQE_MAYBE_UNUSED static void prepare_units_over_background(vqe_decoder *decoder)
{
    decoder->write = write_unit_over_background;
}

/* What the panel shows for an RGBA value: the value that comes back from a buffer of one pixel. */
static uint32_t shown_rgba(vqe_decoder *decoder, uint32_t rgba)
{
    uint8_t buffer[4] = {0, 0, 0, 0}, gray = (uint8_t)rgba;
    vqe_span span;
    span.pixels = decoder->format->family == VQE_IS_GRAY ? (const void *)&gray : (const void *)&rgba;
    span.count = decoder->block.lines = 1;
    span.line = decoder->block.buffer = buffer;
    span.column = span.row = 0;
    decoder->block.stride = 2;
    decoder->format->pack(decoder, &span);
    rgba = decoder->format->unpack(decoder, &span, 0);
    decoder->block.buffer = NULL;
    return rgba;
}

vqe_status vqe_set_background(vqe_decoder *decoder, uint32_t rgb)
{
    vqe_status status = vqe_require_unprepared(decoder);
    if (status == VQE_OK && vqe_has_alpha(decoder)) {
        decoder->options &= (uint8_t)~VQE_BLENDS;
        decoder->keeps_neighbours = 0;
        decoder->output.background = shown_rgba(decoder, rgba_for_format(decoder, rgb) | VQE_OPAQUE);
        add_recoloring(decoder, VQE_HAS_BACKGROUND);
        decoder->output.prepare[VQE_KIND_PLANAR] = VQE_IF_PLANAR(prepare_units_over_background);
    }
    return status;
}
