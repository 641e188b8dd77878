/* The parts of checkasm_arm.c that C cannot do. */
    .syntax unified
    .thumb
    .text

    .equ    MARK, 0x5A5A5A00 /* Plus the register's number. */
    .equ    GUARD_WORDS, 8

.macro function name
    .global \name
    .type   \name, %function
    .thumb_func
\name:
.endm

/* Set bit `number` of r0 unless `register` holds its mark. */
.macro check_mark register, number
    ldr     r1, =MARK + \number
    cmp     r1, \register
    beq     .Lkept\@
    ldr     r1, =1 << \number
    orrs    r0, r1
.Lkept\@:
.endm

/* r9 is left as it is, since the interrupt handler watches it. */
function checked_call
    push    {r4-r7, lr}
    mov     r4, r8
    mov     r5, r10
    mov     r6, r11
    mov     r7, r9
    push    {r3-r7}
    mov     r12, r0
    ldr     r0, =MARK
.rept GUARD_WORDS
    push    {r0}
.endr
    ldr     r2, [r1, #16]
    ldr     r3, [r1, #20]
    push    {r2, r3}
.irp number, 4, 5, 6, 7, 8, 10, 11
    ldr     r0, =MARK + \number
    mov     r\number, r0
.endr
    ldm     r1, {r0-r3}
    blx     r12

    movs    r0, #0
.irp number, 4, 5, 6, 7, 8, 10, 11
    check_mark r\number, \number
.endr
    add     sp, #8
.rept GUARD_WORDS /* These also show a stack pointer that has moved. */
    pop     {r2}
    check_mark r2, 0
.endr
    pop     {r3-r7}
    mov     r8, r4
    mov     r10, r5
    mov     r11, r6
    cmp     r7, r9
    beq     .Lr9_kept
    ldr     r1, =1 << 9
    orrs    r0, r1
.Lr9_kept:
    pop     {r4-r7, pc}

/* vqe_fetch_pair, but it needs an aligned stack and changes all that a C function may change. */
function fetch_pair_and_spoil
    mov     r1, sp
    lsls    r1, r1, #29
    beq     .Laligned
    udf     #0
.Laligned:
    push    {r4, lr}
    bl      vqe_fetch_pair
    ldr     r1, =MARK
    movs    r2, r1
    movs    r3, r1
    mov     r12, r1
#if defined(__ARM_FEATURE_DSP)
    uadd8   r1, r1, r1
#endif
    pop     {r4, pc}

/* Two faulty kernels, which the checks must notice. */
function spoils_register
    mov     r8, r0
    bx      lr

function spoils_stack
    str     r0, [sp, #8]
    bx      lr

    .ltorg
