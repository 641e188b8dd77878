/* Between bare.c and the file of one processor. */
#ifndef BARE_H
#define BARE_H

#include "board.h"

enum { SYS_OPEN = 0x01, SYS_WRITE0 = 0x04, SYS_WRITE = 0x05, SYS_EXIT = 0x18 };
enum { OPEN_TO_WRITE_BINARY = 5, EXIT_AS_SUCCESS = 0x20026, EXIT_AS_FAILURE = 0x20023 };

/* Ask the emulator for a semihosting operation. */
uintptr_t bare_call_host(uintptr_t operation, const void *argument);

/* Run main, and end the emulator with its result. */
void bare_run(void);

/* End the emulator after a fault. */
void bare_fault(void);

#endif
