/* The port's side of LVGL 9: an image decoder and a draw unit.
 *
 * The decoder gives only whole pictures, which is what all who open it can take. The draw unit has the last word
 * on every task. It takes those that merely copy or blend one of our pictures, and draws them part by part with
 * LVGL's software renderer. It gives the others to the software unit, since many accelerators read a descriptor's
 * data as it is, or go on reading after they have closed the decoder.
 */
#ifndef VQE_LVGL_9_H
#define VQE_LVGL_9_H

#include "vqe_lvgl_store.h"

#define SOFTWARE_UNIT_ID 1
#define PORT_UNIT_ID 86

/* These renderers draw where the software cannot, and remember a picture by the address of its pixels or do not
 * open a decoder. They are given whole pictures that are never freed. */
#if (defined(LV_USE_DRAW_EVE) && LV_USE_DRAW_EVE) || (defined(LV_USE_DRAW_NANOVG) && LV_USE_DRAW_NANOVG) || \
    (!LV_USE_DRAW_SW && !LV_USE_DRAW_VG_LITE)
#define GPU_NEEDS_LASTING_PIXELS 1
#else
#define GPU_NEEDS_LASTING_PIXELS 0
#endif

/* These too draw where the software cannot, but get our pictures right. */
#if LV_USE_DRAW_SDL || (defined(LV_USE_DRAW_OPENGLES) && LV_USE_DRAW_OPENGLES) || \
    LV_DRAW_TRANSFORM_USE_MATRIX || !LV_USE_DRAW_SW
#define GPU_KEEPS_ITS_TASKS 1
#else
#define GPU_KEEPS_ITS_TASKS 0
#endif

#if VQE_LVGL_VERSION < 904
#define TASK_CAN_START LV_DRAW_TASK_STATE_QUEUED
#define TASK_IS_FINISHED LV_DRAW_TASK_STATE_READY
#else
#define TASK_CAN_START LV_DRAW_TASK_STATE_WAITING
#define TASK_IS_FINISHED LV_DRAW_TASK_STATE_FINISHED
#endif

/* These versions declare it only in a header that is not on every build's path. */
#if VQE_LVGL_VERSION >= 903 && VQE_LVGL_VERSION <= 905
#ifdef __cplusplus
extern "C"
#endif
    void lv_draw_sw_image(lv_draw_task_t *task, const lv_draw_image_dsc_t *image, const lv_area_t *place);
#endif

#define CACHE_TURNOVER_MS 1000

typedef struct {
    lv_draw_unit_t unit;
    lv_image_decoder_t *decoder;
    lv_draw_buf_t shown;     /* The part that is being drawn, as a source for the software renderer. */
    lv_display_t *display;   /* The one that was last asked to tell when its refresh ends. */
    uint32_t turnover;       /* Bytes that were pushed into LVGL's full cache ... */
    uint32_t turnover_since; /* ... since this tick. */
} port_state;

static port_state *port;

/* ---- LVGL's cache ---- */

static void make_cache_key(lv_image_cache_data_t *key, const void *src, uint32_t size)
{
    lv_memzero(key, sizeof *key);
    key->src_type = lv_image_src_get_type(src);
    key->src = src;
    key->slot.size = size;
}

static bool cache_holds(const void *src)
{
    lv_cache_t *cache = LV_GLOBAL_DEFAULT()->img_cache;
    lv_image_cache_data_t key;
    lv_cache_entry_t *entry;
    if (!lv_cache_get_max_size(cache, NULL))
        return false;
    make_cache_key(&key, src, 0);
    if ((entry = lv_cache_acquire(cache, &key, NULL)) != NULL)
        lv_cache_release(cache, entry, NULL);
    return entry != NULL;
}

/* Pictures that do not fit together would push each other out in every band. So a full cache takes no more
 * than its own size in a second. */
static bool is_for_cache(const source *from)
{
    lv_cache_t *cache = LV_GLOBAL_DEFAULT()->img_cache;
    size_t capacity = lv_cache_get_max_size(cache, NULL), size = source_whole_size(from);
    if (lv_tick_elaps(port->turnover_since) >= CACHE_TURNOVER_MS) {
        port->turnover_since = lv_tick_get();
        port->turnover = 0;
    }
    if (lv_cache_get_size(cache, NULL) + size <= capacity)
        return true;
    if (port->turnover + size > capacity)
        return false;
    port->turnover += size;
    return true;
}

