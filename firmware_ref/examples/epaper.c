/* Draws a dithered picture on e-paper, one page at a time, with RAM for only a fifth of the screen.
 * Export with `--restart-rows 1`, and each page skips the rows above it without decoding them.
 * On the desktop the screen is a PBM picture on standard output. */
#include <stdio.h>
#include <string.h>

#include "pictures.h"

#define SCREEN_WIDTH 296
#define SCREEN_HEIGHT 160
#define PAGE_HEIGHT 32
#define STRIDE VQE_SIZE(vqe_gray1, SCREEN_WIDTH, 1)

static uint8_t work[PICTURES_WORK_SIZE];
static uint8_t page[VQE_SIZE(vqe_gray1, SCREEN_WIDTH, PAGE_HEIGHT)];

/* Draw the part of a picture at (x, y) on the screen that falls on the page starting at `page_top`. */
static vqe_status draw(const vqe_file *picture, int x, int y, int page_top)
{
    vqe_decoder decoder;
    vqe_piece piece;
    vqe_status status;

    vqe_open(&decoder, &pictures_tables, picture->data, picture->size);
    vqe_start(&decoder, &vqe_gray1, work, sizeof work);
    vqe_set_window(&decoder, -x, page_top - y, SCREEN_WIDTH, PAGE_HEIGHT);
    vqe_enable_dither(&decoder);
    vqe_enable_blend(&decoder);
    while ((status = vqe_next_rows(&decoder, page, sizeof page, STRIDE, &piece)) == VQE_OK)
        continue; /* Feed the watchdog here. */
    return status;
}

static void send_page(void)
{
    size_t i;
    for (i = 0; i < sizeof page; i++)
        putchar(~page[i] & 255); /* In PBM, 1 is black. */
}

int main(void)
{
    int top;
    printf("P4 %d %d\n", SCREEN_WIDTH, SCREEN_HEIGHT);
    for (top = 0; top < SCREEN_HEIGHT; top += PAGE_HEIGHT) {
        memset(page, 0xFF, sizeof page);
        if (draw(&pictures_all[0], 27, -10, top) != VQE_DONE)
            return 1;
        send_page();
    }
    return 0;
}
