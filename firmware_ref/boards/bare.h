/* Between bare.c and the file of one processor. */
#ifndef BARE_H
#define BARE_H

#include "board.h"

/* Ask the emulator for a semihosting operation. */
uintptr_t bare_call_host(uintptr_t operation, const void *argument);

/* Run main, and end the emulator with its result. */
void bare_run(void);

/* End the emulator after a fault. */
void bare_fault(void);

#endif
