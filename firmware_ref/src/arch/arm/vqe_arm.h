/* What all the Arm assembly shares. Beside the rules of vqe_assembly.h, it has these:
 *
 *   - Kernels are written in unified syntax for Armv6-M, with shorter forms under `.if .L_HAS_DSP`.
 *   - They leave r9 alone, which may be the platform's register.
 */
#ifndef VQE_ARM_H
#define VQE_ARM_H

#include "../vqe_assembly.h"

#if defined(__ARM_FEATURE_DSP)
#define VQE_ARM_HAS_DSP 1
#else
#define VQE_ARM_HAS_DSP 0
#endif

VQE_ASM_CONSTANT(HAS_DSP, VQE_ARM_HAS_DSP, VQE_ARM_HAS_DSP);

__asm__(
    /* Link-time optimization joins the assembly of all files, so the macros need a guard of their own. */
    ".ifndef .L_VQE_ARM_H\n"
    ".set .L_VQE_ARM_H, 1\n"

    /* Another function that starts inside a kernel. */
    ".macro vqe_second_entry name\n"
    "    .global \\name\n"
    "    .type \\name, %function\n"
    "    .thumb_func\n"
    "\\name:\n"
    ".endm\n"

    ".macro vqe_begin_kernel name\n"
    "    .pushsection " VQE_ASM_SECTION ".\\name, \"ax\", %progbits\n"
    "    .syntax unified\n"
    "    .thumb\n"
    "    .balign 4\n"
    "    vqe_second_entry \\name\n"
    ".endm\n"

    ".macro vqe_end_kernel name\n"
    "    .size \\name, . - \\name\n"
    "    .popsection\n"
    ".endm\n"

    /* This takes 32 bytes of the stack, and changes r4 to r6. */
    ".macro vqe_save_registers\n"
    ".if .L_HAS_DSP\n"
    "    push    {r4-r8, r10, r11, lr}\n"
    ".else\n"
    "    push    {r4-r7, lr}\n"
    "    mov     r4, r8\n"
    "    mov     r5, r10\n"
    "    mov     r6, r11\n"
    "    push    {r4-r6}\n"
    ".endif\n"
    ".endm\n"

    ".macro vqe_restore_and_return\n"
    ".if .L_HAS_DSP\n"
    "    pop     {r4-r8, r10, r11, pc}\n"
    ".else\n"
    "    pop     {r4-r6}\n"
    "    mov     r8, r4\n"
    "    mov     r10, r5\n"
    "    mov     r11, r6\n"
    "    pop     {r4-r7, pc}\n"
    ".endif\n"
    ".endm\n"

    ".endif\n");

#endif
