/* msvq in Thumb assembly: what vqe_msvq_shapes.h does. Labels 5 to 9 belong to the macros here.
 *
 * The sums of an 8x8 block are in the frame. Of a 4x4 block only the first row's are: the others are in r8
 * and r9, r10 and r11, r12 and lr. The last stage is added on the way out. Clamping is rare, so the need for
 * it is only noted, in r5.
 *
 *   r0, r1 even and odd lanes   r3 the amplitude   r4 the shape   r6 the next stage, then the output
 *   r5 stages to go   r7 LOW_BYTES
 */
#ifndef VQE_MSVQ_THUMB_DRAW_H
#define VQE_MSVQ_THUMB_DRAW_H

#include "vqe_msvq_thumb_frame.h"

#define START_STAGES add r6, sp, STAGES; ldr r5, [sp, COUNT]; ldr r7, =0x00FF00FF;
#define NEXT_STAGE ldm r6!, {r3, r4}; subs r5, 1;
#define BOTH_LANES_OF(value, spare) lsls spare, value, 16; adds value, spare;

#if defined(__ARM_FEATURE_SIMD32)

#define SPREAD(word) ldr r0, [r4, 4 * word]; uxtb16 r1, r0, ror BY 8; uxtb16 r0, r0;
#define ADD_TO_REGISTERS(word, even, odd) SPREAD(word) mla even, r0, r3, even; mla odd, r1, r3, odd;
#define SUM_FROM_REGISTERS(word, even, odd) SPREAD(word) mla r0, r0, r3, even; mla r1, r1, r3, odd;
#define SUM_FROM_FRAME(word)                                                                \
    ldr r2, [r4, 4 * word]; ldrd r0, r1, [sp, SUMS + 8 * word]; uxtb16 r7, r2; mla r0, r7, r3, r0; \
    uxtb16 r2, r2, ror BY 8; mla r1, r2, r3, r1;
#define ADD_TO_FRAME(word, out) SUM_FROM_FRAME(word) strd r0, r1, [sp, SUMS + 8 * word];
#define PACK(out)                                                                           \
    orrs r5, r0; orrs r5, r1; lsls r1, 3; eor r0, r1, r0, lsr BY 5; uxtb16 r0, r0; eors r0, r1; str r0, [r6, out];
#define TEST_RANGE tst r5, 0xE000E000;

#define LEFT_PIXEL(to, y) ldrb to, [r5, 16 * y];
#define RAMP_TO_REGISTERS(y, even, odd)                                                     \
    LEFT_PIXEL(r4, y) add r0, r12; add r1, lr; mla even, r4, r2, r0; mla odd, r4, r3, r1;
#define RAMP_TO_FRAME(y, word) RAMP_TO_REGISTERS(y, r7, r4) strd r7, r4, [sp, SUMS + 8 * (word)];

#else

#define SCALE(word) ldr r0, [r4, 4 * word]; lsrs r1, r0, 8; ands r0, r7; ands r1, r7; muls r0, r3; muls r1, r3;
#define ADD_TO_REGISTERS(word, even, odd) SCALE(word) add even, r0; add odd, r1;
#define SUM_FROM_REGISTERS(word, even, odd) SCALE(word) add r0, even; add r1, odd;
#define SUM_FROM_FRAME(word)                                                                \
    SCALE(word) ldr r2, [sp, SUMS + 8 * word]; adds r0, r2; ldr r2, [sp, SUMS + 8 * word + 4]; adds r1, r2;
#define ADD_TO_FRAME(word, out) SUM_FROM_FRAME(word) str r0, [sp, SUMS + 8 * word]; str r1, [sp, SUMS + 8 * word + 4];
#define PACK(out)                                                                           \
    orrs r5, r0; orrs r5, r1; lsrs r0, 5; ands r0, r7; lsls r1, 3; bics r1, r7; orrs r0, r1; str r0, [r6, out];
#define TEST_RANGE ldr r0, =0xE000E000; tst r5, r0;

