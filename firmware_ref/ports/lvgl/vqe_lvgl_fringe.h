/* When LVGL turns or zooms a picture, it mixes the colours of visible pixels with those of the clear ones that
 * touch them: the fringe. The encoders see to that colour, but msvq stores none for a unit that is wholly clear.
 * A shape that ends at a unit's border would get a gray outline, so there the fringe is filled in here.
 */
#ifndef VQE_LVGL_FRINGE_H
#define VQE_LVGL_FRINGE_H

#include "vqe_lvgl_compat.h"

typedef struct {
    uint8_t *colors, *alphas;
    uint32_t color_step, alpha_step; /* From one pixel to the next. */
    uint32_t color_stride, alpha_stride;
    uint32_t color_size;
    int32_t width, height;
} planes;

static bool planes_show(const planes *self, int32_t x, int32_t y)
{
    return x >= 0 && y >= 0 && x < self->width && y < self->height &&
           self->alphas[y * self->alpha_stride + x * self->alpha_step];
}

static uint8_t *planes_color(const planes *self, int32_t x, int32_t y)
{
    return self->colors + y * self->color_stride + x * self->color_step;
}

/* Give a pixel the colour of a visible neighbour, and a diagonal one only if there is no other. */
static void fringe_fill_pixel(const planes *self, int32_t x, int32_t y)
{
    static const int8_t steps[8][2] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    const int8_t (*step)[2] = steps;
    while (!planes_show(self, x + (*step)[0], y + (*step)[1]))
        if (++step == steps + 8)
            return;
    lv_memcpy(planes_color(self, x, y), planes_color(self, x + (*step)[0], y + (*step)[1]), self->color_size);
}

static void fringe_fill_block(const planes *self, int32_t left, int32_t top, int32_t side)
{
    int32_t right = LV_MIN(left + side, self->width) - 1, bottom = LV_MIN(top + side, self->height) - 1, x, y;
    for (y = top; y <= bottom; y++)
        for (x = left; x <= right; x++)
            if (self->alphas[y * self->alpha_stride + x * self->alpha_step])
                return;
    for (y = top; y <= bottom; y++)
        for (x = left; x <= right; x++)
            if (x == left || x == right || y == top || y == bottom)
                fringe_fill_pixel(self, x, y);
}

/* Fill the fringe in and around `area`, in each wholly clear block of a grid with this `side`. */
static void fringe_fill(pixel_buffer *pixels, const layout *as, const lv_area_t *area, int32_t side)
{
    const bool is_planar = layout_has_alpha_plane(as);
    planes self;
    int32_t x, y;
    self.width = pixels->header.w;
    self.height = pixels->header.h;
    self.colors = (uint8_t *)pixels->data;
    self.color_stride = pixels_stride(pixels);
    self.color_size = as->pixel_size - 1u;
    self.color_step = as->pixel_size - is_planar;
    self.alphas = self.colors + (is_planar ? self.color_stride * self.height : self.color_size);
    self.alpha_stride = self.color_stride >> is_planar;
    self.alpha_step = self.color_step >> is_planar;
    for (y = LV_MAX(area->y1 - 1, 0) & -side; y <= area->y2 + 1 && y < self.height; y += side)
        for (x = LV_MAX(area->x1 - 1, 0) & -side; x <= area->x2 + 1 && x < self.width; x += side)
            fringe_fill_block(&self, x, y, side);
}

#endif
