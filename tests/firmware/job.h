/* One use of the decoder with any choice of options, for the tests' driver and for the fuzzer. */
#ifndef JOB_H
#define JOB_H

#include "formats.h" /* From harness.py: FORMAT_COUNT and EACH_FORMAT. */
#include "vqe.h"

enum { BY_UNITS, BY_STRIPS, BY_FRAME };

/* The fields of Job in harness.py, in the same order. */
typedef struct {
    int32_t format, pieces, dither, blend, crc;
    int32_t color, background; /* 0xRRGGBB, or -1. */
    int32_t has_window, x, y, width, height;
    int32_t file_offset, work_offset, output_offset; /* Added to aligned addresses. */
    int32_t gap;                                     /* Between the rows of a frame. */
    int32_t work_shortfall, output_shortfall;
    int32_t stream_buffer; /* 0 reads from memory. */
    int32_t read_limit, fail_at;
    int32_t rewind_after; /* So many calls for strips of the whole picture come first, and then vqe_rewind. */
    int32_t each_frame;   /* Call vqe_next_frame. */
    int32_t backdrop;     /* In a frame buffer, only for formats of whole bytes in one plane. */
} job;

typedef struct {
    int32_t status, work_size, output_size;
    int32_t calls, bytes_read, most_read_in_a_call;
} job_result;

/* The program defines these four. A frame buffer is reported once a frame, as a piece with a size. */
void *job_allocate(size_t size);
void job_free(void *memory);
void job_report_piece(const vqe_piece *piece, const uint8_t *bytes);
void job_report_frame(const vqe_frame *frame); /* After its pieces. */

/* Every buffer has exactly the size that the decoder asks for. A broken promise of vqe.h is a trap. */
void run_job(const job *job, const vqe_tables *tables, const uint8_t *file, size_t size, job_result *result);

#endif
