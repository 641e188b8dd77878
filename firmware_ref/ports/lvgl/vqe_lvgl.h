/* vqembed's pictures in LVGL 9.2 and later. After vqe_lvgl_init, an image's source may be a descriptor whose
 * data is a .vqe file, or the path of one:
 *
 *     lv_image_set_src(image, &pictures_logo_image);
 *     lv_image_set_src(image, "S:photo.vqe");
 *     vqe_lvgl_play(image, &pictures_spinner_image);
 */
#ifndef VQE_LVGL_H
#define VQE_LVGL_H

#include "vqe.h"

/* Arduino finds a library only by an #include that fails, so "lvgl.h" is also the last resort. Nor may it be
 * looked for needlessly, since GCC is silent about a missing header once __has_include has missed it. */
#ifdef __has_include
#if __has_include("lvgl/lvgl.h")
#if !__has_include("lvgl.h")
#define VQE_LVGL_IS_IN_FOLDER
#endif
#endif
#endif
#ifdef VQE_LVGL_IS_IN_FOLDER
#include "lvgl/lvgl.h"
#else
#include "lvgl.h"
#endif

#if LVGL_VERSION_MAJOR * 100 + LVGL_VERSION_MINOR < 902
#error "vqembed's image decoder needs LVGL 9.2 or later."
#endif

/* Settings. Define them in lv_conf.h, or when compiling. */

/* What LVGL is given: 16 for RGB565, 24 for RGB888, 32 for XRGB8888, and 8 or 1 for L8. Pictures with alpha
 * are RGB565A8 at 16, and otherwise ARGB8888. */
#ifndef VQE_LVGL_COLOR_DEPTH
#define VQE_LVGL_COLOR_DEPTH LV_COLOR_DEPTH
#endif

/* 1 dithers pictures that are given as RGB565. */
#ifndef VQE_LVGL_DITHER
#define VQE_LVGL_DITHER 0
#endif

/* A picture of at most this many pixels is decoded whole, and a larger one in strips. */
#ifndef VQE_LVGL_WHOLE_PIXELS
#define VQE_LVGL_WHOLE_PIXELS 4096
#endif

/* How many large pictures keep their place, and their memory, from one band of a refresh to the next. */
#ifndef VQE_LVGL_KEPT_PICTURES
#define VQE_LVGL_KEPT_PICTURES 4
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Register the image decoder, after lv_init. It lasts until lv_deinit. A second call only changes the tables. */
lv_result_t vqe_lvgl_init(const vqe_tables *tables);

/* Play an animation in an image widget, from its first frame. `src` is a descriptor or a path. The widget gets
 * LV_EVENT_READY when the last loop is over, or when a later frame cannot be read. Deleting it frees everything.
 * On failure, the cause is logged. In either case, what played in the widget before is stopped. */
lv_result_t vqe_lvgl_play(lv_obj_t *image, const void *src);

/* The calls below do nothing if the widget has no animation. */

/* Play this many times in all, or with 0 for ever, in place of the number that the file gives. */
void vqe_lvgl_set_loops(lv_obj_t *image, uint32_t loops);

/* After a pause, the frame that shows stays for its whole delay. */
void vqe_lvgl_pause(lv_obj_t *image);
void vqe_lvgl_resume(lv_obj_t *image);

/* Free the animation's memory, and leave the widget empty. */
void vqe_lvgl_stop(lv_obj_t *image);

#ifdef __cplusplus
}
#endif

#endif
