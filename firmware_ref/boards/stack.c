/* Measures the stack by filling it with a pattern, and finding how far down the pattern was overwritten. */
#include "board.h"

#define PAINTED_WORDS 8192
#define PAINT 0xC5A3E17Bu
#define OWN_WORDS 8 /* Left unpainted, for the frames of these two functions. */

static volatile uint32_t *top;

__attribute__((noinline, no_sanitize_address)) void board_paint_stack(void)
{
    /* The caller's stack pointer. */
    volatile uint32_t *word = top = (volatile uint32_t *)__builtin_dwarf_cfa();
    volatile uint32_t *bottom = word - PAINTED_WORDS;
    for (word -= OWN_WORDS; word != bottom;)
        *--word = PAINT;
}

__attribute__((noinline, no_sanitize_address)) uint32_t board_stack_used(void)
{
    volatile uint32_t *word = top - PAINTED_WORDS;
    while (word != top && *word == PAINT)
        word++;
    return (uint32_t)(top - word) * 4;
}
