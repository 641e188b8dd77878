/* exact in assembly: the frame, and what vqe_exact_read.h does.
 *
 * These registers hold throughout the kernel, and r3 to r6 and r11 are free:
 *
 *   r0   the loaded bits, the next one highest. Its lowest bit is always 0.
 *   r1   16 less their count. Whatever takes bits loads more at once, if that leaves this above 0.
 *   r2   the address of the value left of the next one. The next one still holds the value above it.
 *   r7   the state
 *   r8   the input's next byte
 *   r10  its last byte
 *   r12  the address of the row's last value
 *
 * Reading gives its result in r3, and changes r4 and r5. Routines are macros that the kernel places once,
 * where its short branches reach them.
 */
#ifndef VQE_ARM_EXACT_READ_H
#define VQE_ARM_EXACT_READ_H

#include "../../schemes/exact/vqe_exact_state.h"
#include "vqe_arm.h"

/* Short addresses leave room for more within EXACT_STATE_SIZE. */
typedef struct {
    exact_state shared;
    uint32_t (*fetch_pair)(vqe_input *input);
    void (*unpack)(vqe_decoder *decoder); /* Or NULL. */
    uint32_t hash_factor;                 /* 0 unless the form is direct. */
} vqe_arm_exact_state;

VQE_ASM_OFFSET(EXACT_AHEAD, 0, vqe_decoder, input.bits.ahead);
VQE_ASM_OFFSET(EXACT_COUNT, 4, vqe_decoder, input.bits.count);
VQE_ASM_OFFSET(EXACT_NEXT, 8, vqe_decoder, input.next);
VQE_ASM_OFFSET(EXACT_END, 12, vqe_decoder, input.end);
VQE_ASM_OFFSET(EXACT_Y, 34, vqe_decoder, y);
VQE_ASM_OFFSET(EXACT_BLOCK_ROW, 58, vqe_decoder, block.row);
VQE_ASM_OFFSET(EXACT_STRIP_END, 86, vqe_decoder, strip_end);
VQE_ASM_OFFSET(EXACT_WRITE, 116, vqe_decoder, write);
VQE_ASM_OFFSET(EXACT_PIXELS, 76, vqe_decoder, pixels);
VQE_ASM_OFFSET(EXACT_WORK, 92, vqe_decoder, work);
VQE_ASM_OFFSET(EXACT_KIND, 0, exact_state, kind);
VQE_ASM_OFFSET(EXACT_SHIFT, 1, exact_state, shift);
VQE_ASM_OFFSET(EXACT_VALUE_BITS, 2, exact_state, value_bits);
VQE_ASM_OFFSET(EXACT_HAS_COLOR, 4, exact_state, has_color);
VQE_ASM_OFFSET(EXACT_HAS_ALPHA, 5, exact_state, has_alpha);
VQE_ASM_OFFSET(EXACT_VALUE_COUNT, 6, exact_state, value_count);
VQE_ASM_OFFSET(EXACT_OUTER, 8, exact_state, outer);
VQE_ASM_OFFSET(EXACT_GREEN, 12, exact_state, green);
VQE_ASM_OFFSET(EXACT_ROW_SIZE, 16, exact_state, row_size);
VQE_ASM_OFFSET(EXACT_STRIDE, 20, exact_state, stride);
VQE_ASM_OFFSET(EXACT_ROW, 24, exact_state, row);
VQE_ASM_OFFSET(EXACT_ROWS_START, 28, exact_state, rows_start);
VQE_ASM_OFFSET(EXACT_ROWS_END, 32, exact_state, rows_end);
VQE_ASM_OFFSET(EXACT_PENDING, 36, exact_state, pending);
VQE_ASM_OFFSET(EXACT_FAR_ACROSS, 40, exact_state, far_across);
VQE_ASM_OFFSET(EXACT_FAR_BACK, 44, exact_state, far_back);
VQE_ASM_OFFSET(EXACT_CODES, 52, exact_state, codes);
VQE_ASM_OFFSET(EXACT_DISTANCE_CODE, 84, exact_state, codes[EXACT_DISTANCE]);
VQE_ASM_OFFSET(EXACT_VALUE_CODE, 88, exact_state, codes[EXACT_VALUE]);
VQE_ASM_OFFSET(EXACT_GREEN_CODE, 92, exact_state, codes[EXACT_GREEN]);
VQE_ASM_OFFSET(EXACT_RED_AND_BLUE_CODES, 96, exact_state, codes[EXACT_RED_AND_BLUE]);
VQE_ASM_OFFSET(EXACT_PALETTE_CODE, 108, exact_state, codes[EXACT_PALETTE]);
VQE_ASM_OFFSET(EXACT_FETCH_PAIR, 112, vqe_arm_exact_state, fetch_pair);
VQE_ASM_OFFSET(EXACT_UNPACK, 116, vqe_arm_exact_state, unpack);
VQE_ASM_OFFSET(EXACT_HASH, 120, vqe_arm_exact_state, hash_factor);
VQE_ASM_OFFSET(EXACT_DROPPED, 0, exact_scale, dropped);
VQE_ASM_OFFSET(EXACT_BIAS, 1, exact_scale, bias);
VQE_ASM_OFFSET(EXACT_FACTOR, 2, exact_scale, factor);

