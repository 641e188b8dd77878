/* A reading is one picture's decoder with its memory. It gives whole frames, or strip after strip. */
#ifndef VQE_LVGL_READING_H
#define VQE_LVGL_READING_H

#include "vqe_lvgl_fringe.h"
#include "vqe_lvgl_source.h"

#define READING_STRIP_ROWS 16 /* No scheme's strips are higher. */

typedef struct {
    vqe_decoder decoder;
    void *work;
    uint32_t work_size;
    int32_t top; /* Of the window. */
    cursor at;
} reading;

static void reading_delete(reading *self)
{
    if (self)
        lv_free(self->work);
    lv_free(self);
}

static reading *reading_create(source *from)
{
    reading *self = (reading *)lv_malloc(sizeof *self);
    if (self) {
        self->work = NULL;
        self->at.from = from;
    }
    return self;
}

/* Read all of the file and none of its pixels, so that damage is found before anything is drawn. */
static int reading_check(reading *self)
{
    const vqe_lvgl_image *image = (const vqe_lvgl_image *)self->at.from->src;
    return self->at.from->is_file ? source_files->check(&self->at)
                                  : vqe_check_crc(image->data, image->data_size);
}

/* Go to the picture's start, ready for a window and the first piece. */
static int reading_begin(reading *self)
{
    const source *from = self->at.from;
    const vqe_lvgl_image *image = (const vqe_lvgl_image *)from->src;
    int status = from->is_file ? source_files->start(&self->at, &self->decoder)
                               : vqe_open(&self->decoder, source_tables, image->data, image->data_size);
    if (status != VQE_OK)
        return status;
    if (!self->work && !(self->work = lv_malloc(self->work_size = (uint32_t)vqe_work_size(&self->decoder))))
        return SOURCE_ERROR_MEMORY;
    status = vqe_start(&self->decoder, from->as->format, self->work, self->work_size);
#if VQE_LVGL_DITHER
    status = vqe_enable_dither(&self->decoder);
#endif
    return status;
}

/* Draw a picture or a frame on the canvas, and find a rectangle around it. With no pixels, x1 is above x2. */
static int reading_draw_frame(reading *self, pixel_buffer *canvas, lv_area_t *drawn)
{
    vqe_piece piece;
    int status;
    lv_area_set(drawn, VQE_MAX_SIDE, VQE_MAX_SIDE, 0, 0);
    while ((status = vqe_next_rows(&self->decoder, (void *)canvas->data, canvas->data_size,
                                   pixels_stride(canvas), &piece)) == VQE_OK)
        lv_area_set(drawn, LV_MIN(drawn->x1, piece.x), LV_MIN(drawn->y1, piece.y),
                    LV_MAX(drawn->x2, piece.x + piece.width - 1),
                    LV_MAX(drawn->y2, piece.y + piece.height - 1));
    if (status != VQE_DONE)
        return status;
    if (SOURCE_MAY_LACK_FRINGE && self->at.from->unit_grid)
        fringe_fill(canvas, self->at.from->as, drawn, self->at.from->unit_grid);
    return VQE_OK;
}

/* The window reaches down to the picture's end, since the next band will most likely ask for the rows below. */
static int reading_set_window(reading *self, const lv_area_t *area)
{
    self->top = area->y1;
    return vqe_set_window(&self->decoder, area->x1, area->y1, area->x2 - area->x1 + 1, VQE_MAX_SIDE);
}

/* Decode the strip that `area` starts with, and set its last row. */
static int reading_next_strip(reading *self, pixel_buffer *pixels, lv_area_t *area)
{
    vqe_piece piece;
    int status;
    do
        status = vqe_next_strip(&self->decoder, (void *)pixels->data, pixels->data_size, &piece);
    while (status == VQE_OK && piece.size == 0);
    if (status < 0)
        return status;
    /* Only the first frame of a damaged animation can leave pixels out. */
    if (status == VQE_DONE || self->top + piece.y != area->y1 || piece.width != (int32_t)pixels->header.w)
        return VQE_ERROR_DAMAGED;
    area->y2 = area->y1 + piece.height - 1;
    pixels->header.h = (uint16_t)piece.height;
    pixels_set_stride(pixels, piece.stride);
    return VQE_OK;
}

#endif
