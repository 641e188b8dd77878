/* One byte a pixel. */
#include "vqe_output.h"

static void pack_gray8(const vqe_decoder *decoder, const vqe_span *span)
{
    uint8_t *out = span->line + span->column;
    const uint8_t *gray = (const uint8_t *)span->pixels;
    size_t i = span->count;
    (void)decoder;
    while (i--)
        out[i] = gray[i];
}

VQE_MAYBE_UNUSED static uint32_t unpack_gray8(const vqe_decoder *decoder, const vqe_span *span,
                                              uint32_t column)
{
    (void)decoder;
    return vqe_gray_word(span->line[column]);
}

/* Copy 16 aligned bytes, and step over them. */
VQE_ALWAYS_INLINE void copy_16(uintptr_t *to, const vqe_word **from)
{
#if !defined(VQE_PORTABLE) && defined(__GNUC__) && defined(__arm__)
    /* Compilers do not find these two instructions by themselves. */
    __asm__ volatile("ldmia %1!, {r3-r6}\n\tstmia %0!, {r3-r6}"
                     : "+l"(*to), "+l"(*from)
                     :
                     : "r3", "r4", "r5", "r6", "memory");
#else
    vqe_word *target = (vqe_word *)*to;
    const vqe_word *source = *from;
    target[0] = source[0], target[1] = source[1], target[2] = source[2], target[3] = source[3];
    *to += 16, *from += 4;
#endif
}

/* A quarter of a whole unit is four rows of 16 pixels, or one row of 64. `out` is a number because it ends
 * up beyond the buffer. */
VQE_ALWAYS_INLINE void copy_unit(uintptr_t out, const vqe_word *luma, size_t width, size_t stride)
{
    const vqe_word *end = luma + VQE_UNIT_PIXELS / 4;
    size_t gap = stride - width, inner_gap = width == 16 ? gap : 0;
    do {
        copy_16(&out, &luma), out += inner_gap;
        copy_16(&out, &luma), out += inner_gap;
        copy_16(&out, &luma), out += inner_gap;
        copy_16(&out, &luma), out += gap;
    } while (luma != end);
}

/* Each row is copied from its end, which needs no counter and keeps the compiler from calling memcpy. */
static VQE_NOINLINE void copy_rows(const vqe_decoder *decoder, uint8_t *out)
{
    const vqe_block *block = &decoder->block;
    const uint8_t *luma = vqe_luma_row(decoder, block->y) + block->x;
    uint32_t rows = block->height;
    for (;; out += block->stride, luma += decoder->unit_width) {
        size_t left = block->width;
        if (!vqe_is_aligned((uintptr_t)out | (uintptr_t)luma | left)) {
            while (left--)
                out[left] = luma[left];
        } else {
            do {
                left -= 4;
                *(vqe_word *)(void *)(out + left) = *(const vqe_word *)(const void *)(luma + left);
            } while (left);
        }
        if (--rows == 0)
            return;
    }
}

VQE_MAYBE_UNUSED static void planar_to_gray8(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    uint8_t *out = block->buffer + block->row * block->stride + block->column;
    if (vqe_has_color(decoder))
        vqe_write_spans(decoder);
    else if (VQE_SMALL || block->size != VQE_UNIT_PIXELS || !vqe_is_aligned((uintptr_t)out | block->stride))
        copy_rows(decoder, out);
    else
        copy_unit((uintptr_t)out, decoder->work, block->width, block->stride);
}

const vqe_format vqe_gray8 = {VQE_FUNCTIONS(planar_to_gray8, vqe_palette_to_gray, vqe_write_gray,
                                            vqe_write_spans, pack_gray8, unpack_gray8),
                              VQE_LAYOUT_vqe_gray8,
                              {8, 8, 8},
                              VQE_IS_GRAY,
                              0,
                              0};
