/* msvq in Thumb assembly: what vqe_msvq_read.h does. Labels 5 to 9 belong to the macros here.
 *
 *   r0 the code   r1 the symbol, then the amplitude   r2, r3 spare   r4 the shape   r5 stages to go
 *   r6 the tables, then the next stage   r7 the window   r8 the amplitudes' sum   r10 the load / 4
 */
#ifndef VQE_MSVQ_THUMB_READ_H
#define VQE_MSVQ_THUMB_READ_H

#include "vqe_msvq_thumb_frame.h"

/* TAKE_NUMBER: r0 = a number of r2 bits, right after r3 = r2 - 1. The window's lowest bit must be 0, as it is
 * once a bit has been taken. The leading 1 is rotated in from there, or from the carry.
 * FETCH_PAIR: r2 = the next two bytes of the input in r1, or go to 9. */
#if defined(__ARM_FEATURE_SIMD32)
#define TAKE_NUMBER rrx r0, r7; lsls r7, r3; rsb r2, r2, 32; lsrs r0, r2;
#define NEXT_SHAPE(depth) add r4, r4, r0, lsl BY 8 - 2 * depth; adds r4, 256 >> (2 * depth);
#define FETCH_PAIR                                                                          \
    ldrd r3, r2, [r1, INPUT_NEXT]; subs r2, r3; cmp r2, 2; blt 9f;                          \
    ldrb r2, [r3], 2; str r3, [r1, INPUT_NEXT]; ldrb r1, [r3, BY -1]; add r2, r1, r2, lsl BY 8;
#define MERGE_PAIR negs r3, r7; ands r3, r7; subs r7, r3; adcs r2, r2; lsrs r3, 16; mla r7, r2, r3, r7;
#else
#define TAKE_NUMBER negs r2, r3; adds r0, r7, 1; rors r0, r2; lsls r7, r3; eors r0, r7;
#define NEXT_SHAPE(depth) adds r0, 1; lsls r0, 8 - 2 * depth; adds r4, r0;
#define FETCH_PAIR                                                                          \
    ldr r3, [r1, INPUT_NEXT]; ldr r2, [r1, INPUT_END]; subs r2, r3; cmp r2, 2; blt 9f;      \
    adds r2, r3, 2; str r2, [r1, INPUT_NEXT];                                               \
    ldrb r2, [r3]; ldrb r1, [r3, 1]; lsls r2, 8; adds r2, r1;
#define MERGE_PAIR negs r3, r7; ands r3, r7; subs r7, r3; adcs r2, r2; lsrs r3, 16; muls r2, r3; adds r7, r2;
#endif

#define REFILL lsls r2, r7, 16; bne 9f; bl .Lvqe_refill; 9:

/* r1 = a symbol of the code in r0. */
#define READ_SYMBOL                                                                         \
    REFILL lsrs r1, r7, 25; ldrb r1, [r0, r1]; ldrb r2, [r0, r1]; subs r1, 128;             \
    bpl 9f; bl .Lvqe_long_word; 9: lsls r7, r2;

/* r1 = an amplitude's magnitude, from 4 times the length of its gain in r1. */
#define READ_MAGNITUDE(depth, quarters_more)                                                \
    cmp r1, 4; bls 9f; bl .Lvqe_long_gain; 9:                                               \
    adds r1, 4 + quarters_more; ldr r2, [sp, STEP]; muls r1, r2; adds r1, 256 >> depth; lsrs r1, 9 - depth;

#define TAKE_SIGN lsls r7, 1; bcc 9f; negs r1, r1; 9:

/* Read a block, given its neighbours' activity in r0. Go on, with the base in r1, only if it has shapes.
 * The load is summed in quarters: (offset + 1) / 4 + the rest <= 437 is the same as the format's limit. */
