/* A stand-in for LVGL 8, which no package holds. It has the declarations that the port and screen.c use, and
 * lvgl.c does with them what LVGL does, for one display with image widgets. Its pixels are not LVGL's: it
 * blends more simply and does not interpolate.
 *
 * Where the versions differ it is the stricter one. As in 8.2, a context's draw_img gets no fall-back. As with
 * an accelerator, a decoded image is read only when somebody waits for it.
 */
#ifndef LVGL_H
#define LVGL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define LVGL_IS_STAND_IN
#define LVGL_VERSION_MAJOR 8
#define LVGL_VERSION_MINOR 2
#ifndef LV_COLOR_DEPTH
#define LV_COLOR_DEPTH 16
#endif
#ifndef LV_COLOR_16_SWAP
#define LV_COLOR_16_SWAP 0
#endif
#ifndef LV_IMG_CACHE_DEF_SIZE
#define LV_IMG_CACHE_DEF_SIZE 0 /* The stand-in itself keeps no image open. */
#endif
#define LV_IMG_PX_SIZE_ALPHA_BYTE (LV_COLOR_DEPTH == 16 ? 3 : 4)
#define LV_USE_LOG 1
#define LV_LOG_LEVEL 3
#define LV_LOG_LEVEL_ERROR 3
#define LV_LOG_ERROR(...) (printf(__VA_ARGS__), puts(""))
#define LV_UNUSED(x) ((void)(x))
#define LV_MIN(a, b) ((a) < (b) ? (a) : (b))
#define LV_MAX(a, b) ((a) > (b) ? (a) : (b))

enum { LV_RES_INV, LV_RES_OK };
enum { LV_IMG_SRC_VARIABLE, LV_IMG_SRC_FILE, LV_IMG_SRC_SYMBOL, LV_IMG_SRC_UNKNOWN };
enum { LV_IMG_CF_RAW = 1, LV_IMG_CF_RAW_ALPHA, LV_IMG_CF_TRUE_COLOR = 4, LV_IMG_CF_TRUE_COLOR_ALPHA };
enum { LV_FS_RES_OK, LV_FS_RES_HW_ERR };
enum { LV_FS_MODE_RD = 2, LV_IMG_ZOOM_NONE = 256, LV_OBJ_FLAG_HIDDEN = 1, LV_PART_MAIN = 0 };
typedef enum { LV_FS_SEEK_SET } lv_fs_whence_t;
typedef enum { LV_EVENT_READY, LV_EVENT_DELETE } lv_event_code_t;
typedef uint8_t lv_res_t, lv_img_src_t, lv_img_cf_t, lv_fs_res_t, lv_fs_mode_t;
typedef int16_t lv_coord_t;

/* ---- Memory, areas and timers ---- */

void lv_init(void);
#define LV_MEM_CUSTOM 0
typedef struct {
    uint32_t free_size;
} lv_mem_monitor_t;
void lv_mem_monitor(lv_mem_monitor_t *heap);
void *lv_mem_alloc(size_t size);
void lv_mem_free(void *block);
#define lv_memcpy memcpy
#define lv_memset_00(to, size) memset(to, 0, size)

typedef struct {
    lv_coord_t x, y;
} lv_point_t;

typedef struct {
    lv_coord_t x1, y1, x2, y2;
} lv_area_t;

#define lv_area_get_width(area) ((area)->x2 - (area)->x1 + 1)
#define lv_area_get_height(area) ((area)->y2 - (area)->y1 + 1)
void lv_area_set(lv_area_t *area, lv_coord_t x1, lv_coord_t y1, lv_coord_t x2, lv_coord_t y2);
void lv_area_move(lv_area_t *area, lv_coord_t x, lv_coord_t y);
bool _lv_area_intersect(lv_area_t *common, const lv_area_t *a, const lv_area_t *b);

typedef struct lv_timer {
    uint32_t period, last_run;
    void (*timer_cb)(struct lv_timer *);
    void *user_data;
    bool paused;
} lv_timer_t;

