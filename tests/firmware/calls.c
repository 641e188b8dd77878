/* Calls out of order, impossible arguments, and two pictures in turn. A broken rule is reported by its line. */
#include <stdio.h>
#include <string.h>

#include "pictures.h"

#define CHECK(condition) check(condition, __LINE__)
#define WIDTH PICTURES_A_WIDTH
#define FRAME_SIZE VQE_SIZE(vqe_gray8, WIDTH, PICTURES_A_HEIGHT)

static int failures;
static vqe_decoder decoder;
static vqe_piece piece;
static uint8_t work[PICTURES_WORK_SIZE], frame[FRAME_SIZE];

static void check(int holds, int line)
{
    if (!holds)
        failures++, printf("error: line %d\n", line);
}

static void open_a(void)
{
    CHECK(vqe_open(&decoder, &pictures_tables, pictures_a, sizeof pictures_a) == VQE_OK);
}

static void start_a(void)
{
    open_a();
    CHECK(vqe_start(&decoder, &vqe_gray8, work, sizeof work) == VQE_OK);
}

static vqe_status next_unit(void)
{
    return vqe_next_unit(&decoder, frame, sizeof frame, &piece);
}

static void calls_out_of_order_are_refused(void)
{
    vqe_decoder never_opened;
    memset(&never_opened, 0, sizeof never_opened);
    decoder = never_opened, CHECK(next_unit() == VQE_ERROR_USAGE);
    decoder = never_opened, CHECK(vqe_next_strip(&decoder, frame, sizeof frame, &piece) == VQE_ERROR_USAGE);
    decoder = never_opened, CHECK(vqe_start(&decoder, &vqe_gray8, work, sizeof work) == VQE_ERROR_USAGE);
    decoder = never_opened, CHECK(vqe_enable_dither(&decoder) == VQE_ERROR_USAGE);

    open_a(), CHECK(vqe_unit_size(&decoder) == 0 && vqe_strip_size(&decoder) == 0);
    open_a(), CHECK(next_unit() == VQE_ERROR_USAGE);
    open_a(), CHECK(vqe_set_window(&decoder, 0, 0, 1, 1) == VQE_ERROR_USAGE);
    start_a(), CHECK(vqe_start(&decoder, &vqe_gray8, work, sizeof work) == VQE_ERROR_USAGE);
    start_a(), CHECK(vqe_enable_stream_crc(&decoder) == VQE_ERROR_USAGE);
    start_a(), next_unit(), CHECK(vqe_next_strip(&decoder, frame, sizeof frame, &piece) == VQE_ERROR_USAGE);
    open_a(), CHECK(vqe_rewind(&decoder) == VQE_ERROR_USAGE);
    start_a(), next_unit(), vqe_rewind(&decoder), CHECK(vqe_enable_dither(&decoder) == VQE_ERROR_USAGE);
    start_a(), next_unit(), CHECK(vqe_enable_blend(&decoder) == VQE_ERROR_USAGE);
    CHECK(next_unit() == VQE_ERROR_USAGE && vqe_work_size(&decoder) == 0);
}

static void impossible_arguments_are_refused(void)
{
    vqe_stream stream;
    CHECK(vqe_open(&decoder, &pictures_tables, NULL, 100) == VQE_ERROR_TRUNCATED);
    CHECK(vqe_open(&decoder, NULL, pictures_a, sizeof pictures_a) == VQE_ERROR_SCHEME);
    CHECK(vqe_open_stream(&decoder, &pictures_tables, &stream, NULL, NULL, frame, 1) == VQE_ERROR_USAGE);
    open_a(), CHECK(vqe_start(&decoder, NULL, work, sizeof work) == VQE_ERROR_USAGE);
    open_a(), CHECK(vqe_start(&decoder, &vqe_gray8, NULL, sizeof work) == VQE_ERROR_BUFFER);
    start_a(), CHECK(vqe_next_unit(&decoder, NULL, 999, &piece) == VQE_ERROR_BUFFER);
    start_a(), CHECK(vqe_next_strip(&decoder, NULL, 99999, &piece) == VQE_ERROR_BUFFER);
    start_a(), CHECK(vqe_next_rows(&decoder, frame, sizeof frame, WIDTH - 1, &piece) == VQE_ERROR_BUFFER);
    start_a(),
        CHECK(vqe_next_rows(&decoder, frame, sizeof frame, (size_t)-WIDTH, &piece) == VQE_ERROR_BUFFER);
    start_a(), vqe_set_window(&decoder, -65536, 0, INT32_MAX, 9);
    CHECK(vqe_next_rows(&decoder, frame, sizeof frame, WIDTH, &piece) == VQE_ERROR_BUFFER);
}

