/* msvq in assembly: the constants, the offsets into C structures, and the stack frame. */
#ifndef VQE_ARM_MSVQ_FRAME_H
#define VQE_ARM_MSVQ_FRAME_H

#include "../../schemes/msvq/vqe_msvq_unit.h"
#include "vqe_arm.h"

/* The planar weights of four columns, as even and odd lanes. See msvq_planar_ramp. */
typedef struct {
    uint32_t of_left[2], of_right[2];
} vqe_arm_msvq_weights;

typedef struct {
    uint32_t low_bytes, out_of_range, each_byte, load_limit; /* These four are copied to the frame. */
    vqe_arm_msvq_weights size_4[1], size_8[2], size_16[4];
    uint32_t (*fetch_pair)(vqe_input *input);
} vqe_arm_msvq_constants;

#define VQE_ARM_MSVQ_COLUMNS(first, depth) (((first) * MSVQ_BOTH_LANES + 0x20000u) << (depth))
#define VQE_ARM_MSVQ_WEIGHTS(x, depth)                                                 \
    {                                                                                  \
        {16 * MSVQ_BOTH_LANES - VQE_ARM_MSVQ_COLUMNS((x) + 1, depth),                  \
         16 * MSVQ_BOTH_LANES - VQE_ARM_MSVQ_COLUMNS((x) + 2, depth)},                 \
        {                                                                              \
            VQE_ARM_MSVQ_COLUMNS((x) + 1, depth), VQE_ARM_MSVQ_COLUMNS((x) + 2, depth) \
        }                                                                              \
    }

static VQE_TABLE_CONST vqe_arm_msvq_constants vqe_arm_msvq_values = {
    MSVQ_LOW_BYTES,
    MSVQ_OUT_OF_RANGE,
    MSVQ_EACH_BYTE,
    MSVQ_LOAD_LIMIT / 4,
    {VQE_ARM_MSVQ_WEIGHTS(0, 2)},
    {VQE_ARM_MSVQ_WEIGHTS(0, 1), VQE_ARM_MSVQ_WEIGHTS(4, 1)},
    {VQE_ARM_MSVQ_WEIGHTS(0, 0), VQE_ARM_MSVQ_WEIGHTS(4, 0), VQE_ARM_MSVQ_WEIGHTS(8, 0),
     VQE_ARM_MSVQ_WEIGHTS(12, 0)},
    vqe_fetch_pair,
};

/* These count from the first weights, which is where the frame's pointer stands. */
#define VQE_ARM_MSVQ_FROM_WEIGHTS(field) \
    (offsetof(vqe_arm_msvq_constants, field) - offsetof(vqe_arm_msvq_constants, size_4))
VQE_ARM_OFFSET(COPIED_CONSTANTS, 16, vqe_arm_msvq_constants, size_4);
VQE_ARM_CONSTANT(WEIGHTS_SIZE, 16, sizeof(vqe_arm_msvq_weights));
VQE_ARM_CONSTANT(WEIGHTS_8, 16, VQE_ARM_MSVQ_FROM_WEIGHTS(size_8));
VQE_ARM_CONSTANT(WEIGHTS_16, 48, VQE_ARM_MSVQ_FROM_WEIGHTS(size_16));
VQE_ARM_CONSTANT(FETCH_PAIR, 112, VQE_ARM_MSVQ_FROM_WEIGHTS(fetch_pair));

VQE_ARM_OFFSET(UNIT_AHEAD, 0, msvq_unit, ahead);
VQE_ARM_OFFSET(UNIT_INPUT, 4, msvq_unit, input);
VQE_ARM_OFFSET(UNIT_BY_DEPTH, 8, msvq_unit, by_depth);
VQE_ARM_OFFSET(UNIT_STATUS, 16, msvq_unit, status);
VQE_ARM_OFFSET(UNIT_NEXT_STATE, 20, msvq_unit, next_state);
VQE_ARM_OFFSET(UNIT_WIDTH, 24, msvq_unit, width);
VQE_ARM_OFFSET(UNIT_X, 28, msvq_unit, x);
VQE_ARM_OFFSET(UNIT_IS_SUBSAMPLED, 32, msvq_unit, is_subsampled);
VQE_ARM_OFFSET(UNIT_IS_HIDDEN, 36, msvq_unit, is_hidden);

VQE_ARM_OFFSET(STATE_STEP, 0, msvq_plane_state, step);
VQE_ARM_OFFSET(STATE_ACTIVITY_LEFT, 4, msvq_plane_state, activity_left);
VQE_ARM_CONSTANT(STATE_SIZE, 8, sizeof(msvq_plane_state));

VQE_ARM_OFFSET(INPUT_NEXT, 8, vqe_input, next);
VQE_ARM_OFFSET(INPUT_END, 12, vqe_input, end);

VQE_ARM_OFFSET(TABLES_BLOCK_CODES, 0, vqe_msvq_size_tables, block_codes);
VQE_ARM_OFFSET(TABLES_ONLY_STAGE_CODE, 60, vqe_msvq_size_tables, stage_codes[0]);
VQE_ARM_OFFSET(TABLES_FIRST_STAGE_CODE, 64, vqe_msvq_size_tables, stage_codes[1]);
VQE_ARM_OFFSET(TABLES_LAST_STAGE_CODE, 68, vqe_msvq_size_tables, stage_codes[2]);
VQE_ARM_OFFSET(TABLES_OTHER_STAGE_CODE, 72, vqe_msvq_size_tables, stage_codes[3]);
VQE_ARM_OFFSET(TABLES_OFFSET_CODE, 76, vqe_msvq_size_tables, offset_code);
VQE_ARM_OFFSET(TABLES_SHAPES, 80, vqe_msvq_size_tables, shapes);
VQE_ARM_OFFSET(TABLES_SHAPES_END, 84, vqe_msvq_size_tables, shapes_end);
VQE_ARM_CONSTANT(TABLES_SIZE, 88, sizeof(vqe_msvq_size_tables));

