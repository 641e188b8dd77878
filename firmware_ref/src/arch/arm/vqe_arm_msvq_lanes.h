/* msvq in assembly: what vqe_msvq_lanes.h does. Here r4 points to the pixels above a block, and r5 to
 * those left of it. */
#ifndef VQE_ARM_MSVQ_LANES_H
#define VQE_ARM_MSVQ_LANES_H

#include "vqe_arm_msvq_frame.h"

__asm__(
    /* to = value * MSVQ_BOTH_LANES. `spare` may be `to`. */
    ".macro vqe_both_lanes to, value, spare\n"
    ".if .L_HAS_DSP\n"
    "    add     \\to, \\value, \\value, lsl #16\n"
    ".else\n"
    "    lsls    \\spare, \\value, #16\n"
    "    adds    \\to, \\value, \\spare\n"
    ".endif\n"
    ".endm\n"

    /* Before vqe_spread and vqe_pack. */
    ".macro vqe_load_mask mask\n"
    ".if !.L_HAS_DSP\n"
    "    ldr     \\mask, [sp, #.L_LOW_BYTES]\n"
    ".endif\n"
    ".endm\n"

    /* Take the four bytes in `even` apart, to even and odd lanes. The mask is in r7. */
    ".macro vqe_spread even, odd\n"
    ".if .L_HAS_DSP\n"
    "    uxtb16  \\odd, \\even, ror #8\n"
    "    uxtb16  \\even, \\even\n"
    ".else\n"
    "    lsrs    \\odd, \\even, #8\n"
    "    ands    \\even, r7\n"
    "    ands    \\odd, r7\n"
    ".endif\n"
    ".endm\n"

    /* even = four pixels from lanes that are in range, the odd ones multiplied by 8. */
    ".macro vqe_pack even, odd, mask\n"
    "    lsrs    \\even, \\even, #5\n"
    ".if .L_HAS_DSP\n"
    "    sel     \\even, \\even, \\odd\n"
    ".else\n"
    "    ands    \\even, \\mask\n"
    "    bics    \\odd, \\mask\n"
    "    orrs    \\even, \\odd\n"
    ".endif\n"
    ".endm\n"

    /* level = msvq_clamp_level(level) */
    ".macro vqe_clamp_level level\n"
    ".if .L_HAS_DSP\n"
    "    usat    \\level, #8, \\level\n"
    ".else\n"
    "    cmp     \\level, #255\n"
    "    bls     .Lclamped\\@\n"
    "    mvns    \\level, \\level\n"
    "    lsrs    \\level, \\level, #24\n"
    ".Lclamped\\@:\n"
    ".endif\n"
    ".endm\n"

    /* to = left[y * MSVQ_UNIT], for y = 0, 1, 2 and so on in turn. In Armv6-M a byte load reaches only 31
     * bytes, so r5 moves on at every second row. */
    ".macro vqe_left_pixel to, y\n"
    ".if .L_HAS_DSP\n"
    "    ldrb    \\to, [r5, #.L_ROW * \\y]\n"
    ".else\n"
    ".if \\y && \\y % 2 == 0\n"
    "    adds    r5, #2 * .L_ROW\n"
    ".endif\n"
    "    ldrb    \\to, [r5, #.L_ROW * (\\y % 2)]\n"
    ".endif\n"
    ".endm\n"

    /* After so many of those, move r5 to the next row. */
    ".macro vqe_pass_left rows\n"
    ".if .L_HAS_DSP\n"
    "    adds    r5, #.L_ROW * \\rows\n"
    ".else\n"
    "    adds    r5, #2 * .L_ROW\n"
    ".endif\n"
    ".endm\n"

    /* r0 = msvq_mean_prediction + r1. It changes r2 and r5. */
    ".macro vqe_mean size\n"
    "    ldrb    r0, [r4, #\\size / 2 - 1]\n"
    "    ldrb    r2, [r4, #\\size - 1]\n"
    "    adds    r0, r2\n"
    "    adds    r5, #.L_ROW * (\\size / 2 - 1)\n"
    "    ldrb    r2, [r5]\n"
    "    adds    r0, r2\n"
    "    adds    r5, #.L_ROW * \\size / 2\n"
    "    ldrb    r2, [r5]\n"
    "    adds    r0, r2\n"
    "    lsls    r0, r0, #3\n"
    "    adds    r0, r1\n"
    ".endm\n"

    /* msvq_planar_ramp for the even and odd columns of a word, whose pixels above are in r0. r3 points to
     * their weights, and r6 is the base in both lanes. It changes r4, r6 and r7, and leaves:
     * r0, r1 the starts   r8, r12 the slopes   r2, r3 the weights of the left pixel */
    ".macro vqe_start_ramps size, depth\n"
    "    vqe_load_mask r7\n"
    "    vqe_spread r0, r1\n"
    ".if .L_HAS_DSP\n"
    "    ldrb    r7, [r5, #.L_ROW * (\\size - 1)]\n" /* slope = (below - above) << depth */
    "    add     r7, r7, r7, lsl #16\n"
    ".if \\depth\n"
    "    lsls    r7, #\\depth\n"
    ".endif\n"
    "    sub     r8, r7, r0, lsl #\\depth\n"
    "    sub     r12, r7, r1, lsl #\\depth\n"
    ".else\n"
    "    movs    r7, #.L_ROW * (\\size - 1)\n"
    "    ldrb    r7, [r5, r7]\n"
    "    vqe_both_lanes r7, r7, r2\n"
    "    vqe_slope r8, r0, \\depth\n"
    "    vqe_slope r12, r1, \\depth\n"
    ".endif\n"
    "    vqe_shift_and_add r0, 4, r6\n" /* start = 16 * above + base + right * its weight */
    "    vqe_shift_and_add r1, 4, r6\n"
    "    ldrb    r4, [r4, #\\size - 1]\n"
    "    ldm     r3, {r2, r3, r6, r7}\n"
    ".if .L_HAS_DSP\n"
    "    mla     r0, r4, r6, r0\n"
    "    mla     r1, r4, r7, r1\n"
    ".else\n"
    "    muls    r6, r4, r6\n"
    "    muls    r7, r4, r7\n"
    "    adds    r0, r6\n"
    "    adds    r1, r7\n"
    ".endif\n"
    ".endm\n"

    ".macro vqe_slope to, above, depth\n"
    "    subs    r2, r7, \\above\n"
    ".if \\depth\n"
    "    lsls    r2, r2, #\\depth\n"
    ".endif\n"
    "    mov     \\to, r2\n"
    ".endm\n"

    /* value = (value << bits) + more */
    ".macro vqe_shift_and_add value, bits, more\n"
    ".if .L_HAS_DSP\n"
    "    add     \\value, \\more, \\value, lsl #\\bits\n"
    ".else\n"
    "    lsls    \\value, \\value, #\\bits\n"
    "    adds    \\value, \\more\n"
    ".endif\n"
    ".endm\n"

    /* even, odd = msvq_next_row of the two ramps. It changes r4 and r7. */
    ".macro vqe_next_row y, even=r4, odd=r7, even_weight=r2\n"
    "    add     r0, r8\n"
    "    add     r1, r12\n"
    ".if .L_HAS_DSP\n"
    "    vqe_left_pixel \\odd, \\y\n"
    "    mla     \\even, \\odd, r2, r0\n"
    "    mla     \\odd, \\odd, r3, r1\n"
    ".else\n"
    "    vqe_left_pixel r7, \\y\n"
    "    mov     r4, \\even_weight\n"
    "    muls    r4, r7, r4\n"
    "    muls    r7, r3, r7\n"
    "    adds    r4, r0\n"
    "    adds    r7, r1\n"
    ".ifnc \\even,r4\n"
    "    mov     \\even, r4\n"
    ".endif\n"
    ".ifnc \\odd,r7\n"
    "    mov     \\odd, r7\n"
    ".endif\n"
    ".endif\n"
    ".endm\n"

    /* Turn two lanes into clamped levels. r3 is mid-gray in both lanes: less that, a lane fits 16 signed
     * bits. */
    ".macro vqe_clamp_lanes lanes\n"
    "    subs    \\lanes, r3\n"
    "    sxth    r2, \\lanes\n"
    "    subs    \\lanes, r2\n" /* Undo the low lane's borrow. */
    "    asrs    \\lanes, \\lanes, #16 + 5\n"
    "    asrs    r2, r2, #5\n"
    "    adds    \\lanes, #128\n"
    "    adds    r2, #128\n"
    "    vqe_clamp_level \\lanes\n"
    "    vqe_clamp_level r2\n"
    "    vqe_shift_and_add \\lanes, 16, r2\n"
    ".endm\n"

    /* r0 = msvq_clamp_and_pack(r0, r1). It changes r1 to r3, and does not use the frame. */
    ".macro vqe_clamping_routine\n"
    ".Lmsvq_clamp_and_pack:\n"
    "    movs    r2, #128\n"
    "    lsls    r2, r2, #5\n"
    "    vqe_both_lanes r3, r2, r3\n"
    "    vqe_clamp_lanes r0\n"
    "    vqe_clamp_lanes r1\n"
    "    lsls    r1, r1, #8\n"
    "    orrs    r0, r1\n"
    "    bx      lr\n"
    ".endm\n");

#endif
