/* Draws a picture in the middle of an SPI panel. One strip is decoded while DMA sends the one before. */
#include "panel.h"
#include "pictures.h"

static uint8_t work[PICTURES_WORK_SIZE];
VQE_ALIGNED static uint8_t strips[2][PICTURES_STRIP_SIZE(vqe_rgb565_be)];

static vqe_status draw(const vqe_file *picture)
{
    vqe_decoder decoder;
    vqe_piece piece;
    vqe_status status;
    int turn = 0;

    vqe_open(&decoder, &pictures_tables, picture->data, picture->size);
    vqe_start(&decoder, &vqe_rgb565_be, work, sizeof work);
    vqe_set_window(&decoder, (decoder.info.width - PANEL_WIDTH) / 2, (decoder.info.height - PANEL_HEIGHT) / 2,
                   PANEL_WIDTH, PANEL_HEIGHT);
    while ((status = vqe_next_strip(&decoder, strips[turn], sizeof strips[turn], &piece)) == VQE_OK) {
        if (piece.size == 0)
            continue; /* A strip above the panel. */
        panel_wait();
        panel_start_transfer(piece.x, piece.y, piece.width, piece.height, strips[turn], piece.size);
        turn = !turn;
    }
    panel_wait();
    return status;
}

int main(void)
{
    return draw(&pictures_all[0]) == VQE_DONE ? 0 : 1;
}
