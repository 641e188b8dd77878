/* A board with an operating system. */
#include <stdio.h>
#include <stdlib.h>

#include "board.h"

void board_start_count(void)
{
}

uint64_t board_stop_count(void)
{
    return 0;
}

void board_write(const void *data, size_t size)
{
    static FILE *output;
    if (!output)
        output = fopen("output.bin", "wb");
    if (!output || fwrite(data, 1, size, output) != size) {
        perror("output.bin");
        exit(1);
    }
}

void board_report(const char *name, uint64_t value)
{
    fprintf(stderr, "%s=%llx\n", name, (unsigned long long)value);
}
