/* What fonts add to the declarations of ../../lvgl/lvgl.h, and to the stand-in for LVGL 8. */
#ifndef LVGL_FONT_DECLARATIONS_H
#define LVGL_FONT_DECLARATIONS_H

#pragma GCC system_header
#include_next "lvgl.h"

typedef struct lv_font lv_font_t;

#if LVGL_VERSION_MAJOR == 8

#define LV_USE_USER_DATA 1

typedef struct {
    const lv_font_t *resolved_font;
    uint16_t adv_w, box_w, box_h;
    int16_t ofs_x, ofs_y;
    uint8_t bpp : 4, is_placeholder : 1;
} lv_font_glyph_dsc_t;

struct lv_font {
    bool (*get_glyph_dsc)(const lv_font_t *, lv_font_glyph_dsc_t *, uint32_t, uint32_t);
    const uint8_t *(*get_glyph_bitmap)(const lv_font_t *, uint32_t);
    lv_coord_t line_height, base_line;
    uint8_t subpx : 2;
    int8_t underline_position, underline_thickness;
    const void *dsc;
    const lv_font_t *fallback;
    void *user_data;
};

#else

typedef struct {
    const lv_font_t *resolved_font;
    uint16_t adv_w, box_w, box_h;
    int16_t ofs_x, ofs_y;
    uint16_t stride;
    enum { LV_FONT_GLYPH_FORMAT_A8 = 8 } format;
    uint8_t is_placeholder : 1;
    int32_t unused;
    struct {
        uint32_t index;
    } gid;
    void *entry;
} lv_font_glyph_dsc_t;

struct lv_font {
    bool (*get_glyph_dsc)(const lv_font_t *, lv_font_glyph_dsc_t *, uint32_t, uint32_t);
    const void *(*get_glyph_bitmap)(lv_font_glyph_dsc_t *, lv_draw_buf_t *);
    void *release_glyph;
    int32_t line_height, base_line;
    uint8_t subpx : 2;
    int8_t underline_position, underline_thickness;
    const void *dsc;
    const lv_font_t *fallback;
    void *user_data;
};

/* LVGL's own format, against which ours is compared. */
typedef struct {
    uint32_t bitmap_index : 20, adv_w : 12;
    uint8_t box_w, box_h;
    int8_t ofs_x, ofs_y;
} lv_font_fmt_txt_glyph_dsc_t;

typedef struct {
    uint32_t range_start;
    uint16_t range_length, glyph_id_start;
    const uint16_t *unicode_list;
    const void *glyph_id_ofs_list;
    uint16_t list_length;
    enum { LV_FONT_FMT_TXT_CMAP_SPARSE_TINY = 3 } type;
} lv_font_fmt_txt_cmap_t;

typedef struct {
    const void *glyph_ids;
    const int8_t *values;
    uint32_t pair_cnt : 30, glyph_ids_size : 2;
} lv_font_fmt_txt_kern_pair_t;

typedef struct {
    const uint8_t *glyph_bitmap;
    const lv_font_fmt_txt_glyph_dsc_t *glyph_dsc;
    const lv_font_fmt_txt_cmap_t *cmaps;
    const void *kern_dsc;
    uint16_t kern_scale, cmap_num : 9, bpp : 4, kern_classes : 1, bitmap_format : 2;
    uint8_t stride;
} lv_font_fmt_txt_dsc_t;

enum { LV_TEXT_DECOR_UNDERLINE = 1 };
bool lv_font_get_glyph_dsc_fmt_txt(const lv_font_t *, lv_font_glyph_dsc_t *, uint32_t, uint32_t);
const void *lv_font_get_bitmap_fmt_txt(lv_font_glyph_dsc_t *, lv_draw_buf_t *);
void lv_obj_set_width(lv_obj_t *, int32_t);
void lv_obj_set_style_text_font(lv_obj_t *, const lv_font_t *, uint32_t);
void lv_obj_set_style_text_opa(lv_obj_t *, uint8_t, uint32_t);
void lv_obj_set_style_text_decor(lv_obj_t *, int, uint32_t);

#endif

#endif
