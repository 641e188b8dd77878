/* What all the Arm assembly shares.
 *
 * A kernel is a function `vqe_arm_NAME` that does what its portable twin `NAME` does. Kernels are written in
 * unified syntax for Armv6-M, with shorter forms under `.if .L_HAS_DSP`. These rules make them safe under any
 * compiler flags:
 *
 *   - They stand outside all functions, where a compiler adds no code, and each has a section of its own.
 *   - They leave r9 alone, which may be the platform's register.
 *   - They hold no data, so they can run from execute-only memory. Constants come from C, through a pointer.
 *   - They name nothing in C, since link-time optimization cannot see those names. Functions come as
 *     pointers.
 *   - They make no unaligned access, and keep nothing below the stack pointer.
 *
 * Constants are named .L_LIKE_THIS and labels .Llike_this, which keeps both out of the symbol table. In a
 * macro, a label ends in \@, a number that differs at every use.
 */
#ifndef VQE_ARM_H
#define VQE_ARM_H

#include "../../core/vqe_port.h"

#if defined(__ARM_FEATURE_DSP)
#define VQE_ARM_HAS_DSP 1
#else
#define VQE_ARM_HAS_DSP 0
#endif

/* Clang's -pedantic applies ISO C's limit on the length of strings to assembly too. */
#if defined(__clang__)
#pragma clang diagnostic ignored "-Woverlength-strings"
#endif

#ifdef VQE_RAM_SECTION
#define VQE_ARM_SECTION VQE_RAM_SECTION
#else
#define VQE_ARM_SECTION ".text"
#endif

/* Give the assembly a number as .L_name. This does not compile unless the C expression has that value. */
#define VQE_ARM_CONSTANT(name, number, expression)                            \
    typedef char vqe_arm_has_moved_##name[(expression) == (number) ? 1 : -1]; \
    __asm__(".set .L_" #name ", " VQE_QUOTED(number))

#define VQE_ARM_OFFSET(name, number, type, field) VQE_ARM_CONSTANT(name, number, offsetof(type, field))

VQE_ARM_CONSTANT(HAS_DSP, VQE_ARM_HAS_DSP, VQE_ARM_HAS_DSP);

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
    "    .pushsection " VQE_ARM_SECTION ".\\name, \"ax\", %progbits\n"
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

    /* Start a stack frame or a structure. Each vqe_slot then names the next offset in it. */
    ".macro vqe_first_slot name, bytes=4\n"
    "    .set .L_SLOTS_END, 0\n"
    "    vqe_slot \\name, \\bytes\n"
    ".endm\n"

    ".macro vqe_slot name, bytes=4\n"
    "    .set \\name, .L_SLOTS_END\n"
    "    .set .L_SLOTS_END, .L_SLOTS_END + \\bytes\n"
    ".endm\n"

    ".endif\n");

#endif
