/* One byte a pixel. */
#include "vqe_bytes.h"

static void pack_gray8(const vqe_decoder *decoder, const vqe_span *span)
{
    uint8_t *out = span->line + span->column;
    const uint8_t *gray = (const uint8_t *)span->pixels;
    size_t i = span->count;
    (void)decoder;
    do
        i--, out[i] = gray[i];
    while (i);
}

VQE_MAYBE_UNUSED static uint32_t unpack_gray8(const vqe_decoder *decoder, const vqe_span *span,
                                              uint32_t column)
{
    (void)decoder;
    return vqe_gray_rgba(span->line[column]);
}

VQE_MAYBE_UNUSED static VQE_OFTEN void planar_to_gray8(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    uint8_t *out = block->buffer + block->row * block->stride + block->column;
    if (vqe_has_color(decoder))
        vqe_write_gray(decoder);
    else
        vqe_copy_rows(out, vqe_luma_row(decoder, block->y) + block->x, block->width, block->height,
                      block->stride, decoder->unit_width);
}

VQE_ALWAYS_INLINE uint32_t gray8_of(uint32_t gray_rgba)
{
    return gray_rgba;
}

BLENDING_OF_BYTES(gray8, 1, gray8_of, vqe_gray_rgba)

VQE_MAYBE_UNUSED static VQE_OFTEN void indexed_to_gray8(const vqe_decoder *decoder)
{
    if (vqe_blends(decoder))
        blend_indexed_gray8(decoder);
    else
        indexed_to_bytes(decoder, 1);
}

const vqe_format vqe_gray8 = {VQE_FUNCTIONS(planar_to_gray8, vqe_palette_to_gray, indexed_to_gray8,
                                            vqe_write_gray, pack_gray8, unpack_gray8),
                              VQE_LAYOUT_vqe_gray8,
                              {8, 8, 8},
                              VQE_IS_GRAY,
                              0,
                              0};