VQE_ASM_CONSTANT(EXACT_HAS_INDEXED, VQE_INDEXED, VQE_INDEXED);
VQE_ASM_CONSTANT(EXACT_HAS_DIRECT, VQE_RGB, VQE_RGB);
VQE_ASM_CONSTANT(EXACT_STATE_SIZE, 172, EXACT_STATE_SIZE);
VQE_ASM_CONSTANT(EXACT_AFTER_COPY, 4, EXACT_AFTER_COPY);
VQE_ASM_CONSTANT(EXACT_LITERAL, 0, EXACT_LITERAL);
VQE_ASM_CONSTANT(EXACT_ALPHA, 1, EXACT_ALPHA);
VQE_ASM_CONSTANT(EXACT_RECENT, 2, EXACT_RECENT);
VQE_ASM_CONSTANT(EXACT_VALUES, 3, EXACT_VALUES);
VQE_ASM_CONSTANT(EXACT_LEFT, 4, EXACT_LEFT);
VQE_ASM_CONSTANT(EXACT_UP, 5, EXACT_UP);
VQE_ASM_CONSTANT(EXACT_UP_LEFT, 6, EXACT_UP_LEFT);
VQE_ASM_CONSTANT(EXACT_UP_RIGHT, 7, EXACT_UP_RIGHT);
VQE_ASM_CONSTANT(EXACT_FAR, 8, EXACT_FAR);
VQE_ASM_CONSTANT(EXACT_AGAIN, 9, EXACT_AGAIN);
VQE_ASM_CONSTANT(EXACT_MIRROR, 10, EXACT_MIRROR);
VQE_ASM_CONSTANT(EXACT_LONG_RUN, 14, EXACT_LONG_RUN);
VQE_ASM_CONSTANT(EXACT_RECENT_BITS, 6, EXACT_RECENT_BITS);
VQE_ASM_CONSTANT(EXACT_QUICK_BITS, 5, VQE_EXACT_QUICK_BITS);
VQE_ASM_CONSTANT(EXACT_QUICK_SYMBOLS, 32, EXACT_QUICK_SYMBOLS);
VQE_ASM_CONSTANT(EXACT_QUICK_USED, 64, EXACT_QUICK_USED);
VQE_ASM_CONSTANT(EXACT_LONG_SYMBOLS, 72, EXACT_LONG_SYMBOLS);
VQE_ASM_CONSTANT(EXACT_DAMAGED, -7, VQE_ERROR_DAMAGED);

