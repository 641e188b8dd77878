/* A player shows an animation in an image widget.
 *
 * LVGL may redraw any part of the screen at any time, and a frame holds only what changed. So the player keeps the
 * whole canvas, and that is the widget's source.
 */
#ifndef VQE_LVGL_PLAYER_H
#define VQE_LVGL_PLAYER_H

#include "vqe_lvgl_reading.h"

#define PLAYER_HIDDEN_MS 50 /* How often a hidden widget is looked at. */

typedef struct player {
    struct player *next;
    lv_obj_t *image;
    lv_timer_t *timer;
    source from;
    reading *decoding; /* NULL once the animation has ended. */
    pixel_buffer *canvas;
    vqe_frame frame;
    uint32_t shown_at; /* The tick from which the frame's delay counts. */
    uint32_t loops, loops_done;
    bool is_paused;
} player; /* A copy of the path follows it. */

static player *players;

static player *player_of(const lv_obj_t *image)
{
    player *self = players;
    while (self && self->image != image)
        self = self->next;
    return self;
}

static bool player_is_shown(const player *self)
{
    return self->canvas && lv_image_get_src(self->image) == self->canvas;
}

/* Let go of all but the canvas. */
static void player_end(player *self)
{
    if (self->timer)
        lv_timer_delete(self->timer);
    source_close(&self->from, VQE_OK);
    reading_delete(self->decoding);
    self->timer = NULL;
    self->decoding = NULL;
}

static void player_delete(player *self)
{
    player **link = &players;
    while (*link != self)
        link = &(*link)->next;
    *link = self->next;
    player_end(self);
    if (self->canvas) {
        lv_image_cache_drop(self->canvas);
        pixels_delete(self->canvas);
    }
    lv_free(self);
}

static void player_follow_image(lv_event_t *deletion)
{
    player *self = player_of((const lv_obj_t *)lv_event_get_current_target(deletion));
    if (self)
        player_delete(self);
}

static void player_stop(player *self)
{
#if LVGL_VERSION_MAJOR == 8
    static const lv_img_dsc_t no_pixels = {{0, 0, 0, 0, 0}, 0, NULL}; /* For NULL, it draws "No data". */
    const void *nothing = &no_pixels;
#else
    const void *nothing = NULL;
#endif
    if (player_is_shown(self))
        lv_image_set_src(self->image, nothing);
    lv_obj_remove_event_cb(self->image, player_follow_image);
    player_delete(self);
}

/* Whether a pixel of the canvas can change others than its own on the screen. */
static bool player_spreads_pixels(lv_obj_t *image)
{
#if VQE_LVGL_VERSION >= 803
    lv_obj_t *outer;
    for (outer = image; outer; outer = lv_obj_get_parent(outer))
        if (lv_obj_get_layer_type(outer) == LV_LAYER_TYPE_TRANSFORM)
            return true;
#endif
#if VQE_LVGL_VERSION >= 905
    /* LVGL itself looks after the blurs and shadows of other widgets. */
    if (lv_obj_get_style_blur_radius(image, LV_PART_MAIN) ||
        lv_obj_get_style_drop_shadow_opa(image, LV_PART_MAIN))
        return true;
#endif
#if LVGL_VERSION_MAJOR == 8
    return lv_img_get_angle(image) || lv_img_get_zoom(image) != LV_IMG_ZOOM_NONE ||
           lv_obj_get_style_transform_angle(image, LV_PART_MAIN) ||
           lv_obj_get_style_transform_zoom(image, LV_PART_MAIN) != LV_IMG_ZOOM_NONE;
#else
    return lv_image_get_rotation(image) || lv_image_get_scale_x(image) != LV_SCALE_NONE ||
           lv_image_get_scale_y(image) != LV_SCALE_NONE;
#endif
}

/* Whether the widget shows the canvas pixel for pixel, from its own corner. */
static bool player_is_plain(const player *self, const lv_area_t *place)
{
    lv_obj_t *image = self->image;
    return lv_area_get_width(place) == self->from.width && lv_area_get_height(place) == self->from.height &&
           !lv_image_get_offset_x(image) && !lv_image_get_offset_y(image) && !player_spreads_pixels(image);
}

/* Have LVGL redraw this part of the canvas. */
static void player_invalidate(const player *self, lv_area_t changed)
{
    lv_area_t place;
    pixels_flush(self->canvas);
    lv_image_cache_drop(self->canvas);
    lv_obj_get_picture_coords(self->image, &place);
    lv_area_move(&changed, place.x1, place.y1);
    if (player_is_plain(self, &place))
        lv_obj_invalidate_area(self->image, &changed);
    else
        lv_obj_invalidate(self->image);
}

