/* The libFuzzer target. An input is OPTION_BYTES that choose a job, then a file. The CRC is not checked, so
 * damage reaches the schemes. Beyond the sanitizers, memory and a stream must give the same result. */
#include <stdlib.h>
#include <string.h>

#include "job.h"
#include "pictures.h"

#define OPTION_BYTES 8
#define ANIMATION_SCHEME 6
#define MAX_FRAME_PIXELS (1 << 16)

static uint32_t hash;

void *job_allocate(size_t size)
{
    return malloc(size);
}

void job_free(void *memory)
{
    free(memory);
}

void job_report_piece(const vqe_piece *piece, const uint8_t *bytes)
{
    size_t i;
    hash = (hash * 31 + (uint32_t)piece->x) * 31 + (uint32_t)piece->y;
    for (i = 0; i < piece->size; i++)
        hash = hash * 31 + bytes[i];
}

void job_report_frame(const vqe_frame *frame)
{
    hash = (hash * 31 + frame->delay_ms) * 31 + frame->number;
}

static job choose_job(const uint8_t *options)
{
    job chosen;
    memset(&chosen, 0, sizeof chosen);
    chosen.format = ((options[0] & 15) | (options[2] & 8) << 1) % FORMAT_COUNT;
    chosen.pieces = (options[0] >> 4 & 3) % 3;
    chosen.dither = options[0] >> 6 & 1;
    chosen.blend = options[0] >> 7;
    chosen.file_offset = options[1] & 3;
    chosen.work_offset = options[1] >> 2 & 3;
    chosen.output_offset = options[1] >> 4 & 3;
    chosen.gap = options[1] >> 6;
    chosen.has_window = options[2] & 1;
    chosen.x = options[4] - 32;
    chosen.y = options[5] - 32;
    chosen.width = options[6];
    chosen.height = options[7];
    chosen.read_limit = (options[3] >> 5) + 1;
    chosen.color = options[2] & 16 ? options[4] * 0x010203 & 0xFFFFFF : -1;
    chosen.background = options[2] & 32 ? options[5] * 0x030201 & 0xFFFFFF : -1;
    chosen.rewind_after = options[2] >> 6;
    chosen.each_frame = options[3] % 8 != 0;
    chosen.fail_at = -1;
    return chosen;
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    uint8_t *file;
    job chosen;
    job_result from_memory, from_stream;
    uint32_t memory_hash;
    if (size < OPTION_BYTES)
        return 0;
    chosen = choose_job(input);
    size -= OPTION_BYTES;
    file = (uint8_t *)memcpy(malloc(size + 1), input + OPTION_BYTES, size);
    if (size >= VQE_HEADER_SIZE) {
        size_t length = size - VQE_HEADER_SIZE, i;
        /* Mutations seldom keep the length field right, and most should get past it. */
        for (i = 0; i < 4 && (input[2] & 6) != 6; i++)
            file[19 - i] = (uint8_t)(length >> 8 * i);
        if (chosen.pieces == BY_FRAME &&
            (int64_t)(file[6] << 8 | file[7]) * (file[8] << 8 | file[9]) > MAX_FRAME_PIXELS)
            chosen.has_window = 1;
        chosen.backdrop = file[4] == ANIMATION_SCHEME && chosen.pieces != BY_FRAME && chosen.gap == 1;
    }

    hash = 0;
    run_job(&chosen, &pictures_tables, file, size, &from_memory);
    memory_hash = hash;
    hash = 0;
    chosen.stream_buffer = (input[3] & 31) + 1;
    run_job(&chosen, &pictures_tables, file, size, &from_stream);
    /* Only memory can know beforehand that a file is cut short, or meet damage before it rewinds. */
    if (from_memory.status != VQE_ERROR_TRUNCATED &&
        (from_memory.status == VQE_DONE || !chosen.rewind_after) &&
        (from_memory.status != from_stream.status || hash != memory_hash))
        abort();
    free(file);
    return 0;
}
