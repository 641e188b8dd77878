/* Decodes files from standard input, each after its length in two bytes, high first. For each it writes a
 * byte that says whether it was accepted, and then its pixels. Every buffer has exactly the size it needs. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vqe.h"

extern const vqe_tables *const all_tables[]; /* Ends with NULL. */

typedef struct {
    const uint8_t *next, *end;
} source;

static int32_t read_some(void *context, uint8_t *buffer, size_t size)
{
    source *file = (source *)context;
    size_t left = (size_t)(file->end - file->next), count = size < left ? size : left;
    memcpy(buffer, file->next, count);
    file->next += count;
    return (int32_t)count;
}

static void decode_opened(vqe_decoder *decoder)
{
    size_t size = (size_t)decoder->info.width * decoder->info.height, work_size = vqe_work_size(decoder);
    uint8_t *pixels = malloc(size), *work = malloc(work_size + 1);
    vqe_piece piece;
    /* At this offset the work area has no slack after it. */
    vqe_status status = vqe_start(decoder, &vqe_gray8, work + 1, work_size);
    while (status == VQE_OK)
        status = vqe_next_rows(decoder, pixels, size, decoder->info.width, &piece);
    putchar(status == VQE_DONE);
    if (status == VQE_DONE)
        fwrite(pixels, 1, size, stdout);
    free(work);
    free(pixels);
}

static void decode(const uint8_t *file, size_t size, int as_stream)
{
    const vqe_tables *const *tables;
    for (tables = all_tables; *tables; tables++) {
        vqe_decoder decoder;
        vqe_stream stream;
        source rest = {file, file + size};
        uint8_t buffer[37];
        if ((as_stream ? vqe_open_stream(&decoder, *tables, &stream, read_some, &rest, buffer, sizeof buffer)
                       : vqe_open(&decoder, *tables, file, size)) == VQE_OK) {
            decode_opened(&decoder);
            return;
        }
    }
    putchar(0);
}

/* Any argument makes it read through a callback. */
int main(int argc, char **argv)
{
    uint8_t length[2];
    (void)argv;
    while (fread(length, 1, 2, stdin) == 2) {
        size_t size = (size_t)length[0] << 8 | length[1];
        uint8_t *file = malloc(size);
        if (fread(file, 1, size, stdin) != size)
            return 1;
        decode(file, size, argc > 1);
        free(file);
    }
    return 0;
}
