/* exact in assembly: the frame, and what vqe_exact_read.h does.
 *
 * These registers hold throughout the kernel, and r3 to r6 are free:
 *
 *   r0   the loaded bits, the next one highest. Its lowest bit is always 0.
 *   r1   16 less their count, so that more are needed when it is above 0
 *   r2   the address of the value left of the next one. The next one still holds the value above it.
 *   r7   the state
 *   r12  the address of the row's last value
 *
 * Routines are macros that the kernel places once, where its short branches reach them.
 */
#ifndef VQE_ARM_EXACT_READ_H
#define VQE_ARM_EXACT_READ_H

#include "../../schemes/exact/vqe_exact_state.h"
#include "vqe_arm.h"

/* Short addresses leave room for more within EXACT_STATE_SIZE. */
typedef struct {
    exact_state shared;
    uint32_t (*fetch_pair)(vqe_input *input);
    vqe_status (*unpack)(vqe_decoder *decoder); /* Or NULL. */
    uint32_t hash_factor;                       /* 0 unless the form is direct. */
    /* The state's address, moved on by the contexts that follow a copy. NULL in the direct form. */
    uint32_t *indices_after_copy;
} vqe_arm_exact_state;

VQE_ARM_OFFSET(EXACT_AHEAD, 0, vqe_decoder, input.bits.ahead);
VQE_ARM_OFFSET(EXACT_COUNT, 4, vqe_decoder, input.bits.count);
VQE_ARM_OFFSET(EXACT_NEXT, 8, vqe_decoder, input.next);
VQE_ARM_OFFSET(EXACT_END, 12, vqe_decoder, input.end);
VQE_ARM_OFFSET(EXACT_PIXELS, 76, vqe_decoder, pixels);
VQE_ARM_OFFSET(EXACT_WORK, 92, vqe_decoder, work);
VQE_ARM_OFFSET(EXACT_KIND, 0, exact_state, kind);
VQE_ARM_OFFSET(EXACT_SHIFT, 1, exact_state, shift);
VQE_ARM_OFFSET(EXACT_VALUE_BITS, 2, exact_state, value_bits);
VQE_ARM_OFFSET(EXACT_HAS_COLOR, 4, exact_state, has_color);
VQE_ARM_OFFSET(EXACT_HAS_ALPHA, 5, exact_state, has_alpha);
VQE_ARM_OFFSET(EXACT_VALUE_COUNT, 6, exact_state, value_count);
VQE_ARM_OFFSET(EXACT_OUTER, 8, exact_state, outer);
VQE_ARM_OFFSET(EXACT_GREEN, 12, exact_state, green);
VQE_ARM_OFFSET(EXACT_ROW_SIZE, 16, exact_state, row_size);
VQE_ARM_OFFSET(EXACT_STRIDE, 20, exact_state, stride);
VQE_ARM_OFFSET(EXACT_ROW, 24, exact_state, row);
VQE_ARM_OFFSET(EXACT_ROWS_START, 28, exact_state, rows_start);
VQE_ARM_OFFSET(EXACT_ROWS_END, 32, exact_state, rows_end);
VQE_ARM_OFFSET(EXACT_PENDING, 36, exact_state, pending);
VQE_ARM_OFFSET(EXACT_FAR_ACROSS, 40, exact_state, far_across);
VQE_ARM_OFFSET(EXACT_FAR_BACK, 44, exact_state, far_back);
VQE_ARM_OFFSET(EXACT_CODES, 52, exact_state, codes);
VQE_ARM_OFFSET(EXACT_DISTANCE_CODE, 84, exact_state, codes[EXACT_DISTANCE]);
VQE_ARM_OFFSET(EXACT_VALUE_CODE, 88, exact_state, codes[EXACT_VALUE]);
VQE_ARM_OFFSET(EXACT_GREEN_CODE, 92, exact_state, codes[EXACT_GREEN]);
VQE_ARM_OFFSET(EXACT_RED_AND_BLUE_CODES, 96, exact_state, codes[EXACT_RED_AND_BLUE]);
VQE_ARM_OFFSET(EXACT_PALETTE_CODE, 108, exact_state, codes[EXACT_PALETTE]);
VQE_ARM_OFFSET(EXACT_FETCH_PAIR, 112, vqe_arm_exact_state, fetch_pair);
VQE_ARM_OFFSET(EXACT_UNPACK, 116, vqe_arm_exact_state, unpack);
VQE_ARM_OFFSET(EXACT_HASH, 120, vqe_arm_exact_state, hash_factor);
VQE_ARM_OFFSET(EXACT_INDICES_AFTER_COPY, 124, vqe_arm_exact_state, indices_after_copy);
VQE_ARM_OFFSET(EXACT_DROPPED, 0, exact_scale, dropped);
VQE_ARM_OFFSET(EXACT_BIAS, 1, exact_scale, bias);
VQE_ARM_OFFSET(EXACT_FACTOR, 2, exact_scale, factor);

