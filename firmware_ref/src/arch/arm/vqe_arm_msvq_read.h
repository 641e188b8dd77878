/* msvq in assembly: what vqe_msvq_read.h does.
 *
 *   r0 the code            r1 the symbol, then the amplitude   r2, r3 spare
 *   r4 the shape           r5 stages to go                     r6 the tables, then the next stage
 *   r7 the bits ahead      r8 the sum of the amplitudes        r10 the load / 4
 *
 * With DSP, r8 is the base, from which each amplitude's share is taken at once.
 */
#ifndef VQE_ARM_MSVQ_READ_H
#define VQE_ARM_MSVQ_READ_H

#include "vqe_arm_msvq_frame.h"

__asm__(
    /* msvq_refill. It changes r1 to r3 and r12. */
    ".macro vqe_refill\n"
    "    lsls    r2, r7, #16\n"
    "    bne     .Lloaded\\@\n"
    "    bl      .Lmsvq_load_pair\n"
    ".Lloaded\\@:\n"
    ".endm\n"

    /* r1 = msvq_read_symbol(r0) */
    ".macro vqe_read_symbol\n"
    "    vqe_refill\n"
    "    lsrs    r1, r7, #32 - .L_QUICK_BITS\n"
    "    ldrb    r1, [r0, r1]\n"
    "    ldrb    r2, [r0, r1]\n" /* The length, if the word is short. */
    "    subs    r1, #.L_LENGTHS_AT\n"
    "    bpl     .Lfound\\@\n"
    "    bl      .Lmsvq_read_long_word\n"
    ".Lfound\\@:\n"
    "    lsls    r7, r2\n"
    ".endm\n"

    /* to = msvq_take_number(r0), just after r3 = r0 - 1. The leading 1 is rotated in from the carry of that, or */
    /* from the lowest bit of r7, which is 0 once a symbol has been taken. */
    ".macro vqe_take_number to\n"
    ".if .L_HAS_DSP\n"
    "    rsb     r2, r0, #32\n"
    "    rrx     \\to, r7\n"
    "    lsrs    \\to, r2\n"
    "    lsls    r7, r3\n"
    ".else\n"
    "    negs    r2, r3\n"
    "    adds    \\to, r7, #1\n"
    "    rors    \\to, r2\n"
    "    lsls    r7, r3\n"
    "    eors    \\to, r7\n"
    ".endif\n"
    ".endm\n"

    /* The same to r0, which stays as it is if that is 0 or 1. */
    ".macro vqe_take_gap\n"
    "    subs    r3, r0, #1\n"
    "    ble     .Ltaken\\@\n"
    "    vqe_take_number r0\n"
    ".Ltaken\\@:\n"
    ".endm\n"

    "    .set    .L_GAIN_SHIFT, 2 - 2 * .L_HAS_DSP\n" /* Without DSP, a gain and its length count in quarters. */

    /* r1 = msvq_amplitude_of(4 * msvq_take_gain(r1) + quarters) */
    ".macro vqe_read_magnitude depth, quarters\n"
    "    cmp     r1, #1 << .L_GAIN_SHIFT\n"
    "    bls     .Ltaken\\@\n"
    "    bl      .Lmsvq_take_long_gain\n"
    ".Ltaken\\@:\n"
    ".if .L_HAS_DSP && \\quarters == 5\n"
    "    ldrd    r2, r3, [sp, #.L_STEP]\n"
    "    mla     r1, r1, r2, r3\n"
    ".elseif .L_HAS_DSP\n"
    "    ldr     r2, [sp, #.L_STEP]\n"
    "    mla     r1, r1, r2, r2\n"
    ".else\n"
    "    adds    r1, #\\quarters\n"
    "    ldr     r2, [sp, #.L_STEP]\n"
    "    muls    r1, r2, r1\n"
    ".endif\n"
    ".if \\depth || .L_HAS_DSP\n"
    "    adds    r1, #64 << .L_GAIN_SHIFT >> \\depth\n"
    ".else\n"
    "    adds    r1, #128\n"
    "    adds    r1, #128\n"
    ".endif\n"
    "    lsrs    r1, r1, #7 + .L_GAIN_SHIFT - \\depth\n"
    ".endm\n"

    /* r1 = msvq_take_sign(r1) */
    ".macro vqe_take_sign\n"
    "    lsls    r7, r7, #1\n"
    "    bcc     .Lsigned\\@\n"
    "    negs    r1, r1\n"
    ".Lsigned\\@:\n"
    ".endm\n"

    /* Read an offset. Leave r1 = MSVQ_ROUNDING + 16 * offset, and r4 = (magnitude + 1) / 4. With that
     * start, the load in quarters passes MSVQ_LOAD_LIMIT / 4 exactly when the load passes its limit. */
    ".macro vqe_read_offset depth\n"
    "    ldr     r0, [r6, #.L_TABLES_OFFSET_CODE]\n"
    "    vqe_read_symbol\n"
    ".if .L_GAIN_SHIFT\n"
    "    lsls    r1, r1, #.L_GAIN_SHIFT\n"
    ".endif\n"
    "    vqe_read_magnitude \\depth, 4\n"
    "    adds    r4, r1, #1\n"
    "    lsrs    r4, r4, #2\n"
    "    vqe_take_sign\n"
    "    lsls    r1, r1, #4\n"
    "    adds    r1, #.L_ROUNDING\n"
    ".endm\n"

    /* End a block that has an offset and no stages. */
    ".macro vqe_check_offset size\n"
    "    ldr     r0, [sp, #.L_LOAD_LIMIT]\n"
    "    cmp     r4, r0\n"
    "    bhi     .Lmsvq_damaged_\\size\n"
    "    b       .Lmsvq_plain_with_offset_\\size\n"
    ".Lmsvq_damaged_\\size:\n"
    "    bl      .Lmsvq_damaged\n" /* Only `bl` reaches so far. */
    ".endm\n"

    /* msvq_read_residual, given the symbol less PREDICTED in r1. Go on only if the block has stages: then
     * the base is in r1, and r6 is the end of the stages. */
    ".macro vqe_read_residual size, depth\n"
    "    lsrs    r5, r1, #3\n" /* count = symbol >> 3 */
    "    cmp     r5, #.L_MANY_SHAPES\n"
    "    beq     .Lmsvq_many_shapes_\\size\n"
    ".Lmsvq_counted_\\size:\n"
    "    str     r5, [sp, #.L_COUNT]\n"
    "    lsls    r1, r1, #30\n" /* if (symbol & MSVQ_HAS_OFFSET) */
    "    bcs     .Lmsvq_offset_\\size\n"
    "    movs    r1, #.L_ROUNDING\n"
    "    movs    r4, #0\n"
    ".Lmsvq_stages_\\size:\n"
    ".if .L_HAS_DSP\n"
    "    mov     r8, r1\n"
    ".else\n"
    "    str     r1, [sp, #.L_BASE]\n"
    "    movs    r1, #0\n"
    "    mov     r8, r1\n"
    ".endif\n"
    "    mov     r10, r4\n"
    "    ldr     r4, [r6, #.L_TABLES_SHAPES]\n"
    "    subs    r4, #\\size * \\size\n" /* Shapes count from 1. */
    "    ldr     r0, [r6, #.L_TABLES_ONLY_STAGE_CODE]\n"
    "    cmp     r5, #1\n"
    "    beq     .Lmsvq_first_stage_\\size\n"
    "    ldr     r0, [r6, #.L_TABLES_FIRST_STAGE_CODE]\n"
    ".Lmsvq_first_stage_\\size:\n"
    "    add     r6, sp, #.L_STAGES\n"

    ".Lmsvq_stage_\\size:\n"
    "    vqe_read_symbol\n"
    "    lsrs    r0, r1, #3\n" /* shape += 1 + gap */
    "    vqe_take_gap\n"
    "    adds    r0, #1\n"
    ".if .L_HAS_DSP\n"
    "    add     r4, r4, r0, lsl #8 - 2 * \\depth\n"
    ".else\n"
    "    lsls    r0, r0, #8 - 2 * \\depth\n"
    "    adds    r4, r0\n"
    ".endif\n"
    ".if .L_HAS_DSP\n"
    "    and     r1, r1, #7\n" /* The gain's length. */
    ".else\n"
    "    lsls    r1, r1, #29\n"
    "    lsrs    r1, r1, #29 - .L_GAIN_SHIFT\n"
    ".endif\n"
    "    vqe_read_magnitude \\depth, 5\n"
    "    add     r10, r1\n"
    "    vqe_take_sign\n"
    ".if .L_HAS_DSP\n"
    "    sub     r8, r8, r1, lsl #.L_SHAPE_BIAS_BITS\n"
    ".else\n"
    "    add     r8, r1\n"
    ".endif\n"
    "    stm     r6!, {r1, r4}\n"
    "    ldr     r2, [sp, #.L_TABLES_\\size]\n"
    "    subs    r5, #1\n"
    "    beq     .Lmsvq_stages_read_\\size\n"
    "    ldr     r0, [r2, #.L_TABLES_LAST_STAGE_CODE]\n"
    "    cmp     r5, #1\n"
    "    beq     .Lmsvq_stage_\\size\n"
    "    ldr     r0, [r2, #.L_TABLES_OTHER_STAGE_CODE]\n"
    "    b       .Lmsvq_stage_\\size\n"

    ".Lmsvq_many_shapes_\\size:\n"
    "    lsrs    r2, r7, #29\n" /* count += the next 3 bits */
    "    lsls    r7, r7, #3\n"
    "    adds    r5, r2\n"
    "    b       .Lmsvq_counted_\\size\n"

    ".Lmsvq_offset_\\size:\n"
    "    vqe_read_offset \\depth\n"
    "    cmp     r5, #0\n"
    "    bne     .Lmsvq_stages_\\size\n"
    "    vqe_check_offset \\size\n"

    /* The shapes rise, so only the last can lie beyond the table. */
    ".Lmsvq_stages_read_\\size:\n"
    "    ldr     r0, [r2, #.L_TABLES_SHAPES_END]\n"
    "    cmp     r4, r0\n"
    "    bhs     .Lmsvq_damaged_\\size\n"
    ".if .L_HAS_DSP\n"
    "    cmp     r10, #.L_MOST_LOAD / 4 + 1\n"
    "    bhs     .Lmsvq_damaged_\\size\n"
    ".else\n"
    "    ldr     r0, [sp, #.L_LOAD_LIMIT]\n"
    "    cmp     r10, r0\n"
    "    bhi     .Lmsvq_damaged_\\size\n"
    ".endif\n"
    ".if .L_HAS_DSP\n"
    "    mov     r1, r8\n"
    ".else\n"
    "    mov     r0, r8\n" /* base -= the amplitudes << MSVQ_SHAPE_BIAS_BITS */
    "    lsls    r0, r0, #.L_SHAPE_BIAS_BITS\n"
    "    ldr     r1, [sp, #.L_BASE]\n"
    "    subs    r1, r0\n"
    ".endif\n"
    ".endm\n"

    /* Read a block's symbol, given its neighbours' activity in r0, and what follows it. Go on only if the
     * block has stages, as vqe_read_residual does. */
    ".macro vqe_read_block size, depth\n"
    "    ldr     r6, [sp, #.L_TABLES_\\size]\n"
    ".if .L_HAS_DSP\n"
    "    ldr     r0, [r6, r0, lsl #2]\n"
    ".else\n"
    "    lsls    r0, r0, #2\n"
    "    ldr     r0, [r6, r0]\n" /* block_codes[activity] */
    ".endif\n"
    "    vqe_read_symbol\n"
    "    cmp     r1, #.L_PREDICTED + .L_HAS_OFFSET\n"
    "    blo     .Lmsvq_symbol_alone_\\size\n"
    "    subs    r1, #.L_PREDICTED\n"
    "    str     r1, [sp, #.L_SYMBOL]\n"
    ".if \\depth\n"
    "    vqe_read_residual \\size, \\depth\n"
    ".else\n"
    "    vqe_read_offset \\depth\n"
    "    vqe_check_offset \\size\n"
    ".endif\n"
    ".endm\n"

    /* The subroutines of the macros above. They keep r4 to r6, r8 and r10. */
    ".macro vqe_reading_routines\n"

    /* r7 = msvq_load_pair(r7). It also keeps r0 and r11. */
    ".Lmsvq_load_pair:\n"
    "    ldr     r1, [sp, #.L_INPUT]\n"
    ".if .L_HAS_DSP\n"
    "    ldrd    r3, r2, [r1, #.L_INPUT_NEXT]\n"
    "    adds    r3, #2\n"
    "    cmp     r3, r2\n"
    "    bhi     .Lmsvq_fetch_pair\n"
    "    str     r3, [r1, #.L_INPUT_NEXT]\n"
    "    ldrb    r2, [r3, #-2]\n"
    "    ldrb    r1, [r3, #-1]\n"
    "    add     r2, r1, r2, lsl #8\n"
    ".else\n"
    "    ldr     r3, [r1, #.L_INPUT_NEXT]\n"
    "    ldr     r2, [r1, #.L_INPUT_END]\n"
    "    subs    r2, r3\n"
    "    cmp     r2, #2\n"
    "    blt     .Lmsvq_fetch_pair\n"
    "    adds    r2, r3, #2\n"
    "    str     r2, [r1, #.L_INPUT_NEXT]\n"
    "    ldrb    r2, [r3]\n"
    "    ldrb    r1, [r3, #1]\n"
    "    lsls    r2, r2, #8\n"
    "    adds    r2, r1\n"
    ".endif\n"
    ".Lmsvq_merge_pair:\n"
    "    negs    r3, r7\n" /* mark = ahead & -ahead */
    "    ands    r3, r7\n"
    "    subs    r7, r3\n" /* Taking it off sets the carry, */
    "    adcs    r2, r2\n" /* which becomes the new mark. */
    "    lsrs    r3, r3, #16\n"
    ".if .L_HAS_DSP\n"
    "    mla     r7, r2, r3, r7\n"
    ".else\n"
    "    muls    r2, r3, r2\n"
    "    adds    r7, r2\n"
    ".endif\n"
    "    bx      lr\n"
    ".Lmsvq_fetch_pair:\n"
    "    ldr     r2, [sp, #.L_WEIGHTS]\n"
    "    ldr     r2, [r2, #.L_FETCH_PAIR]\n"
    "    push    {r0, lr}\n"
    "    movs    r0, r1\n"
    "    blx     r2\n"
    "    movs    r2, r0\n"
    "    pop     {r0, r1}\n"
    "    mov     lr, r1\n"
    "    vqe_select_even_bytes\n"
    "    b       .Lmsvq_merge_pair\n"

    /* r1 = msvq_read_long_word, given the code in r0 and its entry less LENGTHS_AT in r1. The word's last bit
     * is left for the caller to take: r2 = 1. */
    ".Lmsvq_read_long_word:\n"
    "    adds    r0, r1\n"
    "    adds    r0, #.L_LENGTHS_AT\n"
    "    adds    r0, #.L_LENGTHS_AT\n"                              /* long_words */
    "    adds    r3, r0, #1 + .L_MAX_CODE_LENGTH - .L_QUICK_BITS\n" /* symbols */
    "    lsrs    r1, r7, #32 - .L_QUICK_BITS\n"                     /* rank = the quick bits - *long_words */
    "    ldrb    r2, [r0]\n"
    "    subs    r1, r2\n"
    "    lsls    r7, r7, #.L_QUICK_BITS - 1\n"
    ".Lmsvq_next_length:\n"
    "    lsls    r7, r7, #1\n"
    "    lsls    r2, r7, #1\n" /* rank = 2 * rank + the next bit */
    "    adcs    r1, r1\n"
    "    adds    r0, #1\n"
    "    ldrb    r2, [r0]\n" /* symbols += *count, rank -= *count */
    "    adds    r3, r2\n"
    "    subs    r1, r2\n"
    "    bhs     .Lmsvq_next_length\n"
    "    ldrb    r0, [r3, r1]\n"
    "    mov     r11, lr\n"
    "    vqe_refill\n"
    "    movs    r1, r0\n"
    "    movs    r2, #1\n"
    "    bx      r11\n"

    /* r1 = msvq_take_gain(r1), for a length of 2 or more. */
    ".Lmsvq_take_long_gain:\n"
    "    mov     r11, lr\n"
    ".if .L_HAS_DSP\n"
    "    movs    r0, r1\n"
    "    vqe_refill\n"
    "    subs    r3, r0, #1\n"
    "    vqe_take_number r1\n"
    ".else\n"
    "    lsrs    r0, r1, #2\n"
    "    vqe_refill\n" /* After this the lowest bit may be the mark. */
    "    movs    r1, #1\n"
    "    subs    r0, #1\n"
    "    lsls    r1, r0\n"
    "    movs    r2, #32\n"
    "    subs    r2, r0\n"
    "    movs    r3, r7\n"
    "    lsrs    r3, r2\n"
    "    adds    r1, r3\n"
    "    lsls    r1, r1, #2\n"
    "    lsls    r7, r0\n"
    ".endif\n"
    "    bx      r11\n"
    ".endm\n");

#endif
