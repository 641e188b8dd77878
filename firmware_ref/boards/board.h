/* What a program under test needs of a board: a counter of instructions, the stack's depth, and output.
 * The program is an ordinary `int main(void)`. vqembed/firmware/boards.py builds and runs it. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>
#include <stdint.h>

/* The instructions executed between the two calls. A board that cannot count gives 0. */
void board_start_count(void);
uint64_t board_stop_count(void);

/* The most stack that the calls between these two took. Call both from one function, while not counting. */
void board_paint_stack(void);
uint32_t board_stack_used(void);

/* Append to the run's output. */
void board_write(const void *data, size_t size);

/* Add a named number to the run's report. */
void board_report(const char *name, uint64_t value);

#endif
