/* msvq in assembly: the functions that come from C, and the stack frame. These registers hold throughout:
 *
 *   s0 the bits ahead   s1 the input   s2 the tables   s3 the plane's step
 *   s4 to s8 a block's place: out, above, left, and the activities above and to the left
 *   s9 where a 4x4 block returns to, and s10 where a larger one does
 */
#ifndef VQE_RISCV_MSVQ_FRAME_H
#define VQE_RISCV_MSVQ_FRAME_H

#include "../../schemes/msvq/vqe_msvq_plain.h"
#include "../vqe_assembly_msvq.h"

/* Blocks without shapes are drawn by C, which is about as quick at that. */
typedef struct {
    void (*repeated[3])(uint8_t *out, const uint8_t *above, const uint8_t *left, uint32_t predictor);
    void (*smooth[3])(uint8_t *out, const uint8_t *above, const uint8_t *left, uint32_t base);
    void (*with_offset)(uint8_t *out, const uint8_t *above, const uint8_t *left, uint32_t predictor,
                        uint32_t base, uint32_t depth);
    void (*clamp_column)(uint8_t *out, const uint32_t *sums, const uint32_t *end);
    uint32_t (*fetch_pair)(vqe_input *input);
} vqe_riscv_msvq_constants;

static VQE_OFTEN void vqe_riscv_msvq_clamp_column(uint8_t *out, const uint32_t *sums, const uint32_t *end)
{
    do {
        *msvq_words_at(out) = msvq_clamp_and_pack(sums[0], sums[1]);
        out += MSVQ_UNIT;
    } while ((sums += 2) != end);
}

static VQE_TABLE_CONST vqe_riscv_msvq_constants vqe_riscv_msvq_values = {
    {msvq_draw_repeated_16, msvq_draw_repeated_8, msvq_draw_repeated_4},
    {msvq_draw_smooth_16, msvq_draw_smooth_8, msvq_draw_smooth_4},
    msvq_draw_with_offset,
    vqe_riscv_msvq_clamp_column,
    vqe_fetch_pair,
};

VQE_ASM_OFFSET(DRAW_REPEATED, 0, vqe_riscv_msvq_constants, repeated);
VQE_ASM_OFFSET(DRAW_SMOOTH, 12, vqe_riscv_msvq_constants, smooth);
VQE_ASM_OFFSET(DRAW_WITH_OFFSET, 24, vqe_riscv_msvq_constants, with_offset);
VQE_ASM_OFFSET(CLAMP_COLUMN, 28, vqe_riscv_msvq_constants, clamp_column);
VQE_ASM_OFFSET(FETCH_PAIR, 32, vqe_riscv_msvq_constants, fetch_pair);

__asm__("    vqe_first_slot .L_STAGES, 8*.L_MAX_SHAPES\n" /* An amplitude and a shape for each. */
        "    vqe_slot .L_SUMS, 64\n" /* Lanes that need clamping, or registers while C fetches input. */
        "    vqe_slot .L_CALLERS_REGISTERS, 4*13\n"
        "    vqe_slot .L_UNIT\n"
        "    vqe_slot .L_CHROMA\n"
        "    vqe_slot .L_CONSTANTS\n"
        "    vqe_slot .L_RETURN_PLANE\n"
        "    vqe_slot .L_ABOVE_16\n" /* Of the plane's share, whatever its size. */
        "    vqe_slot .L_LEFT_16\n"
        "    vqe_slot .L_LEFT_8\n"
        "    vqe_slot .L_STEP\n"
        "    vqe_slot .L_DRAWING, 4*5\n" /* What waits while an 8x8 block is drawn. */
        "    .set    .L_MSVQ_FRAME, (.L_SLOTS_END + 15) / 16 * 16\n"

        /* Store or load these registers, from this slot on. */
        ".macro vqe_each_word move, slot, registers:vararg\n"
        "    .set    .L_AT, \\slot\n"
        ".irp register, \\registers\n"
        "    \\move   \\register, .L_AT(sp)\n"
        "    .set    .L_AT, .L_AT + 4\n"
        ".endr\n"
        ".endm\n"

        /* t0 = the function at this offset in the constants */
        ".macro vqe_find_function offset\n"
        "    lw      t0, .L_CONSTANTS(sp)\n"
        "    lw      t0, \\offset(t0)\n"
        ".endm\n");

#endif