VQE_ARM_CONSTANT(EXACT_STATE_SIZE, 172, EXACT_STATE_SIZE);
VQE_ARM_CONSTANT(EXACT_AFTER_COPY, 4, EXACT_AFTER_COPY);
VQE_ARM_CONSTANT(EXACT_LITERAL, 0, EXACT_LITERAL);
VQE_ARM_CONSTANT(EXACT_ALPHA, 1, EXACT_ALPHA);
VQE_ARM_CONSTANT(EXACT_RECENT, 2, EXACT_RECENT);
VQE_ARM_CONSTANT(EXACT_VALUES, 3, EXACT_VALUES);
VQE_ARM_CONSTANT(EXACT_LEFT, 4, EXACT_LEFT);
VQE_ARM_CONSTANT(EXACT_UP, 5, EXACT_UP);
VQE_ARM_CONSTANT(EXACT_UP_LEFT, 6, EXACT_UP_LEFT);
VQE_ARM_CONSTANT(EXACT_UP_RIGHT, 7, EXACT_UP_RIGHT);
VQE_ARM_CONSTANT(EXACT_FAR, 8, EXACT_FAR);
VQE_ARM_CONSTANT(EXACT_AGAIN, 9, EXACT_AGAIN);
VQE_ARM_CONSTANT(EXACT_MIRROR, 10, EXACT_MIRROR);
VQE_ARM_CONSTANT(EXACT_LONG_RUN, 14, EXACT_LONG_RUN);
VQE_ARM_CONSTANT(EXACT_RECENT_BITS, 6, EXACT_RECENT_BITS);
VQE_ARM_CONSTANT(EXACT_QUICK_BITS, 5, VQE_EXACT_QUICK_BITS);
VQE_ARM_CONSTANT(EXACT_QUICK_SYMBOLS, 32, EXACT_QUICK_SYMBOLS);
VQE_ARM_CONSTANT(EXACT_QUICK_USED, 64, EXACT_QUICK_USED);
VQE_ARM_CONSTANT(EXACT_LONG_SYMBOLS, 72, EXACT_LONG_SYMBOLS);
VQE_ARM_CONSTANT(EXACT_DAMAGED, -7, VQE_ERROR_DAMAGED);

