/* RV32 under QEMU. With `-icount shift=0`, `instret` counts instructions. */
#include "bare.h"

#define WITH_CSR(code) ".option push\n.option arch, +zicsr\n" code "\n.option pop\n"

__asm__(".pushsection .entry, \"ax\"\n"
        "la sp, board_stack_top\n"
        "la t0, 1f\n" WITH_CSR("csrw mtvec, t0") "j bare_run\n"
                                                 ".balign 4\n"
                                                 "1: la sp, board_stack_top\n"
                                                 "j bare_fault\n"
                                                 ".popsection");

static uint64_t first_count;

uintptr_t bare_call_host(uintptr_t operation, const void *argument)
{
    register uintptr_t a0 __asm__("a0") = operation;
    register const void *a1 __asm__("a1") = argument;
    __asm__ volatile(".balign 16\n.option push\n.option norvc\n"
                     "slli x0, x0, 0x1f\nebreak\nsrai x0, x0, 7\n.option pop"
                     : "+r"(a0)
                     : "r"(a1)
                     : "memory");
    return a0;
}

static uint64_t instructions(void)
{
    uint32_t high, low, high_again;
    do
        __asm__ volatile(WITH_CSR("csrr %0, minstreth\ncsrr %1, minstret\ncsrr %2, minstreth")
                         : "=r"(high), "=r"(low), "=r"(high_again));
    while (high != high_again);
    return (uint64_t)high << 32 | low;
}

void board_start_count(void)
{
    first_count = instructions();
}

uint64_t board_stop_count(void)
{
    return instructions() - first_count;
}
