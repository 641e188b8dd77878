/* What the assembly of all processors shares.
 *
 * A kernel is a function `vqe_PROCESSOR_NAME` that does what its portable twin `NAME` does. These rules make it
 * safe under any compiler flags:
 *
 *   - Kernels stand outside all functions, where a compiler adds no code, and each has a section of its own.
 *   - They hold no data, so they can run from execute-only memory. Constants come from C, through a pointer.
 *   - They name nothing in C, since link-time optimization cannot see those names. Functions come as
 *     pointers.
 *   - They make no unaligned access, and keep nothing below the stack pointer.
 *
 * Constants are named .L_LIKE_THIS and labels .Llike_this, which keeps both out of the symbol table. In a
 * macro, a label ends in \@, a number that differs at every use.
 */
#ifndef VQE_ASSEMBLY_H
#define VQE_ASSEMBLY_H

#include "../core/vqe_port.h"

/* Clang's -pedantic applies ISO C's limit on the length of strings to assembly too. */
#if defined(__clang__)
#pragma clang diagnostic ignored "-Woverlength-strings"
#endif

#ifdef VQE_RAM_SECTION
#define VQE_ASM_SECTION VQE_RAM_SECTION
#else
#define VQE_ASM_SECTION ".text"
#endif

/* Give the assembly a number as .L_name. This does not compile unless the C expression has that value. */
#define VQE_ASM_CONSTANT(name, number, expression)                        \
    typedef char vqe_has_moved_##name[(expression) == (number) ? 1 : -1]; \
    __asm__(".set .L_" #name ", " VQE_QUOTED(number))

#define VQE_ASM_OFFSET(name, number, type, field) VQE_ASM_CONSTANT(name, number, offsetof(type, field))

__asm__(
    /* Link-time optimization joins the assembly of all files, so the macros need a guard of their own. */
    ".ifndef .L_VQE_ASSEMBLY_H\n"
    ".set .L_VQE_ASSEMBLY_H, 1\n"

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
