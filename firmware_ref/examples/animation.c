/* Plays the first picture of the export, with no frame buffer: the panel keeps the pixels that do not change. */
#include "panel.h"
#include "pictures.h"

static uint8_t work[PICTURES_WORK_SIZE];
VQE_ALIGNED static uint8_t unit[PICTURES_UNIT_SIZE(vqe_rgb565_be)];

int main(void)
{
    vqe_decoder decoder;
    vqe_frame frame;
    vqe_piece piece;
    vqe_status status;
    uint32_t plays = 0;

    vqe_open(&decoder, &pictures_tables, pictures_all[0].data, pictures_all[0].size);
    vqe_start(&decoder, &vqe_rgb565_be, work, sizeof work);
    vqe_set_background(&decoder, 0x000000); /* Shows where a pixel turns transparent. */
    do {
        vqe_rewind(&decoder);
        while ((status = vqe_next_frame(&decoder, &frame)) == VQE_OK) {
            while (vqe_next_unit(&decoder, unit, sizeof unit, &piece) == VQE_OK) {
                panel_start_transfer(piece.x, piece.y, piece.width, piece.height, unit, piece.size);
                panel_wait();
            }
            panel_hold(frame.delay_ms);
        }
    } while (status == VQE_DONE && (frame.loops == 0 || ++plays < frame.loops));
    return status == VQE_DONE ? 0 : 1;
}
