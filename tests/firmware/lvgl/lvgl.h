/* Declarations for the LVGL 9.5 inside pydevices-lvgl, whose wheel has no headers.
 *
 * This is only what the port and screen.c use. Offsets and values are those of the x86-64 build at the pinned
 * version, as its debug information gives them: gdb -batch -ex 'ptype/o lv_draw_unit_t' lvgl.*.so
 */
#ifndef LVGL_H
#define LVGL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#if __STDC_HOSTED__
#include <stdio.h>
#endif

#define LVGL_VERSION_MAJOR 9
#define LVGL_VERSION_MINOR 5
#define LV_COLOR_DEPTH 16
#define LV_STDLIB_BUILTIN 0
#define LV_USE_STDLIB_MALLOC 255
#define LV_USE_DRAW_SW 1
#define LV_USE_DRAW_SDL 0
#define LV_DRAW_TRANSFORM_USE_MATRIX 0
#define LV_UNUSED(x) ((void)(x))
#define LV_MIN(a, b) ((a) < (b) ? (a) : (b))
#define LV_MAX(a, b) ((a) > (b) ? (a) : (b))

/* That build has no log and no threads. */
#define LV_USE_LOG __STDC_HOSTED__
#define LV_LOG_LEVEL 3
#define LV_LOG_LEVEL_ERROR 3
#define LV_LOG_ERROR(...) (printf(__VA_ARGS__), puts(""))
#define LV_USE_OS 0
#define LV_OS_NONE 0

typedef enum { LV_RESULT_INVALID, LV_RESULT_OK } lv_result_t;
typedef enum { LV_IMAGE_SRC_VARIABLE, LV_IMAGE_SRC_FILE } lv_image_src_t;
typedef enum { LV_FS_RES_OK, LV_FS_RES_HW_ERR } lv_fs_res_t;
typedef enum { LV_FS_MODE_RD = 2 } lv_fs_mode_t;
typedef enum { LV_FS_SEEK_SET } lv_fs_whence_t;
typedef enum {
    LV_COLOR_FORMAT_RAW = 1,
    LV_COLOR_FORMAT_RAW_ALPHA = 2,
    LV_COLOR_FORMAT_L8 = 6,
    LV_COLOR_FORMAT_RGB888 = 15,
    LV_COLOR_FORMAT_ARGB8888 = 16,
    LV_COLOR_FORMAT_XRGB8888 = 17,
    LV_COLOR_FORMAT_RGB565 = 18,
    LV_COLOR_FORMAT_RGB565A8 = 20
} lv_color_format_t;
typedef enum { LV_LAYER_TYPE_TRANSFORM = 2 } lv_layer_type_t;
typedef enum {
    LV_EVENT_READY = 38,
    LV_EVENT_DELETE = 42,
    LV_EVENT_INVALIDATE_AREA = 54,
    LV_EVENT_REFR_READY = 59
} lv_event_code_t;
enum { LV_DRAW_TASK_STATE_WAITING = 1, LV_DRAW_TASK_STATE_IN_PROGRESS = 3, LV_DRAW_TASK_STATE_FINISHED };
enum {
    LV_DISPLAY_RENDER_MODE_PARTIAL = 0,
    LV_DRAW_UNIT_IDLE = -1,
    LV_DRAW_UNIT_NONE = 0,
    LV_OBJ_FLAG_HIDDEN = 1,
    LV_PART_MAIN = 0,
    LV_IMAGE_ALIGN_TILE = 12,
    LV_IMAGE_FLAGS_MODIFIABLE = 32,
    LV_IMAGE_HEADER_MAGIC = 0x19,
    LV_PART_INDICATOR = 0x20000,
    LV_SCALE_NONE = 256,
    LV_STRIDE_AUTO = 0,
    LV_STYLE_BLUR_RADIUS = 136,
    LV_STYLE_DROP_SHADOW_OPA = 148
};

typedef struct lv_cache lv_cache_t;
typedef struct lv_cache_entry lv_cache_entry_t;
typedef struct lv_display lv_display_t;
typedef struct lv_draw_task lv_draw_task_t;
typedef struct lv_event lv_event_t;
typedef struct lv_image_decoder lv_image_decoder_t;
typedef struct lv_obj lv_obj_t;
typedef struct lv_timer lv_timer_t;

typedef struct {
    int32_t x1, y1, x2, y2;
} lv_area_t;

typedef struct {
    uint8_t blue, green, red;
} lv_color_t;

