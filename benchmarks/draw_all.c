/* Blends each exported picture into a frame buffer without padding. It writes the frame out, and reports the
 * instructions from vqe_open to the last pixel. */
#include "board.h"
#include "pictures.h"

#define BACKGROUND 0x5A

static vqe_decoder decoder;
static uint8_t work[PICTURES_WORK_SIZE];
VQE_ALIGNED static uint8_t frame[FRAME_SIZE];

static vqe_status draw(const vqe_file *file)
{
    vqe_piece piece;
    vqe_status status;
    size_t stride;
    vqe_open(&decoder, &pictures_tables, file->data, file->size);
    vqe_start(&decoder, &FORMAT, work, sizeof work);
    vqe_enable_blend(&decoder);
#if DITHER
    vqe_enable_dither(&decoder);
#endif
    stride = VQE_STRIDE(FORMAT, decoder.info.width);
    while ((status = vqe_next_rows(&decoder, frame, sizeof frame, stride, &piece)) == VQE_OK)
        continue;
    return status;
}

int main(void)
{
    size_t number, size = sizeof frame;
    for (number = 0; number < PICTURES_COUNT; number++) {
        uint32_t instructions;
        vqe_status status;
        while (size)
            frame[--size] = BACKGROUND;
        board_start_count();
        status = draw(&pictures_all[number]);
        instructions = (uint32_t)board_stop_count();
        if (status != VQE_DONE)
            return 1;
        size = VQE_SIZE(FORMAT, decoder.info.width, decoder.info.height);
        board_write(&instructions, sizeof instructions);
        board_write(frame, size);
    }
    return 0;
}