#define READ_BLOCK(depth, tables, unpredicted, plain)                                       \
    ldr r6, [sp, tables]; lsls r0, 2; ldr r0, [r6, r0];                                     \
    READ_SYMBOL subs r1, 2; bcc unpredicted;                                                \
    str r1, [sp, SYMBOL]; lsrs r5, r1, 3; cmp r5, 7; bne 5f;                                \
    lsrs r2, r7, 29; lsls r7, 3; adds r5, r2;                                               \
5:  str r5, [sp, COUNT]; movs r4, 0; mov r8, r4;                                            \
    lsls r1, 30; bcs 6f;                                                                    \
    movs r1, 16; b 7f;                                                                      \
5:  bl .Lvqe_damaged;                                                                       \
8:  ldr r0, =437; cmp r4, r0; bls plain; b 5b;                                              \
6:  ldr r0, [r6, TABLES_OFFSET_CODE]; READ_SYMBOL lsls r1, 2; READ_MAGNITUDE(depth, 0)      \
    adds r4, r1, 1; lsrs r4, 2; TAKE_SIGN adds r1, 1; lsls r1, 4;                           \
7:  str r1, [sp, BASE]; cmp r5, 1; bcc 8b;                                                  \
    mov r10, r4; ldr r4, [r6, TABLES_SHAPES]; ldr r0, [r6, TABLES_STAGE_CODES]; beq 6f;     \
    ldr r0, [r6, TABLES_STAGE_CODES + 4];                                                   \
6:  subs r4, 256 >> (2 * depth); add r6, sp, STAGES;                                          \
7:  READ_SYMBOL                                                                             \
    lsrs r2, r1, 3; movs r0, r2; subs r3, r2, 1; ble 9f; TAKE_NUMBER 9: NEXT_SHAPE(depth)   \
    lsls r1, 29; lsrs r1, 27; READ_MAGNITUDE(depth, 1)                                      \
    add r10, r1; TAKE_SIGN add r8, r1; stm r6!, {r1, r4};                                   \
    ldr r2, [sp, tables]; subs r5, 1; beq 8f;                                               \
    ldr r0, [r2, TABLES_STAGE_CODES + 8]; cmp r5, 1; beq 7b;                                \
    ldr r0, [r2, TABLES_STAGE_CODES + 12]; b 7b;                                            \
8:  ldr r0, [r2, TABLES_SHAPES_END]; cmp r4, r0; bhs 5b; ldr r0, =437; cmp r10, r0; bhi 5b; \
    mov r0, r8; lsls r0, 6; ldr r1, [sp, BASE]; subs r1, r0; str r7, [sp, WINDOW];

/* These keep r4 to r6, r8 and r10. Refilling also keeps r0; taking the mark off sets the carry for the new one. */
#define READING_ROUTINES                                                                    \
.Lvqe_refill:                                                                               \
    ldr r1, [sp, INPUT]; FETCH_PAIR MERGE_PAIR bx lr;                                       \
9:  mov r11, lr; str r0, [sp, WINDOW]; movs r0, r7; CALL_THROUGH(LOAD_PAIR, r3)             \
    movs r7, r0; ldr r0, [sp, WINDOW]; bx r11;                                              \
.Lvqe_long_word:                                                                            \
    mov r9, lr; adds r1, r0; adds r1, 128; adds r1, 128;                                    \
    ldr r0, [sp, UNIT_AT]; str r7, [r0, UNIT_WINDOW]; CALL_THROUGH(READ_LONG_WORD, r3)      \
    movs r1, r0; ldr r0, [sp, UNIT_AT]; ldr r7, [r0, UNIT_WINDOW]; movs r2, 0; bx r9;       \
.Lvqe_long_gain:                                                                            \
    mov r9, lr; lsrs r0, r1, 2; REFILL                                                      \
    movs r1, 1; lsls r1, 31; lsrs r2, r7, 1; orrs r1, r2; movs r2, 32; subs r2, r0;         \
    lsrs r1, r2; lsls r1, 2; subs r0, 1; lsls r7, r0; bx r9;

#endif