__asm__(
    "    vqe_first_slot .L_EXACT_BITS, 8\n" /* Where r0 and r1 wait between rows. */
    "    vqe_slot .L_EXACT_DECODER\n"
    "    vqe_slot .L_EXACT_TO_ABOVE\n"        /* From an address in the row to the same in the row above. */
    "    vqe_slot .L_EXACT_ROW_START\n"       /* r2 at the row's first value. */
    "    vqe_slot .L_EXACT_TO_CORNER_GREEN\n" /* From r2, in the direct form. */
    "    vqe_slot .L_EXACT_SAVED\n"
    "    .set    .L_EXACT_FRAME, (.L_SLOTS_END + 7) / 8 * 8\n"

    /* Count bits that were taken, and load more if they are needed. */
    ".macro vqe_exact_count bits\n"
    "    adds    r1, \\bits\n"
    "    ble     .Lcounted\\@\n"
    "    bl      .Lexact_load\n"
    ".Lcounted\\@:\n"
    ".endm\n"

    /* The same at the end of a routine. */
    ".macro vqe_exact_count_and_return bits\n"
    "    adds    r1, \\bits\n"
    "    bgt     .Lexact_load\n"
    "    bx      lr\n"
    ".endm\n"

    /* r3 = a 1, followed by as many of the next bits as `count` says. They are not yet counted. */
    ".macro vqe_exact_take_marked count, spare\n"
    ".if .L_HAS_DSP\n"
    "    movs    \\spare, #1\n"
    "    lsls    \\spare, \\count\n"
    "    umull   r0, r3, r0, \\spare\n"
    "    adds    r3, \\spare\n"
    ".else\n"
    "    adds    r3, r0, #1\n"
    "    negs    \\spare, \\count\n"
    "    rors    r3, \\spare\n" /* The bits are now lowest, below what r0 is about to be. */
    "    lsls    r0, \\count\n"
    "    subs    r3, r0\n"
    ".endif\n"
    ".endm\n"

    /* r3 = a symbol of the code in r6, unless its word is long. Its r4 bits are not yet counted. */
    ".macro vqe_exact_quick_symbol if_long\n"
    ".if .L_HAS_DSP\n"
    "    add     r3, r6, r0, lsr #32 - .L_EXACT_QUICK_BITS\n"
    "    ldrb    r4, [r3]\n"
    ".else\n"
    "    lsrs    r3, r0, #32 - .L_EXACT_QUICK_BITS\n"
    "    ldrb    r4, [r6, r3]\n"
    ".endif\n"
    "    cmp     r4, #0\n"
    "    beq     \\if_long\n"
    "    lsls    r0, r4\n"
    ".if .L_HAS_DSP\n"
    "    ldrb    r3, [r3, #.L_EXACT_QUICK_SYMBOLS]\n"
    ".else\n"
    "    adds    r3, #.L_EXACT_QUICK_SYMBOLS\n"
    "    ldrb    r3, [r6, r3]\n"
    ".endif\n"
    ".endm\n"

    /* r3 = any symbol of the code in r6. A long word goes through vqe_exact_long_aside, and changes r6. */
    ".macro vqe_exact_symbol name\n"
    "    vqe_exact_quick_symbol .Lexact_long_\\name\n"
    "    vqe_exact_count r4\n"
    ".Lexact_have_\\name:\n"
    ".endm\n"

    ".macro vqe_exact_long_aside name\n"
    ".Lexact_long_\\name:\n"
    "    bl      .Lexact_long_symbol\n"
    "    b       .Lexact_have_\\name\n"
    ".endm\n"

    /* r3 = exact_step(r3) */
    ".macro vqe_exact_step\n"
    "    subs    r4, r3, #2\n"
    "    blo     .Lhave_step\\@\n"
    "    bl      .Lexact_step_with_bits\n"
    ".Lhave_step\\@:\n"
    ".endm\n"

    /* left = exact_median(left, above, corner). It changes the other two. */
    ".macro vqe_exact_median left, above, corner\n"
    "    cmp     \\left, \\above\n"
    "    bls     .Lordered\\@\n"
    "    eors    \\left, \\above\n"
    "    eors    \\above, \\left\n"
    "    eors    \\left, \\above\n"
    ".Lordered\\@:\n"
    "    subs    \\above, \\corner\n"
    "    bls     .Lfound\\@\n" /* The corner is the highest. */
    "    subs    \\corner, \\left\n"
    "    bhs     .Lbetween\\@\n"
    "    adds    \\above, \\corner\n" /* The corner is the lowest. */
    ".Lbetween\\@:\n"
    "    adds    \\left, \\above\n"
    ".Lfound\\@:\n"
    ".endm\n"

    /* r8 and r10 from the input of this decoder. It changes r4 and r5. */
    ".macro vqe_exact_borrow_input decoder\n"
    "    ldr     r4, [\\decoder, #.L_EXACT_NEXT]\n"
    "    ldr     r5, [\\decoder, #.L_EXACT_END]\n"
    "    subs    r5, #1\n"
    "    mov     r8, r4\n"
    "    mov     r10, r5\n"
    ".endm\n"

    ".macro vqe_exact_reading_routines\n"
    /* r3 = exact_symbol(r6). It changes r6. */
    ".Lexact_symbol:\n"
    "    movs    r3, r6\n"
    "    beq     .Lexact_return\n"
    "    vqe_exact_quick_symbol .Lexact_long_symbol\n"
    "    vqe_exact_count_and_return r4\n"

    /* The rest of vqe_exact_step, with r4 bits to take. */
    ".Lexact_step_with_bits:\n"
    "    vqe_exact_take_marked r4, r5\n"
    "    lsrs    r3, #1\n"
    "    bcs     .Lexact_negative_step\n"
    "    adds    r3, #1\n"
    "    vqe_exact_count_and_return r4\n"
    ".Lexact_negative_step:\n"
    "    mvns    r3, r3\n"
    "    vqe_exact_count_and_return r4\n"

    /* The rest of a symbol whose word is long, a bit at a time. r3 is the word less the first one of its */
    /* length, and borrows once it has passed over the words of that length too. */
    ".Lexact_long_symbol:\n"
    ".if .L_HAS_DSP\n"
    "    ldrb    r4, [r6, #.L_EXACT_QUICK_USED]!\n"
    "    rsb     r3, r4, r0, lsr #32 - .L_EXACT_QUICK_BITS\n"
    ".else\n"
    "    adds    r6, #.L_EXACT_QUICK_USED\n"
    "    ldrb    r4, [r6]\n"
    "    subs    r3, r4\n"
    ".endif\n"
    "    lsls    r0, #.L_EXACT_QUICK_BITS + 1\n" /* The carry gets the word's latest bit. */
    "    adcs    r3, r3\n"
    "    ldrb    r4, [r6, #1]\n"
    "    adds    r5, r6, r4\n"
    "    subs    r3, r4\n"
    "    blo     .Lexact_found_long_word\n"
    ".Lexact_longer:\n"
    "    ldrb    r4, [r6, #2]\n"
    "    adds    r6, #1\n"
    "    adds    r1, #1\n"
    "    adds    r0, r0\n"
    "    adcs    r3, r3\n"
    "    adds    r5, r4\n"
    "    subs    r3, r4\n"
    "    bhs     .Lexact_longer\n"
    ".Lexact_found_long_word:\n"
    "    adds    r3, r5\n"
    "    ldrb    r3, [r3, #.L_EXACT_LONG_SYMBOLS - .L_EXACT_QUICK_USED]\n"
    "    adds    r1, #.L_EXACT_QUICK_BITS + 1\n"
    "    ble     .Lexact_return\n"

    /* vqe_refill */
    ".Lexact_load:\n"
    "    cmp     r8, r10\n"
    "    bhs     .Lexact_fetch_pair\n"
    ".if .L_HAS_DSP\n"
    "    ldrb    r4, [r8], #1\n"
    "    ldrb    r5, [r8], #1\n"
    "    orr     r4, r5, r4, lsl #8\n"
    ".else\n"
    "    mov     r5, r8\n"
    "    adds    r4, r5, #2\n"
    "    mov     r8, r4\n"
    "    ldrb    r4, [r5]\n"
    "    ldrb    r5, [r5, #1]\n"
    "    lsls    r4, #8\n"
    "    orrs    r4, r5\n"
    ".endif\n"
    ".Lexact_have_pair:\n"
    "    lsls    r4, r1\n"
    "    orrs    r0, r4\n"
    "    subs    r1, #16\n"
    ".Lexact_return:\n"
    "    bx      lr\n"
    ".Lexact_fetch_pair:\n"
    "    ldr     r5, [sp, #.L_EXACT_DECODER]\n"
    "    mov     r4, r8\n"
    "    str     r4, [r5, #.L_EXACT_NEXT]\n"
    "    mov     r4, r12\n"
    "    push    {r0-r4, lr}\n"
    "    movs    r0, r5\n"
    "    ldr     r1, [r7, #.L_EXACT_FETCH_PAIR]\n"
    "    blx     r1\n"
    "    vqe_exact_borrow_input r5\n"
    "    movs    r4, r0\n"
    "    pop     {r0-r3, r5}\n"
    "    mov     r12, r5\n"
    "    pop     {r5}\n"
    "    mov     lr, r5\n"
    "    b       .Lexact_have_pair\n"
    ".endm\n");

#endif