void lv_tick_inc(uint32_t milliseconds);
uint32_t lv_tick_get(void);
#define lv_tick_elaps(since) (lv_tick_get() - (since))
lv_timer_t *lv_timer_create(void (*callback)(lv_timer_t *), uint32_t period, void *user_data);
lv_timer_t *lv_timer_get_next(lv_timer_t *timer);
void lv_timer_handler(void);
#define lv_timer_del(timer) ((timer)->timer_cb = NULL)
#define lv_timer_pause(timer) ((timer)->paused = true)
#define lv_timer_resume(timer) ((timer)->paused = false)
#define lv_timer_set_period(timer, milliseconds) ((timer)->period = (milliseconds))
#define lv_timer_reset(timer) ((timer)->last_run = lv_tick_get())
#define lv_timer_ready(timer) ((timer)->last_run = lv_tick_get() - (timer)->period - 1)

/* ---- One drive ---- */

typedef struct lv_fs_drv {
    char letter;
    void *(*open_cb)(struct lv_fs_drv *, const char *, lv_fs_mode_t);
    lv_fs_res_t (*close_cb)(struct lv_fs_drv *, void *);
    lv_fs_res_t (*read_cb)(struct lv_fs_drv *, void *, void *, uint32_t, uint32_t *);
    lv_fs_res_t (*seek_cb)(struct lv_fs_drv *, void *, uint32_t, lv_fs_whence_t);
} lv_fs_drv_t;

typedef struct {
    void *file_d;
} lv_fs_file_t;

#define lv_fs_drv_init(drive) lv_memset_00(drive, sizeof(lv_fs_drv_t))
void lv_fs_drv_register(lv_fs_drv_t *drive);
const char *lv_fs_get_ext(const char *path);
lv_fs_res_t lv_fs_open(lv_fs_file_t *file, const char *path, lv_fs_mode_t mode);
lv_fs_res_t lv_fs_read(lv_fs_file_t *file, void *buffer, uint32_t size, uint32_t *count);
lv_fs_res_t lv_fs_seek(lv_fs_file_t *file, uint32_t position, lv_fs_whence_t whence);
lv_fs_res_t lv_fs_close(lv_fs_file_t *file);

/* ---- Images, and one decoder beside the built-in one ---- */

typedef struct {
    uint32_t cf : 5, always_zero : 3, reserved : 2, w : 11, h : 11;
} lv_img_header_t;

typedef struct {
    lv_img_header_t header;
    uint32_t data_size;
    const uint8_t *data;
} lv_img_dsc_t;

typedef struct {
    struct lv_img_decoder *decoder;
    const void *src;
    lv_img_header_t header;
    const uint8_t *img_data;
    void *user_data;
} lv_img_decoder_dsc_t;

typedef struct lv_img_decoder {
    lv_res_t (*info_cb)(struct lv_img_decoder *, const void *, lv_img_header_t *);
    lv_res_t (*open_cb)(struct lv_img_decoder *, lv_img_decoder_dsc_t *);
    void (*close_cb)(struct lv_img_decoder *, lv_img_decoder_dsc_t *);
} lv_img_decoder_t;

lv_img_src_t lv_img_src_get_type(const void *src);
lv_img_decoder_t *lv_img_decoder_create(void);
#define lv_img_decoder_delete LV_UNUSED
#define lv_img_cache_invalidate_src LV_UNUSED

/* ---- Drawing ---- */

typedef struct {
    int16_t angle;
    uint16_t zoom;
    lv_point_t pivot;
} lv_draw_img_dsc_t;

typedef struct lv_draw_ctx {
    void *buf;
    const lv_area_t *buf_area, *clip_area;
    lv_res_t (*draw_img)(struct lv_draw_ctx *, const lv_draw_img_dsc_t *, const lv_area_t *, const void *);
    void (*wait_for_finish)(struct lv_draw_ctx *);
} lv_draw_ctx_t;

