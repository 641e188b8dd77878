/* See lvgl.h. */
#include "lvgl.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#define MOST 32 /* Of widgets, timers and invalid areas. */
#define PIXEL_SIZE (LV_COLOR_DEPTH / 8)

void lv_init(void)
{
}

/* probes.c has one that knows of a limit. */
__attribute__((weak)) void lv_mem_monitor(lv_mem_monitor_t *heap)
{
    heap->free_size = UINT32_MAX / 2;
}

void *lv_mem_alloc(size_t size)
{
    return malloc(size);
}

void lv_mem_free(void *block)
{
    free(block);
}

void lv_area_set(lv_area_t *area, lv_coord_t x1, lv_coord_t y1, lv_coord_t x2, lv_coord_t y2)
{
    *area = (lv_area_t){x1, y1, x2, y2};
}

void lv_area_move(lv_area_t *area, lv_coord_t x, lv_coord_t y)
{
    lv_area_set(area, area->x1 + x, area->y1 + y, area->x2 + x, area->y2 + y);
}

bool _lv_area_intersect(lv_area_t *common, const lv_area_t *a, const lv_area_t *b)
{
    lv_area_set(common, LV_MAX(a->x1, b->x1), LV_MAX(a->y1, b->y1), LV_MIN(a->x2, b->x2),
                LV_MIN(a->y2, b->y2));
    return common->x1 <= common->x2 && common->y1 <= common->y2;
}

/* ---- Timers ---- */

static uint32_t ticks;
static lv_timer_t timers[MOST];

void lv_tick_inc(uint32_t milliseconds)
{
    ticks += milliseconds;
}

uint32_t lv_tick_get(void)
{
    return ticks;
}

lv_timer_t *lv_timer_create(void (*callback)(lv_timer_t *), uint32_t period, void *user_data)
{
    lv_timer_t *timer = timers;
    while (timer->timer_cb)
        timer++;
    *timer = (lv_timer_t){period, ticks, callback, user_data, false};
    return timer;
}

lv_timer_t *lv_timer_get_next(lv_timer_t *timer)
{
    for (timer = timer ? timer + 1 : timers; timer < timers + MOST; timer++)
        if (timer->timer_cb)
            return timer;
    return NULL;
}

void lv_timer_handler(void)
{
    for (lv_timer_t *timer = NULL; (timer = lv_timer_get_next(timer));)
        if (!timer->paused && lv_tick_elaps(timer->last_run) >= timer->period) {
            timer->last_run = ticks;
            timer->timer_cb(timer);
        }
}

/* ---- Files ---- */

static lv_fs_drv_t *drive;

void lv_fs_drv_register(lv_fs_drv_t *given)
{
    drive = given;
}

const char *lv_fs_get_ext(const char *path)
{
    return strrchr(path, '.') ? strrchr(path, '.') + 1 : "";
}

lv_fs_res_t lv_fs_open(lv_fs_file_t *file, const char *path, lv_fs_mode_t mode)
{
    return (file->file_d = drive->open_cb(drive, path + 2, mode)) ? LV_FS_RES_OK : LV_FS_RES_HW_ERR;
}

lv_fs_res_t lv_fs_read(lv_fs_file_t *file, void *buffer, uint32_t size, uint32_t *count)
{
    return drive->read_cb(drive, file->file_d, buffer, size, count);
}

lv_fs_res_t lv_fs_seek(lv_fs_file_t *file, uint32_t position, lv_fs_whence_t whence)
{
    return drive->seek_cb(drive, file->file_d, position, whence);
}

lv_fs_res_t lv_fs_close(lv_fs_file_t *file)
{
    return drive->close_cb(drive, file->file_d);
}

/* ---- Decoders ---- */

lv_img_src_t lv_img_src_get_type(const void *src)
{
    if (!src)
        return LV_IMG_SRC_UNKNOWN;
    return *(const uint8_t *)src < 0x20 ? LV_IMG_SRC_VARIABLE : LV_IMG_SRC_FILE;
}