/* A byte load reaches 31 bytes, so the pointer moves on at every second row. */
#define LEFT_PIXEL(to, y) LEFT_PIXEL_##y(to)
#define LEFT_PIXEL_0(to) ldrb to, [r5];
#define LEFT_PIXEL_1(to) ldrb to, [r5, 16];
#define LEFT_PIXEL_2(to) adds r5, 32; ldrb to, [r5];
#define LEFT_PIXEL_3 LEFT_PIXEL_1
#define LEFT_PIXEL_4 LEFT_PIXEL_2
#define LEFT_PIXEL_5 LEFT_PIXEL_1
#define LEFT_PIXEL_6 LEFT_PIXEL_2
#define LEFT_PIXEL_7 LEFT_PIXEL_1
#define RAMP(y) LEFT_PIXEL(r4, y) movs r7, r4; muls r7, r2; muls r4, r3; add r0, r12; add r1, lr; adds r7, r0; adds r4, r1;
#define RAMP_TO_REGISTERS(y, even, odd) RAMP(y) mov even, r7; mov odd, r4;
#define RAMP_TO_FRAME(y, word) RAMP(y) str r7, [sp, SUMS + 8 * (word)]; str r4, [sp, SUMS + 8 * (word) + 4];

#endif

#define FINISH_FROM_FRAME(word, out) SUM_FROM_FRAME(word) PACK(out)
#define FINISH_FROM_REGISTERS(word, even, odd) SUM_FROM_REGISTERS(word, even, odd) PACK(16 * word)

#define EACH_WORD_8X8(step)                                                                 \
    step(0, 0) step(1, 4) step(2, 16) step(3, 20) step(4, 32) step(5, 36) step(6, 48) step(7, 52) \
    step(8, 64) step(9, 68) step(10, 80) step(11, 84) step(12, 96) step(13, 100) step(14, 112) step(15, 116)

/* The predictors start with the base in r1, the pixels above in r4 and those to the left in r5.
 * The flags tell them apart: carry for HORIZONTAL and PLANAR, minus for VERTICAL and PLANAR. */
#define START_PREDICTION(area_at) add r4, sp, area_at + 4; ldm r4, {r4, r5}; ldr r0, [sp, SYMBOL]; lsls r0, 31;

/* r0 = both lanes of the mean plus the base. */
#define MEAN_LANES(size)                                                                    \
    ldrb r0, [r4, size / 2 - 1]; ldrb r2, [r4, size - 1]; adds r0, r2;                      \
    adds r5, 8 * size - 16; ldrb r2, [r5]; adds r0, r2; adds r5, 8 * size; ldrb r2, [r5]; adds r0, r2; \
    lsls r0, 3; adds r0, r1; BOTH_LANES_OF(r0, r2)

/* The lanes of the four pixels above column x. r7 must be LOW_BYTES. */
#define ABOVE_LANES(x, even, odd) ldr even, [r4, x]; lsrs odd, even, 8; ands even, r7; ands odd, r7;
#define VERTICAL_LANES(x, even, odd) ABOVE_LANES(x, even, odd) lsls even, 5; lsls odd, 5; adds even, r6; adds odd, r6;
#define START_VERTICAL lsls r6, r1, 16; adds r6, r1; ldr r7, =0x00FF00FF;

#define START_HORIZONTAL lsls r6, r1, 16; adds r6, r1; ldr r7, =0x00200020;
#define HORIZONTAL_LANES(y) LEFT_PIXEL(r0, y) muls r0, r7; adds r0, r6;

/* planar_ramp for the four columns from x, given both lanes of the base in r6. It leaves the starts in r0
 * and r1, the slopes in r12 and lr, and the weights of the left pixel in r2 and r3. */