typedef struct {
    uint8_t magic, cf;
    uint16_t flags, w, h, stride, reserved_2;
} lv_image_header_t;

typedef struct {
    lv_image_header_t header;
    uint32_t data_size;
    const uint8_t *data;
    uint8_t unused[16];
} lv_image_dsc_t;

typedef struct {
    lv_image_header_t header;
    uint32_t data_size;
    uint8_t *data;
    uint8_t unused[16];
} lv_draw_buf_t;

typedef struct {
    void *unused[3];
} lv_fs_file_t;

typedef struct lv_fs_drv {
    char letter;
    uint8_t unused[23];
    void *(*open_cb)(struct lv_fs_drv *, const char *, lv_fs_mode_t);
    lv_fs_res_t (*close_cb)(struct lv_fs_drv *, void *);
    lv_fs_res_t (*read_cb)(struct lv_fs_drv *, void *, void *, uint32_t, uint32_t *);
    void *write_cb;
    lv_fs_res_t (*seek_cb)(struct lv_fs_drv *, void *, uint32_t, lv_fs_whence_t);
    uint8_t more_unused[40];
} lv_fs_drv_t;

typedef struct {
    bool stride_align, premultiply, no_cache, use_indexed, flush_cache;
} lv_image_decoder_args_t;

typedef struct {
    lv_image_decoder_t *decoder;
    lv_image_decoder_args_t args;
    const void *src;
    lv_image_src_t src_type;
    lv_fs_file_t file;
    lv_image_header_t header;
    const lv_draw_buf_t *decoded;
    uint8_t unused[24];
    lv_cache_t *cache;
    void *cache_entry;
    void *user_data;
} lv_image_decoder_dsc_t;

struct lv_image_decoder {
    lv_result_t (*info_cb)(lv_image_decoder_t *, lv_image_decoder_dsc_t *, lv_image_header_t *);
    lv_result_t (*open_cb)(lv_image_decoder_t *, lv_image_decoder_dsc_t *);
    void *get_area_cb;
    void (*close_cb)(lv_image_decoder_t *, lv_image_decoder_dsc_t *);
    void *custom_draw_cb;
    const char *name;
};

typedef struct {
    struct {
        size_t size;
    } slot;
    const void *src;
    lv_image_src_t src_type;
    void *unused[3];
} lv_image_cache_data_t;

typedef struct {
    void *draw_buf;
    lv_draw_task_t *draw_task_head;
} lv_layer_t;

typedef struct lv_draw_unit {
    struct lv_draw_unit *next;
    const char *name;
    int32_t idx;
    int32_t (*dispatch_cb)(struct lv_draw_unit *, lv_layer_t *);
    int32_t (*evaluate_cb)(struct lv_draw_unit *, lv_draw_task_t *);
    void *wait_for_finish_cb;
    int32_t (*delete_cb)(struct lv_draw_unit *);
    void (*event_cb)(lv_event_t *);
} lv_draw_unit_t;

struct lv_draw_task {
    lv_draw_task_t *next;
    int type;
    lv_area_t area, unused[2], clip_area;
    lv_layer_t *target_layer;
    lv_draw_unit_t *draw_unit;
    volatile int state;
    void *draw_dsc;
    uint8_t opa, preferred_draw_unit_id, preference_score;
};

typedef struct {
    void *unused;
} lv_draw_buf_handlers_t;

typedef struct {
    uint8_t unused[472];
    lv_draw_buf_handlers_t image_cache_draw_buf_handlers;
    uint8_t more_unused[72];
    lv_cache_t *img_cache, *img_header_cache;
    struct {
        lv_draw_unit_t *unit_head;
    } draw_info;
} lv_global_t;

extern lv_global_t lv_global;
#define LV_GLOBAL_DEFAULT() (&lv_global)

typedef struct {
    uint8_t unused[64];
    const void *src;
    lv_image_header_t header;
    int32_t clip_radius, rotation, scale_x, scale_y, skew_x, skew_y;
    uint8_t more_unused[13];
    unsigned blend_mode : 4, antialias : 1, tile : 1;
    void *colorkey, *sup;
    lv_area_t image_area;
} lv_draw_image_dsc_t;

typedef struct {
    uint8_t unused[88];
    const void *img_src;
} lv_draw_arc_dsc_t;