/* Move a picture that was decoded for the cache there, once it has been drawn. */
static void hand_to_cache(const void *src, uint32_t identity)
{
    lv_image_cache_data_t key;
    lv_cache_entry_t *entry;
    part *self;
    store_lock();
    for (self = store.parts; self; self = self->next)
        if (self->identity == identity && self->claim == PART_IS_FOR_CACHE && !self->users)
            break;
    if (self) {
        self->claim = PART_IS_HELD;
        make_cache_key(&key, src, self->pixels->data_size);
        /* Another thread may have been quicker, and LVGL would then lose track of that entry. */
        if (!cache_holds(src) &&
            (entry = lv_image_decoder_add_to_cache(port->decoder, &key, self->pixels, NULL)) != NULL) {
            lv_cache_release(LV_GLOBAL_DEFAULT()->img_cache, entry, NULL);
            store_unlink(self);
            lv_free(self);
        }
    }
    store_unlock();
}

#if STORE_HEARS_OF_CHANGES
/* LVGL 9.5 passes lv_image_cache_drop on. That is rare for a source which may be ours, so all is forgotten. */
static void hear_of_change(lv_event_t *event)
{
    part *self;
    const void *src = lv_event_get_param(event);
    if (lv_event_get_code(event) != LV_EVENT_INVALIDATE_AREA ||
        (src && !source_is_path(src) && !source_is_raw_descriptor(src)))
        return;
    store_lock();
    store_free_unused(0);
    for (self = store.parts; self; self = self->next)
        self->identity = 0;
    lv_memzero(store.checked, sizeof store.checked);
    store_unlock();
}
#endif

/* ---- The decoder ---- */

static lv_result_t describe_picture(lv_image_decoder_t *owner, lv_image_decoder_dsc_t *dsc,
                                    lv_image_header_t *header)
{
    LV_UNUSED(owner);
    if (dsc->src == &port->shown) {
        *header = port->shown.header;
        return LV_RESULT_OK;
    }
    if (source_describe(dsc->src, &dsc->file, header) != LV_RESULT_OK) /* LVGL has opened a file by now. */
        return LV_RESULT_INVALID;
    header->magic = LV_IMAGE_HEADER_MAGIC;
    HEADER_MARK(header) = MARK_OF_PICTURE;
    return LV_RESULT_OK;
}

/* LVGL's cache of headers may be older than the file, and LVGL would then read past the pixels. */
static int open_as_described(source *from, const void *src, const lv_image_header_t *header)
{
    int status = source_open(from, src, NULL);
    if (status == VQE_OK && (from->width != header->w || from->height != header->h))
        return VQE_ERROR_DAMAGED;
    return status;
}

static lv_result_t open_picture(lv_image_decoder_t *owner, lv_image_decoder_dsc_t *dsc)
{
    source from;
    part *whole;
    int status;
    LV_UNUSED(owner);
    if (dsc->src == &port->shown) {
        dsc->decoded = &port->shown;
        return LV_RESULT_OK;
    }
    if ((status = open_as_described(&from, dsc->src, &dsc->header)) == VQE_OK) {
        from.identity ^= dsc->args.premultiply ? IDENTITY_IS_PREMULTIPLIED : 0;
        status = store_take(&from, NULL, &whole);
    }
    if (status == VQE_OK) {
        dsc->user_data = whole;
        dsc->decoded = whole->pixels;
        if (dsc->args.premultiply)
            lv_image_decoder_post_process(dsc, whole->pixels); /* In place, and only the first time. */
    }
    return source_close(&from, status);
}

static void close_picture(lv_image_decoder_t *owner, lv_image_decoder_dsc_t *dsc)
{
    part *whole = (part *)dsc->user_data;
    uint32_t identity;
    LV_UNUSED(owner);
    if (!whole)
        return; /* The pixels are the cache's, or the draw unit's. */
    identity = whole->identity;
    dsc->user_data = NULL;
    store_release(whole, true);
    hand_to_cache(dsc->src, identity);
}

/* ---- The draw unit ---- */

static void end_refresh(lv_event_t *event)
{
    LV_UNUSED(event);
    store_end_refresh();
}

