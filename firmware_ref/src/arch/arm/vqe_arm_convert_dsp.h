/* The RGB565 converters of vqe_convert.h with DSP instructions, as on the Cortex-M4, M7 and M33. Saturating
 * byte arithmetic clamps four pixels at once, so there is no branch on the data. vqe_arm_convert.h includes
 * this.
 *
 *   r0 luma   r1 out   r2 in 4:2:0 the row below out, and in 4:4:4 chroma   r3 the green bits of two pixels
 *   r5, r6    what to subtract from luma and then add, for the channel in the top five bits
 *   r7, r8    the same for the channel in the bottom five bits
 *   r4        Cg - 128             r10, r11, r12, lr  spare
 *
 * Four pixels lie in a word in the order 0, 2, 1, 3. Its even bytes make one word of output, and its odd
 * bytes the next.
 */
#ifndef VQE_ARM_CONVERT_DSP_H
#define VQE_ARM_CONVERT_DSP_H

__asm__(
    /* The frame. */
    "    vqe_first_slot .L_DSP_THRESHOLDS, 32\n" /* Of two rows: see VQE_ARM_THRESHOLDS. */
    "    vqe_slot .L_DSP_ONES\n"                 /* A 1 in each byte. It is read with the next. */
    "    vqe_slot .L_DSP_CHROMA\n"
    "    vqe_slot .L_DSP_STRIDE\n" /* So is this. */
    "    vqe_slot .L_DSP_LUMA_END\n"
    "    vqe_slot .L_DSP_TABLE\n" /* The rest is for dithering. */
    "    vqe_slot .L_DSP_Y\n"
    "    vqe_slot .L_DSP_IS_REVERSED\n"
    "    vqe_slot .L_DSP_IS_BGR\n"
    "    .set .L_DSP_FRAME, (.L_SLOTS_END + 7) / 8 * 8\n"

    /* to = the four bytes at base + offset, in the order 0, 2, 1, 3. */
    ".macro vqe_load_four to, base, offset\n"
    "    ldr     \\to, [\\base, #\\offset]\n"
    "    rev     r12, \\to\n"
    "    sel     \\to, \\to, r12\n"
    ".endm\n"

    /* From Co in r10, Cg in r11 and .L_DSP_ONES in lr. Red is luma + Co - Cg, and blue is luma + ~Co - Cg + 1. Adding that 1
     * last turns a clamped 0 into 1, which is the same in five bits unless it is dithered. */
    ".macro vqe_channel_offsets red_down, red_up, blue_down, blue_up, dithers\n"
    "    eor     r4, r11, #0x80808080\n"
    "    uqsub8  \\red_down, r11, r10\n"
    "    uqsub8  \\red_up, r10, r11\n"
    "    mvn     r10, r10\n"
    "    uqsub8  \\blue_down, r11, r10\n"
    "    uqsub8  \\blue_up, r10, r11\n"
    ".if \\dithers\n"
    "    uqsub8  r11, lr, \\blue_down\n" /* The 1 goes up only where nothing goes down. */
    "    uqadd8  \\blue_up, \\blue_up, r11\n"
    "    uqsub8  \\blue_down, \\blue_down, lr\n"
    ".else\n"
    "    uqadd8  \\blue_up, \\blue_up, lr\n"
    ".endif\n"
    ".endm\n"

    ".macro vqe_dsp_chroma is_bgr, dithers\n"
    ".if \\dithers\n"
    "    ldr     r12, [sp, #.L_DSP_IS_BGR]\n"
    "    cmp     r12, #0\n"
    "    beq     .Lred_on_top\\@\n"
    "    vqe_channel_offsets r7, r8, r5, r6, 1\n"
    "    b       .Loffsets_made\\@\n"
    ".Lred_on_top\\@:\n"
    "    vqe_channel_offsets r5, r6, r7, r8, 1\n"
    ".Loffsets_made\\@:\n"
    ".elseif \\is_bgr\n"
    "    vqe_channel_offsets r7, r8, r5, r6, 0\n"
    ".else\n"
    "    vqe_channel_offsets r5, r6, r7, r8, 0\n"
    ".endif\n"
    ".endm\n"

    /* four += thresholds - (four >> bits), byte by byte */
    ".macro vqe_dither_four four, bits, thresholds\n"
    "    and     r12, \\four, #(0xFF >> \\bits << \\bits) * 0x01010101\n"
    "    sub     \\four, \\four, r12, lsr #\\bits\n"
    "    ldr     r12, [sp, #.L_DSP_THRESHOLDS + \\thresholds]\n"
    "    add     \\four, r12\n"
    ".endm\n"

    /* r12, r10 = the four pixels from x on, in this row of two. */
    ".macro vqe_dsp_pixels x, row, is_reversed, dithers\n"
    "    vqe_load_four lr, r0, \\x+16*\\row\n"
    "    eor     r10, lr, #0x80808080\n" /* Green. */
    "    qadd8   r10, r10, r4\n"
    "    eor     r10, r10, #0x80808080\n"
    "    uqsub8  r11, lr, r7\n" /* The bottom channel. */
    "    uqadd8  r11, r11, r8\n"
    "    uqsub8  lr, lr, r5\n" /* The top channel. */
    "    uqadd8  lr, lr, r6\n"
    ".if \\dithers\n"
    "    vqe_dither_four r11, 5, 16*\\row+2*\\x\n"
    "    vqe_dither_four lr, 5, 16*\\row+2*\\x\n"
    "    vqe_dither_four r10, 6, 16*\\row+2*\\x+4\n"
    ".endif\n"
    "    and     r12, r3, r10, lsl #3\n"
    "    and     r10, r3, r10, lsr #5\n"
    "    lsr     r11, r11, #3\n"
    "    and     r11, r11, #0x1F1F1F1F\n"
    "    uxtab16 r12, r12, r11\n"
    "    uxtab16 r10, r10, r11, ror #8\n"
    "    and     r11, lr, #0x00F800F8\n"
    "    orr     r12, r12, r11, lsl #8\n"
    "    and     r11, lr, #0xF800F800\n"
    "    orr     r10, r10, r11\n"
    ".if \\dithers\n"
    "    ldr     r11, [sp, #.L_DSP_IS_REVERSED]\n"
    "    cmp     r11, #0\n"
    "    beq     .Lin_order\\@\n"
    ".endif\n"
    ".if \\dithers || \\is_reversed\n"
    "    rev16   r12, r12\n"
    "    rev16   r10, r10\n"
    ".endif\n"
    ".Lin_order\\@:\n"
    ".endm\n"

    ".macro vqe_dsp_store out, x, is_aligned\n"
    ".if \\is_aligned\n"
    "    strd    r12, r10, [\\out, #2 * \\x]\n"
    ".else\n"
    "    strh    r12, [\\out, #2 * \\x]\n"
    "    lsr     r12, r12, #16\n"
    "    strh    r12, [\\out, #2 * \\x + 2]\n"
    "    strh    r10, [\\out, #2 * \\x + 4]\n"
    "    lsr     r10, r10, #16\n"
    "    strh    r10, [\\out, #2 * \\x + 6]\n"
    ".endif\n"
    ".endm\n"

    /* Copy the thresholds of the next one or two rows to the frame. The table has 8 rows of 16 bytes. */
    ".macro vqe_dsp_thresholds rows\n"
    "    ldrd    r4, r5, [sp, #.L_DSP_TABLE]\n"
    "    and     r6, r5, #7\n"
    "    add     lr, r4, r6, lsl #4\n"
    "    adds    r5, #\\rows\n"
    "    str     r5, [sp, #.L_DSP_Y]\n"
    ".if \\rows == 2\n"
    "    ldm     lr, {r4-r8, r10-r12}\n"
    "    stm     sp, {r4-r8, r10-r12}\n"
    ".else\n"
    "    ldm     lr, {r4-r7}\n"
    "    stm     sp, {r4-r7}\n"
    ".endif\n"
    ".endm\n"

    /* Four pixels of two rows in 4:2:0. */
    ".macro vqe_dsp_eight x, is_reversed, is_bgr, dithers, is_aligned\n"
    "    ldrd    lr, r12, [sp, #.L_DSP_ONES]\n"
    "    ldrh    r10, [r12, #\\x / 2]\n"
    "    ldrh    r11, [r12, #\\x / 2 + 8]\n"
    ".if \\x == 12\n" /* The rows end here. */
    "    add     r12, #16\n"
    "    str     r12, [sp, #.L_DSP_CHROMA]\n"
    ".endif\n"
    "    pkhbt   r10, r10, r10, lsl #16\n"
    "    pkhbt   r11, r11, r11, lsl #16\n"
    "    vqe_dsp_chroma \\is_bgr, \\dithers\n"
    "    vqe_dsp_pixels \\x, 0, \\is_reversed, \\dithers\n"
    "    vqe_dsp_store r1, \\x, \\is_aligned\n"
    "    vqe_dsp_pixels \\x, 1, \\is_reversed, \\dithers\n"
    "    vqe_dsp_store r2, \\x, \\is_aligned\n"
    ".endm\n"

    /* Aligned rows in 4:2:0, two at a time. */
    ".macro vqe_dsp_aligned_420 is_reversed, is_bgr\n"
    "    ldr     r11, [sp, #.L_DSP_STRIDE]\n"
    ".Ltwo_rows\\@:\n"
    "    add     r2, r1, r11\n"
    ".irp x, 0, 4, 8, 12\n"
    "    vqe_dsp_eight \\x, \\is_reversed, \\is_bgr, 0, 1\n"
    ".endr\n"
    "    ldrd    r11, r12, [sp, #.L_DSP_STRIDE]\n"
    "    add     r1, r2, r11\n"
    "    adds    r0, #32\n"
    "    cmp     r0, r12\n"
    "    bne     .Ltwo_rows\\@\n"
    ".endm\n"

    /* Any rows in 4:2:0, by halves. */
    ".macro vqe_dsp_420 is_reversed, is_bgr, dithers\n"
    ".Ltwo_rows\\@:\n"
    ".if \\dithers\n"
    "    vqe_dsp_thresholds 2\n"
    ".endif\n"
    "    ldr     r11, [sp, #.L_DSP_STRIDE]\n"
    "    add     r2, r1, r11\n"
    ".Lhalf\\@:\n"
    "    vqe_dsp_eight 0, \\is_reversed, \\is_bgr, \\dithers, 0\n"
    "    vqe_dsp_eight 4, \\is_reversed, \\is_bgr, \\dithers, 0\n"
    "    ldr     r10, [sp, #.L_DSP_CHROMA]\n"
    "    ldrd    r11, r12, [sp, #.L_DSP_STRIDE]\n"
    "    add     r10, #4\n"
    "    str     r10, [sp, #.L_DSP_CHROMA]\n"
    "    adds    r0, #8\n"
    "    adds    r1, #16\n"
    "    adds    r2, #16\n"
    "    sub     r4, r12, r0\n"
    "    tst     r4, #8\n"
    "    bne     .Lhalf\\@\n"
    "    add     r10, #8\n" /* Pass Cg, */
    "    str     r10, [sp, #.L_DSP_CHROMA]\n"
    "    adds    r0, #16\n" /* and the lower row. */
    "    add     r1, r2, r11\n"
    "    subs    r1, #32\n"
    "    cmp     r0, r12\n"
    "    bne     .Ltwo_rows\\@\n"
    ".endm\n"

    /* Any rows in 4:4:4, by halves. */
    ".macro vqe_dsp_444 is_reversed, is_bgr, dithers, is_aligned=0\n"
    ".Lrow\\@:\n"
    ".if \\dithers\n"
    "    vqe_dsp_thresholds 1\n"
    ".endif\n"
    ".Lhalf\\@:\n"
    ".irp x, 0, 4\n"
    "    mov     lr, #0x01010101\n"
    "    vqe_load_four r10, r2, \\x\n"
    "    vqe_load_four r11, r2, \\x+.L_PLANE_SIZE\n"
    "    vqe_dsp_chroma \\is_bgr, \\dithers\n"
    "    vqe_dsp_pixels \\x, 0, \\is_reversed, \\dithers\n"
    "    vqe_dsp_store r1, \\x, \\is_aligned\n"
    ".endr\n"
    "    ldrd    r11, r12, [sp, #.L_DSP_STRIDE]\n"
    "    adds    r0, #8\n"
    "    adds    r1, #16\n"
    "    adds    r2, #8\n"
    "    sub     r4, r12, r0\n"
    "    tst     r4, #8\n"
    "    bne     .Lhalf\\@\n"
    "    subs    r1, #32\n"
    "    add     r1, r11\n"
    "    cmp     r0, r12\n"
    "    bne     .Lrow\\@\n"
    ".endm\n"

    /* A kernel that dithers finds the order of bytes and channels in the conversion. */
    ".macro vqe_dsp_converter name, is_reversed, is_bgr, dithers\n"
    "    vqe_begin_kernel \\name\n"
    "    vqe_save_registers\n"
    "    sub     sp, #.L_DSP_FRAME\n"
    ".if \\dithers\n"
    "    ldrd    r1, r2, [r0, #.L_GIVEN_THRESHOLDS]\n"
    "    ldr     r3, [r0, #.L_GIVEN_IS_REVERSED]\n"
    "    ldr     r4, [r0, #.L_GIVEN_FACTORS]\n"
    "    ldr     r4, [r4, #.L_FACTOR_IS_BGR]\n"
    "    add     r5, sp, #.L_DSP_TABLE\n"
    "    stm     r5!, {r1-r4}\n"
    ".endif\n"
    "    ldm     r0, {r0-r7}\n" /* From luma to is_subsampled. */
    "    mov     r6, #0x01010101\n"
    "    strd    r6, r2, [sp, #.L_DSP_ONES]\n"
    "    strd    r3, r4, [sp, #.L_DSP_STRIDE]\n"
    "    orr     r4, r1, r3\n"
    "    movw    r3, #0x00FF\n" /* Make `sel` take bytes 0 and 3 from its first operand. */
    "    movt    r3, #0xFF00\n"
    "    uadd8   r3, r3, r3\n"
    "    movw    r3, #0x07E0\n"
    "    movt    r3, #0x07E0\n"
    "    cmp     r7, #0\n"
    "    beq     .L\\name\\()_444\n"
    ".if !\\dithers\n"
    "    tst     r4, #3\n"
    "    bne     .L\\name\\()_420\n"
    "    vqe_dsp_aligned_420 \\is_reversed, \\is_bgr\n"
    "    b       .L\\name\\()_done\n"
    ".L\\name\\()_420:\n"
    ".endif\n"
    "    vqe_dsp_420 \\is_reversed, \\is_bgr, \\dithers\n"
    "    b       .L\\name\\()_done\n"
    ".L\\name\\()_444:\n"
    ".if !\\dithers\n"
    "    tst     r4, #3\n"
    "    bne     .L\\name\\()_unaligned_444\n"
    "    vqe_dsp_444 \\is_reversed, \\is_bgr, 0, 1\n"
    "    b       .L\\name\\()_done\n"
    ".L\\name\\()_unaligned_444:\n"
    ".endif\n"
    "    vqe_dsp_444 \\is_reversed, \\is_bgr, \\dithers\n"
    ".L\\name\\()_done:\n"
    "    add     sp, #.L_DSP_FRAME\n"
    "    vqe_restore_and_return\n"
    "    vqe_end_kernel \\name\n"
    ".endm\n"

    "    vqe_dsp_converter vqe_arm_convert_rgb565, 0, 0, 0\n"
    "    vqe_dsp_converter vqe_arm_convert_rgb565_be, 1, 0, 0\n"
    "    vqe_dsp_converter vqe_arm_convert_bgr565, 0, 1, 0\n"
    "    vqe_dsp_converter vqe_arm_convert_bgr565_be, 1, 1, 0\n"
    "    vqe_dsp_converter vqe_arm_convert_dithered_565, 0, 0, 1\n");

/* A row of the Bayer matrix as the dithering kernel takes it: for each four pixels, the thresholds of the
 * 5-bit channels and then those of green. */
#define VQE_ARM_DSP_FOUR(a, b, c, d, bits)                                                    \
    ((uint32_t)(a) >> (bits) | (uint32_t)(c) >> (bits) << 8 | (uint32_t)(b) >> (bits) << 16 | \
     (uint32_t)(d) >> (bits) << 24)
#define VQE_ARM_THRESHOLDS(a, b, c, d, e, f, g, h)                                                     \
    VQE_ARM_DSP_FOUR(a, b, c, d, 5), VQE_ARM_DSP_FOUR(a, b, c, d, 6), VQE_ARM_DSP_FOUR(e, f, g, h, 5), \
        VQE_ARM_DSP_FOUR(e, f, g, h, 6),

#endif
