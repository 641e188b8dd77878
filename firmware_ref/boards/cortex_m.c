/* Cortex-M under QEMU. With `-icount shift=0` an instruction takes 1 ns, so SysTick counts instructions. */
#include "bare.h"

#define SYSTICK_CONTROL (*(volatile uint32_t *)0xE000E010u)
#define SYSTICK_RELOAD (*(volatile uint32_t *)0xE000E014u)
#define SYSTICK_VALUE (*(volatile uint32_t *)0xE000E018u)
#define SYSTICK_RUN_AND_INTERRUPT 7u
#define SYSTICK_MASK 0xFFFFFFu

extern char board_stack_top[];

static volatile uint32_t wraps;
static uint32_t first_value;

static void count_wrap(void)
{
    wraps++;
}

__attribute__((section(".entry"), used)) static const struct {
    char *stack;
    void (*reset)(void), (*faults[13])(void), (*systick)(void);
} vectors = {board_stack_top, bare_run, {bare_fault, bare_fault}, count_wrap};

uintptr_t bare_call_host(uintptr_t operation, const void *argument)
{
    register uintptr_t r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

void board_start_count(void)
{
    SYSTICK_RELOAD = SYSTICK_MASK;
    SYSTICK_VALUE = 0;
    SYSTICK_CONTROL = SYSTICK_RUN_AND_INTERRUPT;
    while ((first_value = SYSTICK_VALUE) == 0)
        continue;
    wraps = 0;
}

uint64_t board_stop_count(void)
{
    uint32_t high, value;
    do {
        high = wraps;
        value = SYSTICK_VALUE;
    } while (value == 0 || high != wraps);
    SYSTICK_CONTROL = 0;
    /* BOARD_TICK_HALVES is twice the instructions of a tick. */
    return (((uint64_t)high << 24) + first_value - value) * BOARD_TICK_HALVES >> 1;
}
