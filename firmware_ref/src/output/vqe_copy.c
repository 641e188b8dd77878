/* Copying a rectangle of bytes. */
#include "vqe_planar.h"

#ifndef vqe_copy_rows
VQE_ALWAYS_INLINE void copy_words(uint8_t *to, const uint8_t *from, size_t count)
{
    size_t i;
    VQE_UNROLLED
    for (i = 0; i < count; i++)
        ((vqe_word *)(void *)to)[i] = ((const vqe_word *)(const void *)from)[i];
}

/* Rows of a unit that are all the same: 16 pixels of two bytes. */
VQE_ALWAYS_INLINE void repeat_32(uint8_t *to, const uint8_t *from, size_t rows, size_t stride)
{
    uint32_t row[8];
    copy_words((uint8_t *)row, from, 8);
    for (;; to += stride) {
        copy_words(to, (const uint8_t *)row, 8);
        if (--rows == 0)
            return;
    }
}

/* Each row is copied from its end, which keeps the compiler from calling memcpy. */
VQE_OFTEN void vqe_copy_rows(uint8_t *to, const uint8_t *from, size_t size, size_t rows, size_t to_stride,
                             size_t from_stride)
{
    const int is_aligned = !VQE_SMALL && vqe_is_aligned((uintptr_t)to | (uintptr_t)from | to_stride);
    if (is_aligned && size == 16) {
        for (; --rows; to += to_stride, from += from_stride)
            copy_words(to, from, 4);
        copy_words(to, from, 4);
        return;
    }
    if (VQE_COLOR && is_aligned && size == 32 && from_stride == 0) {
        repeat_32(to, from, rows, to_stride);
        return;
    }
    for (;; to += to_stride, from += from_stride) {
        size_t left = size;
        while (VQE_SMALL && left && vqe_is_aligned((uintptr_t)to | (uintptr_t)from | left))
            left -= 4, copy_words(to + left, from + left, 1);
        while (VQE_SMALL ? left : left & (is_aligned ? 15u : 3u))
            left--, to[left] = from[left];
        while (is_aligned && left)
            left -= 16, copy_words(to + left, from + left, 4);
        while (!VQE_SMALL && left) {
            uint8_t *four = to + (left -= 4);
            const uint8_t *source = from + left;
            four[3] = source[3], four[2] = source[2], four[1] = source[1], four[0] = source[0];
        }
        if (--rows == 0)
            return;
    }
}
#endif

#define VQE_OPAQUE_16 0xFFFFFFFFu, 0xFFFFFFFFu, 0xFFFFFFFFu, 0xFFFFFFFFu

void vqe_copy_alpha(const vqe_decoder *decoder, uint8_t *line, size_t stride)
{
    static const uint32_t opaque[] = {VQE_OPAQUE_16, VQE_OPAQUE_16, VQE_OPAQUE_16, VQE_OPAQUE_16};
    const vqe_block *block = &decoder->block;
    const uint8_t *alpha = vqe_has_alpha(decoder)
                               ? vqe_luma_row(decoder, block->y) + VQE_UNIT_PIXELS + block->x
                               : (const uint8_t *)opaque;
    vqe_copy_rows(line + block->column, alpha, block->width, block->height, stride,
                  vqe_has_alpha(decoder) ? decoder->unit_width : 0);
}
