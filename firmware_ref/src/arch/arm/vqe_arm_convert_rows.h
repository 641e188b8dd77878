/* The macros from which the converters of vqe_convert.h are made in assembly. Their loops need all eight low
 * registers, and compiled C, which spills them, takes twice as long.
 *
 * A row of chroma is turned into lanes in the frame. Then the rows that it serves are worked out with:
 *
 *   r0 luma               r1 out                r2 VQE_EACH_LANE     r3 VQE_OUT_OF_RANGE
 *   r4 the bits to keep   r5 VQE_565_GATHER     r6 a pixel's lanes   r7 its chroma's lanes
 *   r8 chroma             r10 stride            r11 the base lanes   r12 the end of the group
 */
#ifndef VQE_ARM_CONVERT_ROWS_H
#define VQE_ARM_CONVERT_ROWS_H

#include "../../output/vqe_color.h"
#include "vqe_arm.h"

VQE_ASM_OFFSET(GIVEN_LUMA, 0, vqe_conversion, luma);
VQE_ASM_OFFSET(GIVEN_OUT, 4, vqe_conversion, out);
VQE_ASM_OFFSET(GIVEN_CHROMA, 8, vqe_conversion, chroma);
VQE_ASM_OFFSET(GIVEN_STRIDE, 12, vqe_conversion, stride);
VQE_ASM_OFFSET(GIVEN_LUMA_END, 16, vqe_conversion, luma_end);
VQE_ASM_OFFSET(GIVEN_GROUP_SIZE, 20, vqe_conversion, group_size);
VQE_ASM_OFFSET(GIVEN_FACTORS, 24, vqe_conversion, factors);
VQE_ASM_OFFSET(GIVEN_IS_SUBSAMPLED, 28, vqe_conversion, is_subsampled);
VQE_ASM_OFFSET(GIVEN_ALPHA, 32, vqe_conversion, alpha);
VQE_ASM_OFFSET(GIVEN_ALPHA_STRIDE, 36, vqe_conversion, alpha_stride);
VQE_ASM_OFFSET(GIVEN_THRESHOLDS, 40, vqe_conversion, thresholds);
VQE_ASM_OFFSET(GIVEN_Y, 44, vqe_conversion, y);
VQE_ASM_OFFSET(GIVEN_IS_REVERSED, 48, vqe_conversion, is_reversed);

VQE_ASM_OFFSET(FACTOR_CO, 0, vqe_color_factors, co);
VQE_ASM_OFFSET(FACTOR_CG, 4, vqe_color_factors, cg);
VQE_ASM_OFFSET(FACTOR_BASE, 8, vqe_color_factors, base);
VQE_ASM_OFFSET(FACTOR_EACH_LANE, 12, vqe_color_factors, each_lane);
VQE_ASM_OFFSET(FACTOR_OUT_OF_RANGE, 16, vqe_color_factors, out_of_range);
VQE_ASM_OFFSET(FACTOR_KEPT_565, 20, vqe_color_factors, kept_565);
VQE_ASM_OFFSET(FACTOR_GATHER_565, 24, vqe_color_factors, gather_565);
VQE_ASM_OFFSET(FACTOR_KEPT_666, 28, vqe_color_factors, kept_666);
VQE_ASM_OFFSET(FACTOR_DITHERED, 32, vqe_color_factors, dithered_red_and_blue);
VQE_ASM_OFFSET(FACTOR_IS_BGR, 36, vqe_color_factors, is_bgr);

VQE_ASM_CONSTANT(BLUE_LANE, 11, VQE_BLUE_LANE);
VQE_ASM_CONSTANT(RED_LANE, 22, VQE_RED_LANE);
VQE_ASM_CONSTANT(PLANE_SIZE, 256, VQE_UNIT_PIXELS);

