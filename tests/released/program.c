/* A program written against the C interface of 0.1.0. It never changes. For the picture `logo` it prints the
 * RGB565 pixels three times: taken by units, by strips from a stream, and into a frame buffer. */
#include <stdio.h>
#include <string.h>

#include "pictures.h"
#include "vqe.h"
#include "vqe_config.h"
#include "vqe_formats.h"

#if VQE_SMALL || !VQE_COLOR || !VQE_ALPHA || VQE_RESTARTS
#error "The export's configuration does not suit its picture."
#endif

enum { WIDTH = PICTURES_LOGO_WIDTH, HEIGHT = PICTURES_LOGO_HEIGHT, STRIDE = VQE_SIZE(vqe_rgb565, WIDTH, 1) };

static uint8_t work[PICTURES_LOGO_WORK_SIZE], shared_work[PICTURES_WORK_SIZE];
VQE_ALIGNED static uint8_t unit[VQE_MAX(PICTURES_LOGO_UNIT_SIZE(vqe_rgb565), PICTURES_UNIT_SIZE(vqe_gray1))];
VQE_ALIGNED static uint8_t strip[PICTURES_LOGO_STRIP_SIZE(vqe_rgb565)];
VQE_ALIGNED static uint8_t gray_strip[PICTURES_STRIP_SIZE(vqe_gray2)];
static uint8_t frame[VQE_SIZE(vqe_rgb565, WIDTH, HEIGHT)];

static void place(const vqe_piece *piece, const uint8_t *pixels)
{
    int32_t row;
    for (row = 0; row < piece->height; row++)
        memcpy(frame + (piece->y + row) * STRIDE + 2 * piece->x, pixels + row * piece->stride,
               2 * piece->width);
}

static int print_frame(vqe_status status)
{
    fwrite(frame, 1, sizeof frame, stdout);
    memset(frame, 0, sizeof frame);
    if (status != VQE_DONE)
        fprintf(stderr, "%s\n", vqe_status_text(status));
    return status == VQE_DONE;
}

static int by_units(void)
{
    vqe_decoder decoder;
    vqe_piece piece;
    vqe_status status;

    vqe_open(&decoder, &pictures_tables, pictures_logo, sizeof pictures_logo);
    vqe_start(&decoder, &vqe_rgb565, work, vqe_work_size(&decoder));
    if (decoder.info.width != WIDTH || decoder.info.height != HEIGHT ||
        decoder.info.color != VQE_CHROMA_420 || decoder.info.alpha != VQE_ALPHA_CODED ||
        vqe_unit_size(&decoder) != sizeof unit)
        return 0;
    while ((status = vqe_next_unit(&decoder, unit, sizeof unit, &piece)) == VQE_OK)
        place(&piece, unit);
    return print_frame(status);
}

static int32_t read_file(void *context, uint8_t *buffer, size_t size)
{
    vqe_file *rest = (vqe_file *)context;
    size_t count = size < rest->size ? size : rest->size;

    memcpy(buffer, rest->data, count);
    rest->data += count;
    rest->size -= count;
    return (int32_t)count;
}

static int by_strips_from_a_stream(void)
{
    vqe_file rest = {pictures_logo, sizeof pictures_logo};
    vqe_read_function read = read_file;
    uint8_t buffer[7];
    struct vqe_decoder decoder;
    struct vqe_stream stream;
    vqe_piece piece;
    vqe_status status;

    vqe_open_stream(&decoder, &pictures_tables, &stream, read, &rest, buffer, sizeof buffer);
    vqe_start(&decoder, &vqe_rgb565, shared_work, sizeof shared_work);
    vqe_enable_stream_crc(&decoder);
    while ((status = vqe_next_strip(&decoder, strip, vqe_strip_size(&decoder), &piece)) == VQE_OK)
        place(&piece, strip);
    return print_frame(status);
}

static int into_a_frame(void)
{
    const vqe_file *file = &pictures_all[PICTURES_COUNT - 1];
    vqe_decoder decoder;
    vqe_piece piece;
    vqe_status status;

    vqe_open(&decoder, &pictures_tables, file->data, file->size);
    vqe_start(&decoder, &vqe_rgb565, work, sizeof work);
    vqe_set_window(&decoder, 0, 0, WIDTH, HEIGHT);
    vqe_enable_dither(&decoder);
    vqe_enable_blend(&decoder);
    while ((status = vqe_next_rows(&decoder, frame, sizeof frame, STRIDE, &piece)) == VQE_OK)
        continue;
    return vqe_check_crc(file->data, file->size) == VQE_OK && print_frame(status);
}

static int errors_are_sticky(void)
{
    vqe_decoder decoder;
    vqe_piece piece;

    vqe_open(&decoder, &pictures_tables, pictures_logo, VQE_HEADER_SIZE - 1);
    vqe_start(&decoder, &vqe_gray2, work, sizeof work);
    return vqe_next_strip(&decoder, gray_strip, sizeof gray_strip, &piece) == VQE_ERROR_TRUNCATED;
}

int main(void)
{
    return !(by_units() && by_strips_from_a_stream() && into_a_frame() && errors_are_sticky());
}
