/* VQE_565_LOOP for Thumb without DSP instructions, such as the Cortex-M0 and M3, in the lanes of vqe_color.h.
 * The loop needs all eight low registers, and compiled C, which spills them, takes half as long again.
 *
 * The chroma's lanes are pushed on the stack first. Then the pixels are worked out with:
 *
 *   r0 luma       r2 VQE_EACH_LANE      r4 VQE_565_KEPT_BITS   r6 a pixel's lanes
 *   r1 output     r3 VQE_OUT_OF_RANGE   r5 VQE_565_GATHER      r7 its chroma's lanes
 *   r9 the rows   r10 stride            r11 the luma's end     r12 the factors
 */
#ifndef VQE_RGB565_THUMB_H
#define VQE_RGB565_THUMB_H

#define VQE_THUMB_ENTER                              \
    ".syntax unified\n"                              \
    "push {r4-r7, lr}\n"                             \
    "mov r4, r8\n"                                   \
    "mov r5, r9\n"                                   \
    "mov r6, r10\n"                                  \
    "mov r7, r11\n"                                  \
    "push {r4-r7}\n"                                 \
    "mov r9, r0\n"                                   \
    "ldm r1!, {r2}\n"                                \
    "mov lr, r2\n"             /* The base lanes. */ \
    "mov r12, r1\n"                                  \
    "ldm r0, {r0-r4}\n"                              \
    "mov r8, r2\n"             /* Co. */             \
    "mov r10, r3\n"                                  \
    "mov r11, r4\n"

#define VQE_THUMB_LEAVE \
    "pop {r4-r7}\n"     \
    "mov r8, r4\n"      \
    "mov r9, r5\n"      \
    "mov r10, r6\n"     \
    "mov r11, r7\n"     \
    "pop {r4-r7, pc}\n"

#define VQE_THUMB_CHROMA(lanes, index)   \
    "ldrb " lanes ", [r4, #" index "]\n" \
    "ldrb r2, [r5, #" index "]\n"        \
    "muls " lanes ", r0\n"               \
    "muls r2, r1\n"                      \
    "adds " lanes ", r2\n"               \
    "add " lanes ", lr\n"

/* Push the lanes of Co from r8 up to r4, and of Cg up to r5. Then load r0 to r5 for the pixels. */
#define VQE_THUMB_PUSH_CHROMA                                                           \
    "mov r2, r12\n"                                                                     \
    "ldr r0, [r2, #16]\n"                                                               \
    "ldr r1, [r2, #20]\n"                                                               \
    "3: subs r4, #8\n"                                                                  \
    "subs r5, #8\n"                                                                     \
    VQE_THUMB_CHROMA("r7", "7") VQE_THUMB_CHROMA("r6", "6") VQE_THUMB_CHROMA("r3", "5") \
    "push {r3, r6, r7}\n"                                                               \
    VQE_THUMB_CHROMA("r7", "4") VQE_THUMB_CHROMA("r6", "3") VQE_THUMB_CHROMA("r3", "2") \
    "push {r3, r6, r7}\n"                                                               \
    VQE_THUMB_CHROMA("r7", "1") VQE_THUMB_CHROMA("r6", "0")                             \
    "push {r6, r7}\n"                                                                   \
    "cmp r4, r8\n"                                                                      \
    "bne 3b\n"                                                                          \
    "mov r7, r9\n"                                                                      \
    "ldm r7!, {r0, r1}\n"                                                               \
    "mov r7, r12\n"                                                                     \
    "ldm r7!, {r2-r5}\n"

/* Pixel `side` (0 or 1) of pair \i, to the high half of r6. In 4:2:0 the pair has loaded its chroma. */
#define VQE_THUMB_PIXEL(side, to_clamp)       \
    ".if .Lchroma == 444\n"                   \
    "ldr r7, [sp, #8 * \\i + 4 * " side "]\n" \
    ".endif\n"                                \
    "ldrb r6, [r0, #2 * \\i + " side "]\n"    \
    "muls r6, r2\n"                           \
    "adds r6, r7\n"                           \
    "tst r6, r3\n"                            \
    "bne 1" side "\\i\\()" to_clamp "\n"      \
    "2" side "\\i: ands r6, r4\n"             \
    "muls r6, r5\n"

/* A word stores one pixel without a shift, and the other pixel then covers the spare half. */
#define VQE_THUMB_PAIRS(numbers, to_clamp) \
    ".irp i, " numbers "\n"                \
    ".if .Lchroma == 420\n"                \
    "ldr r7, [sp, #4 * \\i]\n"             \
    ".endif\n"                             \
    ".if .Lis_reversed\n"                  \
    VQE_THUMB_PIXEL("0", to_clamp)         \
    "rev r6, r6\n"                         \
    "str r6, [r1, #4 * \\i]\n"             \
    VQE_THUMB_PIXEL("1", to_clamp)         \
    "rev r6, r6\n"                         \
    "strh r6, [r1, #4 * \\i + 2]\n"        \
    ".else\n"                              \
    VQE_THUMB_PIXEL("1", to_clamp)         \
    "str r6, [r1, #4 * \\i]\n"             \
    VQE_THUMB_PIXEL("0", to_clamp)         \
    "lsrs r6, r6, #16\n"                   \
    "strh r6, [r1, #4 * \\i]\n"            \
    ".endif\n"                             \
    ".endr\n"

