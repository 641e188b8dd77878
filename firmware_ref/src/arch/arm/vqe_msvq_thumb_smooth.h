/* msvq in Thumb assembly: draw_smooth of vqe_msvq_plain.h, for processors with only ARMv6-M's registers.
 *
 *   r2, r3 the even and odd ramps   r8, r9 their slopes   r10, r4 their weights of the left pixel
 *   r5 left   r6 out   r7 LOW_BYTES   r11 the end of left   r12 above   lr the end of above
 *
 * All that is odd is multiplied by 8. Each ramp starts as 16 * (above + right) + base - right * weight.
 */
#ifndef VQE_MSVQ_THUMB_SMOOTH_H
#define VQE_MSVQ_THUMB_SMOOTH_H

#include "../../schemes/msvq/vqe_msvq_lanes.h"
#include "vqe_msvq_thumb_frame.h"

/* This function's frame. */
#define SMOOTH_BELOW 0 /* In both lanes, as are the next two. */
#define SMOOTH_START 4
#define SMOOTH_COLUMN_WEIGHT 8
#define SMOOTH_RIGHT 12
#define SMOOTH_DEPTH 16
#define SMOOTH_ROWS 20 /* In bytes. */

#define SMOOTH_ROW(left_at, out_at)                                                         \
    ldrb r0, [r5, left_at]; mov r1, r10; muls r1, r0; muls r0, r4; add r2, r8; add r3, r9;  \
    adds r1, r2; adds r0, r3; lsrs r1, 5; ands r1, r7; bics r0, r7; orrs r0, r1; str r0, [r6, out_at];

__attribute__((naked, noinline)) static void draw_smooth(__attribute__((unused)) const area *at,
                                                         __attribute__((unused)) uint32_t base,
                                                         __attribute__((unused)) uint32_t depth)
{
    ASSEMBLY(
        SAVE_REGISTERS
        ldr r6, [r0]; ldr r3, [r0, 4]; ldr r5, [r0, 8]; mov r12, r3;
        movs r4, 16; lsrs r4, r2; adds r3, r4; mov lr, r3; subs r3, 1; ldrb r3, [r3];
        lsls r7, r4, 4; adds r0, r5, r7; mov r11, r0; subs r0, 16; ldrb r0, [r0];
        movs r4, r2; ldr r2, =0x00010001; muls r0, r2;
        push {r3, r4, r7}; lsls r3, 4; adds r1, r3; muls r1, r2; lsls r2, r4; push {r0-r2};
        ldr r0, =0x00030001; lsls r0, r4; ldr r1, =0x00100010; subs r1, r0; mov r10, r1;
        ldr r7, =0x00FF00FF;

    1:  mov r0, r12; ldm r0!, {r2}; mov r12, r0; lsrs r3, r2, 8; ands r2, r7; ands r3, r7;
        ldr r0, [sp, SMOOTH_BELOW]; ldr r1, [sp, SMOOTH_DEPTH];
        subs r4, r0, r2; lsls r4, r1; mov r8, r4; subs r0, r3; lsls r0, r1; lsls r0, 3; mov r9, r0;
        ldr r0, [sp, SMOOTH_START]; lsls r2, 4; lsls r3, 4; adds r2, r0; adds r3, r0;
        mov r1, r10; ldr r4, [sp, SMOOTH_COLUMN_WEIGHT]; subs r4, r1, r4;
        ldr r0, [sp, SMOOTH_RIGHT]; muls r1, r0; subs r2, r1; muls r0, r4; subs r3, r0; lsls r3, 3; lsls r4, 3;

    2:  SMOOTH_ROW(0, 0) SMOOTH_ROW(16, 16) adds r5, 32; SMOOTH_ROW(0, 32) SMOOTH_ROW(16, 48) adds r5, 32;
        adds r6, 64; cmp r5, r11; bne 2b;

        cmp r12, lr; beq 3f;
        ldr r0, [sp, SMOOTH_ROWS]; subs r5, r0; subs r6, r0; adds r6, 4;
        ldr r0, [sp, SMOOTH_COLUMN_WEIGHT]; lsls r0, 2; negs r0, r0; add r10, r0;
        b 1b;
    3:  add sp, 24; RESTORE_AND_RETURN
        .ltorg;
    );
}

#endif
