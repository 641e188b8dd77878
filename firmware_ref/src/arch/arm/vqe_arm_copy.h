/* vqe_copy_rows of vqe_copy.c in assembly. Compilers do not find `ldm` and `stm` by themselves.
 *
 *   r0 to   r1 from   r2 size   r3 rows to go   r12 to_stride   lr from_stride
 */
#ifndef VQE_ARM_COPY_H
#define VQE_ARM_COPY_H

#include "vqe_arm.h"

__asm__(
    /* Copy 16 aligned bytes, and step over them. */
    ".macro vqe_copy_16\n"
    "    ldm     r1!, {r4-r7}\n"
    "    stm     r0!, {r4-r7}\n"
    ".endm\n"

    "    vqe_begin_kernel vqe_arm_copy_rows\n"
    "    push    {r4-r7, lr}\n"
    "    ldr     r4, [sp, #20]\n"
    "    ldr     r5, [sp, #24]\n"
    "    movs    r6, r0\n"
    "    orrs    r6, r1\n"
    "    orrs    r6, r4\n"
    "    subs    r4, r2\n" /* From here on, r12 and lr are the gaps between rows. */
    "    subs    r5, r2\n"
    "    mov     r12, r4\n"
    "    mov     lr, r5\n"
    "    lsls    r6, r6, #30\n" /* if (any row is not aligned || size % 16) */
    "    lsls    r7, r2, #28\n"
    "    orrs    r6, r7\n"
    "    bne     .Lcopy_any_row\n"
    "    lsls    r6, r3, #30\n" /* if (rows % 4 || from_stride != size || size != 16) */
    "    orrs    r6, r5\n"
    "    bne     .Lcopy_aligned_row\n"
    "    cmp     r2, #16\n"
    "    bne     .Lcopy_aligned_row\n"

    ".Lcopy_four_rows:\n"
    ".rept 4\n"
    "    vqe_copy_16\n"
    "    add     r0, r12\n"
    ".endr\n"
    "    subs    r3, #4\n"
    "    bne     .Lcopy_four_rows\n"
    "    pop     {r4-r7, pc}\n"

    ".Lcopy_aligned_row:\n"
    "    push    {r2}\n"
    ".Lcopy_16_bytes:\n"
    "    vqe_copy_16\n"
    "    subs    r2, #16\n"
    "    bne     .Lcopy_16_bytes\n"
    "    pop     {r2}\n"
    "    add     r0, r12\n"
    "    add     r1, lr\n"
    "    subs    r3, #1\n"
    "    bne     .Lcopy_aligned_row\n"
    "    pop     {r4-r7, pc}\n"

    /* r4 is what is left of the row. Eight bytes go at a time, as words if this row allows it. */
    ".Lcopy_any_row:\n"
    "    movs    r4, r2\n"
    "    subs    r4, #8\n"
    "    blo     .Lcopy_rest\n"
    "    movs    r5, r0\n"
    "    orrs    r5, r1\n"
    "    lsls    r5, r5, #30\n"
    "    bne     .Lcopy_8_bytes\n"
    ".Lcopy_2_words:\n"
    "    ldm     r1!, {r5, r6}\n"
    "    stm     r0!, {r5, r6}\n"
    "    subs    r4, #8\n"
    "    bhs     .Lcopy_2_words\n"
    "    b       .Lcopy_rest\n"
    ".Lcopy_8_bytes:\n"
    ".irp at, 0, 1, 2, 3, 4, 5, 6, 7\n"
    "    ldrb    r5, [r1, #\\at]\n"
    "    strb    r5, [r0, #\\at]\n"
    ".endr\n"
    "    adds    r0, #8\n"
    "    adds    r1, #8\n"
    "    subs    r4, #8\n"
    "    bhs     .Lcopy_8_bytes\n"
    ".Lcopy_rest:\n"
    "    adds    r4, #8\n"
    "    beq     .Lcopy_next_row\n"
    "    movs    r6, r4\n"
    ".Lcopy_byte:\n"
    "    subs    r6, #1\n"
    "    ldrb    r5, [r1, r6]\n"
    "    strb    r5, [r0, r6]\n"
    "    bne     .Lcopy_byte\n"
    "    adds    r0, r4\n"
    "    adds    r1, r4\n"
    ".Lcopy_next_row:\n"
    "    add     r0, r12\n"
    "    add     r1, lr\n"
    "    subs    r3, #1\n"
    "    bne     .Lcopy_any_row\n"
    "    pop     {r4-r7, pc}\n"
    "    vqe_end_kernel vqe_arm_copy_rows\n");

#endif
