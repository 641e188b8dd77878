/* The port's side of LVGL 8.
 *
 * An image decoder is not told where a picture is drawn, nor whether it is turned. So the port also takes the
 * `draw_img` of each display's draw context, and hands its parts to that context as decoded images. Other
 * contexts, as for a snapshot or a canvas, open the decoder and get the whole picture.
 */
#ifndef VQE_LVGL_8_H
#define VQE_LVGL_8_H

#include "vqe_lvgl_store.h"

typedef struct {
    lv_draw_ctx_t *context;
    const lv_draw_img_dsc_t *style;
} drawing;

/* LVGL's cache counts pictures and not bytes, so the heap is asked whether it would have as much to spare.
 * The store keeps them itself, since there any other image could push them out in every band. */
static bool is_for_cache(const source *from)
{
    part *self, *oldest = NULL;
    int32_t free_entries = LV_IMG_CACHE_DEF_SIZE;
    void *room;
    if (!LV_IMG_CACHE_DEF_SIZE)
        return false;
    for (self = store.parts; self; self = self->next)
        if (self->claim == PART_IS_FOR_CACHE)
            oldest = self, free_entries--;
    if (!free_entries) {
        if (oldest->age < 2)
            return false;
        oldest->claim = PART_IS_DONE;
        store_trim();
    }
    room = lv_malloc(2 * source_whole_size(from));
    lv_free(room);
    return room != NULL;
}

static void draw_part(void *context, const pixel_buffer *pixels, const lv_area_t *place,
                      const lv_area_t *clip)
{
    const drawing *to = (const drawing *)context;
    const lv_area_t *outer_clip = to->context->clip_area;
    to->context->clip_area = clip;
    lv_draw_img_decoded(to->context, to->style, place, pixels->data, (lv_img_cf_t)pixels->header.cf);
    if (to->context->wait_for_finish) /* An accelerator may still be reading the pixels. */
        to->context->wait_for_finish(to->context);
    to->context->clip_area = outer_clip;
}

static int draw_transformed(source *from, const lv_area_t *corner, drawing *to)
{
    lv_area_t place, shown;
    part *whole;
    int status;
    _lv_img_buf_get_transformed_area(&shown, from->width, from->height, to->style->angle, to->style->zoom,
                                     &to->style->pivot);
    lv_area_move(&shown, corner->x1, corner->y1);
    if (!lv_area_intersect(&shown, &shown, to->context->clip_area))
        return VQE_OK;
    if ((status = store_take(from, NULL, &whole)) != VQE_OK)
        return status;
    place = whole->area;
    lv_area_move(&place, corner->x1, corner->y1);
    draw_part(to, whole->pixels, &place, &shown);
    store_release(whole, true);
    return VQE_OK;
}

static lv_res_t draw_image(lv_draw_ctx_t *context, const lv_draw_img_dsc_t *style, const lv_area_t *place,
                           const void *src)
{
    drawing to = {context, style};
    source from;
    lv_area_t clip;
    int status = source_open(&from, src, NULL);
    if (status == VQE_OK && (style->angle || style->zoom != LV_IMG_ZOOM_NONE))
        status = draw_transformed(&from, place, &to);
    else if (status == VQE_OK && lv_area_intersect(&clip, place, context->clip_area))
        status = store_draw(&from, place->x1, place->y1, &clip, &to);
    source_close(&from, status);
    if (status == SOURCE_IS_FOREIGN) { /* LVGL 8.2 does not fall back on its own way. */
        context->draw_img = NULL;
        lv_draw_img(context, style, place, src);
        context->draw_img = draw_image;
    }
    return LV_RES_OK;
}

static void end_refresh(lv_disp_drv_t *driver, uint32_t milliseconds, uint32_t pixels)
{
    LV_UNUSED(driver);
    LV_UNUSED(milliseconds);
    LV_UNUSED(pixels);
    store_end_refresh();
}

/* A display may be registered at any time, but LVGL asks what a source holds before it first draws it. */
static void join_displays(void)
{
    lv_disp_t *display = NULL;
    while ((display = lv_disp_get_next(display)) != NULL) {
        if (!display->driver->draw_ctx->draw_img)
            display->driver->draw_ctx->draw_img = draw_image;
        if (!display->driver->monitor_cb)
            display->driver->monitor_cb = end_refresh;
    }
}

static lv_res_t describe_picture(lv_img_decoder_t *owner, const void *src, lv_img_header_t *header)
{
    lv_res_t result = source_describe(src, NULL, header);
    LV_UNUSED(owner);
    if (result == LV_RES_OK)
        join_displays();
    return result;
}

static lv_res_t open_picture(lv_img_decoder_t *owner, lv_img_decoder_dsc_t *dsc)
{
    source from;
    part *whole;
    int status = source_open(&from, dsc->src, NULL);
    LV_UNUSED(owner);
    if (status == VQE_OK && (status = store_take(&from, NULL, &whole)) == VQE_OK) {
        dsc->user_data = whole;
        dsc->img_data = whole->pixels->data;
    }
    return source_close(&from, status);
}

static void close_picture(lv_img_decoder_t *owner, lv_img_decoder_dsc_t *dsc)
{
    LV_UNUSED(owner);
    if (dsc->user_data)
        store_release((part *)dsc->user_data, true);
    dsc->user_data = NULL;
}

/* lv_deinit tells nobody, but it does take the timer. */
static bool port_is_registered(void)
{
    lv_timer_t *timer = NULL;
    while ((timer = lv_timer_get_next(timer)) != NULL && timer->timer_cb != store_tidy)
        continue;
    return timer != NULL;
}

static bool port_register(void)
{
    lv_img_decoder_t *decoder = lv_img_decoder_create();
    if (!decoder)
        return false;
    if (!store_init()) {
        lv_img_decoder_delete(decoder);
        return false;
    }
    decoder->info_cb = describe_picture;
    decoder->open_cb = open_picture;
    decoder->close_cb = close_picture;
    return true;
}

#endif
