/* The image decoder, and the calls that play animations.
 *
 * LVGL renders a screen in bands, and opens and closes the decoder for each. So the reading of a large picture
 * is kept when LVGL closes it, and goes on in the next band. A timer frees what is left when the refresh is over.
 *
 * LVGL cannot scale or rotate strips, and does not tell a decoder what it is about to do. So the port is also a
 * draw unit, which draws nothing but sees every task before it is drawn.
 */
#include "vqe_lvgl_player.h"
#include "vqe_lvgl_reading.h"

#define PORT_LIST_LENGTH 8

typedef struct {
    lv_draw_unit_t unit;
    const vqe_tables *tables;
    lv_timer_t *tidying;
    lv_mutex_t lock; /* Of the fields below, since LVGL may draw in several threads. */
    reading *kept;   /* The latest first. A reading that is in use is not among them. */
    const void *needed_whole[PORT_LIST_LENGTH];
    uint32_t needed_whole_count;        /* Past the list's length, every picture is taken whole. */
    uint32_t checked[PORT_LIST_LENGTH]; /* The identities of large pictures whose CRC was right. */
    uint32_t checked_count;
} port_state;

static port_state *port;

static bool is_small(const lv_image_header_t *header)
{
    return (uint32_t)header->w * header->h <= VQE_LVGL_WHOLE_PIXELS;
}

/* ---- What lasts from one band to the next ---- */

static void keep_at_most(uint32_t count)
{
    reading **link = &port->kept, *surplus;
    lv_mutex_lock(&port->lock);
    for (; *link && count; count--)
        link = &(*link)->next;
    while ((surplus = *link) != NULL) {
        *link = surplus->next;
        reading_delete(surplus);
    }
    lv_mutex_unlock(&port->lock);
}

static void keep(reading *unfinished)
{
    lv_mutex_lock(&port->lock);
    unfinished->next = port->kept;
    port->kept = unfinished;
    lv_mutex_unlock(&port->lock);
    keep_at_most(VQE_LVGL_KEPT_PICTURES);
}

static reading *take_kept(uint32_t identity, bool is_whole)
{
    reading **link = &port->kept, *found;
    lv_mutex_lock(&port->lock);
    while ((found = *link) != NULL && (found->identity != identity || found->is_whole != is_whole))
        link = &found->next;
    if (found)
        *link = found->next;
    lv_mutex_unlock(&port->lock);
    return found;
}

static bool is_needed_whole(const void *src)
{
    uint32_t place;
    bool is_listed;
    lv_mutex_lock(&port->lock);
    is_listed = port->needed_whole_count > PORT_LIST_LENGTH;
    for (place = 0; !is_listed && place < port->needed_whole_count; place++)
        is_listed = port->needed_whole[place] == src;
    lv_mutex_unlock(&port->lock);
    return is_listed;
}

static void note_needed_whole(const void *src)
{
    if (is_needed_whole(src))
        return;
    lv_mutex_lock(&port->lock);
    if (port->needed_whole_count < PORT_LIST_LENGTH)
        port->needed_whole[port->needed_whole_count] = src;
    port->needed_whole_count++;
    lv_mutex_unlock(&port->lock);
}

/* The CRC of a large picture would cost more than redrawing a small part of it, so the result is remembered. */
static int check_once(reading *self)
{
    uint32_t place;
    bool is_known = false;
    int status;
    lv_mutex_lock(&port->lock);
    for (place = 0; place < LV_MIN(port->checked_count, PORT_LIST_LENGTH); place++)
        is_known |= port->checked[place] == self->identity;
    lv_mutex_unlock(&port->lock);
    if (is_known)
        return VQE_OK;
    if ((status = source_check(&self->from)) == VQE_OK) {
        lv_mutex_lock(&port->lock);
        port->checked[port->checked_count++ % PORT_LIST_LENGTH] = self->identity;
        lv_mutex_unlock(&port->lock);
    }
    return status;
}

static void tidy(lv_timer_t *timer)
{
    keep_at_most(0);
    lv_mutex_lock(&port->lock);
    port->needed_whole_count = 0;
    lv_mutex_unlock(&port->lock);
    lv_timer_pause(timer);
}

/* ---- The draw unit ---- */

static int32_t watch_task(lv_draw_unit_t *unit, lv_draw_task_t *task)
{
    const lv_draw_image_dsc_t *image = lv_draw_task_get_image_dsc(task);
    const lv_draw_arc_dsc_t *arc = lv_draw_task_get_arc_dsc(task);
    const void *src = image ? image->src : arc ? arc->img_src : NULL;
    LV_UNUSED(unit);
    if (!source_is_ours(src) || (image && is_small(&image->header)))
        return 0;
    if (arc || image->rotation || image->scale_x != LV_SCALE_NONE || image->scale_y != LV_SCALE_NONE ||
        image->skew_x || image->skew_y)
        note_needed_whole(src);
    lv_timer_resume(port->tidying);
    return 0;
}

