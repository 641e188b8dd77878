/* The parts of checkasm_riscv.c that C cannot do. */
    .text

    .equ    MARK, 0x5A5A5A00 /* Plus the register's number. */
    .equ    GUARD, 32        /* Bytes at the top of the stack, above which the registers wait. */

.macro function name
    .global \name
    .type   \name, %function
\name:
.endm

/* Set bit `number` of a0 unless `register` holds its mark. */
.macro check_mark register, number
    li      t1, MARK + \number
    xor     t1, t1, \register
    snez    t1, t1
    slli    t1, t1, \number
    or      a0, a0, t1
.endm

.macro each_saved do
.irp number, 8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27
    \do     x\number, \number
.endr
.endm

.macro save_and_mark register, number
    sw      \register, GUARD + 4 * \number(sp)
    li      \register, MARK + \number
.endm

.macro check_and_restore register, number
    check_mark \register, \number
    lw      \register, GUARD + 4 * \number(sp)
.endm

function checked_call
    addi    sp, sp, -GUARD - 128
    sw      ra, GUARD(sp)
    each_saved save_and_mark
    li      t0, MARK
.irp at, 0, 4, 8, 12, 16, 20, 24, 28
    sw      t0, \at(sp)
.endr
    mv      t0, a0
.irp number, 5, 4, 3, 2, 0, 1
    lw      a\number, 4 * \number(a1)
.endr
    jalr    t0

    li      a0, 0
.irp at, 0, 4, 8, 12, 16, 20, 24, 28 /* These also show a stack pointer that has moved. */
    lw      t0, \at(sp)
    check_mark t0, 0
.endr
    each_saved check_and_restore
    lw      ra, GUARD(sp)
    addi    sp, sp, GUARD + 128
    ret

/* vqe_fetch_pair, but it needs an aligned stack and changes all that a C function may change. */
function fetch_pair_and_spoil
    andi    t0, sp, 15
    beqz    t0, .Laligned
    unimp
.Laligned:
    addi    sp, sp, -16
    sw      ra, 0(sp)
    call    vqe_fetch_pair
.irp register, a1, a2, a3, a4, a5, a6, a7, t0, t1, t2, t3, t4, t5, t6
    li      \register, MARK
.endr
    lw      ra, 0(sp)
    addi    sp, sp, 16
    ret

/* Two faulty kernels, which the checks must notice. */
function spoils_register
    mv      x8, a0
    ret

function spoils_stack
    sw      a0, 8(sp)
    ret
