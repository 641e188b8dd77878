/* vqembed's pictures in LVGL 8 and 9. After vqe_lvgl_init, an image's source may be a descriptor whose
 * data is a .vqe file, or the path of one:
 *
 *     lv_image_set_src(image, &pictures_logo_image);
 *     lv_image_set_src(image, "S:photo.vqe");
 *     vqe_lvgl_play(image, &pictures_spinner_image);
 */
#ifndef VQE_LVGL_H
#define VQE_LVGL_H

#include "vqe.h"
#include "vqe_lvgl_version.h"

/* Settings. Define them in lv_conf.h, or when compiling. */

/* What LVGL 9 is given: 16 for RGB565, 24 for RGB888, 32 for XRGB8888, and 8 or 1 for L8. Pictures with alpha
 * are RGB565A8 at 16, and otherwise ARGB8888. LVGL 8 takes only its own depth. */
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

/* How many bytes of pixels are kept from one refresh for the next ones, at most. 0 keeps none. */
#ifndef VQE_LVGL_KEPT_BYTES
#if defined(CONFIG_LV_Z_MEM_POOL_SIZE) /* Zephyr */
#define VQE_LVGL_KEPT_BYTES LV_MIN(16384, CONFIG_LV_Z_MEM_POOL_SIZE / 4)
#elif defined(LV_MEM_SIZE)
#define VQE_LVGL_KEPT_BYTES LV_MIN(16384, LV_MEM_SIZE / 4)
#else
#define VQE_LVGL_KEPT_BYTES 16384
#endif
#endif

/* Pixels that have not been drawn for this many milliseconds are freed. */
#ifndef VQE_LVGL_KEPT_MS
#define VQE_LVGL_KEPT_MS 2000
#endif

/* The initializer of a descriptor whose .vqe file never changes, as in flash. Its CRC is checked less often.
 *
 *     const lv_image_dsc_t logo = VQE_LVGL_IMAGE(pictures_logo, sizeof pictures_logo, 64, 48, 1);
 */
#define VQE_LVGL_IMAGE(file, size, width, height, has_alpha)                             \
    {.header = VQE_LVGL_MARKED_HEADER(width, height, has_alpha, VQE_LVGL_CONSTANT_MARK), \
     .data_size = (size),                                                                \
     .data = (file)}

/* The same for a picture that LVGL 9 is given as ARGB8888 or XRGB8888 at any depth, since it blends and turns
 * those more finely. Call vqe_lvgl_enable_full_color too. */
#define VQE_LVGL_FULL_COLOR_IMAGE(file, size, width, height, has_alpha)                    \
    {.header = VQE_LVGL_MARKED_HEADER(width, height, has_alpha, VQE_LVGL_FULL_COLOR_MARK), \
     .data_size = (size),                                                                  \
     .data = (file)}

/* Private. The marks lie in bits that LVGL does not use. */
#define VQE_LVGL_FULL_COLOR_MARK 0x5646
#if LVGL_VERSION_MAJOR == 8
#define VQE_LVGL_CONSTANT_MARK 2
#define VQE_LVGL_MARKED_HEADER(width, height, has_alpha, mark) \
    {.cf = (has_alpha) ? LV_IMG_CF_RAW_ALPHA : LV_IMG_CF_RAW,  \
     .reserved = VQE_LVGL_CONSTANT_MARK,                       \
     .w = (width),                                             \
     .h = (height)}
#else
#define VQE_LVGL_CONSTANT_MARK 0x5643
#define VQE_LVGL_MARKED_HEADER(width, height, has_alpha, mark)            \
    {.magic = LV_IMAGE_HEADER_MAGIC,                                      \
     .cf = (has_alpha) ? LV_COLOR_FORMAT_RAW_ALPHA : LV_COLOR_FORMAT_RAW, \
     .w = (width),                                                        \
     .h = (height),                                                       \
     .reserved_2 = (mark)}
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Register the image decoder, after lv_init. It lasts until lv_deinit. A second call only changes the tables. */
vqe_lvgl_result vqe_lvgl_init(const vqe_tables *tables);

/* The same for a program that gives the port no paths. It links less. */
vqe_lvgl_result vqe_lvgl_init_without_files(const vqe_tables *tables);

/* Link the code for pictures that are marked as full colour. Without this call, they are drawn like any other. */
void vqe_lvgl_enable_full_color(void);

/* Play an animation in an image widget, from its first frame. `src` is a descriptor or a path. The widget gets
 * LV_EVENT_READY when the last loop is over, or when a later frame cannot be read. Deleting it frees everything.
 * The animation waits while the widget cannot be seen.
 * On failure, the cause is logged. In either case, what played in the widget before is stopped. */
vqe_lvgl_result vqe_lvgl_play(lv_obj_t *image, const void *src);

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
