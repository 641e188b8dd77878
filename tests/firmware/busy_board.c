/* A Cortex-M board on which SysTick interrupts the program every few hundred instructions. The handler writes
 * over the stack below the program's, and with BOARD_KEEPS_R9 requires that r9 always points to
 * the table of position-independent code. */
#include "bare.h"

#define SYSTICK_CONTROL (*(volatile uint32_t *)0xE000E010u)
#define SYSTICK_RELOAD (*(volatile uint32_t *)0xE000E014u)
#define SYSTICK_RUN_AND_INTERRUPT 7u
#define CONFIGURATION (*(volatile uint32_t *)0xE000ED14u)
#define TRAP_UNALIGNED 8u
#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88u)
#define ALLOW_FPU 0x00F00000u

extern char board_stack_top[], board_got[];

static volatile uint32_t ticks;

/* For -fstack-protector. */
uintptr_t __stack_chk_guard = 0x5AFE57ACu;

__attribute__((used)) void __stack_chk_fail(void)
{
    bare_fault();
}

/* For -finstrument-functions. */
void __cyg_profile_func_enter(void *function, void *caller)
{
    (void)function, (void)caller;
}

void __cyg_profile_func_exit(void *function, void *caller)
{
    (void)function, (void)caller;
}

/* Clang calls this to clear the test program's own structures. */
void __aeabi_memclr4(volatile uint8_t *bytes, size_t size)
{
    while (size--)
        *bytes++ = 0;
}

static void tick(void)
{
    volatile uint32_t scribble[8];
    size_t i;
    for (i = 0; i < 8; i++)
        scribble[i] = 0xDEADBEEFu;
#ifdef BOARD_KEEPS_R9
    {
        char *r9;
        __asm__ volatile("mov %0, r9" : "=l"(r9));
        if (r9 != board_got)
            bare_fault();
    }
#endif
    ticks += scribble[0] & 1;
}

static void reset(void)
{
#ifdef BOARD_KEEPS_R9
    __asm__ volatile("mov r9, %0" : : "l"(board_got));
#endif
#if __ARM_ARCH_ISA_THUMB == 2 && !defined(__ARM_FEATURE_UNALIGNED)
    CONFIGURATION |= TRAP_UNALIGNED;
#endif
#ifdef __ARM_FP
    COPROCESSOR_ACCESS |= ALLOW_FPU;
#endif
    SYSTICK_RELOAD = 12;
    SYSTICK_CONTROL = SYSTICK_RUN_AND_INTERRUPT;
    while (!ticks) /* A run that ends has had interrupts. */
        continue;
    bare_run();
}

__attribute__((section(".entry"), used)) static const struct {
    char *stack;
    void (*reset)(void), (*faults[13])(void), (*systick)(void);
} vectors = {board_stack_top, reset, {bare_fault, bare_fault}, tick};

uintptr_t bare_call_host(uintptr_t operation, const void *argument)
{
    register uintptr_t r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}
