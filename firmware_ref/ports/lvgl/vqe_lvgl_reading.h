/* A reading is one picture's decoder with its memory. It gives LVGL the whole picture, or strip after strip. */
#ifndef VQE_LVGL_READING_H
#define VQE_LVGL_READING_H

#include "vqe_lvgl_source.h"

#define READING_STRIP_ROWS 16 /* No scheme's strips are higher. */

typedef struct reading {
    struct reading *next;
    uint32_t identity;
    const vqe_tables *tables;
    source from;
    vqe_decoder decoder;
    void *work;
    size_t work_size;
    bool is_whole;
    bool has_alpha;
    lv_draw_buf_t *pixels;
    lv_area_t strip; /* The part of the picture that `pixels` holds, if `has_strip`. */
    bool has_strip;
    bool is_finished; /* LVGL has asked for the last row. */
    int32_t top;      /* Of the window. */
} reading;

static void reading_delete(reading *self)
{
    if (self->pixels)
        lv_draw_buf_destroy(self->pixels);
    lv_free(self->work);
    lv_free(self);
}

/* Go to the picture's start, ready for a window and the first piece. */
static int reading_begin(reading *self)
{
    int status = source_open(&self->from, self->tables, &self->decoder);
    if (status != VQE_OK)
        return status;
    if (!self->work) {
        self->has_alpha = self->decoder.info.alpha == VQE_ALPHA_CODED;
        self->work_size = vqe_work_size(&self->decoder);
        if (!(self->work = lv_malloc(self->work_size)))
            return SOURCE_ERROR_MEMORY;
    }
    status = vqe_start(&self->decoder, output_format(self->has_alpha), self->work, self->work_size);
#if VQE_LVGL_DITHER
    status = vqe_enable_dither(&self->decoder);
#endif
    return status;
}

static int reading_create_canvas(reading *self)
{
    self->pixels = output_create(self->decoder.info.width, self->decoder.info.height, self->has_alpha);
    return self->pixels ? (int)VQE_OK : SOURCE_ERROR_MEMORY;
}

/* Draw a picture or a frame on the canvas, and find a rectangle around it. With no pixels, x1 is above x2. */
static int reading_draw_frame(reading *self, lv_area_t *drawn)
{
    lv_draw_buf_t *canvas = self->pixels;
    vqe_piece piece;
    int status;
    drawn->x1 = drawn->y1 = VQE_MAX_SIDE;
    drawn->x2 = drawn->y2 = 0;
    while ((status = vqe_next_rows(&self->decoder, canvas->data, canvas->data_size, canvas->header.stride,
                                   &piece)) == VQE_OK) {
        drawn->x1 = LV_MIN(drawn->x1, piece.x);
        drawn->y1 = LV_MIN(drawn->y1, piece.y);
        drawn->x2 = LV_MAX(drawn->x2, piece.x + piece.width - 1);
        drawn->y2 = LV_MAX(drawn->y2, piece.y + piece.height - 1);
    }
    return status == VQE_DONE ? VQE_OK : status;
}

static int reading_decode_whole(reading *self)
{
    lv_area_t drawn;
    int status = reading_create_canvas(self);
    if (status == VQE_OK)
        status = reading_draw_frame(self, &drawn);
    lv_free(self->work);
    self->work = NULL;
    return status;
}

/* Start again at the area's corner. The window reaches down to the picture's end, since the next band will
 * most likely ask for the rows below. */
static int reading_move_to(reading *self, const lv_area_t *area)
{
    int32_t width = lv_area_get_width(area);
    int status = reading_begin(self);
    self->has_strip = false;
    self->strip = *area;
    self->top = area->y1;
    if (status != VQE_OK)
        return status;
    if (self->pixels && self->pixels->header.w < width) {
        lv_draw_buf_destroy(self->pixels);
        self->pixels = NULL;
    }
    if (!self->pixels && !(self->pixels = output_create(width, READING_STRIP_ROWS, self->has_alpha)))
        return SOURCE_ERROR_MEMORY;
    return vqe_set_window(&self->decoder, area->x1, area->y1, width, VQE_MAX_SIDE);
}

static int reading_next_strip(reading *self)
{
    lv_draw_buf_t *pixels = self->pixels;
    vqe_piece piece;
    int status;
    do
        status = vqe_next_strip(&self->decoder, pixels->data, pixels->data_size, &piece);
    while (status == VQE_OK && piece.size == 0);
    if (!(self->has_strip = status == VQE_OK))
        return status;
    self->strip.x2 = self->strip.x1 + piece.width - 1;
    self->strip.y1 = self->top + piece.y;
    self->strip.y2 = self->strip.y1 + piece.height - 1;
    pixels->header.w = (uint16_t)piece.width;
    pixels->header.h = (uint16_t)piece.height;
    pixels->header.stride = (uint16_t)piece.stride;
    return VQE_OK;
}

/* Make the strip hold the first row of `area`, which lies in the picture. */
static int reading_reach(reading *self, const lv_area_t *area)
{
    const lv_area_t *strip = &self->strip;
    int status = VQE_OK;
    if (!self->has_strip || area->x1 < strip->x1 || area->x2 > strip->x2 || area->y1 < strip->y1 ||
        area->y1 > strip->y2 + 1)
        status = reading_move_to(self, area);
    else if (area->y1 <= strip->y2)
        return VQE_OK;
    return status == VQE_OK ? reading_next_strip(self) : status;
}

#endif