void _lv_img_buf_get_transformed_area(lv_area_t *area, lv_coord_t width, lv_coord_t height, int16_t angle,
                                      uint16_t zoom, const lv_point_t *pivot);
void lv_draw_img(lv_draw_ctx_t *context, const lv_draw_img_dsc_t *style, const lv_area_t *place,
                 const void *src);
void lv_draw_img_decoded(lv_draw_ctx_t *context, const lv_draw_img_dsc_t *style, const lv_area_t *place,
                         const uint8_t *pixels, lv_img_cf_t format);

typedef struct {
    uint8_t bytes[LV_COLOR_DEPTH / 8];
} lv_color_t;

typedef struct {
    void *buf1;
    uint32_t size;
} lv_disp_draw_buf_t;

typedef struct lv_disp_drv {
    lv_coord_t hor_res, ver_res;
    lv_disp_draw_buf_t *draw_buf;
    lv_draw_ctx_t *draw_ctx;
    void (*flush_cb)(struct lv_disp_drv *, const lv_area_t *, lv_color_t *);
    void (*monitor_cb)(struct lv_disp_drv *, uint32_t, uint32_t);
} lv_disp_drv_t;

typedef struct {
    lv_disp_drv_t *driver;
} lv_disp_t;

#define lv_disp_draw_buf_init(buffer, first, second, pixels) \
    ((buffer)->buf1 = (first), (buffer)->size = (pixels))
#define lv_disp_drv_init(driver) lv_memset_00(driver, sizeof(lv_disp_drv_t))
#define lv_disp_flush_ready LV_UNUSED
lv_disp_t *lv_disp_drv_register(lv_disp_drv_t *driver);
lv_disp_t *lv_disp_get_next(lv_disp_t *display);
void lv_refr_now(lv_disp_t *display);

/* ---- Widgets: the screen, and images on it ---- */

typedef struct lv_obj lv_obj_t;
typedef struct {
    lv_obj_t *current_target;
} lv_event_t;

lv_obj_t *lv_scr_act(void);
void lv_obj_del(lv_obj_t *widget);
void lv_obj_clean(lv_obj_t *screen);
void lv_obj_set_pos(lv_obj_t *widget, lv_coord_t x, lv_coord_t y);
void lv_obj_set_size(lv_obj_t *widget, lv_coord_t width, lv_coord_t height);
void lv_obj_get_content_coords(const lv_obj_t *widget, lv_area_t *area);
void lv_obj_add_flag(lv_obj_t *widget, uint32_t flag);
void lv_obj_clear_flag(lv_obj_t *widget, uint32_t flag);
bool lv_obj_is_visible(const lv_obj_t *widget);
void lv_obj_invalidate(const lv_obj_t *widget);
void lv_obj_invalidate_area(const lv_obj_t *widget, const lv_area_t *area);
#define lv_obj_update_layout LV_UNUSED
#define lv_obj_get_style_transform_angle(widget, part) 0
#define lv_obj_get_style_transform_zoom(widget, part) LV_IMG_ZOOM_NONE

void *lv_obj_add_event_cb(lv_obj_t *widget, void (*callback)(lv_event_t *), lv_event_code_t code,
                          void *unused);
void lv_obj_remove_event_cb(lv_obj_t *widget, void (*callback)(lv_event_t *));
void lv_event_send(lv_obj_t *widget, lv_event_code_t code, void *unused);
#define lv_event_get_current_target(event) ((event)->current_target)

lv_obj_t *lv_img_create(lv_obj_t *screen);
void lv_img_set_src(lv_obj_t *widget, const void *src);
void lv_img_set_angle(lv_obj_t *widget, int16_t tenths_of_degrees);
void lv_img_set_zoom(lv_obj_t *widget, uint16_t zoom);
const void *lv_img_get_src(lv_obj_t *widget);
uint16_t lv_img_get_angle(lv_obj_t *widget);
uint16_t lv_img_get_zoom(lv_obj_t *widget);
#define lv_img_get_offset_x(widget) 0
#define lv_img_get_offset_y(widget) 0

#endif