static void the_macros_agree_with_the_functions(void)
{
    start_a();
    CHECK(vqe_work_size(&decoder) == PICTURES_A_WORK_SIZE);
    CHECK(vqe_unit_size(&decoder) == PICTURES_A_UNIT_SIZE(vqe_gray8));
    CHECK(vqe_strip_size(&decoder) == PICTURES_A_STRIP_SIZE(vqe_gray8));
    vqe_open(&decoder, &pictures_tables, pictures_b, sizeof pictures_b);
    vqe_start(&decoder, &vqe_ssd1306, work, sizeof work);
    CHECK(vqe_unit_size(&decoder) == PICTURES_B_UNIT_SIZE(vqe_ssd1306));
    CHECK(vqe_strip_size(&decoder) == PICTURES_B_STRIP_SIZE(vqe_ssd1306));
    CHECK(PICTURES_UNIT_SIZE(vqe_ssd1306) == PICTURES_B_UNIT_SIZE(vqe_ssd1306));
    CHECK(PICTURES_STRIP_SIZE(vqe_rgb888) == PICTURES_A_STRIP_SIZE(vqe_rgb888));
}

static void two_pictures_can_be_decoded_in_turn(void)
{
    static uint8_t works[2][PICTURES_WORK_SIZE], frames[2][FRAME_SIZE];
    vqe_decoder decoders[2];
    int i, unfinished;
    for (i = 0; i < 2; i++) {
        vqe_open(&decoders[i], &pictures_tables, pictures_all[i].data, pictures_all[i].size);
        vqe_start(&decoders[i], &vqe_gray8, works[i], sizeof works[i]);
    }
    do
        for (unfinished = i = 0; i < 2; i++)
            unfinished += vqe_next_rows(&decoders[i], frames[i], FRAME_SIZE, WIDTH, &piece) == VQE_OK;
    while (unfinished);
    for (i = 0; i < 2; i++) {
        vqe_open(&decoder, &pictures_tables, pictures_all[i].data, pictures_all[i].size);
        vqe_start(&decoder, &vqe_gray8, work, sizeof work);
        while (vqe_next_rows(&decoder, frame, sizeof frame, WIDTH, &piece) == VQE_OK)
            continue;
        CHECK(next_unit() == VQE_DONE && memcmp(frame, frames[i], sizeof frame) == 0);
    }
}

static void a_header_alone_describes_its_picture(void)
{
    static uint8_t header[VQE_HEADER_SIZE];
    vqe_facts facts;
    CHECK(vqe_probe(pictures_a, VQE_HEADER_SIZE - 1, &facts) == VQE_ERROR_TRUNCATED);
    CHECK(vqe_probe(NULL, VQE_HEADER_SIZE, &facts) == VQE_ERROR_TRUNCATED);
    memcpy(header, pictures_b, sizeof header), header[10] ^= 1; /* Any codebook will do. */
    CHECK(vqe_probe(header, sizeof header, &facts) == VQE_OK);
    CHECK(facts.width == PICTURES_B_WIDTH && facts.height == PICTURES_B_HEIGHT);
    CHECK(facts.work_size == PICTURES_B_WORK_SIZE && facts.file_size == sizeof pictures_b);
    CHECK(facts.unit_width == 64 && facts.unit_height == 4 && facts.strip_height == 4);
    CHECK(!facts.has_alpha && !facts.has_color);
    CHECK(vqe_probe(pictures_a, sizeof pictures_a, &facts) == VQE_OK &&
          facts.work_size == PICTURES_A_WORK_SIZE);
    header[4] = 99, CHECK(vqe_probe(header, sizeof header, &facts) == VQE_ERROR_SCHEME);
    header[0] = 0, CHECK(vqe_probe(header, sizeof header, &facts) == VQE_ERROR_MAGIC);
}