static uint32_t pixel_size(lv_img_cf_t format)
{
    return format == LV_IMG_CF_TRUE_COLOR ? PIXEL_SIZE : LV_IMG_PX_SIZE_ALPHA_BYTE;
}

static bool read_file(const char *path, uint32_t position, void *buffer, uint32_t size)
{
    lv_fs_file_t file;
    uint32_t count = 0;
    if (strcmp(lv_fs_get_ext(path), "bin") || lv_fs_open(&file, path, LV_FS_MODE_RD) != LV_FS_RES_OK)
        return false;
    lv_fs_seek(&file, position, LV_FS_SEEK_SET);
    lv_fs_read(&file, buffer, size, &count);
    lv_fs_close(&file);
    return count == size;
}

static lv_res_t describe_raw(lv_img_decoder_t *decoder, const void *src, lv_img_header_t *header)
{
    LV_UNUSED(decoder);
    if (lv_img_src_get_type(src) == LV_IMG_SRC_VARIABLE)
        *header = ((const lv_img_dsc_t *)src)->header;
    else if (!read_file(src, 0, header, sizeof *header))
        return LV_RES_INV;
    return header->cf == LV_IMG_CF_TRUE_COLOR || header->cf == LV_IMG_CF_TRUE_COLOR_ALPHA;
}

static lv_res_t open_raw(lv_img_decoder_t *decoder, lv_img_decoder_dsc_t *dsc)
{
    uint32_t size = dsc->header.w * dsc->header.h * pixel_size(dsc->header.cf);
    LV_UNUSED(decoder);
    if (lv_img_src_get_type(dsc->src) == LV_IMG_SRC_VARIABLE)
        dsc->img_data = ((const lv_img_dsc_t *)dsc->src)->data;
    else
        read_file(dsc->src, sizeof dsc->header, (void *)(dsc->img_data = dsc->user_data = malloc(size)),
                  size);
    return LV_RES_OK;
}

static void close_raw(lv_img_decoder_t *decoder, lv_img_decoder_dsc_t *dsc)
{
    LV_UNUSED(decoder);
    free(dsc->user_data);
}

static lv_img_decoder_t decoders[2] = {{NULL, NULL, NULL}, {describe_raw, open_raw, close_raw}};

lv_img_decoder_t *lv_img_decoder_create(void)
{
    return decoders;
}

static lv_img_decoder_t *find_decoder(const void *src, lv_img_header_t *header)
{
    for (lv_img_decoder_t *decoder = decoders; src && decoder < decoders + 2; decoder++)
        if (decoder->info_cb && decoder->info_cb(decoder, src, header) == LV_RES_OK)
            return decoder;
    lv_memset_00(header, sizeof *header);
    return NULL;
}

/* ---- Drawing ---- */

static struct {
    lv_draw_img_dsc_t style;
    lv_area_t place, clip;
    const uint8_t *pixels;
    lv_img_cf_t format;
} transfer;

static lv_point_t turned(int x, int y, double tenths, double scale, const lv_point_t *pivot)
{
    double sine = scale * sin(tenths * atan(1) / 450), cosine = scale * cos(tenths * atan(1) / 450);
    x -= pivot->x, y -= pivot->y;
    return (lv_point_t){pivot->x + lround(x * cosine - y * sine), pivot->y + lround(x * sine + y * cosine)};
}

void _lv_img_buf_get_transformed_area(lv_area_t *area, lv_coord_t width, lv_coord_t height, int16_t angle,
                                      uint16_t zoom, const lv_point_t *pivot)
{
    lv_area_set(area, INT16_MAX, INT16_MAX, INT16_MIN, INT16_MIN);
    for (int corner = 0; corner < 4; corner++) {
        lv_point_t at =
            turned(corner % 2 * (width - 1), corner / 2 * (height - 1), angle, zoom / 256.0, pivot);
        lv_area_set(area, LV_MIN(area->x1, at.x), LV_MIN(area->y1, at.y), LV_MAX(area->x2, at.x),
                    LV_MAX(area->y2, at.y));
    }
}