static void follow_display(void)
{
    lv_display_t *display = lv_refr_get_disp_refreshing();
    if (!display || display == port->display)
        return;
    port->display = display;
    lv_display_remove_event_cb_with_user_data(display, end_refresh, NULL);
    lv_display_add_event_cb(display, end_refresh, LV_EVENT_REFR_READY, NULL);
}

#if GPU_NEEDS_LASTING_PIXELS
static void give_lasting_pixels(lv_draw_image_dsc_t *image)
{
    source from;
    part *whole;
    int status = open_as_described(&from, image->src, &image->header);
    if (status == VQE_OK && (status = store_take(&from, NULL, &whole)) == VQE_OK) {
        whole->users = 1;
        whole->claim = PART_IS_FOR_CACHE;
        image->src = whole->pixels;
    }
    source_close(&from, status);
}
#endif

static int32_t evaluate_task(lv_draw_unit_t *unit, lv_draw_task_t *task)
{
    lv_draw_image_dsc_t *image = lv_draw_task_get_image_dsc(task);
    const lv_draw_arc_dsc_t *arc = lv_draw_task_get_arc_dsc(task);
    lv_image_header_t header;
    uint32_t mark = 0;
    LV_UNUSED(unit);
    if (image)
        mark = HEADER_MARK(&image->header);
    else if (arc && arc->img_src && lv_image_decoder_get_info(arc->img_src, &header) == LV_RESULT_OK)
        mark = HEADER_MARK(&header);
    if (mark != MARK_OF_PICTURE && mark != MARK_OF_CANVAS)
        return 0;
    follow_display();
#if GPU_NEEDS_LASTING_PIXELS
    if (image && mark == MARK_OF_PICTURE)
        give_lasting_pixels(image);
#endif
    if (GPU_NEEDS_LASTING_PIXELS ||
        (GPU_KEEPS_ITS_TASKS && task->preferred_draw_unit_id != SOFTWARE_UNIT_ID) ||
        task->preferred_draw_unit_id == LV_DRAW_UNIT_NONE || (image && (image->skew_x || image->skew_y)))
        return 0;
    task->preferred_draw_unit_id = SOFTWARE_UNIT_ID;
    if (image && mark == MARK_OF_PICTURE && !image->rotation && image->scale_x == LV_SCALE_NONE &&
        image->scale_y == LV_SCALE_NONE && !cache_holds(image->src))
        task->preferred_draw_unit_id = PORT_UNIT_ID;
    return 0;
}

static void draw_part(void *context, const pixel_buffer *pixels, const lv_area_t *place,
                      const lv_area_t *clip)
{
    lv_draw_task_t *task = (lv_draw_task_t *)context;
    port->shown = *pixels;
    task->clip_area = *clip;
#if !LV_USE_DRAW_SW
    LV_UNUSED(place);
#elif VQE_LVGL_VERSION == 902
    port->unit.clip_area = clip;
    lv_draw_sw_image(&port->unit, lv_draw_task_get_image_dsc(task), place);
#else
    lv_draw_sw_image(task, lv_draw_task_get_image_dsc(task), place);
#endif
}

static void draw_task(lv_draw_task_t *task)
{
    lv_draw_image_dsc_t *image = lv_draw_task_get_image_dsc(task);
    const lv_area_t *first =
        image->tile && image->image_area.x2 >= image->image_area.x1 ? &image->image_area : &task->area;
    const bool is_tiled = image->tile;
    lv_area_t clip;
    source from;
    int32_t x, y;
    int status;
    if (!lv_area_intersect(&clip, &task->area, &task->clip_area))
        return;
    if ((status = open_as_described(&from, image->src, &image->header)) == VQE_OK) {
        image->src = &port->shown;
        image->tile = 0;
        for (y = first->y1; y <= (is_tiled ? clip.y2 : first->y1); y += from.height)
            for (x = first->x1; status == VQE_OK && x <= (is_tiled ? clip.x2 : first->x1); x += from.width)
                status = store_draw(&from, x, y, &clip, task);
        hand_to_cache(from.src, from.identity);
    }
    source_close(&from, status);
}

/* With several threads, LVGL cuts a band into tiles, which are layers that share its buffer. Return whether a
 * tile above has yet to draw the same picture, whose decoder can only go down. */