static int32_t stay_idle(lv_draw_unit_t *unit, lv_layer_t *layer)
{
    LV_UNUSED(unit);
    LV_UNUSED(layer);
    return LV_DRAW_UNIT_IDLE;
}

/* lv_deinit calls this, and itself frees the unit, the timer and the decoder. */
static int32_t end_port(lv_draw_unit_t *unit)
{
    LV_UNUSED(unit);
    keep_at_most(0);
    lv_mutex_delete(&port->lock);
    port = NULL;
    return 0;
}

/* ---- The decoder ---- */

static lv_fs_file_t *file_of(lv_image_decoder_dsc_t *dsc)
{
    return dsc->src_type == LV_IMAGE_SRC_FILE ? &dsc->file : NULL;
}

static lv_result_t describe_picture(lv_image_decoder_t *owner, lv_image_decoder_dsc_t *dsc,
                                    lv_image_header_t *header)
{
    source from;
    vqe_decoder decoder;
    int status;
    LV_UNUSED(owner);
    if (!source_is_ours(dsc->src))
        return LV_RESULT_INVALID;
    from.src = dsc->src;
    from.file = file_of(dsc); /* LVGL has opened it for this call. */
    if ((status = source_open(&from, port->tables, &decoder)) != VQE_OK)
        return source_report(dsc->src, status);
    header->magic = LV_IMAGE_HEADER_MAGIC;
    header->cf = output_color_format(decoder.info.alpha == VQE_ALPHA_CODED);
    header->w = decoder.info.width;
    header->h = decoder.info.height;
    return LV_RESULT_OK;
}

/* Check a new reading's picture, and decode it now if it is to be whole. */
static int start_reading(reading *self, lv_image_decoder_dsc_t *dsc)
{
    lv_draw_buf_t *adjusted;
    int status = is_small(&dsc->header) ? source_check(&self->from) : check_once(self);
    if (status != VQE_OK || (status = reading_begin(self)) != VQE_OK)
        return status;
    /* LVGL's cache of headers may be older than the file, and LVGL would then read past the pixels. */
    if (self->decoder.info.width != dsc->header.w || self->decoder.info.height != dsc->header.h)
        return VQE_ERROR_DAMAGED;
    if (!self->is_whole || (status = reading_decode_whole(self)) != VQE_OK)
        return status;
    if (!(adjusted = lv_image_decoder_post_process(dsc, self->pixels)))
        return SOURCE_ERROR_MEMORY;
    if (adjusted != self->pixels)
        lv_draw_buf_destroy(self->pixels);
    self->pixels = adjusted;
    return VQE_OK;
}

/* Put a kept or a new reading in `dsc->user_data`. */
static int find_reading(lv_image_decoder_dsc_t *dsc, uint32_t identity, bool is_whole)
{
    reading *self = take_kept(identity, is_whole);
    bool is_new = !self;
    int status;
    if (is_new && !(self = (reading *)lv_malloc_zeroed(sizeof *self)))
        return SOURCE_ERROR_MEMORY;
    self->identity = identity;
    self->is_whole = is_whole;
    self->tables = port->tables;
    self->from.src = dsc->src;
    self->from.file = file_of(dsc);
    status = is_new ? start_reading(self, dsc) : source_seek(&self->from, self->from.position);
    if (status == VQE_OK)
        dsc->user_data = self;
    else
        reading_delete(self);
    return status;
}

/* Hand a whole picture over to LVGL's cache, if that has room for it. */
static void offer_to_cache(lv_image_decoder_t *owner, lv_image_decoder_dsc_t *dsc)
{
    reading *self = (reading *)dsc->user_data;
    lv_image_cache_data_t key;
    if (!dsc->cache || dsc->args.no_cache ||
        self->pixels->data_size > lv_cache_get_max_size(dsc->cache, NULL))
        return;
    lv_memzero(&key, sizeof key);
    key.src_type = dsc->src_type;
    key.src = dsc->src;
    key.slot.size = self->pixels->data_size;
    if (!(dsc->cache_entry = lv_image_decoder_add_to_cache(owner, &key, self->pixels, NULL)))
        return;
    self->pixels = NULL;
    reading_delete(self);
    dsc->user_data = NULL;
}

static lv_result_t open_picture(lv_image_decoder_t *owner, lv_image_decoder_dsc_t *dsc)
{
    /* Only a GPU asks for premultiplied or flushed pixels, and it takes no strips. */
    bool is_whole =
        is_small(&dsc->header) || dsc->args.premultiply || dsc->args.flush_cache || is_needed_whole(dsc->src);
    lv_fs_file_t *file = file_of(dsc);
    uint32_t identity;
    int status;
    if (file && lv_fs_open(file, (const char *)dsc->src, LV_FS_MODE_RD) != LV_FS_RES_OK)
        return source_report(dsc->src, VQE_ERROR_READ);
    if ((status = source_identify(dsc->src, file, &identity)) == VQE_OK)
        status = find_reading(dsc, identity, is_whole);
    if (status == SOURCE_ERROR_MEMORY) {
        keep_at_most(0);
        status = find_reading(dsc, identity, is_whole);
    }
    if (file && (is_whole || status != VQE_OK))
        lv_fs_close(file);
    if (status != VQE_OK)
        return source_report(dsc->src, status);
    if (is_whole) {
        dsc->decoded = ((reading *)dsc->user_data)->pixels;
        offer_to_cache(owner, dsc);
    }
    return LV_RESULT_OK;
}