/* Put the next frame on the canvas. Return VQE_DONE after the last loop. */
static int player_advance(player *self, lv_area_t *changed)
{
    int status = vqe_next_frame(&self->decoding->decoder, &self->frame);
    if (status == VQE_DONE && (++self->loops_done < self->loops || !self->loops) &&
        (status = reading_begin(self->decoding)) == VQE_OK)
        status = vqe_next_frame(&self->decoding->decoder, &self->frame);
    return status == VQE_OK ? reading_draw_frame(self->decoding, self->canvas, changed) : status;
}

/* Wait for the frame's delay. Time that the timer ran late is taken from it, so that the delays do not drift.
 * A longer hold-up is forgiven, or the animation would race to catch up. */
static void player_wait(player *self, uint32_t late)
{
    uint32_t delay = self->frame.delay_ms;
    late = LV_MIN(late, delay);
    self->shown_at = lv_tick_get() - late;
    lv_timer_set_period(self->timer, delay - late);
    lv_timer_reset(self->timer);
}

static void player_step(lv_timer_t *timer)
{
    player *self = (player *)lv_timer_get_user_data(timer);
    lv_obj_t *image = self->image;
    uint32_t ended_at = self->shown_at + self->frame.delay_ms;
    lv_area_t changed;
    int status;
    if (!player_is_shown(self)) {
        player_stop(self); /* The program has given the widget another source. */
        return;
    }
    lv_obj_update_layout(image); /* A new widget has no size yet. */
    if (!lv_obj_is_visible(image)) {
        self->shown_at = lv_tick_get() + PLAYER_HIDDEN_MS - self->frame.delay_ms;
        lv_timer_set_period(timer, PLAYER_HIDDEN_MS);
        return;
    }
    if ((status = player_advance(self, &changed)) == VQE_OK) {
        if (changed.x1 <= changed.x2)
            player_invalidate(self, changed);
        player_wait(self, lv_tick_elaps(ended_at));
        return;
    }
    if (status == VQE_DONE) {
        player_end(self);
    } else {
        source_result(self->from.src, status);
        player_stop(self);
    }
    /* Last of all, since the program may delete the widget or play something else in it. */
    lv_obj_send_event(image, LV_EVENT_READY, NULL);
}

static player *player_create(lv_obj_t *image, const void *src)
{
    size_t size = source_is_path(src) ? path_size((const char *)src) : 0;
    player *self = (player *)lv_malloc(sizeof *self + size);
    if (!self)
        return NULL;
    lv_memzero(self, sizeof *self);
    self->next = players;
    players = self;
    self->image = image;
    self->from.src = size ? lv_memcpy(self + 1, src, size) : src;
    return self;
}

/* Check the file, and show its first frame. */
static int player_start(player *self)
{
    source *from = &self->from;
    lv_area_t changed;
    int status = source_open(from, from->src, NULL);
    if (status != VQE_OK)
        return status == SOURCE_IS_FOREIGN ? (int)VQE_ERROR_MAGIC : status;
    if (!(self->decoding = reading_create(from)) ||
        !(self->canvas = pixels_create(from->width, from->height, from->as)))
        return SOURCE_ERROR_MEMORY;
    if ((status = reading_check(self->decoding)) != VQE_OK ||
        (status = reading_begin(self->decoding)) != VQE_OK ||
        (status = player_advance(self, &changed)) != VQE_OK)
        return status;
    if (!(self->timer = lv_timer_create(player_step, 0, self)) ||
        !lv_obj_add_event_cb(self->image, player_follow_image, LV_EVENT_DELETE, NULL))
        return SOURCE_ERROR_MEMORY;
    self->loops = self->frame.count == 1 ? 1 : self->frame.loops;
#if LVGL_VERSION_MAJOR > 8
    /* Or a GPU's renderer would premultiply the canvas in place, and later frames would mix with that. */
    self->canvas->header.flags &= (uint16_t)~LV_IMAGE_FLAGS_MODIFIABLE;
    HEADER_MARK(&self->canvas->header) = MARK_OF_CANVAS;
#endif
    pixels_flush(self->canvas);
    lv_image_set_src(self->image, self->canvas);
    player_wait(self, 0);
    return VQE_OK;
}

#endif