static bool waits_for_tile_above(lv_layer_t *layer, lv_draw_task_t *task)
{
#if HAS_THREADS && VQE_LVGL_VERSION >= 903
    lv_display_t *display = lv_refr_get_disp_refreshing();
    lv_layer_t *above;
    lv_draw_task_t *other;
    for (above = display ? display->layer_head : NULL; above && above != layer; above = above->next)
        for (other = above->draw_task_head; other && above->draw_buf == layer->draw_buf; other = other->next)
            if (layer->draw_buf && other->preferred_draw_unit_id == PORT_UNIT_ID &&
                other->state != TASK_IS_FINISHED &&
                lv_draw_task_get_image_dsc(other)->src == lv_draw_task_get_image_dsc(task)->src)
                return true;
#endif
    LV_UNUSED(layer);
    LV_UNUSED(task);
    return false;
}

static int32_t dispatch_task(lv_draw_unit_t *unit, lv_layer_t *layer)
{
    lv_draw_task_t *task = layer->draw_task_head;
    /* LVGL waits for ever for a layer's memory, and the store may have it. */
    if (!GPU_KEEPS_ITS_TASKS && !GPU_NEEDS_LASTING_PIXELS && !layer->draw_buf && task &&
        task->state == TASK_CAN_START && !lv_draw_layer_alloc_buf(layer)) {
        store_lock();
        store_free_unused(0);
        store_unlock();
    }
    while (task && task->preferred_draw_unit_id != PORT_UNIT_ID)
        task = task->next; /* Most often there is none, and this is quicker than asking. */
    if (task)
        task = lv_draw_get_next_available_task(layer, NULL, PORT_UNIT_ID);
    if (!task || task->preferred_draw_unit_id != PORT_UNIT_ID || waits_for_tile_above(layer, task) ||
        !lv_draw_layer_alloc_buf(layer))
        return LV_DRAW_UNIT_IDLE;
    lv_draw_dispatch_request();
    if (cache_holds(lv_draw_task_get_image_dsc(task)->src)) { /* Since the task was made. */
        task->preferred_draw_unit_id = SOFTWARE_UNIT_ID;
        return 0;
    }
#if VQE_LVGL_VERSION == 902
    unit->target_layer = layer;
#else
    task->draw_unit = unit;
#endif
    task->state = LV_DRAW_TASK_STATE_IN_PROGRESS;
    draw_task(task);
    task->state = TASK_IS_FINISHED;
    return 1;
}

/* lv_deinit calls this, and itself frees the unit, the timer and the decoder. */
static int32_t end_port(lv_draw_unit_t *unit)
{
    part *self;
    LV_UNUSED(unit);
    while ((self = store.parts) != NULL) {
        store.parts = self->next;
        part_delete(self);
    }
#if HAS_THREADS
    lv_mutex_delete(&store.lock);
#endif
    port = NULL;
    return 0;
}

/* LVGL puts a new unit first, and asks the units in their order. */
static void move_last(lv_draw_unit_t *unit)
{
    lv_draw_unit_t **link = &LV_GLOBAL_DEFAULT()->draw_info.unit_head;
    for (*link = unit->next; *link; link = &(*link)->next)
        continue;
    *link = unit;
    unit->next = NULL;
}

static bool port_is_registered(void)
{
    return port != NULL;
}

static bool port_register(void)
{
    lv_image_decoder_t *decoder = lv_image_decoder_create();
    if (!decoder)
        return false;
    if (!store_init()) {
        lv_image_decoder_delete(decoder);
        return false;
    }
    decoder->name = "vqembed";
    decoder->info_cb = describe_picture;
    decoder->open_cb = open_picture;
    decoder->close_cb = close_picture;
    port = (port_state *)lv_draw_create_unit(sizeof *port);
    port->decoder = decoder;
    port->unit.evaluate_cb = evaluate_task;
    port->unit.dispatch_cb = dispatch_task;
    port->unit.delete_cb = end_port;
#if VQE_LVGL_VERSION >= 903
    port->unit.name = decoder->name;
#endif
#if STORE_HEARS_OF_CHANGES
    port->unit.event_cb = hear_of_change;
#endif
#if HAS_THREADS
    lv_mutex_init(&store.lock);
#endif
    move_last(&port->unit);
    return true;
}

#endif
