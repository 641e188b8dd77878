#include "job.h"

#define REQUIRE(condition) ((condition) ? (void)0 : __builtin_trap())

#define ADDRESS(format) &format
#define RECTANGLE_SIZE(format) VQE_SIZE(format, width, height)

#define LINE_SIZE(format) VQE_STRIDE(format, width)

static const vqe_format *const formats[FORMAT_COUNT] = {EACH_FORMAT(ADDRESS)};

typedef struct {
    const job *job;
    const uint8_t *file;
    size_t size, at;
} source;

typedef struct {
    const job *job;
    uint8_t *bytes;
    size_t size;
    vqe_piece frame; /* For BY_FRAME. */
} output;

static size_t rectangle_size(int32_t format, int32_t width, int32_t height)
{
    const size_t sizes[FORMAT_COUNT] = {EACH_FORMAT(RECTANGLE_SIZE)};
    return sizes[format];
}

static size_t line_size(int32_t format, int32_t width)
{
    const size_t sizes[FORMAT_COUNT] = {EACH_FORMAT(LINE_SIZE)};
    return sizes[format];
}

static int32_t read_source(void *context, uint8_t *buffer, size_t size)
{
    source *from = (source *)context;
    size_t count = 0;
    REQUIRE(size > 0);
    if (from->at == (size_t)from->job->fail_at)
        return -1;
    while (count < size && count < (size_t)from->job->read_limit && from->at < from->size &&
           from->at != (size_t)from->job->fail_at)
        buffer[count++] = from->file[from->at++];
    return (int32_t)count;
}

/* As `pattern` in harness.py. */
static uint8_t pattern_at(size_t place)
{
    return (uint8_t)(place * 37 + (place >> 8) + 11);
}

static void fill_with_pattern(uint8_t *bytes, size_t start, size_t size)
{
    for (; size--; start++)
        bytes[start] = pattern_at(start);
}

static void put_pattern_back(void *context, const vqe_piece *piece)
{
    const output *to = (const output *)context;
    int32_t y;
    if (!to->bytes)
        return; /* Before the rewind. */
    fill_with_pattern(to->bytes, 0, piece->size);
    for (y = piece->y; to->job->pieces == BY_FRAME && y < piece->y + piece->height; y++)
        fill_with_pattern(to->bytes, (size_t)y * piece->stride + line_size(to->job->format, piece->x),
                          line_size(to->job->format, piece->width));
}

static void set_options(const job *job, vqe_decoder *decoder)
{
    /* Any order must work. */
    int32_t turn, way = job->gap % 2 ? 1 : 3;
    for (turn = 0; turn < 4; turn++) {
        int32_t option = (job->format + job->work_offset + way * turn) % 4;
        if (option == 0 && job->blend)
            vqe_enable_blend(decoder);
        if (option == 1 && job->dither)
            vqe_enable_dither(decoder);
        if (option == 2 && job->color >= 0)
            vqe_set_color(decoder, (uint32_t)job->color);
        if (option == 3 && job->background >= 0)
            vqe_set_background(decoder, (uint32_t)job->background);
    }
    if (job->crc && job->stream_buffer)
        vqe_enable_stream_crc(decoder);
}

static void begin_and_rewind(const job *job, vqe_decoder *decoder)
{
    size_t size = vqe_strip_size(decoder);
    uint8_t *strip = (uint8_t *)job_allocate(size);
    vqe_piece piece;
    vqe_frame frame;
    int32_t calls;
    for (calls = 0; calls < job->rewind_after; calls++)
        if (vqe_next_strip(decoder, strip, size, &piece) == VQE_DONE && job->each_frame)
            vqe_next_frame(decoder, &frame);
    vqe_rewind(decoder);
    job_free(strip);
}

/* Describe the smallest frame that holds the window, and return its size. */
static size_t plan_frame(const job *job, const vqe_decoder *decoder, vqe_piece *frame)
{
    size_t line;
    frame->x = frame->y = 0;
    frame->width = job->has_window ? job->width : decoder->info.width;
    frame->height = job->has_window ? job->height : decoder->info.height;
    line = line_size(job->format, frame->width);
    frame->stride = line + (size_t)job->gap;
    frame->size = rectangle_size(job->format, frame->width, frame->height);
    /* Two planes have gaps after all rows, and one plane after all but the last. */
    if (rectangle_size(job->format, 1, 1) != line_size(job->format, 1))
        frame->size = frame->size
                          ? (frame->stride +
                             frame->stride * (rectangle_size(job->format, 8, 1) - line_size(job->format, 8)) /
                                 line_size(job->format, 8)) *
                                (size_t)frame->height
                          : 0;
    else if (frame->size)
        frame->size += (frame->size / line - 1) * (size_t)job->gap;
    return frame->size;
}

static vqe_status next(const output *to, vqe_decoder *decoder, vqe_piece *piece)
{
    if (to->job->pieces == BY_FRAME)
        return vqe_next_rows(decoder, to->bytes, to->size, to->frame.stride, piece);
    return (to->job->pieces == BY_UNITS ? vqe_next_unit : vqe_next_strip)(decoder, to->bytes, to->size,
                                                                          piece);
}