__asm__(
    "    vqe_first_slot .L_EXACT_TO_ABOVE\n"  /* From an address in the row to the same in the row above. */
    "    vqe_slot .L_EXACT_ROW_START\n"       /* r2 at the row's first value. */
    "    vqe_slot .L_EXACT_TO_CORNER_GREEN\n" /* From r2, in the direct form. */
    "    vqe_slot .L_EXACT_SYMBOL\n"
    "    vqe_slot .L_EXACT_SAVED\n"
    "    vqe_slot .L_EXACT_RETURN\n"
    "    .set .L_EXACT_FRAME, (.L_SLOTS_END + 7) / 8 * 8\n"
    "    .set .L_SLOTS_END, .L_EXACT_FRAME\n"
    "    vqe_slot .L_EXACT_DECODER\n" /* The argument, which the kernel pushes. */

    /* r4 = the next r3 bits, which are loaded. With `marked`, a 1 stands above them. It changes `spare`. */
    ".macro vqe_exact_take marked, spare\n"
    "    adds    r4, r0, #\\marked\n"
    "    negs    \\spare, r3\n"
    "    rors    r4, \\spare\n" /* The bits are now lowest, below what r0 is about to be. */
    "    lsls    r0, r3\n"
    "    subs    r4, r0\n"
    "    adds    r1, r3\n"
    ".endm\n"

    /* Make sure of 16 bits. The way there and back is vqe_exact_load_aside, out of the usual way. */
    ".macro vqe_exact_need_bits name\n"
    "    cmp     r1, #0\n"
    "    bgt     .Lexact_load_\\name\n"
    ".Lexact_loaded_\\name:\n"
    ".endm\n"

    /* `keeper` is a free register, in a routine that must keep lr. */
    ".macro vqe_exact_load_aside name, keeper\n"
    ".Lexact_load_\\name:\n"
    ".ifnb \\keeper\n"
    "    mov     \\keeper, lr\n"
    ".endif\n"
    "    bl      .Lexact_load\n"
    ".ifnb \\keeper\n"
    "    mov     lr, \\keeper\n"
    ".endif\n"
    "    b       .Lexact_loaded_\\name\n"
    ".endm\n"

    /* r3 = a symbol of the code in r6, unless its word is long. At least 11 bits stay loaded. */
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
    "    adds    r1, r4\n"
    ".if .L_HAS_DSP\n"
    "    ldrb    r3, [r3, #.L_EXACT_QUICK_SYMBOLS]\n"
    ".else\n"
    "    adds    r3, #.L_EXACT_QUICK_SYMBOLS\n"
    "    ldrb    r3, [r6, r3]\n"
    ".endif\n"
    ".endm\n"

    /* Take the carry into the word in r3, and pass over the words of its length. It borrows if r3 is one of them. */
    ".macro vqe_exact_try_length\n"
    "    adcs    r3, r3\n"
    "    ldrb    r4, [r6, #1]\n"
    "    adds    r5, r4\n"
    "    subs    r3, r4\n"
    ".endm\n"

    /* r4 = exact_step(r3). It changes r3 and r5. */
    ".macro vqe_exact_step\n"
    "    movs    r4, r3\n"
    "    subs    r3, #2\n"
    "    blo     .Lhave_step\\@\n"
    "    bl      .Lexact_step_with_bits\n"
    ".Lhave_step\\@:\n"
    ".endm\n"

    /* r3 = exact_median(r3, r4, r5) */
    ".macro vqe_exact_median\n"
    "    cmp     r3, r4\n"
    "    bls     .Lordered\\@\n"
    "    eors    r3, r4\n"
    "    eors    r4, r3\n"
    "    eors    r3, r4\n"
    ".Lordered\\@:\n"
    "    subs    r4, r5\n"
    "    bls     .Lfound\\@\n" /* The corner is the highest. */
    "    subs    r5, r3\n"
    "    bhs     .Lbetween\\@\n"
    "    adds    r4, r5\n" /* The corner is the lowest. */
    ".Lbetween\\@:\n"
    "    adds    r3, r4\n"
    ".Lfound\\@:\n"
    ".endm\n"

    ".macro vqe_exact_reading_routines\n"
    /* r3 = exact_symbol(r6). It changes r4 to r6. */
    ".Lexact_symbol:\n"
    "    movs    r3, r6\n"
    "    beq     .Lexact_return\n"
    ".Lexact_coded_symbol:\n"
    "    vqe_exact_need_bits symbol\n"
    "    vqe_exact_quick_symbol .Lexact_long_symbol\n"
    ".Lexact_return:\n"
    "    bx      lr\n"
    "    vqe_exact_load_aside symbol, r5\n"

    /* The rest of that for a long word, a bit at a time. r3 is the word less the first one of its length. */
    ".Lexact_long_symbol:\n"
    ".if .L_HAS_DSP\n"
    "    ldrb    r4, [r6, #.L_EXACT_QUICK_USED]!\n"
    "    rsb     r3, r4, r0, lsr #32 - .L_EXACT_QUICK_BITS\n"
    ".else\n"
    "    adds    r6, #.L_EXACT_QUICK_USED\n"
    "    ldrb    r4, [r6]\n"
    "    subs    r3, r4\n"
    ".endif\n"
    "    adds    r1, #.L_EXACT_QUICK_BITS + 1\n"
    ".if .L_HAS_DSP\n"
    "    add     r5, r6, #.L_EXACT_LONG_SYMBOLS - .L_EXACT_QUICK_USED\n"
    ".else\n"
    "    movs    r5, #.L_EXACT_LONG_SYMBOLS - .L_EXACT_QUICK_USED\n"
    "    adds    r5, r6\n"
    ".endif\n"
    "    lsls    r0, #.L_EXACT_QUICK_BITS + 1\n" /* The carry gets the word's latest bit. */
    "    vqe_exact_try_length\n"
    "    blo     .Lexact_have_long_word\n"
    ".Lexact_longer:\n"
    "    adds    r6, #1\n"
    "    adds    r1, #1\n"
    "    adds    r0, r0\n"
    "    vqe_exact_try_length\n"
    "    bhs     .Lexact_longer\n"
    ".Lexact_have_long_word:\n"
    "    ldrb    r3, [r5, r3]\n"
    "    cmp     r1, #16 - 11\n"
    "    ble     .Lexact_return\n"

    /* vqe_refill. It changes only r0 and r1. */
    ".Lexact_load:\n"
    "    push    {r2-r6, lr}\n"
    "    ldr     r2, [sp, #24 + .L_EXACT_DECODER]\n"
    ".if .L_HAS_DSP\n"
    "    ldrd    r4, r5, [r2, #.L_EXACT_NEXT]\n"
    ".else\n"
    "    ldr     r4, [r2, #.L_EXACT_NEXT]\n"
    "    ldr     r5, [r2, #.L_EXACT_END]\n"
    ".endif\n"
    "    adds    r6, r4, #2\n"
    "    cmp     r6, r5\n"
    "    bhi     .Lexact_fetch_pair\n"
    "    str     r6, [r2, #.L_EXACT_NEXT]\n"
    "    ldrb    r3, [r4]\n"
    "    ldrb    r4, [r4, #1]\n"
    ".if .L_HAS_DSP\n"
    "    orr     r3, r4, r3, lsl #8\n"
    ".else\n"
    "    lsls    r3, #8\n"
    "    orrs    r3, r4\n"
    ".endif\n"
    ".Lexact_have_pair:\n"
    "    lsls    r3, r1\n"
    "    orrs    r0, r3\n"
    "    subs    r1, #16\n"
    "    pop     {r2-r6, pc}\n"
    ".Lexact_fetch_pair:\n"
    "    mov     r4, r12\n"
    "    movs    r5, r0\n"
    "    movs    r6, r1\n"
    "    movs    r0, r2\n"
    "    ldr     r1, [r7, #.L_EXACT_FETCH_PAIR]\n"
    "    blx     r1\n"
    "    movs    r3, r0\n"
    "    mov     r12, r4\n"
    "    movs    r0, r5\n"
    "    movs    r1, r6\n"
    "    b       .Lexact_have_pair\n"

    /* The rest of vqe_exact_step, with r3 bits to take. The flags say whether that is 0. */
    ".Lexact_step_with_bits:\n"
    "    beq     .Lexact_minus_one\n"
    ".Lexact_large_step:\n"
    "    vqe_exact_need_bits step\n"
    "    vqe_exact_take 1, r5\n"
    "    lsrs    r4, #1\n"
    "    bcs     .Lexact_negative_step\n"
    "    adds    r4, #1\n"
    "    bx      lr\n"
    ".Lexact_minus_one:\n"
    "    movs    r4, #0\n"
    ".Lexact_negative_step:\n"
    "    mvns    r4, r4\n"
    "    bx      lr\n"
    "    vqe_exact_load_aside step, r5\n"

    /* r4 = vqe_read(r3), of 0 to 16 bits. It changes r5. */
    ".Lexact_read:\n"
    "    vqe_exact_need_bits read\n"
    "    vqe_exact_take 0, r5\n"
    "    bx      lr\n"
    "    vqe_exact_load_aside read, r5\n"
    ".endm\n");

#endif
