/* VQE_565_LOOP for Thumb without DSP instructions, such as the Cortex-M0 and M3, in the lanes of vqe_color.h.
 * The loop needs all eight low registers, and compiled C spills them at half the speed.
 *
 *   r0 luma       r2 VQE_EACH_LANE      r4 VQE_565_KEPT_BITS   r6 a pixel's lanes
 *   r1 output     r3 VQE_OUT_OF_RANGE   r5 VQE_565_GATHER      r7 its chroma's lanes
 *   r8 Co         r10 stride            r11 the luma's end     r12 the factors        lr base lanes
 *
 * The stack holds the lanes of one row of chroma.
 */
#ifndef VQE_RGB565_THUMB_H
#define VQE_RGB565_THUMB_H

/* Pixel `side` (0 or 1) of pair \i, to the high half of r6. */
#define VQE_THUMB_PIXEL(side, direction)   \
    "ldrb r6, [r0, #2 * \\i + " side "]\n" \
    "muls r6, r2\n"                        \
    "adds r6, r7\n"                        \
    "tst r6, r3\n"                         \
    "bne 1" side "\\i\\()" direction "\n"  \
    "2" side "\\i: ands r6, r4\n"          \
    "muls r6, r5\n"

/* A word stores one pixel without a shift, and the other pixel then covers the spare half. */
#define VQE_THUMB_PAIRS(numbers, direction, is_reversed) \
    ".irp i, " numbers "\n"                              \
    "ldr r7, [sp, #4 * \\i]\n"                           \
    ".if " #is_reversed "\n"                             \
    VQE_THUMB_PIXEL("0", direction)                      \
    "rev r6, r6\n"                                       \
    "str r6, [r1, #4 * \\i]\n"                           \
    VQE_THUMB_PIXEL("1", direction)                      \
    "rev r6, r6\n"                                       \
    "strh r6, [r1, #4 * \\i + 2]\n"                      \
    ".else\n"                                            \
    VQE_THUMB_PIXEL("1", direction)                      \
    "str r6, [r1, #4 * \\i]\n"                           \
    VQE_THUMB_PIXEL("0", direction)                      \
    "lsrs r6, r6, #16\n"                                 \
    "strh r6, [r1, #4 * \\i]\n"                          \
    ".endif\n"                                           \
    ".endr\n"

/* vqe_clamp_lanes, out of the way so that the usual pixel takes no branch. */
#define VQE_THUMB_CLAMP(side, direction, is_first) \
    "1" side "\\i: lsrs r7, r6, #8\n"              \
    "ands r7, r2\n"                                \
    "subs r7, r3, r7\n"                            \
    "orrs r6, r7\n"                                \
    "lsrs r7, r6, #9\n"                            \
    "ands r7, r2\n"                                \
    "subs r7, r3, r7\n"                            \
    "ands r6, r7\n"                                \
    ".if " is_first "\n"                           \
    "ldr r7, [sp, #4 * \\i]\n"                     \
    ".endif\n"                                     \
    "b 2" side "\\i\\()" direction "\n"

#define VQE_THUMB_CLAMPS(numbers, direction, is_reversed) \
    ".irp i, " numbers "\n"                               \
    VQE_THUMB_CLAMP("0", direction, #is_reversed)         \
    VQE_THUMB_CLAMP("1", direction, "1 - " #is_reversed)  \
    ".endr\n"

/* A conditional branch reaches only 256 bytes, so half of the clamps lie before the row and half after it. */
#define VQE_THUMB_BODY(is_reversed)                                             \
    ".syntax unified\n"                                                         \
    "push {r4-r7, lr}\n"                                                        \
    "mov r4, r8\n"                                                              \
    "mov r5, r10\n"                                                             \
    "mov r6, r11\n"                                                             \
    "push {r4-r6}\n"                                                            \
    "sub sp, #32\n"                                                             \
    "ldm r1!, {r2}\n"                                                           \
    "mov lr, r2\n"                                                              \
    "mov r12, r1\n"                                                             \
    "ldm r0, {r0-r4}\n"                                                         \
    "mov r8, r2\n"                                                              \
    "mov r10, r3\n"                                                             \
    "mov r11, r4\n"                                                             \
    "5: mov r7, r12\n"                     /* The chroma of two rows. */        \
    "ldr r6, [r7, #16]\n"                                                       \
    "ldr r7, [r7, #20]\n"                                                       \
    "mov r4, r8\n"                                                              \
    "movs r5, #8\n"                                                             \
    "add r8, r5\n"                                                              \
    "movs r5, #64\n"                                                            \
    "adds r5, r4\n"                                                             \
    ".irp i, 0, 1, 2, 3, 4, 5, 6, 7\n"                                          \
    "ldrb r2, [r4, #\\i]\n"                                                     \
    "ldrb r3, [r5, #\\i]\n"                                                     \
    "muls r2, r6\n"                                                             \
    "muls r3, r7\n"                                                             \
    "adds r2, r3\n"                                                             \
    "add r2, lr\n"                                                              \
    "str r2, [sp, #4 * \\i]\n"                                                  \
    ".endr\n"                                                                   \
    "mov r7, r12\n"                                                             \
    "ldm r7!, {r2-r5}\n"                                                        \
    "b 6f\n"                                                                    \
    VQE_THUMB_CLAMPS("0, 1, 2, 3", "f", is_reversed)                            \
    "6:\n"                                 /* One row. */                       \
    VQE_THUMB_PAIRS("0, 1, 2, 3", "b", is_reversed)                             \
    VQE_THUMB_PAIRS("4, 5, 6, 7", "f", is_reversed)                             \
    "add r1, r10\n"                                                             \
    "adds r0, #16\n"                                                            \
    "mov r6, r11\n"                                                             \
    "subs r6, r0\n"                                                             \
    "lsls r7, r6, #27\n"                   /* Is an odd number of rows left? */ \
    "beq 7f\n"                                                                  \
    "b 6b\n"                                                                    \
    "7: cmp r6, #0\n"                                                           \
    "beq 8f\n"                                                                  \
    "b 5b\n"                                                                    \
    VQE_THUMB_CLAMPS("4, 5, 6, 7", "b", is_reversed)                            \
    "8: add sp, #32\n"                                                          \
    "pop {r4-r6}\n"                                                             \
    "mov r8, r4\n"                                                              \
    "mov r10, r5\n"                                                             \
    "mov r11, r6\n"                                                             \
    "pop {r4-r7, pc}\n"

#define VQE_565_LOOP(name, is_reversed, is_bgr)                                                            \
    __attribute__((naked, noinline)) static void name##_body(                                              \
        __attribute__((unused)) const vqe_565_rows *rows, __attribute__((unused)) const uint32_t *factors) \
    {                                                                                                      \
        __asm__(VQE_THUMB_BODY(is_reversed));                                                              \
    }                                                                                                      \
    static void name(const vqe_565_rows *rows)                                                             \
    {                                                                                                      \
        static const uint32_t factors[] = {                                                                \
            is_bgr ? VQE_SWAPPED_BASE_LANES : VQE_BASE_LANES,                                              \
            VQE_EACH_LANE, VQE_OUT_OF_RANGE, VQE_565_KEPT_BITS, VQE_565_GATHER,                            \
            is_bgr ? VQE_SWAPPED_CO_LANES : VQE_CO_LANES, VQE_CG_LANES,                                    \
        };                                                                                                 \
        name##_body(rows, factors);                                                                        \
    }

#endif
