/* msvq in assembly: the constants that come from C, and the stack frame. */
#ifndef VQE_ARM_MSVQ_FRAME_H
#define VQE_ARM_MSVQ_FRAME_H

#include "../vqe_assembly_msvq.h"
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
VQE_ASM_OFFSET(COPIED_CONSTANTS, 16, vqe_arm_msvq_constants, size_4);
VQE_ASM_CONSTANT(WEIGHTS_SIZE, 16, sizeof(vqe_arm_msvq_weights));
VQE_ASM_CONSTANT(WEIGHTS_8, 16, VQE_ARM_MSVQ_FROM_WEIGHTS(size_8));
VQE_ASM_CONSTANT(WEIGHTS_16, 48, VQE_ARM_MSVQ_FROM_WEIGHTS(size_16));
VQE_ASM_CONSTANT(FETCH_PAIR, 112, VQE_ARM_MSVQ_FROM_WEIGHTS(fetch_pair));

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

    ".macro vqe_load_two slot, first, second\n"
    ".if .L_HAS_DSP\n"
    "    ldrd    \\first, \\second, [sp, #\\slot]\n"
    ".else\n"
    "    add     \\first, sp, #\\slot\n"
    "    ldm     \\first, {\\first, \\second}\n"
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