VQE_ARM_CONSTANT(ROW, 16, MSVQ_UNIT);
VQE_ARM_CONSTANT(SPLIT_OR_RAW, 0, MSVQ_SPLIT_OR_RAW);
VQE_ARM_CONSTANT(FLAT, 1, MSVQ_FLAT);
VQE_ARM_CONSTANT(PREDICTED, 2, MSVQ_PREDICTED);
VQE_ARM_CONSTANT(MEAN, 0, MSVQ_MEAN);
VQE_ARM_CONSTANT(VERTICAL, 1, MSVQ_VERTICAL);
VQE_ARM_CONSTANT(HORIZONTAL, 2, MSVQ_HORIZONTAL);
VQE_ARM_CONSTANT(HAS_OFFSET, 4, MSVQ_HAS_OFFSET);
VQE_ARM_CONSTANT(MANY_SHAPES, 7, MSVQ_MANY_SHAPES);
VQE_ARM_CONSTANT(MAX_SHAPES, 14, MSVQ_MAX_SHAPES);
VQE_ARM_CONSTANT(ROUNDING, 16, MSVQ_ROUNDING);
VQE_ARM_CONSTANT(SHAPE_BIAS_BITS, 6, MSVQ_SHAPE_BIAS_BITS);
VQE_ARM_CONSTANT(QUICK_BITS, 7, VQE_MSVQ_QUICK_BITS);
VQE_ARM_CONSTANT(LENGTHS_AT, 128, MSVQ_LENGTHS_AT);
VQE_ARM_CONSTANT(MAX_CODE_LENGTH, 12, MSVQ_MAX_CODE_LENGTH);
VQE_ARM_CONSTANT(DAMAGED, -7, VQE_ERROR_DAMAGED);

__asm__(
    /* The frame. Slots between blank lines are read or written together, so their order matters. */
    "    vqe_first_slot .L_SUMS, 128\n"         /* Even and odd lanes of each word, column by column. */
    "    vqe_slot .L_STAGES, 8*.L_MAX_SHAPES\n" /* An amplitude and a shape for each. */

    "    vqe_slot .L_PLACE_16, 20\n" /* See .L_OUT. */
    "    vqe_slot .L_PLACE_8, 20\n"
    "    vqe_slot .L_RETURN_8\n"
    "    vqe_slot .L_PLACE_4, 12\n"
    "    vqe_slot .L_RETURN_4\n"

    "    vqe_slot .L_UNIT\n"
    "    vqe_slot .L_CHROMA\n"
    "    vqe_slot .L_LOW_BYTES\n"
    "    vqe_slot .L_OUT_OF_RANGE\n"
    "    vqe_slot .L_EACH_BYTE\n"
    "    vqe_slot .L_LOAD_LIMIT\n"
    "    vqe_slot .L_WEIGHTS\n"
    "    vqe_slot .L_TABLES_16\n"
    "    vqe_slot .L_TABLES_8\n"
    "    vqe_slot .L_TABLES_4\n"

    "    vqe_slot .L_NEEDS_CLAMPING\n"
    "    vqe_slot .L_BASE\n"
    "    vqe_slot .L_AHEAD\n" /* Where r7 waits while a block is drawn. */

    "    vqe_slot .L_INPUT\n"
    "    vqe_slot .L_STEP\n"
    "    vqe_slot .L_FIVE_QUARTER_STEPS\n" /* Only with DSP. */
    "    vqe_slot .L_SYMBOL\n"             /* The block's, less PREDICTED. */
    "    vqe_slot .L_COUNT\n"              /* Of its stages. */
    "    vqe_slot .L_RETURN_PLANE\n"
    "    .set .L_MSVQ_FRAME, (.L_SLOTS_END + 7) / 8 * 8\n"

    /* A place, as in msvq_place. A 4x4 block has only the first three. */
    "    vqe_first_slot .L_OUT\n"
    "    vqe_slot .L_ABOVE\n"
    "    vqe_slot .L_LEFT\n"
    "    vqe_slot .L_ACTIVITY_ABOVE\n"
    "    vqe_slot .L_ACTIVITY_LEFT\n"

    /* Store these registers from this slot on, and then lr. It changes `base` and `last`, which follows them. */
    ".macro vqe_store_with_return slot, base, last, registers:vararg\n"
    "    add     \\base, sp, #\\slot\n"
    ".if .L_HAS_DSP\n"
    "    stm     \\base, {\\registers, lr}\n"
    ".else\n"
    "    mov     \\last, lr\n"
    "    stm     \\base!, {\\registers, \\last}\n"
    ".endif\n"
    ".endm\n"

    ".macro vqe_return_through slot\n"
    ".if .L_HAS_DSP\n"
    "    ldr     pc, [sp, #\\slot]\n"
    ".else\n"
    "    ldr     r1, [sp, #\\slot]\n"
    "    bx      r1\n"
    ".endif\n"
    ".endm\n"

    /* Make `sel` take the even bytes from its first operand. A call to C may undo this. It changes r3. */
    ".macro vqe_select_even_bytes\n"
    ".if .L_HAS_DSP\n"
    "    mov     r3, #0x00FF00FF\n"
    "    uadd8   r3, r3, r3\n"
    ".endif\n"
    ".endm\n");

#endif