static void finish_transfer(lv_draw_ctx_t *context)
{
    const lv_area_t *place = &transfer.place, *band = context->buf_area;
    const lv_draw_img_dsc_t *style = &transfer.style;
    bool is_plain = !style->angle && style->zoom == LV_IMG_ZOOM_NONE;
    int size = (int)pixel_size(transfer.format), width = lv_area_get_width(place);
    for (int y = transfer.clip.y1; transfer.pixels && y <= transfer.clip.y2; y++)
        for (int x = transfer.clip.x1; x <= transfer.clip.x2; x++) {
            lv_point_t at = {x - place->x1, y - place->y1};
            if (!is_plain)
                at = turned(at.x, at.y, -style->angle, 256.0 / style->zoom, &style->pivot);
            if (!is_plain && (at.x < 0 || at.y < 0 || at.x >= width || at.y >= lv_area_get_height(place)))
                continue;
            const uint8_t *from = transfer.pixels + (at.y * width + at.x) * size;
            lv_color_t *to =
                (lv_color_t *)context->buf + (y - band->y1) * lv_area_get_width(band) + x - band->x1;
            int alpha = transfer.format == LV_IMG_CF_TRUE_COLOR ? 255 : from[size - 1];
            for (int byte = 0; byte < PIXEL_SIZE; byte++)
                to->bytes[byte] = (uint8_t)((from[byte] * alpha + to->bytes[byte] * (255 - alpha)) / 255);
        }
    transfer.pixels = NULL;
}

void lv_draw_img_decoded(lv_draw_ctx_t *context, const lv_draw_img_dsc_t *style, const lv_area_t *place,
                         const uint8_t *pixels, lv_img_cf_t format)
{
    finish_transfer(context);
    transfer.style = *style;
    transfer.place = *place;
    transfer.clip = *context->clip_area;
    transfer.pixels = pixels;
    transfer.format = format;
}

void lv_draw_img(lv_draw_ctx_t *context, const lv_draw_img_dsc_t *style, const lv_area_t *place,
                 const void *src)
{
    const lv_area_t *outer_clip = context->clip_area;
    lv_img_decoder_dsc_t dsc = {.src = src};
    lv_area_t clip;
    if (context->draw_img) {
        context->draw_img(context, style, place, src);
        return;
    }
    if (!(dsc.decoder = find_decoder(src, &dsc.header)) ||
        dsc.decoder->open_cb(dsc.decoder, &dsc) != LV_RES_OK)
        return;
    _lv_img_buf_get_transformed_area(&clip, dsc.header.w, dsc.header.h, style->angle, style->zoom,
                                     &style->pivot);
    lv_area_move(&clip, place->x1, place->y1);
    if (_lv_area_intersect(&clip, &clip, outer_clip)) {
        context->clip_area = &clip;
        lv_draw_img_decoded(context, style, place, dsc.img_data, dsc.header.cf);
        finish_transfer(context);
        context->clip_area = outer_clip;
    }
    dsc.decoder->close_cb(dsc.decoder, &dsc);
}

/* ---- Widgets ---- */

struct lv_obj {
    bool exists, is_hidden, has_size;
    lv_area_t coords;
    const void *src;
    lv_img_header_t header;
    lv_draw_img_dsc_t style;
    void (*callbacks[LV_EVENT_DELETE + 1])(lv_event_t *);
};

static lv_obj_t screen, widgets[MOST], *widgets_end = widgets;
static lv_area_t invalid[MOST], *invalid_end = invalid;

lv_obj_t *lv_scr_act(void)
{
    return &screen;
}

