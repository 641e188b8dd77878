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

/* Read all of the file and none of its pixels, so that damage is found before anything is drawn. */
static int reading_check(reading *self)
{
    const lv_image_dsc_t *image = (const lv_image_dsc_t *)self->from.src;
    vqe_piece piece;
    uint8_t nowhere;
    int status;
    if (!self->from.file)
        return vqe_check_crc(image->data, image->data_size);
    if ((status = reading_begin(self)) != VQE_OK)
        return status;
    vqe_set_window(&self->decoder, 0, 0, 0, 0);
    vqe_enable_stream_crc(&self->decoder);
    while ((status = vqe_next_strip(&self->decoder, &nowhere, 0, &piece)) == VQE_OK)
        continue;
    return status == VQE_DONE ? VQE_OK : status;
}

static int reading_decode_whole(reading *self)
{
    vqe_decoder *decoder = &self->decoder;
    lv_draw_buf_t *pixels = output_create(decoder->info.width, decoder->info.height, self->has_alpha);
    vqe_piece piece;
    int status;
    if (!(self->pixels = pixels))
        return SOURCE_ERROR_MEMORY;
    do
        status = vqe_next_rows(decoder, pixels->data, pixels->data_size, pixels->header.stride, &piece);
    while (status == VQE_OK);
    lv_free(self->work);
    self->work = NULL;
    return status == VQE_DONE ? VQE_OK : status;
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