/* vqe_clamp_lanes, out of the way so that the usual pixel takes no branch. */
#define VQE_THUMB_CLAMP(side, back)                                                                    \
    "1" side "\\i: lsrs r7, r6, #8\n"                                                                  \
    "ands r7, r2\n"                                                                                    \
    "subs r7, r3, r7\n"                                                                                \
    "orrs r6, r7\n"                                                                                    \
    "lsrs r7, r6, #9\n"                                                                                \
    "ands r7, r2\n"                                                                                    \
    "subs r7, r3, r7\n"                                                                                \
    "ands r6, r7\n"                                                                                    \
    ".if .Lchroma == 420 && .Lis_reversed != " side "\n" /* The other pixel still needs the chroma. */ \
    "ldr r7, [sp, #4 * \\i]\n"                                                                         \
    ".endif\n"                                                                                         \
    "b 2" side "\\i\\()" back "\n"

#define VQE_THUMB_CLAMPS(numbers, back) \
    ".irp i, " numbers "\n"             \
    VQE_THUMB_CLAMP("0", back)          \
    VQE_THUMB_CLAMP("1", back)          \
    ".endr\n"

/* A conditional branch reaches only 256 bytes, so half of the clamps lie before the row and half after it. */
#define VQE_THUMB_420                         \
    "subs r4, r0\n"                           \
    "lsrs r4, r4, #2\n"                       \
    "add r4, r8\n"                            \
    "movs r5, #64\n"                          \
    "adds r5, r4\n"                           \
    VQE_THUMB_PUSH_CHROMA                     \
    "4: bl 5f\n"                              \
    "bl 5f\n"                                 \
    "add sp, #32\n"                           \
    "cmp r0, r11\n"                           \
    "bne 4b\n"                                \
    VQE_THUMB_LEAVE                           \
    VQE_THUMB_CLAMPS("0, 1, 2, 3", "f")       \
    "5:\n"                     /* One row. */ \
    VQE_THUMB_PAIRS("0, 1, 2, 3", "b")        \
    VQE_THUMB_PAIRS("4, 5, 6, 7", "f")        \
    "adds r0, #16\n"                          \
    "add r1, r10\n"                           \
    "bx lr\n"                                 \
    VQE_THUMB_CLAMPS("4, 5, 6, 7", "b")

/* Here the stack holds one row of chroma at a time. */
#define VQE_THUMB_444                             \
    "4: mov r4, r8\n"                             \
    "adds r4, #16\n"                              \
    "adds r5, r4, #1\n"                           \
    "adds r5, #255\n"                             \
    VQE_THUMB_PUSH_CHROMA                         \
    "movs r6, #16\n"                              \
    "add r8, r6\n"                                \
    "5:\n"                     /* Four pixels. */ \
    VQE_THUMB_PAIRS("0, 1", "f")                  \
    "add sp, #16\n"                               \
    "adds r0, #4\n"                               \
    "adds r1, #8\n"                               \
    "mov r6, r11\n"                               \
    "subs r6, r0\n"                               \
    "lsls r6, r6, #28\n"                          \
    "bne 5b\n"                                    \
    "subs r1, #32\n"                              \
    "add r1, r10\n"                               \
    "mov r7, r9\n"                                \
    "stm r7!, {r0, r1}\n"                         \
    "cmp r0, r11\n"                               \
    "beq 6f\n"                                    \
    "b 4b\n"                                      \
    VQE_THUMB_CLAMPS("0, 1", "b")                 \
    "6:\n"                                        \
    VQE_THUMB_LEAVE

#define VQE_565_LOOP(name, chroma, is_reversed, is_bgr)                                              \
    __attribute__((naked, noinline)) static void name##_body(                                        \
        __attribute__((unused)) vqe_565_rows *rows, __attribute__((unused)) const uint32_t *factors) \
    {                                                                                                \
        __asm__(".set .Lchroma, " #chroma "\n"                                                       \
                ".set .Lis_reversed, " #is_reversed "\n" VQE_THUMB_ENTER VQE_THUMB_##chroma);        \
    }                                                                                                \
    static void name(vqe_565_rows *rows)                                                             \
    {                                                                                                \
        static const uint32_t factors[] = {                                                          \
            is_bgr ? VQE_SWAPPED_BASE_LANES : VQE_BASE_LANES,                                        \
            VQE_EACH_LANE, VQE_OUT_OF_RANGE, VQE_565_KEPT_BITS, VQE_565_GATHER,                      \
            is_bgr ? VQE_SWAPPED_CO_LANES : VQE_CO_LANES, VQE_CG_LANES,                              \
        };                                                                                           \
        name##_body(rows, factors);                                                                  \
    }

#endif