static lv_area_t covered_by(const lv_obj_t *widget)
{
    const lv_draw_img_dsc_t *style = &widget->style;
    lv_area_t area = widget->coords;
    if (widget != &screen && area.x1 <= area.x2) {
        _lv_img_buf_get_transformed_area(&area, lv_area_get_width(&area), lv_area_get_height(&area),
                                         style->angle, style->zoom, &style->pivot);
        lv_area_move(&area, widget->coords.x1, widget->coords.y1);
    }
    return area;
}

void lv_obj_invalidate_area(const lv_obj_t *widget, const lv_area_t *area)
{
    lv_area_t shown, common;
    if (widget->is_hidden || !_lv_area_intersect(&shown, area, &screen.coords))
        return;
    for (lv_area_t *known = invalid; known < invalid_end; known++)
        if (_lv_area_intersect(&common, known, &shown) && !memcmp(&common, &shown, sizeof shown))
            return;
    if (invalid_end == invalid + MOST)
        invalid_end = invalid, shown = screen.coords;
    *invalid_end++ = shown;
}

void lv_obj_invalidate(const lv_obj_t *widget)
{
    lv_area_t area = covered_by(widget);
    lv_obj_invalidate_area(widget, &area);
}

#define CHANGE(widget, change) (lv_obj_invalidate(widget), (change), lv_obj_invalidate(widget))

lv_obj_t *lv_img_create(lv_obj_t *parent)
{
    LV_UNUSED(parent);
    *widgets_end = (lv_obj_t){.exists = true, .coords = {0, 0, -1, -1}, .style.zoom = LV_IMG_ZOOM_NONE};
    return widgets_end++;
}

void lv_obj_del(lv_obj_t *widget)
{
    lv_event_send(widget, LV_EVENT_DELETE, NULL);
    lv_obj_invalidate(widget);
    widget->exists = false;
}

void lv_obj_clean(lv_obj_t *parent)
{
    LV_UNUSED(parent);
    for (lv_obj_t *widget = widgets; widget < widgets_end; widget++)
        if (widget->exists)
            lv_obj_del(widget);
}

void lv_obj_set_pos(lv_obj_t *widget, lv_coord_t x, lv_coord_t y)
{
    CHANGE(widget, lv_area_move(&widget->coords, x - widget->coords.x1, y - widget->coords.y1));
}

void lv_obj_set_size(lv_obj_t *widget, lv_coord_t width, lv_coord_t height)
{
    lv_area_t *area = &widget->coords;
    CHANGE(widget, lv_area_set(area, area->x1, area->y1, area->x1 + width - 1, area->y1 + height - 1));
    widget->has_size = true;
}

void lv_obj_get_content_coords(const lv_obj_t *widget, lv_area_t *area)
{
    *area = widget->coords;
}

void lv_obj_add_flag(lv_obj_t *widget, uint32_t flag)
{
    CHANGE(widget, widget->is_hidden |= flag == LV_OBJ_FLAG_HIDDEN);
}

void lv_obj_clear_flag(lv_obj_t *widget, uint32_t flag)
{
    CHANGE(widget, widget->is_hidden &= flag != LV_OBJ_FLAG_HIDDEN);
}

bool lv_obj_is_visible(const lv_obj_t *widget)
{
    lv_area_t area = covered_by(widget);
    return !widget->is_hidden && _lv_area_intersect(&area, &area, &screen.coords);
}

void *lv_obj_add_event_cb(lv_obj_t *widget, void (*callback)(lv_event_t *), lv_event_code_t code,
                          void *unused)
{
    LV_UNUSED(unused);
    widget->callbacks[code] = callback;
    return widget;
}

void lv_obj_remove_event_cb(lv_obj_t *widget, void (*callback)(lv_event_t *))
{
    for (int code = 0; code <= LV_EVENT_DELETE; code++)
        if (widget->callbacks[code] == callback)
            widget->callbacks[code] = NULL;
}

