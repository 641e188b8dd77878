/* Runs the jobs that harness.py links in, on any board, and writes out their pieces and results. */
#include "board.h"
#include "job.h"
#include "pictures.h"
#include "vqe_scheme.h"

#define RAW_ID 0x7E57u
#define COUNT_OF(structure) (sizeof(structure) / sizeof(int32_t))

/* Big-endian words: for each job the file's size, the job, then the file. A size of -1 ends the list. */
extern const uint8_t jobs[];

/* A scheme that stores each unit's planes as they are, so that tests choose every sample. */
static uint32_t raw_size(const vqe_info *info)
{
    static const uint32_t chroma_size[] = {0, 128, 512};
    return (info->alpha == VQE_ALPHA_CODED ? 512 : 256) + chroma_size[info->color];
}

static vqe_status raw_start(vqe_decoder *decoder)
{
    (void)decoder;
    return VQE_OK;
}

static vqe_status raw_unit(vqe_decoder *decoder)
{
    uint32_t i, size = raw_size(&decoder->info);
    for (i = 0; i < size; i++)
        ((uint8_t *)decoder->work)[i] = (uint8_t)vqe_read(&decoder->input, 8);
    return VQE_OK;
}

/* The same for whole rows. The preamble has 5 bits, then for an indexed picture the palette's size less one and its
 * words. The rows take turns at two places, and must be found as they were left. */
#define ROWS_RESTARTS 0x03FFu
#define ROWS_INDEXED 0x0400u
#define ROWS_REFUSED 0x0800u

static int rows_kind(const vqe_info *info)
{
    return info->settings & ROWS_INDEXED ? VQE_KIND_INDEXED : VQE_KIND_RGB;
}

static uint32_t rows_size(const vqe_info *info)
{
    if (info->settings & ROWS_REFUSED)
        return 0;
    return info->settings & ROWS_INDEXED ? 4 + 1024 + 4 + ((info->width + 3u) & ~3u)
                                         : 4 + 4 + 4u * info->width;
}

static uint32_t rows_rgba(vqe_input *input)
{
    uint32_t high = vqe_read(input, 16);
    return high << 16 | vqe_read(input, 16);
}

static vqe_status rows_preamble(vqe_decoder *decoder)
{
    uint32_t i;
    if (vqe_read(&decoder->input, 5) != 0x15)
        return VQE_ERROR_DAMAGED;
    if (decoder->info.settings & ROWS_INDEXED) {
        decoder->palette = decoder->work + 1;
        decoder->palette_size = (uint16_t)(vqe_read(&decoder->input, 8) + 1);
        for (i = 0; i < decoder->palette_size; i++)
            decoder->palette[i] = rows_rgba(&decoder->input);
    }
    return VQE_OK;
}

static uint32_t rows_hash(const vqe_decoder *decoder)
{
    uint32_t left = decoder->info.width * (decoder->info.settings & ROWS_INDEXED ? 1u : 4u), hash = 0;
    while (left--)
        hash = hash * 31 + ((const uint8_t *)decoder->pixels)[left];
    return hash;
}

static vqe_status rows_unit(vqe_decoder *decoder)
{
    uint8_t *indices = (uint8_t *)(decoder->work + 257 + decoder->y % 2);
    uint32_t *words = decoder->work + 1 + decoder->y % 2, i;
    if (decoder->pixels && rows_hash(decoder) != decoder->work[0])
        __builtin_trap();
    decoder->pixels = decoder->info.settings & ROWS_INDEXED ? (void *)indices : (void *)words;
    for (i = 0; i < decoder->info.width; i++) {
        if (decoder->info.settings & ROWS_INDEXED)
            indices[i] = (uint8_t)vqe_read(&decoder->input, 8);
        else
            words[i] = rows_rgba(&decoder->input);
    }
    decoder->work[0] = rows_hash(decoder);
    return VQE_OK;
}

static const struct vqe_scheme raw_scheme = {
    0, 16, 16, VQE_TAKES_ALL, 0, 0, 0xFFFF, raw_size, raw_start, raw_unit, NULL, NULL, NULL, NULL, NULL};
static const struct vqe_scheme rows_scheme = {0,         VQE_WHOLE_ROW, 1,         VQE_TAKES_ALL, 0,
                                              0,         ROWS_RESTARTS, rows_size, raw_start,     rows_unit,
                                              rows_kind, rows_preamble, NULL,      NULL,          NULL};
static const vqe_tables rows_tables = {&rows_scheme, NULL, RAW_ID + 1, &pictures_tables};
static const vqe_tables tables = {&raw_scheme, NULL, RAW_ID, &rows_tables};

#if __STDC_HOSTED__
#include <stdlib.h>

void *job_allocate(size_t size)
{
    return malloc(size);
}

void job_free(void *memory)
{
    free(memory);
}
#else
static uint32_t heap[1 << 18], *heap_top = heap;

void *job_allocate(size_t size)
{
    void *memory = heap_top;
    heap_top += (size + 3) / 4;
    return memory;
}

/* Jobs free in the reverse order of allocation. */
void job_free(void *memory)
{
    heap_top = (uint32_t *)memory;
}
#endif

static int32_t take_word(const uint8_t **next)
{
    const uint8_t *bytes = *next;
    *next += 4;
    return (int32_t)((uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 |
                     bytes[3]);
}

/* A tag and six numbers. */
static void write_record(uint8_t tag, const int32_t *words)
{
    uint8_t bytes[25];
    size_t i;
    bytes[0] = tag;
    for (i = 0; i < 24; i++)
        bytes[1 + i] = (uint8_t)((uint32_t)words[i / 4] >> (24 - i % 4 * 8));
    board_write(bytes, sizeof bytes);
}

void job_report_piece(const vqe_piece *piece, const uint8_t *bytes)
{
    const int32_t words[] = {
        piece->x, piece->y, piece->width, piece->height, (int32_t)piece->stride, (int32_t)piece->size};
    write_record('P', words);
    board_write(bytes, piece->size);
}

void job_report_frame(const vqe_frame *frame)
{
    const int32_t words[6] = {(int32_t)frame->delay_ms, frame->number, frame->count, frame->loops, 0, 0};
    write_record('F', words);
}

int main(void)
{
    const uint8_t *next = jobs;
    int32_t size;
    while ((size = take_word(&next)) >= 0) {
        union {
            job fields;
            int32_t words[COUNT_OF(job)];
        } given;
        union {
            job_result fields;
            int32_t words[COUNT_OF(job_result)];
        } result;
        size_t i;
        for (i = 0; i < COUNT_OF(job); i++)
            given.words[i] = take_word(&next);
        run_job(&given.fields, &tables, next, (size_t)size, &result.fields);
        write_record('R', result.words);
        next += size;
    }
    return 0;
}
