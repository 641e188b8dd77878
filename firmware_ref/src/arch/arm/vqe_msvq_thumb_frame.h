/* msvq in Thumb assembly: the stack frame, the offsets into C structures, and calls. */
#ifndef VQE_MSVQ_THUMB_FRAME_H
#define VQE_MSVQ_THUMB_FRAME_H

/* The assembly is written as bare tokens, so that it can use macros and comments. */
#define ASSEMBLY_TEXT(...) __asm__ volatile(".syntax unified;" #__VA_ARGS__)
#define ASSEMBLY(...) ASSEMBLY_TEXT(__VA_ARGS__)

#define BY # /* Clang needs this sign before a shift's amount, where a macro's own text cannot have it. */

#define SUMS 0 /* Even and odd lanes for each word of a block. */
#define BASE 128 /* A `residual`: BASE, COUNT and STAGES. */
#define COUNT 132
#define STAGES 136
#define PLACE_8 248 /* The `place` of the 8x8 block, and where to return from it. */
#define AREA_4 272  /* The `area` of the 4x4 block. */
#define RETURN_4 284
#define UNIT_AT 288
#define WHOLE 292
#define HELPERS 296
#define INPUT 300
#define STEP 304
#define TABLES_8 308
#define TABLES_4 312
#define SYMBOL 316 /* The block's, less PREDICTED. */
#define WINDOW 320 /* Where r7 waits while a block is drawn. */
#define FRAME_SIZE 324 /* With nine saved registers, this keeps the stack at a multiple of 8. */

#define UNIT_WINDOW 0
#define UNIT_INPUT 4
#define UNIT_BY_DEPTH 8
#define UNIT_STEP 12
#define UNIT_STATUS 16
#define DAMAGED 7 /* -VQE_ERROR_DAMAGED */

#define INPUT_NEXT 8
#define INPUT_END 12

#define TABLES_STAGE_CODES 60
#define TABLES_OFFSET_CODE 76
#define TABLES_SHAPES 80
#define TABLES_SHAPES_END 84
#define TABLES_SIZE 88

#define LOAD_PAIR 0
#define READ_LONG_WORD 4
#define DECODE_LITERAL 8
#define DRAW_PLAIN_8X8 12
#define DRAW_PLAIN_4X4 16
#define REDRAW_CLAMPED 20

#define CALL_THROUGH(helper, spare) ldr spare, [sp, HELPERS]; ldr spare, [spare, helper]; blx spare;
#define CALL(helper) CALL_THROUGH(helper, r4)

#if defined(__ARM_FEATURE_SIMD32)
#define SAVE_REGISTERS push {r4-r11, lr};
#define RESTORE_AND_RETURN pop {r4-r11, pc};
#define RETURN(slot) ldr pc, [sp, slot];
#else
#define SAVE_REGISTERS push {r4-r7, lr}; mov r4, r8; mov r5, r9; mov r6, r10; mov r7, r11; push {r4-r7};
#define RESTORE_AND_RETURN pop {r4-r7}; mov r8, r4; mov r9, r5; mov r10, r6; mov r11, r7; pop {r4-r7, pc};
#define RETURN(slot) ldr r1, [sp, slot]; bx r1;
#endif

#endif