/* LVGL calls this until it is refused, with `done` at LV_COORD_MIN and then as the last call left it. */
static lv_result_t give_strip(lv_image_decoder_t *owner, lv_image_decoder_dsc_t *dsc, const lv_area_t *wanted,
                              lv_area_t *done)
{
    reading *self = (reading *)dsc->user_data;
    lv_area_t rest;
    int status;
    LV_UNUSED(owner);
    if (!self || self->is_whole)
        return LV_RESULT_INVALID;
    dsc->decoded = NULL; /* Or LVGL may take the last strip for the whole of the next tile. */
    rest.x1 = LV_MAX(wanted->x1, 0);
    rest.y1 = LV_MAX(done->y1 == LV_COORD_MIN ? wanted->y1 : done->y2 + 1, 0);
    rest.x2 = LV_MIN(wanted->x2, (int32_t)dsc->header.w - 1);
    rest.y2 = LV_MIN(wanted->y2, (int32_t)dsc->header.h - 1);
    if (rest.x1 > rest.x2 || rest.y1 > rest.y2)
        return LV_RESULT_INVALID;
    if ((status = reading_reach(self, &rest)) == SOURCE_ERROR_MEMORY) {
        keep_at_most(0);
        status = reading_reach(self, &rest);
    }
    if (status != VQE_OK)
        return source_report(dsc->src, status); /* LVGL takes this for the end, and says nothing. */
    self->is_finished = rest.y2 == (int32_t)dsc->header.h - 1;
    *done = self->strip;
    dsc->decoded = self->pixels;
    return LV_RESULT_OK;
}

static void close_picture(lv_image_decoder_t *owner, lv_image_decoder_dsc_t *dsc)
{
    reading *self = (reading *)dsc->user_data;
    LV_UNUSED(owner);
    if (!self)
        return; /* The cache has the pixels. */
    dsc->user_data = NULL;
    if (!self->is_whole && self->from.file)
        lv_fs_close(self->from.file);
    if (self->is_whole ? !is_small(&dsc->header) : self->has_strip && !self->is_finished)
        keep(self);
    else
        reading_delete(self);
}

lv_result_t vqe_lvgl_init(const vqe_tables *tables)
{
    if (!port) {
        lv_image_decoder_t *decoder = lv_image_decoder_create();
        lv_timer_t *tidying = decoder ? lv_timer_create(tidy, 0, NULL) : NULL;
        if (!tidying) {
            if (decoder)
                lv_image_decoder_delete(decoder);
            return LV_RESULT_INVALID;
        }
        port = (port_state *)lv_draw_create_unit(sizeof *port);
        port->unit.evaluate_cb = watch_task;
        port->unit.dispatch_cb = stay_idle;
        port->unit.delete_cb = end_port;
        port->tidying = tidying;
        lv_mutex_init(&port->lock);
        decoder->name = "vqembed";
        lv_image_decoder_set_info_cb(decoder, describe_picture);
        lv_image_decoder_set_open_cb(decoder, open_picture);
        lv_image_decoder_set_get_area_cb(decoder, give_strip);
        lv_image_decoder_set_close_cb(decoder, close_picture);
    }
    port->tables = tables;
    return LV_RESULT_OK;
}

/* ---- Animations ---- */

lv_result_t vqe_lvgl_play(lv_obj_t *image, const void *src)
{
    player *self;
    int status;
    vqe_lvgl_stop(image);
    if (!port || !source_is_ours(src))
        return source_report(src, port ? VQE_ERROR_MAGIC : VQE_ERROR_USAGE);
    if (!(self = player_create(image, src, port->tables)))
        return source_report(src, SOURCE_ERROR_MEMORY);
    if ((status = player_start(self)) == VQE_OK)
        return LV_RESULT_OK;
    player_delete(self);
    return source_report(src, status);
}

void vqe_lvgl_set_loops(lv_obj_t *image, uint32_t loops)
{
    player *self = player_of(image);
    if (self)
        self->loops = loops;
}

void vqe_lvgl_pause(lv_obj_t *image)
{
    player *self = player_of(image);
    if (!self || !self->timer)
        return;
    self->is_paused = true;
    lv_timer_pause(self->timer);
}

void vqe_lvgl_resume(lv_obj_t *image)
{
    player *self = player_of(image);
    if (!self || !self->is_paused)
        return;
    self->is_paused = false;
    player_wait(self, 0);
    lv_timer_resume(self->timer);
}

void vqe_lvgl_stop(lv_obj_t *image)
{
    player *self = player_of(image);
    if (self)
        player_stop(self);
}
