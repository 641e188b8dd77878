/* The port's calls. Its headers are parts of this file, each built on those before it:
 *
 *     compat    one set of names for both versions
 *     source    a descriptor or a file
 *     fringe    colours for clear pixels
 *     reading   a decoder with its memory
 *     store     decoded pixels, which are kept and drawn
 *     8, 9      how each version hands pictures to the store
 *     player    animations
 */
#include "vqe_lvgl_store.h"

#if LVGL_VERSION_MAJOR == 8
#include "vqe_lvgl_8.h"
#else
#include "vqe_lvgl_9.h"
#endif

#include "vqe_lvgl_player.h"

vqe_lvgl_result vqe_lvgl_init_without_files(const vqe_tables *tables)
{
    source_tables = tables;
    if (port_is_registered())
        return VQE_LVGL_OK;
    players = NULL; /* lv_deinit of LVGL 8 frees widgets without a word. */
    return port_register() ? VQE_LVGL_OK : VQE_LVGL_INVALID;
}

vqe_lvgl_result vqe_lvgl_init(const vqe_tables *tables)
{
    source_files = &source_file_functions;
    return vqe_lvgl_init_without_files(tables);
}

void vqe_lvgl_enable_full_color(void)
{
    source_full_color = full_color_layouts;
}

/* ---- Animations ---- */

vqe_lvgl_result vqe_lvgl_play(lv_obj_t *image, const void *src)
{
    player *self;
    int status;
    vqe_lvgl_stop(image);
    if (!port_is_registered())
        return source_result(src, VQE_ERROR_USAGE);
    if (!(self = player_create(image, src)))
        return source_result(src, SOURCE_ERROR_MEMORY);
    if ((status = player_start(self)) != VQE_OK)
        player_delete(self);
    return source_result(src, status);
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