#define COLUMNS(first, depth) (((first) + ((first) + 2) * 0x10000) << depth)
#define START_RAMPS(x, size, depth)                                                         \
    ldr r7, =0x00FF00FF; ABOVE_LANES(x, r2, r3) ldrb r4, [r4, size - 1];                    \
    movs r7, 16 * (size - 1); ldrb r7, [r5, r7]; BOTH_LANES_OF(r7, r0)                      \
    subs r0, r7, r2; lsls r0, depth; mov r12, r0; subs r0, r7, r3; lsls r0, depth; mov lr, r0; \
    lsls r2, 4; lsls r3, 4; adds r2, r6; adds r3, r6;                                       \
    ldr r0, =COLUMNS(x + 1, depth); muls r0, r4; adds r0, r2;                               \
    ldr r1, =COLUMNS(x + 2, depth); muls r1, r4; adds r1, r3;                               \
    ldr r2, =0x00100010 - COLUMNS(x + 1, depth); ldr r3, =0x00100010 - COLUMNS(x + 2, depth);

#define HORIZONTAL_ROW_4X4(y, even, odd) HORIZONTAL_LANES(y) mov even, r0; mov odd, r0;

#define PREDICT_4X4                                                                         \
    START_PREDICTION(AREA_4) bcs 7f; bmi 5f;                                                \
    MEAN_LANES(4) movs r1, r0; b 6f;                                                        \
5:  START_VERTICAL VERTICAL_LANES(0, r0, r1)                                                \
6:  str r0, [sp, SUMS]; str r1, [sp, SUMS + 4];                                             \
    mov r8, r0; mov r9, r1; mov r10, r0; mov r11, r1; mov r12, r0; mov lr, r1; b 9f;        \
8:  START_HORIZONTAL HORIZONTAL_LANES(0) str r0, [sp, SUMS]; str r0, [sp, SUMS + 4];        \
    HORIZONTAL_ROW_4X4(1, r8, r9) HORIZONTAL_ROW_4X4(2, r10, r11) HORIZONTAL_ROW_4X4(3, r12, lr) b 9f; \
7:  bpl 8b;                                                                                 \
    lsls r6, r1, 16; adds r6, r1; START_RAMPS(0, 4, 2)                                      \
    RAMP_TO_FRAME(0, 0) RAMP_TO_REGISTERS(1, r8, r9) RAMP_TO_REGISTERS(2, r10, r11)         \
    RAMP_TO_REGISTERS(3, r12, lr)                                                           \
9:

#define STORE_ROW stm r4!, {r0-r3};
#define RAMPS_8X8(half)                                                                     \
    START_RAMPS(4 * half, 8, 1)                                                             \
    RAMP_TO_FRAME(0, half) RAMP_TO_FRAME(1, 2 + half) RAMP_TO_FRAME(2, 4 + half) RAMP_TO_FRAME(3, 6 + half) \
    RAMP_TO_FRAME(4, 8 + half) RAMP_TO_FRAME(5, 10 + half) RAMP_TO_FRAME(6, 12 + half) RAMP_TO_FRAME(7, 14 + half)

#define PREDICT_8X8                                                                         \
    START_PREDICTION(PLACE_8) bcs 7f; bmi 5f;                                               \
    MEAN_LANES(8) movs r1, r0; movs r2, r0; movs r3, r0; b 6f;                              \
5:  START_VERTICAL VERTICAL_LANES(0, r0, r1) VERTICAL_LANES(4, r2, r3)                      \
6:  mov r4, sp; STORE_ROW STORE_ROW STORE_ROW STORE_ROW STORE_ROW STORE_ROW STORE_ROW STORE_ROW b 9f; \
8:  START_HORIZONTAL mov r4, sp; add r2, sp, SUMS + 128;                                    \
5:  HORIZONTAL_LANES(0) movs r1, r0; stm r4!, {r0, r1}; stm r4!, {r0, r1};                  \
    HORIZONTAL_LANES(1) movs r1, r0; stm r4!, {r0, r1}; stm r4!, {r0, r1};                  \
    adds r5, 32; cmp r4, r2; bne 5b; b 9f;                                                  \
7:  bpl 8b;                                                                                 \
    lsls r6, r1, 16; adds r6, r1; RAMPS_8X8(0)                                              \
    add r4, sp, PLACE_8 + 4; ldm r4, {r4, r5}; RAMPS_8X8(1)                                 \
    b 9f; .ltorg;                                                                           \
9:

#endif
