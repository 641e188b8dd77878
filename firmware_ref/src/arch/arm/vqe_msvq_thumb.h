/* msvq: decode_8x8s of vqe_msvq_blocks.h in Thumb assembly, for every Cortex-M.
 *
 * Most of a picture's time goes here, and compilers take half as many instructions again. The steps and
 * their names are those of the C code, to which all that is rare or simple is handed back.
 *
 * The code is ARMv6-M. Where the processor has the DSP instructions, some macros have a shorter form.
 * r7 holds the window of bits while a block is read. Every other lasting value is in the frame.
 */
#ifndef VQE_MSVQ_THUMB_H
#define VQE_MSVQ_THUMB_H

#include "../../schemes/msvq/vqe_msvq_blocks.h"
#include "vqe_msvq_thumb_draw.h"
#include "vqe_msvq_thumb_read.h"

static void draw_plain_8x8(const area *at, uint32_t predictor, const residual *added)
{
    draw_plain(at, predictor, added, 1);
}

static void draw_plain_4x4(const area *at, uint32_t predictor, const residual *added)
{
    draw_plain(at, predictor, added, 2);
}

/* Draw again the words that need clamping. `sums` lack the last stage. */
static void redraw_clamped(uint8_t *out, uint32_t size, const residual *added, const uint32_t *sums)
{
    const stage *last = added->stages + added->count - 1;
    uint32_t word = 0, x, y;
    for (y = 0; y < size; y++) {
        for (x = 0; x < size; x += 4) {
            uint32_t even = *sums++, odd = *sums++;
            add_stage(last, word++, &even, &odd);
            if (needs_clamping(even, odd))
                *words_at(out + y * UNIT + x) = clamp_and_pack(even, odd);
        }
    }
}

/* The assembly reaches C through this table, since link-time optimisation cannot see names inside it. */
typedef struct {
    uint32_t (*load_pair)(uint32_t, vqe_input *);
    uint32_t (*read_long_word)(unit_decoding *, const uint8_t *);
    uint32_t (*decode_literal)(unit_decoding *, const area *, uint32_t, uint32_t);
    void (*draw_plain_8x8)(const area *, uint32_t, const residual *);
    void (*draw_plain_4x4)(const area *, uint32_t, const residual *);
    void (*redraw_clamped)(uint8_t *, uint32_t, const residual *, const uint32_t *);
} thumb_helpers;

static const thumb_helpers helpers = {load_pair,      read_long_word, decode_literal,
                                      draw_plain_8x8, draw_plain_4x4, redraw_clamped};

/* This does not compile if the structures move away from the offsets that the assembly uses. */
typedef char offsets_hold[offsetof(unit_decoding, status) == UNIT_STATUS && sizeof(place) == 20 &&
                          offsetof(vqe_input, next) == INPUT_NEXT && offsetof(vqe_input, end) == INPUT_END &&
                          offsetof(vqe_msvq_size_tables, shapes_end) == TABLES_SHAPES_END &&
                          sizeof(vqe_msvq_size_tables) == TABLES_SIZE && sizeof(residual) == PLACE_8 - BASE &&
                          offsetof(thumb_helpers, redraw_clamped) == REDRAW_CLAMPED ? 1 : -1];

/* From the area of a block in r1 to r3 to that of its second, third or fourth quarter. */
#define TO_RIGHT(size) adds r1, size; adds r2, size; subs r3, r1, 1;
#define TO_BELOW(size) adds r1, 16 * size; adds r3, 16 * size; movs r2, r1; subs r2, 16;
#define TO_BOTH(size) adds r1, 17 * size; movs r2, r1; subs r2, 16; subs r3, r1, 1;

#define LOAD_WHOLE ldr r0, [sp, WHOLE]; ldm r0!, {r1-r5};
#define LOAD_PLACE_8 add r1, sp, PLACE_8; ldm r1, {r1-r5};
#define LOAD_ACTIVITY_PLACES add r4, sp, PLACE_8 + 12; ldm r4, {r4-r6}; /* With the return address in r6. */