__asm__(
    /* The frame. */
    "    vqe_first_slot .L_LANES, 64\n" /* Of the chroma: 8, or one for each pixel. */
    "    vqe_slot .L_ROW_THRESHOLDS, 32\n"
    "    vqe_slot .L_LUMA_END\n" /* The next four are written together. */
    "    vqe_slot .L_GROUP_SIZE\n"
    "    vqe_slot .L_FACTORS\n"
    "    vqe_slot .L_PIXEL_FACTORS\n" /* Points to each_lane. */
    "    vqe_slot .L_GIVEN\n"
    "    vqe_slot .L_ALPHA\n"
    "    vqe_slot .L_THRESHOLDS_AT\n"
    "    vqe_slot .L_DITHERED\n"
    "    .set .L_CONVERT_FRAME, (.L_SLOTS_END + 7) / 8 * 8\n"

    /* Leave the conversion in r7, and is_subsampled in r6. */
    ".macro vqe_enter_converter name\n"
    "    vqe_begin_kernel \\name\n"
    "    vqe_save_registers\n"
    "    sub     sp, #.L_CONVERT_FRAME\n"
    "    movs    r7, r0\n"
    "    ldm     r0, {r0-r6}\n"
    "    mov     r8, r2\n"
    "    mov     r10, r3\n"
    "    mov     r12, r0\n"
    "    ldr     r2, [r6, #.L_FACTOR_BASE]\n"
    "    mov     r11, r2\n"
    "    add     r2, sp, #.L_LUMA_END\n"
    "    stm     r2!, {r4-r6}\n"
    "    adds    r6, #.L_FACTOR_EACH_LANE\n"
    "    stm     r2!, {r6, r7}\n"
    "    ldr     r6, [r7, #.L_GIVEN_IS_SUBSAMPLED]\n"
    ".endm\n"

    ".macro vqe_leave_converter\n"
    "    add     sp, #.L_CONVERT_FRAME\n"
    "    vqe_restore_and_return\n"
    ".endm\n"

    ".macro vqe_load_pixel_factors\n"
    "    ldr     r5, [sp, #.L_PIXEL_FACTORS]\n"
    "    ldm     r5, {r2-r5}\n"
    ".endm\n"

    /* Point r4 to the next row of chroma, and load its factors into r2 and r3. */
    ".macro vqe_start_chroma\n"
    "    ldr     r3, [sp, #.L_FACTORS]\n"
    "    ldm     r3, {r2, r3}\n"
    "    mov     r4, r8\n"
    "    movs    r5, #16\n"
    "    add     r8, r5\n"
    ".endm\n"

    /* to = r4[co] * factors->co + cg_row[cg] * factors->cg + factors->base. It changes `spare`. */
    ".macro vqe_chroma_lanes to, co, cg_row, cg, spare\n"
    "    ldrb    \\to, [r4, #\\co]\n"
    "    ldrb    \\spare, [\\cg_row, #\\cg]\n"
    ".if .L_HAS_DSP\n"
    "    mla     \\to, \\to, r2, r11\n"
    "    mla     \\to, \\spare, r3, \\to\n"
    ".else\n"
    "    muls    \\to, r2, \\to\n"
    "    muls    \\spare, r3, \\spare\n"
    "    adds    \\to, \\spare\n"
    "    add     \\to, r11\n"
    ".endif\n"
    ".endm\n"

    /* A subroutine: vqe_chroma_row for 4:2:0, with each of the lanes stored once or twice. */
    ".macro vqe_chroma_420 label, copies\n"
    "\\label:\n"
    "    vqe_start_chroma\n"
    "    add     sp, #32 * \\copies\n"
    ".irp x, 6, 4, 2, 0\n"
    "    vqe_chroma_lanes r7, \\x+1, r4, \\x+9, r5\n"
    ".if \\copies == 2\n"
    "    movs    r6, r7\n"
    "    push    {r6, r7}\n"
    ".endif\n"
    "    vqe_chroma_lanes r6, \\x, r4, \\x+8, r5\n"
    ".if \\copies == 2\n"
    "    movs    r7, r6\n"
    ".endif\n"
    "    push    {r6, r7}\n"
    ".endr\n"
    "    vqe_load_pixel_factors\n"
    "    bx      lr\n"
    ".endm\n"

    /* The same for 4:4:4. */
    ".macro vqe_chroma_444 label\n"
    "\\label:\n"
    "    vqe_start_chroma\n"
    "    adds    r5, r4, #1\n"
    "    adds    r5, #.L_PLANE_SIZE - 1\n"
    ".irp x, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
    "    vqe_chroma_lanes r6, \\x, r5, \\x, r7\n"
    "    str     r6, [sp, #.L_LANES + 4 * \\x]\n"
    ".endr\n"
    "    vqe_load_pixel_factors\n"
    "    bx      lr\n"
    ".endm\n"

    /* A subroutine that leaves lanes for each pixel, from either kind of chroma. */
    ".macro vqe_chroma_any label\n"
    "\\label:\n"
    "    ldr     r7, [sp, #.L_GIVEN]\n"
    "    ldr     r7, [r7, #.L_GIVEN_IS_SUBSAMPLED]\n"
    "    cmp     r7, #0\n"
    "    beq     \\label\\()_444\n"
    "    vqe_chroma_420 \\label\\()_420, 2\n"
    "    vqe_chroma_444 \\label\\()_444\n"
    ".endm\n"

    /* A subroutine: r6 = vqe_clamp_lanes(r6). It changes r7. */
    ".macro vqe_clamping label\n"
    "\\label:\n"
    "    lsrs    r7, r6, #8\n"
    "    ands    r7, r2\n"
    "    subs    r7, r3, r7\n"
    "    orrs    r6, r7\n"
    "    lsrs    r7, r6, #9\n"
    "    ands    r7, r2\n"
    "    subs    r7, r3, r7\n"
    "    ands    r6, r7\n"
    "    bx      lr\n"
    ".endm\n"

    /* r6 = the lanes of pixel x, not yet clamped. Set the flags to `ne` if they need it. */
    ".macro vqe_add_luma x\n"
    "    ldrb    r6, [r0, #\\x]\n"
    ".if .L_HAS_DSP\n"
    "    mla     r6, r6, r2, r7\n"
    ".else\n"
    "    muls    r6, r2, r6\n"
    "    adds    r6, r7\n"
    ".endif\n"
    "    tst     r6, r3\n"
    ".endm\n"

    /* The macros named vqe_store_ store the lanes in r6 as pixel x. vqe_565_of is the high half of r6
     * after this. */
    ".macro vqe_gather_565\n"
    "    ands    r6, r4\n"
    "    muls    r6, r5, r6\n"
    ".endm\n"

    ".macro vqe_store_565 x\n"
    "    vqe_gather_565\n"
    "    lsrs    r6, r6, #16\n"
    "    strh    r6, [r1, #2 * \\x]\n"
    ".endm\n"

    ".macro vqe_store_565_be x\n"
    "    vqe_gather_565\n"
    "    rev     r6, r6\n"
    "    strh    r6, [r1, #2 * \\x]\n"
    ".endm\n"

    /* In an aligned row, a word stores an odd pixel without a shift. The even one then covers the spare
     * half. */
    ".macro vqe_store_565_aligned x\n"
    ".if \\x % 2\n"
    "    vqe_gather_565\n"
    "    str     r6, [r1, #2 * \\x - 2]\n"
    ".else\n"
    "    vqe_store_565 \\x\n"
    ".endif\n"
    ".endm\n"

    ".macro vqe_store_channels at\n"
    "    strb    r6, [r1, #\\at + 1]\n"
    "    lsrs    r6, r6, #.L_BLUE_LANE\n"
    "    strb    r6, [r1, #\\at + 2]\n"
    "    lsrs    r6, r6, #.L_RED_LANE - .L_BLUE_LANE\n"
    "    strb    r6, [r1, #\\at]\n"
    ".endm\n"

    /* A byte store reaches only 31 bytes, so these three move r1 on after the first half of the row. */
    ".macro vqe_store_888 x\n"
    ".if \\x == 9\n"
    "    adds    r1, #8 * 3\n"
    ".endif\n"
    "    vqe_store_channels 3*(\\x%8)\n"
    ".endm\n"

    ".macro vqe_store_666 x\n"
    "    ands    r6, r4\n"
    "    vqe_store_888 \\x\n"
    ".endm\n"

    /* Here r5 points to alpha. */
    ".macro vqe_store_8888 x\n"
    ".if \\x == 9\n"
    "    adds    r1, #8 * 4\n"
    ".endif\n"
    "    vqe_store_channels 4*(\\x%8)\n"
    "    ldrb    r6, [r5, #\\x]\n"
    "    strb    r6, [r1, #4 * (\\x % 8) + 3]\n"
    ".endm\n"

    /* r6 = vqe_dithered_lanes(r6), for pixel x. */
    ".macro vqe_dither_lanes x\n"
    "    ldr     r7, [sp, #.L_DITHERED]\n"
    "    ands    r7, r6\n"
    "    lsrs    r7, r7, #5\n"
    "    subs    r6, r7\n"
    "    lsls    r7, r6, #24\n"
    "    lsrs    r7, r7, #24 + 6\n"
    "    subs    r6, r7\n"
    "    ldr     r7, [sp, #.L_ROW_THRESHOLDS + 4 * (\\x % 8)]\n"
    "    adds    r6, r7\n"
    ".endm\n"

    /* The macros named vqe_before_ come before each row. */
    ".macro vqe_before_nothing\n"
    ".endm\n"

    ".macro vqe_before_666\n"
    "    ldr     r4, [sp, #.L_FACTORS]\n"
    "    ldr     r4, [r4, #.L_FACTOR_KEPT_666]\n"
    ".endm\n"

    ".macro vqe_before_8888\n"
    "    ldr     r5, [sp, #.L_ALPHA]\n"
    "    ldr     r4, [sp, #.L_GIVEN]\n"
    "    ldr     r4, [r4, #.L_GIVEN_ALPHA_STRIDE]\n"
    "    adds    r4, r5\n"
    "    str     r4, [sp, #.L_ALPHA]\n"
    ".endm\n"

    /* Copy the row's thresholds to the frame. The table has 8 rows of 32 bytes. */
    ".macro vqe_before_dithered\n"
    "    ldr     r6, [sp, #.L_THRESHOLDS_AT]\n"
    "    ldr     r7, [sp, #.L_GIVEN]\n"
    "    ldr     r7, [r7, #.L_GIVEN_THRESHOLDS]\n"
    "    adds    r7, r6\n"
    "    adds    r6, #32\n"
    "    uxtb    r6, r6\n"
    "    str     r6, [sp, #.L_THRESHOLDS_AT]\n"
    "    add     r6, sp, #.L_ROW_THRESHOLDS\n"
    ".rept 2\n"
    "    ldm     r7!, {r2-r5}\n"
    "    stm     r6!, {r2-r5}\n"
    ".endr\n"
    "    vqe_load_pixel_factors\n"
    ".endm\n"

    /* Pixel x of a loop. A pair of pixels starts with the odd one, and in 4:2:0 that loads the chroma for
     * both. */
    ".macro vqe_convert_pixel loop, store, shift, x\n"
    ".if \\x % 2 || \\shift == 0\n"
    "    ldr     r7, [sp, #.L_LANES + 4 * (\\x >> \\shift)]\n"
    ".endif\n"
    "    vqe_add_luma \\x\n"
    "    bne     \\loop\\()_clamp_\\x\n"
    "\\loop\\()_clamped_\\x:\n"
    "    \\store  \\x\n"
    ".endm\n"

    /* Clamping lies out of the way, so that the usual pixel takes no branch. */
    ".macro vqe_clamp_pixel loop, clamp, shift, x\n"
    "\\loop\\()_clamp_\\x:\n"
    "    bl      \\clamp\n"
    ".if \\x % 2 && \\shift\n"
    "    ldr     r7, [sp, #.L_LANES + 4 * (\\x >> \\shift)]\n"
    ".endif\n"
    "    b       \\loop\\()_clamped_\\x\n"
    ".endm\n"

    /* Start a group: the rows that share a row of chroma. */
    ".macro vqe_start_group loop, chroma\n"
    "\\loop:\n"
    "    ldr     r7, [sp, #.L_GROUP_SIZE]\n"
    "    add     r12, r7\n"
    "    bl      \\chroma\n"
    "\\loop\\()_row:\n"
    ".endm\n"

    /* Go on to the next row or group, or to `done`. */
    ".macro vqe_end_row loop, done\n"
    "    adds    r0, #16\n"
    "    add     r1, r10\n"
    "    cmp     r0, r12\n"
    "    beq     \\loop\\()_group_done\n"
    "    b       \\loop\\()_row\n"
    "\\loop\\()_group_done:\n"
    "    ldr     r7, [sp, #.L_LUMA_END]\n"
    "    cmp     r0, r7\n"
    "    beq     \\loop\\()_done\n"
    "    b       \\loop\n"
    "\\loop\\()_done:\n"
    "    b       \\done\n"
    ".endm\n"

    /* All the rows, from the label `loop` on. Pixel x takes the lanes at x >> shift from the subroutine
     * `chroma`. A conditional branch reaches only 256 bytes, so half of the clamping lies before the row
     * and half after it. */
    ".macro vqe_convert_rows kernel, loop, store, chroma, shift, before=vqe_before_nothing\n"
    ".irp x, 1, 0, 3, 2, 5, 4, 7, 6\n"
    "    vqe_clamp_pixel \\loop, \\kernel\\()_clamp, \\shift, \\x\n"
    ".endr\n"
    "    vqe_start_group \\loop, \\chroma\n"
    "    \\before\n"
    ".irp x, 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14\n"
    "    vqe_convert_pixel \\loop, \\store, \\shift, \\x\n"
    ".endr\n"
    "    vqe_end_row \\loop, \\kernel\\()_done\n"
    ".irp x, 9, 8, 11, 10, 13, 12, 15, 14\n"
    "    vqe_clamp_pixel \\loop, \\kernel\\()_clamp, \\shift, \\x\n"
    ".endr\n"
    ".endm\n"

    /* The same with dithering, where the row is too long for that. */
    ".macro vqe_convert_dithered_rows loop, store\n"
    "    vqe_start_group \\loop, .Ldithered_chroma\n"
    "    vqe_before_dithered\n"
    ".irp x, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
    "    ldr     r7, [sp, #.L_LANES + 4 * \\x]\n"
    "    vqe_add_luma \\x\n"
    "    beq     \\loop\\()_clamped_\\x\n"
    "    bl      .Ldithered_clamp\n"
    "\\loop\\()_clamped_\\x:\n"
    "    vqe_dither_lanes \\x\n"
    "    \\store  \\x\n"
    ".endr\n"
    "    vqe_end_row \\loop, .Ldithered_done\n"
    ".endm\n"

    /* After the first half of a row, r1 has moved on by so many bytes. */
    ".macro vqe_shorten_stride bytes\n"
    "    subs    r3, #\\bytes\n"
    "    mov     r10, r3\n"
    ".endm\n"

    /* A kernel with one loop for 4:2:0 and one for 4:4:4, and with `aligned_store` a third for aligned
     * rows. */
    ".macro vqe_converter name, store, half_row=0, before=vqe_before_nothing, aligned_store\n"
    "    vqe_enter_converter \\name\n"
    ".if \\half_row\n"
    "    vqe_shorten_stride \\half_row\n"
    ".endif\n"
    "    cmp     r6, #0\n"
    "    bne     .L\\name\\()_subsampled\n"
    "    b       .L\\name\\()_444\n"
    ".L\\name\\()_subsampled:\n"
    ".ifnb \\aligned_store\n"
    "    orrs    r3, r1\n"
    "    lsls    r3, r3, #30\n"
    "    beq     .L\\name\\()_aligned\n"
    "    b       .L\\name\\()_420\n"
    "    vqe_convert_rows .L\\name, .L\\name\\()_aligned, \\aligned_store, .L\\name\\()_chroma_420, 1\n"
    ".else\n"
    "    b       .L\\name\\()_420\n"
    ".endif\n"
    "    vqe_convert_rows .L\\name, .L\\name\\()_420, \\store, .L\\name\\()_chroma_420, 1, \\before\n"
    "    vqe_convert_rows .L\\name, .L\\name\\()_444, \\store, .L\\name\\()_chroma_444, 0, \\before\n"
    ".L\\name\\()_done:\n"
    "    vqe_leave_converter\n"
    "    vqe_chroma_420 .L\\name\\()_chroma_420, 1\n"
    "    vqe_chroma_444 .L\\name\\()_chroma_444\n"
    "    vqe_clamping .L\\name\\()_clamp\n"
    "    vqe_end_kernel \\name\n"
    ".endm\n");

#endif
