/* The ESP8266's Xtensa core under QEMU. With `-icount shift=0` an instruction takes 1 ns, so CCOUNT counts
 * instructions. */
#include "bare.h"

#define INSTRUCTIONS_A_TICK 25

enum { SIMCALL_EXIT = 1, SIMCALL_WRITE = 4, SIMCALL_OPEN = 5 };
enum { STANDARD_ERROR = 2, CREATE_TO_WRITE = 0x241, FILE_MODE = 0644 };

/* The entry is also the base of the vectors. A program of ours reaches only those of the three exceptions. */
__asm__(".pushsection .entry, \"ax\"\n"
        "0: j 2f\n"
        ".irp vector, 0x30, 0x50, 0x70\n.org \\vector\nj 1f\n.endr\n"
        ".balign 4\n.literal_position\n"
        "1: movi a1, board_stack_top\n"
        "call0 bare_fault\n"
        "2: movi a1, 0b\n"
        "wsr a1, vecbase\n"
        "movi a1, board_stack_top\n"
        "call0 bare_run\n"
        ".popsection");

static uint32_t first_count;

static uintptr_t simcall(uintptr_t operation, uintptr_t first, uintptr_t second, uintptr_t third)
{
    register uintptr_t a2 __asm__("a2") = operation, a3 __asm__("a3") = first;
    register uintptr_t a4 __asm__("a4") = second, a5 __asm__("a5") = third;
    __asm__ volatile("simcall" : "+r"(a2), "+r"(a3) : "r"(a4), "r"(a5) : "memory");
    return a2;
}

/* Xtensa has calls of its own in place of Arm's semihosting. */
uintptr_t bare_call_host(uintptr_t operation, const void *argument)
{
    const uintptr_t *arguments = (const uintptr_t *)argument;
    const char *text = (const char *)argument;
    if (operation == SYS_OPEN)
        return simcall(SIMCALL_OPEN, arguments[0], CREATE_TO_WRITE, FILE_MODE);
    if (operation == SYS_WRITE)
        return arguments[2] - simcall(SIMCALL_WRITE, arguments[0], arguments[1], arguments[2]);
    if (operation == SYS_EXIT)
        return simcall(SIMCALL_EXIT, (uintptr_t)argument != EXIT_AS_SUCCESS, 0, 0);
    for (; *text; text++)
        simcall(SIMCALL_WRITE, STANDARD_ERROR, (uintptr_t)text, 1);
    return 0;
}

static uint32_t ticks(void)
{
    uint32_t count;
    __asm__ volatile("rsr %0, ccount" : "=r"(count));
    return count;
}

void board_start_count(void)
{
    first_count = ticks();
}

uint64_t board_stop_count(void)
{
    /* In halves, since this compiler's library cannot multiply 64 bits. */
    uint32_t count = ticks() - first_count;
    return ((uint64_t)((count >> 16) * INSTRUCTIONS_A_TICK) << 16) + (count & 0xFFFF) * INSTRUCTIONS_A_TICK;
}

/* This compiler's library cannot divide either. Test programs do, and the decoder does not. */
unsigned __udivsi3(unsigned dividend, unsigned divisor)
{
    unsigned quotient = 0, shift = 32;
    while (shift--) {
        if (dividend >> shift >= divisor)
            dividend -= divisor << shift, quotient |= 1u << shift;
    }
    return quotient;
}

unsigned __umodsi3(unsigned dividend, unsigned divisor)
{
    return dividend - divisor * __udivsi3(dividend, divisor);
}
