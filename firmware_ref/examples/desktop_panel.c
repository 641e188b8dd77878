/* A panel for the desktop, which prints its screen as a PPM picture for each frame of an animation and
 * when the program ends. Like DMA, it reads the pixels only after panel_start_transfer has returned. */
#include <stdio.h>
#include <stdlib.h>

#include "panel.h"

static uint8_t screen[PANEL_HEIGHT][PANEL_WIDTH][3];
static struct {
    int x, y, width;
    const uint8_t *pixels;
    size_t size;
} transfer;

static void print_screen(void)
{
    printf("P6 %d %d 255\n", PANEL_WIDTH, PANEL_HEIGHT);
    fwrite(screen, 1, sizeof screen, stdout);
}

void panel_start_transfer(int x, int y, int width, int height, const uint8_t *pixels, size_t size)
{
    (void)height;
    if (!transfer.pixels)
        atexit(print_screen);
    transfer.x = x, transfer.y = y, transfer.width = width, transfer.pixels = pixels, transfer.size = size;
}

void panel_wait(void)
{
    int i;
    for (i = 0; i < (int)transfer.size / 2; i++) {
        int pixel = transfer.pixels[2 * i] << 8 | transfer.pixels[2 * i + 1];
        uint8_t *rgb = screen[transfer.y + i / transfer.width][transfer.x + i % transfer.width];
        rgb[0] = (uint8_t)((pixel >> 11) * 33 >> 2);
        rgb[1] = (uint8_t)((pixel >> 5 & 63) * 65 >> 4);
        rgb[2] = (uint8_t)((pixel & 31) * 33 >> 2);
    }
    transfer.size = 0;
}

void panel_hold(uint32_t milliseconds)
{
    (void)milliseconds;
    print_screen();
}