void lv_event_send(lv_obj_t *widget, lv_event_code_t code, void *unused)
{
    lv_event_t event = {widget};
    LV_UNUSED(unused);
    if (widget->callbacks[code])
        widget->callbacks[code](&event);
}

/* A path is not copied. With no source, LVGL would draw an error. */
void lv_img_set_src(lv_obj_t *widget, const void *src)
{
    assert(src);
    lv_obj_invalidate(widget);
    widget->src = src;
    find_decoder(src, &widget->header);
    widget->style.pivot = (lv_point_t){widget->header.w / 2, widget->header.h / 2};
    if (!widget->has_size) {
        lv_obj_set_size(widget, widget->header.w, widget->header.h);
        widget->has_size = false;
    }
}

void lv_img_set_angle(lv_obj_t *widget, int16_t tenths_of_degrees)
{
    CHANGE(widget, widget->style.angle = tenths_of_degrees);
}

void lv_img_set_zoom(lv_obj_t *widget, uint16_t zoom)
{
    CHANGE(widget, widget->style.zoom = zoom);
}

const void *lv_img_get_src(lv_obj_t *widget)
{
    return widget->src;
}

uint16_t lv_img_get_angle(lv_obj_t *widget)
{
    return (uint16_t)widget->style.angle;
}

uint16_t lv_img_get_zoom(lv_obj_t *widget)
{
    return widget->style.zoom;
}

/* A widget that is larger than its picture repeats it. */
static void draw_widget(lv_draw_ctx_t *context, const lv_obj_t *widget)
{
    int width = widget->header.w, height = widget->header.h;
    lv_area_t clip = covered_by(widget), place;
    if (!widget->exists || widget->is_hidden || !width ||
        !_lv_area_intersect(&clip, &clip, context->buf_area))
        return;
    context->clip_area = &clip;
    for (int y = widget->coords.y1; y <= widget->coords.y2; y += height)
        for (int x = widget->coords.x1; x <= widget->coords.x2; x += width) {
            lv_area_set(&place, x, y, x + width - 1, y + height - 1);
            lv_draw_img(context, &widget->style, &place, widget->src);
        }
    context->clip_area = NULL;
}

/* ---- The display ---- */

static lv_disp_t display;

lv_disp_t *lv_disp_drv_register(lv_disp_drv_t *driver)
{
    static lv_draw_ctx_t context = {.wait_for_finish = finish_transfer};
    context.buf = driver->draw_buf->buf1;
    driver->draw_ctx = &context;
    display.driver = driver;
    lv_area_set(&screen.coords, 0, 0, driver->hor_res - 1, driver->ver_res - 1);
    lv_obj_invalidate(&screen);
    return &display;
}

lv_disp_t *lv_disp_get_next(lv_disp_t *previous)
{
    return !previous && display.driver ? &display : NULL;
}

void lv_refr_now(lv_disp_t *unused)
{
    lv_disp_drv_t *driver = display.driver;
    lv_draw_ctx_t *context = driver->draw_ctx;
    static lv_area_t band;
    LV_UNUSED(unused);
    context->buf_area = &band;
    for (const lv_area_t *area = invalid; area < invalid_end; area++) {
        int rows = (int)driver->draw_buf->size / lv_area_get_width(area);
        for (int y = area->y1; y <= area->y2; y += rows) {
            lv_area_set(&band, area->x1, y, area->x2, LV_MIN(y + rows - 1, area->y2));
            memset(context->buf, 0x60, driver->draw_buf->size * PIXEL_SIZE);
            for (const lv_obj_t *widget = widgets; widget < widgets_end; widget++)
                draw_widget(context, widget);
            finish_transfer(context);
            driver->flush_cb(driver, &band, context->buf);
        }
    }
    if (invalid_end != invalid && driver->monitor_cb)
        driver->monitor_cb(driver, 0, 0);
    invalid_end = invalid;
}
