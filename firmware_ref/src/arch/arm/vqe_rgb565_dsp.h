/* VQE_565_LOOP for Thumb-2 with DSP instructions, such as the Cortex-M4, M7 and M33. Saturating byte
 * arithmetic clamps four pixels at once, so there is no branch on the data.
 *
 *   r0 luma    r1 upper output    r2 lower output    r3 0x07E007E0    r4 0x1F1F1F1F
 *   r5, r6     what to subtract from luma and then add, for the channel in the top five bits
 *   r7, r8     the same for the channel in the bottom five bits
 *   r9         Cg - 128           r10, r11, r12, lr  scratch
 *
 * The stack holds the pointer to Co, the stride and the luma's end. The four pixels lie in a word in the
 * order 0, 2, 1, 3, so that its even bytes make one word of output and its odd bytes the next.
 */
#ifndef VQE_RGB565_DSP_H
#define VQE_RGB565_DSP_H

/* From Co in r10 and Cg in r11. Red is luma + Co - Cg. Blue is luma + ~Co - Cg + 1: adding the 1 last turns
 * a clamped 0 into 1, which is the same in five bits. */
#define VQE_DSP_OFFSETS(red_down, red_up, blue_down, blue_up) \
    "eor r9, r11, #0x80808080\n"                              \
    "uqsub8 " red_down ", r11, r10\n"                         \
    "uqsub8 " red_up ", r10, r11\n"                           \
    "mvn r10, r10\n"                                          \
    "uqsub8 " blue_down ", r11, r10\n"                        \
    "uqsub8 " blue_up ", r10, r11\n"                          \
    "mov r10, #0x01010101\n"                                  \
    "uqadd8 " blue_up ", " blue_up ", r10\n"

#define VQE_DSP_CHROMA(is_bgr)              \
    ".if " #is_bgr "\n"                     \
    VQE_DSP_OFFSETS("r7", "r8", "r5", "r6") \
    ".else\n"                               \
    VQE_DSP_OFFSETS("r5", "r6", "r7", "r8") \
    ".endif\n"

#define VQE_DSP_LOAD_FOUR(target, address) \
    "ldr " target ", " address "\n"        \
    "rev r12, " target "\n"                \
    "sel " target ", " target ", r12\n"

#define VQE_DSP_PIXELS(luma_address, out_address, is_reversed) \
    VQE_DSP_LOAD_FOUR("lr", luma_address)                      \
    "eor r10, lr, #0x80808080\n" /* Green. */                  \
    "qadd8 r10, r10, r9\n"                                     \
    "eor r10, r10, #0x80808080\n"                              \
    "and r11, r3, r10, lsr #5\n"                               \
    "and r10, r3, r10, lsl #3\n"                               \
    "uqsub8 r12, lr, r7\n"     /* The bottom five bits. */     \
    "uqadd8 r12, r12, r8\n"                                    \
    "and r12, r4, r12, lsr #3\n"                               \
    "uxtab16 r10, r10, r12\n"                                  \
    "uxtab16 r11, r11, r12, ror #8\n"                          \
    "uqsub8 lr, lr, r5\n"      /* The top five bits. */        \
    "uqadd8 lr, lr, r6\n"                                      \
    "and r12, lr, #0x00F800F8\n"                               \
    "orr r10, r10, r12, lsl #8\n"                              \
    "and r12, lr, #0xF800F800\n"                               \
    "orr r11, r11, r12\n"                                      \
    ".if " #is_reversed "\n"                                   \
    "rev16 r10, r10\n"                                         \
    "rev16 r11, r11\n"                                         \
    ".endif\n"                                                 \
    "strd r10, r11, " out_address "\n"

#define VQE_DSP_ENTER                                                                       \
    ".syntax unified\n"                                                                     \
    "push {r4-r11, lr}\n"                                                                   \
    "ldm r0, {r0-r4}\n"                                                                     \
    "push {r2-r4}\n"                                                                        \
    "mvn r3, #0x00FF0000\n"    /* Make `sel` take bytes 1 and 2 from its second operand. */ \
    "bic r3, r3, #0x0000FF00\n"                                                             \
    "uadd8 r3, r3, r3\n"                                                                    \
    "movw r3, #0x07E0\n"                                                                    \
    "movt r3, #0x07E0\n"                                                                    \
    "mov r4, #0x1F1F1F1F\n"

#define VQE_DSP_420(is_reversed, is_bgr)                                 \
    "ldr r11, [sp, #4]\n"                                                \
    "1: add r2, r1, r11\n"     /* Two rows. */                           \
    ".irp i, 0, 1, 2, 3\n"                                               \
    "ldr r12, [sp]\n"                                                    \
    "ldrh r10, [r12, #2 * \\i]\n"                                        \
    "ldrh r11, [r12, #2 * \\i + 64]\n"                                   \
    "pkhbt r10, r10, r10, lsl #16\n"                                     \
    "pkhbt r11, r11, r11, lsl #16\n"                                     \
    VQE_DSP_CHROMA(is_bgr)                                               \
    VQE_DSP_PIXELS("[r0, #4 * \\i]", "[r1, #8 * \\i]", is_reversed)      \
    VQE_DSP_PIXELS("[r0, #4 * \\i + 16]", "[r2, #8 * \\i]", is_reversed) \
    ".endr\n"                                                            \
    "ldm sp, {r10-r12}\n"                                                \
    "add r10, #8\n"                                                      \
    "str r10, [sp]\n"                                                    \
    "add r1, r2, r11\n"                                                  \
    "add r0, #32\n"                                                      \
    "cmp r0, r12\n"                                                      \
    "bne 1b\n"

/* Here r2 points to Co. */
#define VQE_DSP_444(is_reversed, is_bgr)                \
    "1:\n"                     /* Four pixels. */       \
    VQE_DSP_LOAD_FOUR("r11", "[r2, #256]")              \
    VQE_DSP_LOAD_FOUR("r10", "[r2], #4")                \
    VQE_DSP_CHROMA(is_bgr)                              \
    VQE_DSP_PIXELS("[r0], #4", "[r1], #8", is_reversed) \
    "ldrd r11, r12, [sp, #4]\n"                         \
    "sub r12, r12, r0\n"                                \
    "tst r12, #15\n"                                    \
    "bne 1b\n"                                          \
    "sub r1, #32\n"                                     \
    "add r1, r11\n"                                     \
    "cmp r12, #0\n"                                     \
    "bne 1b\n"

#define VQE_565_LOOP(name, chroma, is_reversed, is_bgr)                                                 \
    __attribute__((naked, noinline)) static void name(__attribute__((unused)) vqe_565_rows *rows)       \
    {                                                                                                   \
        __asm__(VQE_DSP_ENTER VQE_DSP_##chroma(is_reversed, is_bgr) "add sp, #12\npop {r4-r11, pc}\n"); \
    }

#endif