static void what_the_export_left_out_is_refused(void)
{
    static uint8_t file[sizeof pictures_a];
    memcpy(file, pictures_a, sizeof file), file[5] = VQE_CHROMA_420;
    CHECK(vqe_open(&decoder, &pictures_tables, file, sizeof file) == VQE_ERROR_PLANES);
    memcpy(file, pictures_a, sizeof file), file[5] = VQE_ALPHA_CODED << 2;
    CHECK(vqe_open(&decoder, &pictures_tables, file, sizeof file) == VQE_ERROR_PLANES);
    memcpy(file, pictures_a, sizeof file), file[15] = 1;
    CHECK(vqe_open(&decoder, &pictures_tables, file, sizeof file) == VQE_ERROR_SCHEME);
}

static size_t stream_position, stream_size;
static uint8_t stream_file[sizeof pictures_a + 1];

static int32_t read_three(void *context, uint8_t *buffer, size_t size)
{
    size_t count = 0;
    for (; count < size && count < 3 && stream_position < stream_size; count++)
        buffer[count] = stream_file[stream_position++];
    return context ? -1 : (int32_t)count;
}

static vqe_status check_stream(size_t file_size, size_t buffer_size)
{
    stream_position = 0, stream_size = file_size;
    return vqe_check_stream_crc(read_three, NULL, frame, buffer_size);
}

static void a_stream_can_be_checked_without_decoding_it(void)
{
    memcpy(stream_file, pictures_a, sizeof pictures_a);
    CHECK(check_stream(sizeof stream_file, 1) == VQE_OK && stream_position == sizeof pictures_a);
    CHECK(check_stream(sizeof stream_file, sizeof frame) == VQE_OK && stream_position == sizeof pictures_a);
    CHECK(check_stream(sizeof pictures_a - 1, 9) == VQE_ERROR_TRUNCATED);
    CHECK(check_stream(VQE_HEADER_SIZE - 1, 9) == VQE_ERROR_TRUNCATED);
    CHECK(check_stream(sizeof pictures_a, 0) == VQE_ERROR_BUFFER);
    CHECK(vqe_check_stream_crc(read_three, &decoder, frame, 9) == VQE_ERROR_READ);
    stream_file[sizeof pictures_a - 1] ^= 1, CHECK(check_stream(sizeof pictures_a, 9) == VQE_ERROR_CRC);
}

static void each_status_has_its_own_text(void)
{
    int first, second;
    for (first = VQE_ERROR_USAGE - 1; first <= VQE_DONE; first++)
        for (second = first + 1; second <= VQE_DONE; second++)
            CHECK(strcmp(vqe_status_text((vqe_status)first), vqe_status_text((vqe_status)second)) != 0);
}

int main(void)
{
    calls_out_of_order_are_refused();
    impossible_arguments_are_refused();
    the_macros_agree_with_the_functions();
    two_pictures_can_be_decoded_in_turn();
    a_header_alone_describes_its_picture();
    what_the_export_left_out_is_refused();
    a_stream_can_be_checked_without_decoding_it();
    each_status_has_its_own_text();
    printf("failures=%x\n", (unsigned)failures);
    return failures != 0;
}
