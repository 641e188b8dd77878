/* Draws the pictures in a row on an SPI panel. One strip is decoded while DMA sends the one before. */
#include "panel.h"
#include "pictures.h"

static uint8_t work[PICTURES_WORK_SIZE];
VQE_ALIGNED static uint8_t strips[2][PICTURES_STRIP_SIZE(vqe_rgb565_be)];

/* Draw a picture with its centre at (x, y). */
static vqe_status draw(const uint8_t *data, size_t size, int x, int y)
{
    vqe_decoder decoder;
    vqe_piece piece;
    vqe_status status;
    int turn = 0;

    vqe_open(&decoder, &pictures_tables, data, size);
    vqe_start(&decoder, &vqe_rgb565_be, work, sizeof work);
    vqe_set_background(&decoder, 0x000000);
    vqe_set_window(&decoder, decoder.info.width / 2 - x, decoder.info.height / 2 - y, PANEL_WIDTH,
                   PANEL_HEIGHT);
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
    int n;
    for (n = 0; n < PICTURES_COUNT; n++) {
        int x = (2 * n + 1) * PANEL_WIDTH / (2 * PICTURES_COUNT);
        if (draw(pictures_all[n].data, pictures_all[n].size, x, PANEL_HEIGHT / 2) != VQE_DONE)
            return 1;
    }
    return 0;
}
