/* Copying a rectangle of bytes. */
#include "vqe_planar.h"

#if VQE_ARM
#include "../arch/arm/vqe_arm_copy.h"
#else
/* Each row is copied from its end, which keeps the compiler from calling memcpy. */
void vqe_copy_rows(uint8_t *to, const uint8_t *from, size_t size, size_t rows, size_t to_stride,
                   size_t from_stride)
{
    for (;; to += to_stride, from += from_stride) {
        size_t left = size, i;
        if (!VQE_SMALL && vqe_is_aligned((uintptr_t)to | (uintptr_t)from)) {
            for (; left >= 16 && left % 4 == 0; left -= 16) {
                VQE_UNROLLED for (i = 1; i <= 4; i++) * (vqe_word *)(void *)(to + left - 4 * i) =
                    *(const vqe_word *)(const void *)(from + left - 4 * i);
            }
        }
        for (; !VQE_SMALL && left >= 4; left -= 4) {
            VQE_UNROLLED for (i = 1; i <= 4; i++) to[left - i] = from[left - i];
        }
        while (left--)
            to[left] = from[left];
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
    VQE_KERNEL(copy_rows)(line + block->column, alpha, block->width, block->height, stride,
                          vqe_has_alpha(decoder) ? decoder->unit_width : 0);
}
