/* Reads a .vqe file of any size from standard input, as from an SD card, and prints it as a PPM picture.
 * It needs only the tables: `vqembed export --tables-only -o pictures`. */
#include <stdio.h>
#include <stdlib.h>

#include "pictures.h"

static int32_t read_file(void *context, uint8_t *buffer, size_t size)
{
    FILE *file = (FILE *)context;
    size_t count = fread(buffer, 1, size, file);
    return ferror(file) ? -1 : (int32_t)count;
}

int main(void)
{
    vqe_decoder decoder;
    vqe_stream stream;
    vqe_piece piece;
    vqe_status status;
    uint8_t buffer[64];
    void *work, *strip;

    vqe_open_stream(&decoder, &pictures_tables, &stream, read_file, stdin, buffer, sizeof buffer);
    work = malloc(vqe_work_size(&decoder));
    vqe_start(&decoder, &vqe_rgb888, work, vqe_work_size(&decoder));
    vqe_enable_stream_crc(&decoder);
    strip = malloc(vqe_strip_size(&decoder));
    while ((status = vqe_next_strip(&decoder, strip, vqe_strip_size(&decoder), &piece)) == VQE_OK) {
        if (piece.y == 0)
            printf("P6 %d %d 255\n", decoder.info.width, decoder.info.height);
        fwrite(strip, 1, piece.size, stdout);
    }
    free(strip);
    free(work);
    if (status != VQE_DONE)
        fprintf(stderr, "%s\n", vqe_status_text(status));
    return status != VQE_DONE;
}
