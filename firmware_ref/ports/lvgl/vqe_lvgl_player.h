/* A player shows an animation in an image widget.
 *
 * LVGL may redraw any part of the screen at any time, and a frame holds only what changed. So the player keeps the
 * whole canvas, and that is the widget's source.
 */
#ifndef VQE_LVGL_PLAYER_H
#define VQE_LVGL_PLAYER_H

#include "vqe_lvgl_reading.h"

typedef struct player {
    struct player *next;
    lv_obj_t *image;
    lv_timer_t *timer;
    reading decoding; /* Its pixels are the canvas. It has a work area until the animation ends. */
    lv_fs_file_t file;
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
    return self->decoding.pixels && lv_image_get_src(self->image) == self->decoding.pixels;
}

/* Let go of all but the canvas. */
static void player_end(player *self)
{
    if (self->timer)
        lv_timer_delete(self->timer);
    if (self->decoding.from.file)
        lv_fs_close(self->decoding.from.file);
    lv_free(self->decoding.work);
    self->timer = NULL;
    self->decoding.from.file = NULL;
    self->decoding.work = NULL;
}

static void player_delete(player *self)
{
    player **link = &players;
    while (*link != self)
        link = &(*link)->next;
    *link = self->next;
    player_end(self);
    if (self->decoding.pixels) {
        lv_image_cache_drop(self->decoding.pixels);
        lv_draw_buf_destroy(self->decoding.pixels);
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
    if (player_is_shown(self))
        lv_image_set_src(self->image, NULL);
    lv_obj_remove_event_cb(self->image, player_follow_image);
    player_delete(self);
}

/* Whether the widget shows the canvas pixel for pixel, from its own corner. */
static bool player_is_plain(const player *self, const lv_area_t *place)
{
    lv_obj_t *image = self->image, *outer;
    const lv_image_header_t *canvas = &self->decoding.pixels->header;
    for (outer = image; outer; outer = lv_obj_get_parent(outer))
        if (lv_obj_get_layer_type(outer) == LV_LAYER_TYPE_TRANSFORM)
            return false;
    return lv_area_get_width(place) == canvas->w && lv_area_get_height(place) == canvas->h &&
           !lv_image_get_offset_x(image) && !lv_image_get_offset_y(image) && !lv_image_get_rotation(image) &&
           lv_image_get_scale_x(image) == LV_SCALE_NONE && lv_image_get_scale_y(image) == LV_SCALE_NONE;
}

/* Have LVGL redraw this part of the canvas. */
static void player_invalidate(const player *self, lv_area_t changed)
{
    lv_area_t place;
    lv_draw_buf_flush_cache(self->decoding.pixels, NULL);
    lv_image_cache_drop(self->decoding.pixels);
    lv_obj_get_coords(self->image, &place);
    lv_area_move(&changed, place.x1, place.y1);
    if (player_is_plain(self, &place))
        lv_obj_invalidate_area(self->image, &changed);
    else
        lv_obj_invalidate(self->image);
}

/* Put the next frame on the canvas. Return VQE_DONE after the last loop. */
static int player_advance(player *self, lv_area_t *changed)
{
    int status = vqe_next_frame(&self->decoding.decoder, &self->frame);
    if (status == VQE_DONE && (++self->loops_done < self->loops || !self->loops) &&
        (status = reading_begin(&self->decoding)) == VQE_OK)
        status = vqe_next_frame(&self->decoding.decoder, &self->frame);
    return status == VQE_OK ? reading_draw_frame(&self->decoding, changed) : status;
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
    if ((status = player_advance(self, &changed)) == VQE_OK) {
        if (changed.x1 <= changed.x2)
            player_invalidate(self, changed);
        player_wait(self, lv_tick_elaps(ended_at));
        return;
    }
    if (status == VQE_DONE) {
        player_end(self);
    } else {
        source_report(self->decoding.from.src, status);
        player_stop(self);
    }
    /* Last of all, since the program may delete the widget or play something else in it. */
    lv_obj_send_event(image, LV_EVENT_READY, NULL);
}

static player *player_create(lv_obj_t *image, const void *src, const vqe_tables *tables)
{
    size_t path_size = source_is_path(src) ? lv_strlen((const char *)src) + 1 : 0;
    player *self = (player *)lv_malloc_zeroed(sizeof *self + path_size);
    if (!self)
        return NULL;
    self->next = players;
    players = self;
    self->image = image;
    self->decoding.tables = tables;
    self->decoding.from.src = path_size ? lv_memcpy(self + 1, src, path_size) : src;
    return self;
}

/* Check the file, and show its first frame. */
static int player_start(player *self)
{
    source *from = &self->decoding.from;
    lv_area_t changed;
    int status;
    if (source_is_path(from->src)) {
        if (lv_fs_open(&self->file, (const char *)from->src, LV_FS_MODE_RD) != LV_FS_RES_OK)
            return VQE_ERROR_READ;
        from->file = &self->file;
    }
    if ((status = source_check(from)) != VQE_OK || (status = reading_begin(&self->decoding)) != VQE_OK ||
        (status = reading_create_canvas(&self->decoding)) != VQE_OK ||
        (status = player_advance(self, &changed)) != VQE_OK)
        return status;
    if (!(self->timer = lv_timer_create(player_step, 0, self)) ||
        !lv_obj_add_event_cb(self->image, player_follow_image, LV_EVENT_DELETE, NULL))
        return SOURCE_ERROR_MEMORY;
    self->loops = self->frame.count == 1 ? 1 : self->frame.loops;
    /* Or a GPU's renderer would premultiply the canvas in place, and later frames would mix with that. */
    self->decoding.pixels->header.flags &= (uint16_t)~LV_IMAGE_FLAGS_MODIFIABLE;
    lv_draw_buf_flush_cache(self->decoding.pixels, NULL);
    lv_image_set_src(self->image, self->decoding.pixels);
    player_wait(self, 0);
    return VQE_OK;
}

#endif
