/* The converters of vqe_convert.h in assembly. */
#ifndef VQE_ARM_CONVERT_H
#define VQE_ARM_CONVERT_H

#include "vqe_arm_convert_rows.h"

VQE_EXTERN vqe_converter vqe_arm_convert_rgb565, vqe_arm_convert_rgb565_be, vqe_arm_convert_bgr565,
    vqe_arm_convert_bgr565_be, vqe_arm_convert_dithered_565, vqe_arm_convert_888, vqe_arm_convert_666,
    vqe_arm_convert_8888;

__asm__(
    /* The kernels of three and four bytes a pixel. */
    "    vqe_converter vqe_arm_convert_888, vqe_store_888, 8*3\n"
    "    vqe_converter vqe_arm_convert_666, vqe_store_666, 8*3, vqe_before_666\n"

    "    vqe_enter_converter vqe_arm_convert_8888\n"
    "    vqe_shorten_stride 8*4\n"
    "    ldr     r2, [r7, #.L_GIVEN_Y]\n" /* alpha + y * alpha_stride */
    "    ldr     r3, [r7, #.L_GIVEN_ALPHA_STRIDE]\n"
    "    muls    r2, r3, r2\n"
    "    ldr     r7, [r7, #.L_GIVEN_ALPHA]\n"
    "    adds    r7, r2\n"
    "    str     r7, [sp, #.L_ALPHA]\n"
    "    b       .L8888_rows\n"
    "    vqe_convert_rows .L8888, .L8888_rows, vqe_store_8888, .L8888_chroma, 0, vqe_before_8888\n"
    ".L8888_done:\n"
    "    vqe_leave_converter\n"
    "    vqe_chroma_any .L8888_chroma\n"
    "    vqe_clamping .L8888_clamp\n"
    "    vqe_end_kernel vqe_arm_convert_8888\n");

#if VQE_ARM_HAS_DSP
#include "vqe_arm_convert_dsp.h"
#else
#define VQE_ARM_THRESHOLDS VQE_LANE_THRESHOLDS

__asm__(
    /* Red and blue change places through the factors, so the BGR kernels are copies. A program links only
     * one. */
    "    vqe_converter vqe_arm_convert_rgb565, vqe_store_565, 0, vqe_before_nothing, vqe_store_565_aligned\n"
    "    vqe_converter vqe_arm_convert_bgr565, vqe_store_565, 0, vqe_before_nothing, vqe_store_565_aligned\n"
    "    vqe_converter vqe_arm_convert_rgb565_be, vqe_store_565_be\n"
    "    vqe_converter vqe_arm_convert_bgr565_be, vqe_store_565_be\n"

    "    vqe_enter_converter vqe_arm_convert_dithered_565\n"
    "    ldr     r2, [r7, #.L_GIVEN_FACTORS]\n"
    "    ldr     r2, [r2, #.L_FACTOR_DITHERED]\n"
    "    str     r2, [sp, #.L_DITHERED]\n"
    "    ldr     r2, [r7, #.L_GIVEN_Y]\n" /* 32 * (y % 8) */
    "    lsls    r2, r2, #29\n"
    "    lsrs    r2, r2, #29 - 5\n"
    "    str     r2, [sp, #.L_THRESHOLDS_AT]\n"
    "    ldr     r2, [r7, #.L_GIVEN_IS_REVERSED]\n"
    "    cmp     r2, #0\n"
    "    beq     .Ldithered_rows\n"
    "    b       .Ldithered_rows_be\n"
    "    vqe_convert_dithered_rows .Ldithered_rows, vqe_store_565\n"
    "    vqe_convert_dithered_rows .Ldithered_rows_be, vqe_store_565_be\n"
    ".Ldithered_done:\n"
    "    vqe_leave_converter\n"
    "    vqe_chroma_any .Ldithered_chroma\n"
    "    vqe_clamping .Ldithered_clamp\n"
    "    vqe_end_kernel vqe_arm_convert_dithered_565\n");
#endif

#endif
