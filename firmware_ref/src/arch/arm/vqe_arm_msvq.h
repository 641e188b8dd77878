/* msvq in assembly: msvq_decode_planes of vqe_msvq_planes.h, and the order of the blocks.
 *
 * Most of a picture's time goes here, and compilers take half as many instructions again. The steps have the
 * names that they have in C. r7 holds the bits ahead, and every other lasting value is in the frame.
 * A block gets its place in r1 to r5: out, above, left, the activities above and the activities to the left.
 *
 * In Armv6-M a conditional branch reaches only 256 bytes, which decides the order of the passages.
 */
#ifndef VQE_ARM_MSVQ_H
#define VQE_ARM_MSVQ_H

#include "vqe_arm_msvq_plain.h"
#include "vqe_arm_msvq_shapes.h"

VQE_EXTERN void vqe_arm_msvq_decode_planes(msvq_unit *unit, uint8_t *out, uint8_t *chroma,
                                           const vqe_arm_msvq_constants *constants);

__asm__(
    /* r1 to r5 = msvq_quarter_of(the block of this size, number). A 4x4 block needs no r4 and r5. */
    ".macro vqe_quarter_of size, number\n"
    "    add     r1, sp, #.L_PLACE_\\size\n"
    "    ldm     r1, {r1-r5}\n"
    ".if \\number == 1\n"
    "    adds    r1, #\\size / 2\n"
    "    adds    r2, #\\size / 2\n"
    "    subs    r3, r1, #1\n"
    ".elseif \\number == 2\n"
    "    adds    r1, #\\size / 2 * .L_ROW\n"
    "    adds    r3, #\\size / 2 * .L_ROW\n"
    ".elseif \\number == 3\n"
    "    adds    r1, #\\size / 2 * (.L_ROW + 1)\n"
    "    subs    r3, r1, #1\n"
    ".endif\n"
    ".if \\number >= 2\n"
    "    movs    r2, r1\n"
    "    subs    r2, #.L_ROW\n"
    ".endif\n"
    ".if \\size == 16 && \\number % 2\n"
    "    adds    r4, #2\n"
    ".endif\n"
    ".if \\size == 16 && \\number >= 2\n"
    "    adds    r5, #2\n"
    ".endif\n"
    ".endm\n"

    /* r0 = *activity_above + *activity_left */
    ".macro vqe_sum_activities\n"
    "    ldrb    r0, [r4]\n"
    "    ldrb    r6, [r5]\n"
    "    adds    r0, r6\n"
    ".endm\n"

    /* The start of msvq_decode_plane: from out in r1, make the place of the plane's whole share.
     * Set the flags to `ne` if the unit is hidden. */
    ".macro vqe_enter_plane size\n"
    "    mov     r0, lr\n"
    "    str     r0, [sp, #.L_RETURN_PLANE]\n"
    "    ldr     r0, [sp, #.L_UNIT]\n"
    "    ldr     r5, [r0, #.L_UNIT_NEXT_STATE]\n"
    "    ldr     r6, [r5, #.L_STATE_STEP]\n"
    "    str     r6, [sp, #.L_STEP]\n"
    "    adds    r5, #.L_STATE_ACTIVITY_LEFT\n"
    "    adds    r4, r5, #.L_STATE_SIZE - .L_STATE_ACTIVITY_LEFT\n" /* row */
    "    ldr     r2, [r0, #.L_UNIT_X]\n"
    "    cmp     r2, #0\n"
    "    bne     .Lmsvq_has_left_\\size\n"
    "    ldrb    r6, [r4]\n" /* Left of the picture, every pixel is row[0], */
    "    movs    r3, #(\\size - 1) * (.L_ROW + 1)\n"
    ".Lmsvq_set_left_\\size:\n"
    "    strb    r6, [r1, r3]\n"
    "    subs    r3, #.L_ROW\n"
    "    bpl     .Lmsvq_set_left_\\size\n"
    "    str     r2, [r5]\n" /* and every activity is 0. */
    ".Lmsvq_has_left_\\size:\n"
    "    ldr     r3, [r0, #.L_UNIT_WIDTH]\n"
    ".if \\size == 8\n"
    "    lsrs    r2, r2, #1\n"
    "    lsrs    r3, r3, #1\n"
    ".endif\n"
    "    adds    r6, r4, r3\n" /* The activities follow the row. */
    ".if \\size == 8\n"
    "    adds    r3, #15\n"
    "    lsrs    r3, r3, #4\n"
    "    lsls    r3, r3, #2\n"
    ".else\n"
    "    lsrs    r3, r3, #2\n"
    ".endif\n"
    "    adds    r3, r6\n" /* next_state += msvq_state_size(width) */
    "    str     r3, [r0, #.L_UNIT_NEXT_STATE]\n"
    "    lsrs    r3, r2, #2\n"
    "    adds    r2, r4\n"     /* above = row + x */
    "    adds    r4, r6, r3\n" /* activity_above = row + width + x / 4 */
    "    movs    r3, r1\n"
    "    adds    r3, #\\size - 1\n" /* left = out + size - 1 */
    "    ldr     r6, [r0, #.L_UNIT_IS_HIDDEN]\n"
    "    cmp     r6, #0\n"
    ".endm\n"

    /* Its end: keep the share's lowest row. */
    ".macro vqe_leave_plane size\n"
    "    add     r1, sp, #.L_PLACE_\\size\n"
    "    ldm     r1, {r1, r2}\n"
    "    adds    r1, #(\\size - 1) * .L_ROW\n"
    ".if \\size == 16\n"
    "    ldm     r1!, {r3-r6}\n"
    "    stm     r2!, {r3-r6}\n"
    ".else\n"
    "    ldm     r1!, {r3, r4}\n"
    "    stm     r2!, {r3, r4}\n"
    ".endif\n"
    "    vqe_return_through .L_RETURN_PLANE\n"
    ".endm\n"

    /* Keep an 8x8 block's place, and where to return from it. */
    ".macro vqe_enter_block_8\n"
    "    mov     r6, lr\n"
    "    add     r0, sp, #.L_PLACE_8\n"
    "    stm     r0!, {r1-r6}\n"
    ".endm\n"

    /* Load its two pointers to activities into r4 and r5, and where to return into r6. */
    ".macro vqe_leave_block_8\n"
    "    add     r4, sp, #.L_PLACE_8 + .L_ACTIVITY_ABOVE\n"
    "    ldm     r4, {r4-r6}\n"
    ".endm\n"

    /* msvq_note_activity with r0, and return. */
    ".macro vqe_note_activity_8\n"
    "    vqe_leave_block_8\n"
    "    lsls    r1, r0, #8\n"
    "    adds    r0, r1\n"
    "    strh    r0, [r4]\n"
    "    strh    r0, [r5]\n"
    "    bx      r6\n"
    ".endm\n");

