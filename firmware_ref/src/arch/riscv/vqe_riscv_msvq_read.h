/* msvq in assembly: what vqe_msvq_read.h does.
 *
 *   a0 the code   a1 the symbol less 128   a2 the shape   a3 the block's symbol, less MSVQ_PREDICTED
 *   a4 the base   a5 the load / 4   a6 stages to go   a7 the next stage
 *   t0 to t2 spare   t4 the sum of the amplitudes   t5 the number 1   t6 what a gain of 1 adds to a product
 */
#ifndef VQE_RISCV_MSVQ_READ_H
#define VQE_RISCV_MSVQ_READ_H

#include "vqe_riscv_msvq_frame.h"

__asm__(
    /* msvq_refill */
    ".macro vqe_refill\n"
    "    slli    t0, s0, 16\n"
    "    bnez    t0, .Lloaded\\@\n"
    "    jal     .Lmsvq_load_pair\n"
    ".Lloaded\\@:\n"
    ".endm\n"

    /* a1 = msvq_read_symbol(a0) - 128. A long word goes through vqe_long_aside. */
    ".macro vqe_read_symbol name\n"
    "    vqe_refill\n"
    "    srli    t0, s0, 32 - .L_QUICK_BITS\n"
    "    add     t0, t0, a0\n"
    "    lb      a1, 0(t0)\n"
    "    bgez    a1, .Lmsvq_long_\\name\n"
    "    add     a0, a0, a1\n"
    "    lbu     t0, 2 * .L_LENGTHS_AT(a0)\n"
    "    sll     s0, s0, t0\n"
    ".Lmsvq_have_\\name:\n"
    ".endm\n"

    ".macro vqe_long_aside name\n"
    ".Lmsvq_long_\\name:\n"
    "    jal     .Lmsvq_read_long_word\n"
    "    j       .Lmsvq_have_\\name\n"
    ".endm\n"

    /* to = a 1, followed by as many of the next bits as `count` says. It changes t1 and t2. */
    ".macro vqe_take_number to, count\n"
    "    sll     t1, t5, \\count\n"
    "    mulhu   t2, s0, t1\n"
    "    sll     s0, s0, \\count\n"
    "    add     \\to, t1, t2\n"
    ".endm\n"

    /* a1 = msvq_take_gain(a1) */
    ".macro vqe_take_gain\n"
    "    bgeu    t5, a1, .Ltaken\\@\n"
    "    sll     t0, s0, a1\n"
    "    bnez    t0, .Lloaded\\@\n"
    "    jal     .Lmsvq_load_pair\n"
    ".Lloaded\\@:\n"
    "    addi    a1, a1, -1\n"
    "    vqe_take_number a1, a1\n"
    ".Ltaken\\@:\n"
    ".endm\n"

    /* a1 = msvq_take_sign(a1) */
    ".macro vqe_take_sign\n"
    "    bgez    s0, .Lpositive\\@\n"
    "    neg     a1, a1\n"
    ".Lpositive\\@:\n"
    "    slli    s0, s0, 1\n"
    ".endm\n"

    /* Read an offset into the base and the load. With this start, the load in quarters passes */
    /* MSVQ_LOAD_LIMIT / 4 exactly when the load passes its limit. */
    ".macro vqe_read_offset size, depth\n"
    "    lw      a0, \\depth * .L_TABLES_SIZE + .L_TABLES_OFFSET_CODE(s2)\n"
    "    vqe_read_symbol offset_\\size\n"
    "    addi    a1, a1, 128\n"
    "    vqe_take_gain\n"
    "    addi    a1, a1, 1\n"
    "    mul     a1, a1, s3\n"
    "    addi    a1, a1, 64 >> \\depth\n"
    "    srli    a1, a1, 7 - \\depth\n"
    "    addi    a5, a1, 1\n"
    "    srli    a5, a5, 2\n"
    "    vqe_take_sign\n"
    "    slli    a4, a1, 4\n"
    "    addi    a4, a4, .L_ROUNDING\n"
    ".endm\n"

    ".macro vqe_check_load size\n"
    "    li      t0, .L_MOST_LOAD / 4\n"
    "    bltu    t0, a5, .Lmsvq_damaged_\\size\n"
    ".endm\n"

    /* Read a6 stages, which are at least one. It leaves a7 at their end. */
    ".macro vqe_read_stages size, depth\n"
    "    .set    .L_TABLES, \\depth * .L_TABLES_SIZE\n"
    "    srli    t6, s3, 2\n"
    "    add     t6, t6, s3\n"
    "    addi    t6, t6, 64 >> \\depth\n"
    "    li      t4, 0\n"
    "    mv      a7, sp\n"
    "    lw      t3, .L_TABLES + .L_TABLES_SHAPES(s2)\n"
    "    mv      a2, t3\n"
    "    lw      a0, .L_TABLES + .L_TABLES_ONLY_STAGE_CODE(s2)\n"
    "    beq     a6, t5, .Lstage\\@\n"
    "    lw      a0, .L_TABLES + .L_TABLES_FIRST_STAGE_CODE(s2)\n"
    "    j       .Lstage\\@\n"
    "    vqe_long_aside stage_\\size\n"
    ".Lnext_stage\\@:\n"
    "    addi    a6, a6, -1\n"
    "    addi    a2, a2, \\size * \\size\n"
    "    lw      a0, .L_TABLES + .L_TABLES_LAST_STAGE_CODE(s2)\n"
    "    beq     a6, t5, .Lstage\\@\n"
    "    lw      a0, .L_TABLES + .L_TABLES_OTHER_STAGE_CODE(s2)\n"
    ".Lstage\\@:\n"
    "    vqe_read_symbol stage_\\size\n"
    "    srai    t0, a1, 3\n"
    "    addi    t0, t0, 128 / 8 - 1\n" /* The bits of the gap that follow. */
    "    bltz    t0, .Lhave_shape\\@\n"
    "    vqe_take_number t0, t0\n"
    "    slli    t0, t0, 8 - 2 * \\depth\n"
    "    add     a2, a2, t0\n"
    ".Lhave_shape\\@:\n"
    "    andi    a1, a1, 7\n"
    "    vqe_take_gain\n"
    "    mul     a1, a1, s3\n" /* msvq_amplitude_of(4 * gain + 5), in quarters of its product. */
    "    add     a1, a1, t6\n"
    "    srli    a1, a1, 7 - \\depth\n"
    "    add     a5, a5, a1\n"
    "    vqe_take_sign\n"
    "    add     t4, t4, a1\n"
    "    sw      a1, 0(a7)\n"
    "    sw      a2, 4(a7)\n"
    "    addi    a7, a7, 8\n"
    "    bne     a6, t5, .Lnext_stage\\@\n"

    /* The shapes rise, so only the last can lie beyond the table. */
    "    lw      t0, .L_TABLES + .L_TABLES_SHAPES_END(s2)\n"
    "    bgeu    a2, t0, .Lmsvq_damaged_\\size\n"
    "    bltu    a2, t3, .Lmsvq_damaged_\\size\n"
    "    vqe_check_load \\size\n"
    "    slli    t4, t4, .L_SHAPE_BIAS_BITS\n"
    "    sub     a4, a4, t4\n"
    ".endm\n"

    /* The subroutines of the macros above. They change only t0 to t2, and the first also a0 and a1. */
    ".macro vqe_reading_routines\n"
    /* msvq_read_long_word, given the look-up's entry in a1. */
    ".Lmsvq_read_long_word:\n"
    "    add     a0, a0, a1\n"
    "    addi    t2, a0, .L_LENGTHS_AT + 1 + .L_MAX_CODE_LENGTH - .L_QUICK_BITS\n" /* symbols */
    "    srli    t1, s0, 32 - .L_QUICK_BITS\n" /* rank = the quick bits - *long_words */
    "    lbu     t0, .L_LENGTHS_AT(a0)\n"
    "    sub     t1, t1, t0\n"
    "    slli    s0, s0, .L_QUICK_BITS\n"
    ".Lmsvq_next_length:\n"
    "    srli    t0, s0, 31\n" /* rank = 2 * rank + the next bit */
    "    slli    s0, s0, 1\n"
    "    slli    t1, t1, 1\n"
    "    add     t1, t1, t0\n"
    "    addi    a0, a0, 1\n"
    "    lbu     t0, .L_LENGTHS_AT(a0)\n" /* symbols += *count, rank -= *count */
    "    add     t2, t2, t0\n"
    "    sub     t1, t1, t0\n"
    "    bgez    t1, .Lmsvq_next_length\n"
    "    add     t2, t2, t1\n"
    "    lbu     a1, 0(t2)\n"
    "    addi    a1, a1, -128\n"
    "    slli    t0, s0, 16\n"
    "    bnez    t0, .Lmsvq_return\n"

    /* s0 = msvq_load_pair(s0) */
    ".Lmsvq_load_pair:\n"
    "    lw      t0, .L_INPUT_NEXT(s1)\n"
    "    lw      t1, .L_INPUT_END(s1)\n"
    "    addi    t0, t0, 2\n"
    "    bltu    t1, t0, .Lmsvq_fetch_pair\n"
    "    sw      t0, .L_INPUT_NEXT(s1)\n"
    "    lbu     t1, -2(t0)\n"
    "    lbu     t0, -1(t0)\n"
    "    addi    t1, t1, -128\n"
    "    slli    t1, t1, 8\n"
    ".Lmsvq_merge_pair:\n"
    "    add     t0, t0, t1\n"
    "    slli    t0, t0, 1\n"
    "    addi    t0, t0, 1\n"
    "    neg     t1, s0\n"
    "    and     t1, t1, s0\n"
    "    srli    t1, t1, 16\n"
    "    mul     t0, t0, t1\n"
    "    add     s0, s0, t0\n"
    ".Lmsvq_return:\n"
    "    ret\n"
    ".Lmsvq_fetch_pair:\n"
    "    vqe_each_word sw, .L_SUMS, ra, a0, a1, a2, a3, a4, a5, a6, a7, t3, t4, t5, t6\n"
    "    mv      a0, s1\n"
    "    vqe_find_function .L_FETCH_PAIR\n"
    "    jalr    t0\n"
    "    mv      t0, a0\n"
    "    li      t1, -0x8000\n"
    "    vqe_each_word lw, .L_SUMS, ra, a0, a1, a2, a3, a4, a5, a6, a7, t3, t4, t5, t6\n"
    "    j       .Lmsvq_merge_pair\n"
    ".endm\n");

#endif