void lv_init(void);
void lv_deinit(void);
void lv_tick_inc(uint32_t);
uint32_t lv_tick_get(void);
uint32_t lv_tick_elaps(uint32_t);
uint32_t lv_timer_handler(void);
lv_timer_t *lv_timer_create(void (*)(lv_timer_t *), uint32_t, void *);
void lv_timer_delete(lv_timer_t *);
void *lv_timer_get_user_data(lv_timer_t *);
void lv_timer_set_period(lv_timer_t *, uint32_t);
void lv_timer_ready(lv_timer_t *);
void lv_timer_reset(lv_timer_t *);
void lv_timer_pause(lv_timer_t *);
void lv_timer_resume(lv_timer_t *);

void *lv_malloc(size_t);
void *lv_malloc_zeroed(size_t);
void lv_free(void *);
void *lv_memcpy(void *, const void *, size_t);
void lv_memset(void *, uint8_t, size_t);
#define lv_memzero(to, size) lv_memset(to, 0, size)
void lv_area_set(lv_area_t *, int32_t, int32_t, int32_t, int32_t);
bool lv_area_intersect(lv_area_t *, const lv_area_t *, const lv_area_t *);
int32_t lv_area_get_width(const lv_area_t *);
int32_t lv_area_get_height(const lv_area_t *);
void lv_area_move(lv_area_t *, int32_t, int32_t);
lv_color_t lv_color_hex(uint32_t);

void lv_fs_drv_init(lv_fs_drv_t *);
void lv_fs_drv_register(lv_fs_drv_t *);
const char *lv_fs_get_ext(const char *);
lv_fs_res_t lv_fs_open(lv_fs_file_t *, const char *, lv_fs_mode_t);
lv_fs_res_t lv_fs_read(lv_fs_file_t *, void *, uint32_t, uint32_t *);
lv_fs_res_t lv_fs_seek(lv_fs_file_t *, uint32_t, lv_fs_whence_t);
lv_fs_res_t lv_fs_close(lv_fs_file_t *);

void *lv_draw_create_unit(size_t);
lv_draw_image_dsc_t *lv_draw_task_get_image_dsc(lv_draw_task_t *);
lv_draw_arc_dsc_t *lv_draw_task_get_arc_dsc(lv_draw_task_t *);
lv_draw_task_t *lv_draw_get_next_available_task(lv_layer_t *, lv_draw_task_t *, uint8_t);
void *lv_draw_layer_alloc_buf(lv_layer_t *);
void lv_draw_dispatch_request(void);
uint32_t lv_draw_buf_width_to_stride(uint32_t, lv_color_format_t);
lv_draw_buf_t *lv_draw_buf_create_ex(const lv_draw_buf_handlers_t *, uint32_t, uint32_t, lv_color_format_t,
                                     uint32_t);
void lv_draw_buf_flush_cache(const lv_draw_buf_t *, const lv_area_t *);
void lv_draw_buf_destroy(lv_draw_buf_t *);

lv_image_src_t lv_image_src_get_type(const void *);
lv_image_decoder_t *lv_image_decoder_create(void);
void lv_image_decoder_delete(lv_image_decoder_t *);
lv_result_t lv_image_decoder_get_info(const void *, lv_image_header_t *);
lv_draw_buf_t *lv_image_decoder_post_process(lv_image_decoder_dsc_t *, lv_draw_buf_t *);
lv_cache_entry_t *lv_image_decoder_add_to_cache(lv_image_decoder_t *, lv_image_cache_data_t *,
                                                const lv_draw_buf_t *, void *);
lv_cache_entry_t *lv_cache_acquire(lv_cache_t *, const void *, void *);
void lv_cache_release(lv_cache_t *, lv_cache_entry_t *, void *);
size_t lv_cache_get_size(lv_cache_t *, void *);
size_t lv_cache_get_max_size(lv_cache_t *, void *);
void lv_image_cache_drop(const void *);
void lv_image_cache_resize(uint32_t, bool);
void lv_image_header_cache_resize(uint32_t, bool);

lv_display_t *lv_display_create(int32_t, int32_t);
void lv_display_set_color_format(lv_display_t *, lv_color_format_t);
void lv_display_set_buffers(lv_display_t *, void *, void *, uint32_t, int);
void lv_display_set_flush_cb(lv_display_t *, void (*)(lv_display_t *, const lv_area_t *, uint8_t *));
void lv_display_flush_ready(lv_display_t *);
void lv_display_add_event_cb(lv_display_t *, void (*)(lv_event_t *), lv_event_code_t, void *);
uint32_t lv_display_remove_event_cb_with_user_data(lv_display_t *, void (*)(lv_event_t *), void *);
lv_display_t *lv_refr_get_disp_refreshing(void);
void lv_screen_load(lv_obj_t *);
void lv_refr_now(lv_display_t *);
lv_obj_t *lv_screen_active(void);

