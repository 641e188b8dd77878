/* Counts what the port does with LVGL's heap, a drive and the decoder, and makes the first two fail. */
#ifndef PROBES_H
#define PROBES_H

typedef struct {
    long heap, peak_heap, open_files;
    long allocations; /* By the port. */
    long reads, read_bytes, strips, flushed_pixels;
} probe_counts;

extern probe_counts probes;

void probes_add_drive(char letter);
void probes_print_and_reset(void);
void probes_limit_heap(long more_bytes); /* For LVGL's own allocations too. */

/* These count from the last reset, starting at 0. */
void probes_fail_allocations(long first, long count);
void probes_fail_read(long number);

#endif
