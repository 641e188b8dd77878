/* What spi_panel.c and animation.c need of a driver for a panel such as the ILI9341 or ST7789. */
#ifndef PANEL_H
#define PANEL_H

#include <stddef.h>
#include <stdint.h>

#define PANEL_WIDTH 320
#define PANEL_HEIGHT 240

/* Tell the panel which rectangle to fill, and start sending RGB565 to it by DMA. */
void panel_start_transfer(int x, int y, int width, int height, const uint8_t *pixels, size_t size);

/* Return when no transfer is running. */
void panel_wait(void);

/* Return so long after the last call returned, so that the time for drawing counts. */
void panel_hold(uint32_t milliseconds);

#endif