lv_obj_t *lv_obj_create(lv_obj_t *);
void lv_obj_delete(lv_obj_t *);
void *lv_obj_add_event_cb(lv_obj_t *, void (*)(lv_event_t *), lv_event_code_t, void *);
uint32_t lv_obj_remove_event_cb(lv_obj_t *, void (*)(lv_event_t *));
lv_result_t lv_obj_send_event(lv_obj_t *, lv_event_code_t, void *);
void *lv_event_get_current_target(lv_event_t *);
void *lv_event_get_param(lv_event_t *);
lv_event_code_t lv_event_get_code(lv_event_t *);
void lv_obj_update_layout(const lv_obj_t *);
bool lv_obj_is_visible(const lv_obj_t *);
void lv_obj_add_flag(lv_obj_t *, int);
void lv_obj_remove_flag(lv_obj_t *, int);
int32_t lv_obj_get_style_prop(const lv_obj_t *, uint32_t, uint8_t); /* The low half of a union. */
#define lv_obj_get_style_blur_radius(obj, part) lv_obj_get_style_prop(obj, part, LV_STYLE_BLUR_RADIUS)
#define lv_obj_get_style_drop_shadow_opa(obj, part) lv_obj_get_style_prop(obj, part, LV_STYLE_DROP_SHADOW_OPA)
void lv_obj_set_style_blur_radius(lv_obj_t *, int32_t, uint32_t);
void lv_obj_set_style_drop_shadow_opa(lv_obj_t *, uint8_t, uint32_t);
void lv_obj_set_style_drop_shadow_offset_x(lv_obj_t *, int32_t, uint32_t);
void lv_obj_set_style_drop_shadow_radius(lv_obj_t *, int32_t, uint32_t);
lv_obj_t *lv_obj_get_parent(const lv_obj_t *);
lv_layer_type_t lv_obj_get_layer_type(const lv_obj_t *);
void lv_obj_get_coords(const lv_obj_t *, lv_area_t *);
void lv_obj_invalidate(const lv_obj_t *);
void lv_obj_invalidate_area(const lv_obj_t *, const lv_area_t *);
void lv_obj_set_pos(lv_obj_t *, int32_t, int32_t);
void lv_obj_set_size(lv_obj_t *, int32_t, int32_t);
void lv_obj_set_scrollbar_mode(lv_obj_t *, int);
void lv_obj_set_style_arc_image_src(lv_obj_t *, const void *, uint32_t);
void lv_obj_set_style_bg_color(lv_obj_t *, lv_color_t, uint32_t);
void lv_obj_set_style_bg_image_src(lv_obj_t *, const void *, uint32_t);
void lv_obj_set_style_image_opa(lv_obj_t *, uint8_t, uint32_t);
void lv_obj_set_style_image_recolor(lv_obj_t *, lv_color_t, uint32_t);
void lv_obj_set_style_image_recolor_opa(lv_obj_t *, uint8_t, uint32_t);
void lv_obj_set_style_radius(lv_obj_t *, int32_t, uint32_t);
void lv_obj_set_style_text_color(lv_obj_t *, lv_color_t, uint32_t);
void lv_obj_set_style_transform_rotation(lv_obj_t *, int32_t, uint32_t);
lv_obj_t *lv_arc_create(lv_obj_t *);
void lv_arc_set_value(lv_obj_t *, int32_t);
lv_obj_t *lv_label_create(lv_obj_t *);
void lv_label_set_text(lv_obj_t *, const char *);
lv_obj_t *lv_image_create(lv_obj_t *);
const void *lv_image_get_src(lv_obj_t *);
int32_t lv_image_get_offset_x(lv_obj_t *);
int32_t lv_image_get_offset_y(lv_obj_t *);
int32_t lv_image_get_rotation(lv_obj_t *);
int32_t lv_image_get_scale_x(lv_obj_t *);
int32_t lv_image_get_scale_y(lv_obj_t *);
void lv_image_set_offset_x(lv_obj_t *, int32_t);
void lv_image_set_src(lv_obj_t *, const void *);
void lv_image_set_inner_align(lv_obj_t *, int);
void lv_image_set_pivot(lv_obj_t *, int32_t, int32_t);
void lv_obj_scroll_to_y(lv_obj_t *, int32_t, bool);
void lv_image_set_rotation(lv_obj_t *, int32_t);
void lv_image_set_scale(lv_obj_t *, uint32_t);

#endif
