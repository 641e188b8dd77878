/* One byte a pixel. */
#include "vqe_span.h"

void vqe_pack_gray8(const vqe_decoder *decoder, vqe_span *span)
{
    uint8_t *out = span->line + span->column;
    uint32_t i = span->count;
    (void)decoder;
    while (i--)
        out[i] = (uint8_t)span->pixels[i];
}

/* Rows are copied from their end, which needs no counter and keeps the compiler from calling memcpy. */
static void write_gray8(const vqe_decoder *decoder, const vqe_block *block)
{
    const uint8_t *luma = vqe_luma_row(decoder, block->y) + block->x;
    uint8_t *out = block->buffer + block->row * block->stride + block->column;
    size_t width = block->width, rows = block->height, stride = block->stride;
    if (vqe_has_color(decoder)) {
        vqe_write_spans(decoder, block, vqe_pack_gray8);
        return;
    }
    for (;; out += stride, luma += decoder->unit_width) {
        size_t left = width;
        if ((((uintptr_t)out | (uintptr_t)luma) & 3) == 0 && (width & 15) == 0) {
            do {
                const vqe_word *from = (const vqe_word *)(const void *)(luma + (left -= 16));
                vqe_word *to = (vqe_word *)(void *)(out + left);
                to[0] = from[0], to[1] = from[1], to[2] = from[2], to[3] = from[3];
            } while (left);
        } else {
            while (left--)
                out[left] = luma[left];
        }
        if (--rows == 0)
            return;
    }
}

const vqe_format vqe_gray8 = {write_gray8, 8, 0, 0, 0};
