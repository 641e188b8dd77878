/* A board without an operating system, which reaches the host by semihosting. */
#include "bare.h"

int main(void);

static void finish(int has_failed)
{
    for (;;)
        bare_call_host(SYS_EXIT, (const void *)(uintptr_t)(has_failed ? EXIT_AS_FAILURE : EXIT_AS_SUCCESS));
}

/* The emulator has loaded the data and zeroed the rest of RAM, so there is nothing to set up. */
void bare_run(void)
{
    finish(main());
}

void bare_fault(void)
{
    bare_call_host(SYS_WRITE0, "the processor faulted\n");
    finish(1);
}

void board_write(const void *data, size_t size)
{
    static const char name[] = "output.bin";
    static uintptr_t handle;
    uintptr_t arguments[3];
    if (!handle) {
        arguments[0] = (uintptr_t)name, arguments[1] = OPEN_TO_WRITE_BINARY, arguments[2] = sizeof name - 1;
        handle = bare_call_host(SYS_OPEN, arguments);
    }
    arguments[0] = handle, arguments[1] = (uintptr_t)data, arguments[2] = size;
    if (size && bare_call_host(SYS_WRITE, arguments) != 0) {
        bare_call_host(SYS_WRITE0, "cannot write output.bin\n");
        finish(1);
    }
}

void board_report(const char *name, uint64_t value)
{
    static char text[] = "=0123456789abcdef\n";
    int digit;
    for (digit = 16; digit > 0; digit--, value >>= 4)
        text[digit] = "0123456789abcdef"[value & 15];
    bare_call_host(SYS_WRITE0, name);
    bare_call_host(SYS_WRITE0, text);
}
