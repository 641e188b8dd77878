/* vqe_indexed_to_565 of vqe_indexed_565.c in assembly.
 *
 *   r0 an entry of the palette   r2 four indices   r4 out   r5 the next index   r6 the palette
 *   r7 the end of the last whole four
 */
#ifndef VQE_ARM_INDEXED_H
#define VQE_ARM_INDEXED_H

#include "vqe_arm.h"

VQE_ASM_CONSTANT(BLENDING, VQE_BLENDING, VQE_BLENDING);
VQE_ASM_CONSTANT(BLENDS, 32, VQE_BLENDS);
VQE_ASM_OFFSET(DECODER_OPTIONS, 30, vqe_decoder, options);
VQE_ASM_OFFSET(BLOCK_X, 48, vqe_decoder, block.x);
VQE_ASM_OFFSET(BLOCK_WIDTH, 52, vqe_decoder, block.width);
VQE_ASM_OFFSET(BLOCK_COLUMN, 56, vqe_decoder, block.column);
VQE_ASM_OFFSET(BLOCK_ROW, 58, vqe_decoder, block.row);
VQE_ASM_OFFSET(BLOCK_BUFFER, 68, vqe_decoder, block.buffer);
VQE_ASM_OFFSET(BLOCK_STRIDE, 72, vqe_decoder, block.stride);
VQE_ASM_OFFSET(DECODER_PIXELS, 76, vqe_decoder, pixels);
VQE_ASM_OFFSET(DECODER_PALETTE, 80, vqe_decoder, palette);
VQE_ASM_OFFSET(DECODER_FORMAT, 96, vqe_decoder, format);
VQE_ASM_OFFSET(FORMAT_MIX, 28, vqe_format, mix);