__asm__(
    /* The kernel. It fills the frame, and then decodes each plane. */
    "    vqe_begin_kernel vqe_arm_msvq_decode_planes\n"
    "    vqe_save_registers\n"
    "    sub     sp, #.L_MSVQ_FRAME\n"
    "    add     r4, sp, #.L_UNIT\n"
    "    stm     r4!, {r0, r2}\n"
    "    ldm     r3!, {r2, r5, r6, r7}\n"
    "    stm     r4!, {r2, r5, r6, r7}\n"
    "    ldr     r5, [r0, #.L_UNIT_BY_DEPTH]\n"
    "    movs    r2, #.L_TABLES_SIZE\n"
    "    adds    r6, r5, r2\n"
    "    adds    r7, r6, r2\n"
    "    stm     r4!, {r3, r5, r6, r7}\n"
    "    ldr     r2, [r0, #.L_UNIT_INPUT]\n"
    "    str     r2, [sp, #.L_INPUT]\n"
    "    ldr     r7, [r0, #.L_UNIT_AHEAD]\n"
    "    vqe_select_even_bytes\n"

    "    bl      .Lmsvq_plane_16\n"
    "    ldr     r1, [sp, #.L_CHROMA]\n"
    "    cmp     r1, #0\n"
    "    beq     .Lmsvq_planes_decoded\n"
    "    ldr     r0, [sp, #.L_UNIT]\n"
    "    ldr     r0, [r0, #.L_UNIT_IS_SUBSAMPLED]\n"
    "    cmp     r0, #0\n"
    "    bne     .Lmsvq_subsampled\n"
    "    bl      .Lmsvq_plane_16\n"
    "    ldr     r1, [sp, #.L_CHROMA]\n"
    "    adds    r1, #8 * .L_ROW\n"
    "    adds    r1, #8 * .L_ROW\n"
    "    bl      .Lmsvq_plane_16\n"
    "    b       .Lmsvq_planes_decoded\n"
    ".Lmsvq_subsampled:\n"
    "    bl      .Lmsvq_plane_8\n"
    "    ldr     r1, [sp, #.L_CHROMA]\n"
    "    adds    r1, #8\n"
    "    bl      .Lmsvq_plane_8\n"
    ".Lmsvq_planes_decoded:\n"
    "    ldr     r0, [sp, #.L_UNIT]\n"
    "    str     r7, [r0, #.L_UNIT_AHEAD]\n"
    "    add     sp, #.L_MSVQ_FRAME\n"
    "    vqe_restore_and_return\n"

    /* Any block may come here, since all of them share one frame. */
    ".Lmsvq_damaged:\n"
    "    ldr     r0, [sp, #.L_UNIT]\n"
    "    movs    r1, #-.L_DAMAGED\n"
    "    negs    r1, r1\n"
    "    str     r1, [r0, #.L_UNIT_STATUS]\n"
    "    b       .Lmsvq_planes_decoded\n"

    "    vqe_reading_routines\n"
    "    vqe_plain_routines\n"
    "    vqe_clamping_routine\n"
    "    vqe_redrawing_routine\n"

    /* A plane's share of 16x16 pixels. */
    "    vqe_draw_smooth 16, 0\n"
    "    vqe_draw_horizontal 16\n"
    "    vqe_draw_same_rows 16\n"
    ".Lmsvq_plain_drawn_16:\n"
    "    add     r4, sp, #.L_PLACE_16 + .L_ACTIVITY_ABOVE\n"
    "    ldm     r4, {r4, r5}\n"
    "    movs    r0, #0\n"
    "    str     r0, [r4]\n"
    "    str     r0, [r5]\n"
    ".Lmsvq_decoded_16:\n"
    "    vqe_leave_plane 16\n"

    "    vqe_choose_with_offset 16\n"
    "    vqe_choose_by_symbol 16\n"
    ".Lmsvq_split_or_raw_16:\n"
    ".irp number, 0, 1, 2, 3\n"
    "    vqe_quarter_of 16, \\number\n"
    "    bl      .Lmsvq_block_8\n"
    ".endr\n"
    "    b       .Lmsvq_decoded_16\n"
    ".Lmsvq_hidden_16:\n"
    "    movs    r1, #.L_PREDICTED + .L_MEAN\n"
    "    b       .Lmsvq_not_split_16\n"

    ".Lmsvq_plane_16:\n"
    "    vqe_enter_plane 16\n"
    "    add     r0, sp, #.L_PLACE_16\n"
    "    stm     r0!, {r1-r5}\n"
    "    bne     .Lmsvq_hidden_16\n"
    "    vqe_sum_activities\n"
    "    vqe_read_block 16, 0\n"

    /* A plane's share of 8x8 pixels, and any 8x8 block. */
    ".Lmsvq_plane_8:\n"
    "    vqe_enter_plane 8\n"
    "    bne     .Lmsvq_hidden_plane_8\n"
    "    bl      .Lmsvq_block_8\n"
    ".Lmsvq_decoded_8:\n"
    "    vqe_leave_plane 8\n"
    ".Lmsvq_hidden_plane_8:\n"
    "    bl      .Lmsvq_hidden_8\n"
    "    b       .Lmsvq_decoded_8\n"
    ".Lmsvq_hidden_8:\n"
    "    vqe_enter_block_8\n"
    "    movs    r1, #.L_PREDICTED + .L_MEAN\n"
    "    b       .Lmsvq_not_split_8\n"

    "    vqe_draw_smooth 8, 1\n"
    "    vqe_draw_horizontal 8\n"
    "    vqe_draw_same_rows 8\n"
    ".Lmsvq_plain_drawn_8:\n"
    "    movs    r0, #1\n"
    "    vqe_note_activity_8\n"

    "    vqe_choose_with_offset 8\n"
    "    vqe_choose_by_symbol 8\n"

    /* Each quarter returns its activity in r0. Only those that a later block reads are stored. */
    ".Lmsvq_split_or_raw_8:\n"
    "    vqe_quarter_of 8, 0\n"
    "    vqe_sum_activities\n"
    "    bl      .Lmsvq_block_4\n"
    "    vqe_quarter_of 8, 1\n"
    "    strb    r0, [r4]\n"
    "    ldrb    r6, [r4, #1]\n"
    "    adds    r0, r6\n"
    "    bl      .Lmsvq_block_4\n"
    "    vqe_quarter_of 8, 2\n"
    "    strb    r0, [r4, #1]\n"
    "    strb    r0, [r5]\n"
    "    ldrb    r0, [r4]\n"
    "    ldrb    r6, [r5, #1]\n"
    "    adds    r0, r6\n"
    "    bl      .Lmsvq_block_4\n"
    "    vqe_quarter_of 8, 3\n"
    "    strb    r0, [r4]\n"
    "    ldrb    r6, [r4, #1]\n"
    "    adds    r0, r6\n"
    "    bl      .Lmsvq_block_4\n"
    "    vqe_leave_block_8\n"
    "    strb    r0, [r4, #1]\n"
    "    strb    r0, [r5, #1]\n"
    "    bx      r6\n"

    ".Lmsvq_block_8:\n"
    "    vqe_enter_block_8\n"
    "    vqe_sum_activities\n"
    "    vqe_read_block 8, 1\n"
    "    vqe_draw_shapes_8\n"
    "    ldr     r0, [sp, #.L_COUNT]\n" /* activity = min(1 + count / 2, 3) */
    "    lsrs    r0, r0, #1\n"
    "    adds    r0, #1\n"
    "    cmp     r0, #3\n"
    "    bls     .Lmsvq_note_activity_8\n"
    "    movs    r0, #3\n"
    ".Lmsvq_note_activity_8:\n"
    "    vqe_note_activity_8\n"

    /* A 4x4 block. It gets the sum of its neighbours' activities in r0, and returns its own there. */
    "    vqe_draw_smooth 4, 2\n"
    "    vqe_draw_horizontal 4\n"
    "    vqe_draw_same_rows 4\n"
    ".Lmsvq_plain_drawn_4:\n"
    "    movs    r0, #2\n"
    "    vqe_return_through .L_RETURN_4\n"

    "    vqe_choose_with_offset 4\n"
    "    vqe_choose_by_symbol 4\n"
    ".Lmsvq_split_or_raw_4:\n"
    "    ldr     r4, [sp, #.L_PLACE_4 + .L_OUT]\n"
    "    movs    r5, #0\n"
    ".Lmsvq_raw_pixel:\n"
    "    bl      .Lmsvq_read_byte\n"
    "    strb    r1, [r4, r5]\n"
    "    adds    r5, #1\n"
    "    lsls    r0, r5, #30\n"
    "    bne     .Lmsvq_raw_pixel\n"
    "    adds    r5, #.L_ROW - 4\n"
    "    cmp     r5, #4 * .L_ROW\n"
    "    bne     .Lmsvq_raw_pixel\n"
    "    movs    r0, #7\n"
    "    vqe_return_through .L_RETURN_4\n"

    ".Lmsvq_block_4:\n"
    "    mov     r4, lr\n"
    "    add     r5, sp, #.L_PLACE_4\n"
    "    stm     r5!, {r1-r4}\n"
    "    vqe_read_block 4, 2\n"
    "    vqe_draw_shapes_4\n"
    "    ldr     r0, [sp, #.L_COUNT]\n" /* activity = min(2 + count, 7) */
    "    adds    r0, #2\n"
    "    cmp     r0, #7\n"
    "    bls     .Lmsvq_decoded_4\n"
    "    movs    r0, #7\n"
    ".Lmsvq_decoded_4:\n"
    "    vqe_return_through .L_RETURN_4\n"
    "    vqe_redraw_4\n"

    "    vqe_end_kernel vqe_arm_msvq_decode_planes\n");

#endif
