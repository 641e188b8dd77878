/* The RGB565 converters of a build for size. Each has one loop, and serves BGR too. */
#ifndef VQE_ARM_CONVERT_SMALL_H
#define VQE_ARM_CONVERT_SMALL_H

#include "vqe_arm_convert_rows.h"

VQE_EXTERN vqe_converter vqe_arm_convert_small_565, vqe_arm_convert_small_565_be;

__asm__(
    /* A kernel whose pixels are stored by the macro `store`. */
    ".macro vqe_small_converter name, store\n"
    "    vqe_enter_converter \\name\n"
    "    b       .L\\name\\()_rows\n"
    "    vqe_convert_rows .L\\name, .L\\name\\()_rows, \\store, .L\\name\\()_chroma, 0\n"
    ".L\\name\\()_done:\n"
    "    vqe_leave_converter\n"
    "    vqe_clamping .L\\name\\()_clamp\n"

    /* vqe_chroma_row, as loops that push the lanes from the last to the first. */
    ".L\\name\\()_chroma:\n"
    "    ldr     r7, [sp, #.L_GIVEN]\n"
    "    ldr     r7, [r7, #.L_GIVEN_IS_SUBSAMPLED]\n"
    "    vqe_start_chroma\n"
    "    add     sp, #64\n"
    "    cmp     r7, #0\n"
    "    beq     .L\\name\\()_444\n"
    "    movs    r5, r4\n"
    "    adds    r4, #8\n"
    ".L\\name\\()_next_420:\n"
    "    subs    r4, #1\n"
    "    vqe_chroma_lanes r6, 0, r4, 8, r7\n"
    "    movs    r7, r6\n"
    "    push    {r6, r7}\n"
    "    cmp     r4, r5\n"
    "    bne     .L\\name\\()_next_420\n"
    "    b       .L\\name\\()_pushed\n"
    ".L\\name\\()_444:\n"
    "    adds    r4, #16\n"
    "    adds    r5, r4, #1\n"
    "    adds    r5, #.L_PLANE_SIZE - 1\n"
    ".L\\name\\()_next_444:\n"
    "    subs    r4, #1\n"
    "    subs    r5, #1\n"
    "    vqe_chroma_lanes r6, 0, r5, 0, r7\n"
    "    push    {r6}\n"
    "    mov     r6, r8\n" /* That is the next row by now. */
    "    subs    r6, #16\n"
    "    cmp     r4, r6\n"
    "    bne     .L\\name\\()_next_444\n"
    ".L\\name\\()_pushed:\n"
    "    vqe_load_pixel_factors\n"
    "    bx      lr\n"
    "    vqe_end_kernel \\name\n"
    ".endm\n"

    "    vqe_small_converter vqe_arm_convert_small_565, vqe_store_565\n"
    "    vqe_small_converter vqe_arm_convert_small_565_be, vqe_store_565_be\n");

#endif