/* Call decode_literal for the symbol in r2, and keep what it returns as the count. */
#define LITERAL(area_at, size)                                                            \
    ldr r0, [sp, UNIT_AT]; str r7, [r0, UNIT_WINDOW]; movs r5, r0;                        \
    add r1, sp, area_at; movs r3, size; CALL(DECODE_LITERAL)                              \
    str r0, [sp, COUNT]; ldr r7, [r5, UNIT_WINDOW];

#define PLAIN(area_at, helper)                                                            \
    add r0, sp, area_at; ldr r1, [sp, SYMBOL]; movs r2, 3; ands r1, r2; add r2, sp, BASE; CALL(helper)

#define REDRAW(area_at, size)                                                             \
    ldr r0, [sp, area_at]; movs r1, size; add r2, sp, BASE; mov r3, sp; CALL(REDRAW_CLAMPED)

__attribute__((naked, noinline)) static void decode_8x8s_thumb(__attribute__((unused)) unit_decoding *unit,
                                                               __attribute__((unused)) const place *whole,
                                                               __attribute__((unused)) uint32_t count,
                                                               __attribute__((unused)) const thumb_helpers *c)
{
    ASSEMBLY(
        SAVE_REGISTERS sub sp, FRAME_SIZE;
        ldr r7, [r0, UNIT_WINDOW]; ldr r4, [r0, UNIT_INPUT]; ldr r5, [r0, UNIT_BY_DEPTH]; ldr r6, [r0, UNIT_STEP];
        str r0, [sp, UNIT_AT]; str r1, [sp, WHOLE]; str r3, [sp, HELPERS]; str r4, [sp, INPUT]; str r6, [sp, STEP];
        adds r5, TABLES_SIZE; str r5, [sp, TABLES_8]; adds r5, TABLES_SIZE; str r5, [sp, TABLES_4];
        cmp r2, 1; bne 1f;
        LOAD_WHOLE b 2f;
    1:  LOAD_WHOLE bl .Lvqe_block_8;
        LOAD_WHOLE TO_RIGHT(8) adds r4, 2; bl .Lvqe_block_8;
        LOAD_WHOLE TO_BELOW(8) adds r5, 2; bl .Lvqe_block_8;
        LOAD_WHOLE TO_BOTH(8) adds r4, 2; adds r5, 2;
    2:  bl .Lvqe_block_8;
        ldr r0, [sp, UNIT_AT]; str r7, [r0, UNIT_WINDOW];
    3:  add sp, FRAME_SIZE; RESTORE_AND_RETURN

    .Lvqe_damaged:
        ldr r0, [sp, UNIT_AT]; movs r1, 0; subs r1, DAMAGED; str r1, [r0, UNIT_STATUS];
        b 3b;

        READING_ROUTINES
        .ltorg;
    );

    /* An 8x8 block, whose place is in r1 to r5. */
    ASSEMBLY(
    .Lvqe_split_8:
        LOAD_PLACE_8 ldrb r0, [r4]; ldrb r6, [r5]; adds r0, r6;
        bl .Lvqe_block_4;
        LOAD_PLACE_8 strb r0, [r4]; ldrb r6, [r4, 1]; adds r0, r6;
        TO_RIGHT(4) bl .Lvqe_block_4;
        LOAD_PLACE_8 strb r0, [r4, 1]; strb r0, [r5]; ldrb r0, [r4]; ldrb r6, [r5, 1]; adds r0, r6;
        TO_BELOW(4) bl .Lvqe_block_4;
        LOAD_PLACE_8 strb r0, [r4]; ldrb r6, [r4, 1]; adds r0, r6;
        TO_BOTH(4) bl .Lvqe_block_4;
        LOAD_ACTIVITY_PLACES strb r0, [r4, 1]; strb r0, [r5, 1];
        bx r6;

    .Lvqe_unpredicted_8:
        adds r2, r1, 2; beq .Lvqe_split_8;
        LITERAL(PLACE_8, 8) b 1f;
    .Lvqe_plain_8:
        PLAIN(PLACE_8, DRAW_PLAIN_8X8)
    1:  movs r0, 1;
    .Lvqe_note_8:
        lsls r1, r0, 8; adds r0, r1; LOAD_ACTIVITY_PLACES strh r0, [r4]; strh r0, [r5];
        bx r6;

    .Lvqe_block_8:
        mov r6, lr; add r0, sp, PLACE_8; stm r0!, {r1-r6};
        ldrb r0, [r4]; ldrb r1, [r5]; adds r0, r1;
        READ_BLOCK(1, TABLES_8, .Lvqe_unpredicted_8, .Lvqe_plain_8)
        b 1f; .ltorg; 1:
    );
    ASSEMBLY(PREDICT_8X8);
    ASSEMBLY(
        START_STAGES b 2f;
    1:  EACH_WORD_8X8(ADD_TO_FRAME)
    2:  NEXT_STAGE beq 3f; b 1b;
    3:  ldr r6, [sp, PLACE_8];
    );
    ASSEMBLY(
        EACH_WORD_8X8(FINISH_FROM_FRAME)
        TEST_RANGE beq 1f;
        REDRAW(PLACE_8, 8)
    1:  ldr r7, [sp, WINDOW]; ldr r0, [sp, COUNT]; lsrs r0, 1; adds r0, 1; cmp r0, 3; bls 2f; movs r0, 3;
    2:  bl .Lvqe_note_8;
        .ltorg;
    );

    /* A 4x4 block, whose area is in r1 to r3 and its neighbours' activity in r0. It returns its own in r0. */
    ASSEMBLY(
    .Lvqe_unpredicted_4:
        adds r2, r1, 2; LITERAL(AREA_4, 4) b .Lvqe_note_4;
    .Lvqe_plain_4:
        PLAIN(AREA_4, DRAW_PLAIN_4X4)
        movs r0, 2; RETURN(RETURN_4)

    .Lvqe_block_4:
        mov r4, lr; add r5, sp, AREA_4; stm r5!, {r1-r4};
        READ_BLOCK(2, TABLES_4, .Lvqe_unpredicted_4, .Lvqe_plain_4)
    );
    ASSEMBLY(
        PREDICT_4X4
        START_STAGES NEXT_STAGE beq 2f;
    1:  ADD_TO_FRAME(0, 0) ADD_TO_REGISTERS(1, r8, r9) ADD_TO_REGISTERS(2, r10, r11) ADD_TO_REGISTERS(3, r12, lr)
        NEXT_STAGE bne 1b;
    2:  ldr r6, [sp, AREA_4];
        FINISH_FROM_FRAME(0, 0) FINISH_FROM_REGISTERS(1, r8, r9) FINISH_FROM_REGISTERS(2, r10, r11)
        FINISH_FROM_REGISTERS(3, r12, lr)
        TEST_RANGE ldr r7, [sp, WINDOW]; bne 4f;
    .Lvqe_note_4:
        ldr r0, [sp, COUNT]; adds r0, 2; cmp r0, 7; bls 3f; movs r0, 7;
    3:  RETURN(RETURN_4)

    4:  mov r0, r8; mov r1, r9; mov r2, r10; mov r3, r11; mov r4, r12; mov r5, lr;
        add r6, sp, SUMS + 8; stm r6!, {r0-r5};
        REDRAW(AREA_4, 4) b .Lvqe_note_4;
        .ltorg;
    );
}

VQE_ALWAYS_INLINE void decode_8x8s(unit_decoding *unit, const place *whole, uint32_t count)
{
    decode_8x8s_thumb(unit, whole, count, &helpers);
}

#endif