__asm__("    vqe_first_slot .L_INDICES_END\n"
        "    vqe_slot .L_UNDER\n"
        "    vqe_slot .L_MIX\n"

        /* r0 = palette[r0] */
        ".macro vqe_entry_of\n"
        ".if .L_HAS_DSP\n"
        "    ldr     r0, [r6, r0, lsl #2]\n"
        ".else\n"
        "    lsls    r0, r0, #2\n"
        "    ldr     r0, [r6, r0]\n"
        ".endif\n"
        ".endm\n"

        /* r0 = palette[r5[at]] */
        ".macro vqe_look_up at\n"
        "    ldrb    r0, [r5, #\\at]\n"
        "    vqe_entry_of\n"
        ".endm\n"

        /* if (!is_stored(r0)) goto label */
        ".macro vqe_unless_stored blends, label\n"
        ".if \\blends\n"
        "    lsrs    r1, r0, #24\n"
        "    bne     \\label\n"
        ".endif\n"
        ".endm\n"

        /* if (r0 == VQE_CLEAR_ENTRY) goto label */
        ".macro vqe_if_clear label\n"
        "    adds    r1, r0, #1\n"
        "    beq     \\label\n"
        ".endm\n"

        /* r0 = mix(r0, r1) */
        ".macro vqe_call_mix\n"
        "    ldr     r3, [sp, #.L_MIX]\n"
        "    blx     r3\n"
        ".endm\n"

        /* if (r0 != VQE_CLEAR_ENTRY) out[at] = mix(r0, out[at]), out of the usual way. */
        ".macro vqe_blend_aside name, at\n"
        ".Lindexed_blend_\\name:\n"
        "    vqe_if_clear .Lindexed_after_\\name\n"
        "    ldrh    r1, [r4, #2 * \\at]\n"
        "    vqe_call_mix\n"
        "    b       .Lindexed_store_\\name\n"
        ".endm\n"

        /* With r5 past a four: go to `again` if the next is the same, or to `last` if there is none. */
        ".macro vqe_while_same again, last\n"
        "    cmp     r5, r7\n"
        "    beq     \\last\n"
        "    ldm     r5!, {r3}\n"
        "    cmp     r3, r2\n"
        "    beq     \\again\n"
        "    subs    r5, #4\n"
        ".endm\n"

        /* The row. Unless it `blends`, every entry is one to store. */
        ".macro vqe_indexed_row name, blends\n"
        ".L\\name\\()_choose:\n" /* if (next is not aligned || out is odd) */
        "    lsls    r0, r4, #1\n"
        "    orrs    r0, r5\n"
        "    lsls    r0, #30\n"
        "    bne     .L\\name\\()_one\n"
        "    cmp     r5, r7\n"
        "    beq     .L\\name\\()_rest\n"

        ".L\\name\\()_four:\n"
        "    ldr     r2, [r5]\n"
        "    vqe_look_up 0\n"
        ".if .L_HAS_DSP\n"
        "    cmp     r2, r2, ror #8\n"
        ".else\n"
        "    lsls    r1, r2, #8\n"
        "    eors    r1, r2\n"
        "    lsrs    r1, r1, #8\n"
        ".endif\n"
        "    beq     .L\\name\\()_run\n"
        ".L\\name\\()_four_colors:\n"
        ".irp at, 0, 1, 2, 3\n"
        ".if \\at\n"
        "    vqe_look_up \\at\n"
        ".endif\n"
        "    vqe_unless_stored \\blends, .Lindexed_blend_\\at\n"
        ".L\\name\\()_store_\\at:\n"
        "    strh    r0, [r4, #2 * \\at]\n"
        ".L\\name\\()_after_\\at:\n"
        ".endr\n"
        "    adds    r5, #4\n"
        "    adds    r4, #8\n"
        ".L\\name\\()_next_four:\n"
        "    cmp     r5, r7\n"
        "    bne     .L\\name\\()_four\n"

        ".L\\name\\()_rest:\n" /* Up to three pixels are left, and r5 counts them up to 0. */
        "    ldr     r7, [sp, #.L_INDICES_END]\n"
        "    subs    r5, r7\n"
        "    beq     .L\\name\\()_done\n"
        ".L\\name\\()_last_pixels:\n"
        "    ldrb    r0, [r7, r5]\n"
        "    vqe_entry_of\n"
        "    vqe_unless_stored \\blends, .Lindexed_blend_last\n"
        ".L\\name\\()_store_last:\n"
        "    strh    r0, [r4]\n"
        ".L\\name\\()_after_last:\n"
        "    adds    r4, #2\n"
        "    adds    r5, #1\n"
        "    bne     .L\\name\\()_last_pixels\n"
        ".L\\name\\()_done:\n"
        "    pop     {r1-r7, pc}\n"

        ".L\\name\\()_one:\n" /* put_entries, for one pixel */
        "    vqe_look_up 0\n"
        "    vqe_unless_stored \\blends, .Lindexed_blend_one\n"
        ".L\\name\\()_store_one:\n"
        "    strb    r0, [r4]\n"
        "    lsrs    r0, r0, #8\n"
        "    strb    r0, [r4, #1]\n"
        ".L\\name\\()_after_one:\n"
        "    adds    r4, #2\n"
        "    adds    r5, #1\n"
        "    ldr     r0, [sp, #.L_INDICES_END]\n"
        "    cmp     r5, r0\n"
        "    bne     .L\\name\\()_choose\n"
        "    b       .L\\name\\()_done\n"

        ".L\\name\\()_run:\n"
        "    adds    r5, #4\n"
        "    vqe_unless_stored \\blends, .Lindexed_blend_run\n"
        ".if .L_HAS_DSP\n"
        "    orr     r0, r0, r0, lsl #16\n"
        ".else\n"
        "    lsls    r1, r0, #16\n" /* Two pixels in each of r0 and r1. */
        "    orrs    r0, r1\n"
        ".endif\n"
        "    movs    r1, r0\n"
        "    lsls    r3, r4, #31\n"
        "    bcs     .L\\name\\()_run_between_words\n"
        ".L\\name\\()_fill:\n"
        "    stm     r4!, {r0, r1}\n"
        "    vqe_while_same .L\\name\\()_fill, .L\\name\\()_rest\n"
        "    b       .L\\name\\()_four\n"

        ".L\\name\\()_run_between_words:\n" /* Only its first and last pixel need a halfword. */
        "    strh    r0, [r4]\n"
        "    subs    r4, #2\n"
        "    str     r0, [r4, #4]\n"
        "    adds    r4, #8\n"
        "    b       .L\\name\\()_test_between_words\n"
        ".L\\name\\()_fill_between_words:\n"
        "    stm     r4!, {r0, r1}\n"
        ".L\\name\\()_test_between_words:\n"
        "    vqe_while_same .L\\name\\()_fill_between_words, .L\\name\\()_last_between_words\n"
        ".L\\name\\()_last_between_words:\n"
        "    strh    r0, [r4]\n"
        "    adds    r4, #2\n"
        "    b       .L\\name\\()_next_four\n"
        ".endm\n"

        "    vqe_begin_kernel vqe_arm_indexed_to_565\n"
        "    ldrh    r1, [r0, #.L_BLOCK_X]\n"
        "    ldr     r2, [r0, #.L_DECODER_PIXELS]\n"
        "    adds    r2, r1\n"
        "    ldrh    r1, [r0, #.L_BLOCK_WIDTH]\n"
        "    adds    r1, r2\n"
        "    ldr     r3, [r0, #.L_DECODER_FORMAT]\n"
        "    ldr     r3, [r3, #.L_FORMAT_MIX]\n"
        "    push    {r1-r7, lr}\n" /* The first three are the slots. */
        "    movs    r5, r2\n"
        ".if .L_HAS_DSP\n"
        "    bic     r7, r1, #3\n"
        ".else\n"
        "    lsrs    r7, r1, #2\n"
        "    lsls    r7, r7, #2\n"
        ".endif\n"
        "    ldr     r6, [r0, #.L_DECODER_PALETTE]\n"
        "    ldrh    r1, [r0, #.L_BLOCK_ROW]\n" /* out = buffer + row * stride + 2 * column */
        ".if .L_HAS_DSP\n"
        "    ldrd    r2, r4, [r0, #.L_BLOCK_BUFFER]\n"
        "    mla     r4, r4, r1, r2\n"
        "    ldrh    r1, [r0, #.L_BLOCK_COLUMN]\n"
        "    add     r4, r4, r1, lsl #1\n"
        ".else\n"
        "    ldr     r4, [r0, #.L_BLOCK_STRIDE]\n"
        "    muls    r4, r1\n"
        "    ldr     r1, [r0, #.L_BLOCK_BUFFER]\n"
        "    adds    r4, r1\n"
        "    ldrh    r1, [r0, #.L_BLOCK_COLUMN]\n"
        "    adds    r4, r1\n"
        "    adds    r4, r1\n"
        ".endif\n"
        ".if .L_BLENDING\n"
        "    ldrb    r0, [r0, #.L_DECODER_OPTIONS]\n"
        "    lsls    r0, #26\n" /* VQE_BLENDS becomes the sign. */
        "    bmi     .Lindexed_choose\n"
        ".endif\n"
        "    vqe_indexed_row opaque, 0\n"

        ".if .L_BLENDING\n"
        "    vqe_indexed_row indexed, 1\n"
        ".irp at, 0, 1, 2, 3\n"
        "    vqe_blend_aside \\at, \\at\n"
        ".endr\n"
        "    vqe_blend_aside last, 0\n"

        ".Lindexed_blend_one:\n"
        "    vqe_if_clear .Lindexed_after_one\n"
        "    ldrb    r1, [r4, #1]\n"
        "    ldrb    r2, [r4]\n"
        "    lsls    r1, r1, #8\n"
        "    orrs    r1, r2\n"
        "    vqe_call_mix\n"
        "    b       .Lindexed_store_one\n"

        ".Lindexed_skip:\n"
        "    adds    r4, #8\n"
        "    vqe_while_same .Lindexed_skip, .Lindexed_rest\n"
        "    b       .Lindexed_four\n"

        ".Lindexed_blend_run:\n" /* One mix serves for as long as the background stays the same, in r1. */
        "    vqe_if_clear .Lindexed_skip\n"
        "    ldrh    r1, [r4]\n"
        "    str     r1, [sp, #.L_UNDER]\n"
        "    vqe_call_mix\n"
        "    ldr     r1, [sp, #.L_UNDER]\n"
        "    subs    r5, #4\n"
        "    ldm     r5!, {r2}\n"
        ".Lindexed_fill_mixed:\n"
        ".irp at, 0, 1, 2, 3\n"
        "    ldrh    r3, [r4, #2 * \\at]\n"
        "    cmp     r3, r1\n"
        "    bne     .Lindexed_other_background\n"
        ".endr\n"
        ".irp at, 0, 1, 2, 3\n"
        "    strh    r0, [r4, #2 * \\at]\n"
        ".endr\n"
        "    adds    r4, #8\n"
        "    vqe_while_same .Lindexed_fill_mixed, .Lindexed_last_mixed\n"
        ".Lindexed_last_mixed:\n"
        "    b       .Lindexed_next_four\n"
        ".Lindexed_other_background:\n"
        "    subs    r5, #4\n"
        "    vqe_look_up 0\n"
        "    b       .Lindexed_four_colors\n"
        ".endif\n"
        "    vqe_end_kernel vqe_arm_indexed_to_565\n");

#endif