/* The decoder must not need a piece again. With a backdrop, only that may bring the pattern. */
static void overwrite(const output *to, size_t size)
{
    size_t place;
    for (place = 0; place < size; place++)
        to->bytes[place] = to->job->backdrop && to->job->pieces != BY_FRAME ? 0xEE : pattern_at(place);
}

static vqe_status pull_pieces(const output *to, vqe_decoder *decoder, const source *from, job_result *result)
{
    vqe_piece piece;
    vqe_status status;
    do {
        size_t before = from->at;
        status = next(to, decoder, &piece);
        result->calls++;
        if (from->at - before > (size_t)result->most_read_in_a_call)
            result->most_read_in_a_call = (int32_t)(from->at - before);
        if (status != VQE_OK || piece.width == 0) {
            REQUIRE(piece.width == 0 && piece.height == 0 && piece.size == 0);
        } else if (to->job->pieces == BY_FRAME) {
            REQUIRE(piece.x + piece.width <= to->frame.width && piece.y + piece.height <= to->frame.height);
        } else {
            job_report_piece(&piece, to->bytes);
            overwrite(to, piece.size);
        }
    } while (status == VQE_OK);
    REQUIRE(next(to, decoder, &piece) == status);
    if (to->frame.size && status == VQE_DONE && to->size == to->frame.size)
        job_report_piece(&to->frame, to->bytes);
    return status;
}

static vqe_status pull_frames(const output *to, vqe_decoder *decoder, const source *from, job_result *result)
{
    vqe_frame frame;
    vqe_status status;
    while ((status = vqe_next_frame(decoder, &frame)) == VQE_OK) {
        if (pull_pieces(to, decoder, from, result) == VQE_DONE)
            job_report_frame(&frame);
    }
    REQUIRE(vqe_next_frame(decoder, &frame) == status);
    return status;
}

static void draw(output *to, vqe_decoder *decoder, const source *from, job_result *result)
{
    const job *job = to->job;
    size_t needed = job->pieces == BY_UNITS    ? vqe_unit_size(decoder)
                    : job->pieces == BY_STRIPS ? vqe_strip_size(decoder)
                    : vqe_work_size(decoder)   ? plan_frame(job, decoder, &to->frame)
                                               : 0;
    uint8_t *memory;
    to->size = needed - (needed ? (size_t)job->output_shortfall : 0);
    memory = (uint8_t *)job_allocate((size_t)job->output_offset + to->size);
    to->bytes = memory + job->output_offset;
    overwrite(to, to->size);
    result->status = (job->each_frame ? pull_frames : pull_pieces)(to, decoder, from, result);
    result->output_size = (int32_t)needed;
    job_free(memory);
}

static void decode(const job *job, const vqe_tables *tables, source *from, job_result *result)
{
    vqe_decoder decoder;
    vqe_stream stream;
    output to = {job, NULL, 0, {0, 0, 0, 0, 0, 0}};
    uint8_t *buffer = (uint8_t *)job_allocate((size_t)job->stream_buffer), *work;
    size_t size;

    if (job->stream_buffer)
        vqe_open_stream(&decoder, tables, &stream, read_source, from, buffer, (size_t)job->stream_buffer);
    else
        vqe_open(&decoder, tables, from->file, from->size);
    size = vqe_work_size(&decoder);
    result->work_size = (int32_t)size;
    size -= size ? (size_t)job->work_shortfall : 0;
    work = (uint8_t *)job_allocate((size_t)job->work_offset + size);
    fill_with_pattern(work, 0, (size_t)job->work_offset + size);
    vqe_start(&decoder, formats[job->format], work + job->work_offset, size);
    set_options(job, &decoder);
    if (job->backdrop)
        vqe_set_backdrop(&decoder, put_pattern_back, &to);
    if (job->rewind_after && !job->stream_buffer)
        begin_and_rewind(job, &decoder);
    if (job->has_window)
        vqe_set_window(&decoder, job->x, job->y, job->width, job->height);
    draw(&to, &decoder, from, result);
    job_free(work);
    job_free(buffer);
}

void run_job(const job *job, const vqe_tables *tables, const uint8_t *file, size_t size, job_result *result)
{
    uint8_t *copy = (uint8_t *)job_allocate((size_t)job->file_offset + size);
    source from = {job, copy + job->file_offset, size, 0};
    job_result fresh = {VQE_OK, 0, 0, 0, 0, 0};
    size_t i;
    for (i = 0; i < size; i++)
        copy[(size_t)job->file_offset + i] = file[i];

    *result = fresh;
    if (job->crc && !job->stream_buffer)
        result->status = vqe_check_crc(from.file, size);
    if (result->status == VQE_OK)
        decode(job, tables, &from, result);
    result->bytes_read = (int32_t)from.at;
    job_free(copy);
}
