"""C sources and .bin files in the forms that LVGL's converters write."""

import struct


def array(name, data, kind="uint8_t"):
    return f"const LV_ATTRIBUTE_MEM_ALIGN {kind} {name}[] = {{\n{numbers(data)}}};\n"


def numbers(data):
    return data if isinstance(data, str) else "".join(f"0x{value:02x}, " for value in data) + "\n"


def picture(color_format, size, data, symbol="icon", members=""):
    """`color_format` has its prefix, which decides the version. `data` is bytes, or the array's text."""
    kind = "lv_img_dsc_t" if color_format.startswith("LV_IMG_") else "lv_image_dsc_t"
    magic = "" if kind == "lv_img_dsc_t" else ".header.magic = LV_IMAGE_HEADER_MAGIC,"
    return (
        f'#include "lvgl.h"\n{array(symbol + "_map", data)}const {kind} {symbol} = {{\n'
        f"  {magic} .header.cf = {color_format},\n  .header.w = {size[0]},\n  .header.h = {size[1]},\n"
        f"  .data_size = sizeof({symbol}_map),\n  .data = {symbol}_map, {members}\n}};\n"
    )


def bin_8(number, size, data):
    return struct.pack("<I", number | size[0] << 10 | size[1] << 21) + data


def bin_9(number, size, data, stride=0, flags=0):
    return struct.pack("<BB5H", 0x19, number, flags, *size, stride, 0) + data


def compressed(method, packed, size):
    return struct.pack("<III", method, len(packed), size) + packed


# One orange pixel, (255, 128, 0), and one blue one, at each colour depth.
BRANCHES = picture(
    "LV_IMG_CF_TRUE_COLOR",
    (2, 1),
    "#if LV_COLOR_DEPTH == 1 || LV_COLOR_DEPTH == 8\n0xf0, 0x03,\n#endif\n"
    "#if LV_COLOR_DEPTH == 16 && LV_COLOR_16_SWAP == 0\n/* Pixel format */ 0x00, 0xfc, 0x1f, 0x00,\n#endif\n"
    "#if LV_COLOR_DEPTH == 16 && LV_COLOR_16_SWAP != 0\n0xfc, 0x00, 0x00, 0x1f,\n#endif\n"
    "#if LV_COLOR_DEPTH == 32\n0x00, 0x80, 0xff, 0xff, 0xff, 0x00, 0x00, 0xff,\n#endif\n",
).replace("sizeof(icon_map)", "2 * LV_COLOR_SIZE / 8")

# "A" is 3×2 pixels of 2 bits, and "B" and U+4E2D are 2×1.
FONT = """#include "lvgl.h"
#ifndef TITLE
#define TITLE 1
#endif
#if TITLE
static LV_ATTRIBUTE_LARGE_CONST const uint8_t glyph_bitmap[] = {
    /* U+0041 "A" */ 0x1b, 0x90, /* U+0042 "B" */ 0xc0, /* U+4E2D "中" */ 0x60
};
static const lv_font_fmt_txt_glyph_dsc_t glyph_dsc[] = {
    {.bitmap_index = 0, .adv_w = 0, .box_w = 0, .box_h = 0, .ofs_x = 0, .ofs_y = 0},
    {.bitmap_index = 0, .adv_w = 70, .box_w = 3, .box_h = 2, .ofs_x = -1, .ofs_y = 2},
    {.bitmap_index = 2, .adv_w = 48, .box_w = 2, .box_h = 1, .ofs_x = 0, .ofs_y = 0},
    {.bitmap_index = 3, .adv_w = 64, .box_w = 2, .box_h = 1, .ofs_x = 0, .ofs_y = -3}
};
static const uint16_t unicode_list_1[] = {0x0, 0x4deb};
static const lv_font_fmt_txt_cmap_t cmaps[] = {
    {.range_start = 65, .range_length = 1, .glyph_id_start = 1, .unicode_list = NULL,
     .glyph_id_ofs_list = NULL, .list_length = 0, .type = LV_FONT_FMT_TXT_CMAP_FORMAT0_TINY},
    {.range_start = 66, .range_length = 19948, .glyph_id_start = 2, .unicode_list = unicode_list_1,
     .glyph_id_ofs_list = NULL, .list_length = 2, .type = LV_FONT_FMT_TXT_CMAP_SPARSE_TINY}
};
static const uint8_t kern_pair_glyph_ids[] = {1, 2, 2, 1};
static const int8_t kern_pair_values[] = {-5, 3};
static const lv_font_fmt_txt_kern_pair_t kern_pairs = {
    .glyph_ids = kern_pair_glyph_ids, .values = kern_pair_values, .pair_cnt = 2, .glyph_ids_size = 0
};
#if LVGL_VERSION_MAJOR == 8
static lv_font_fmt_txt_glyph_cache_t cache;
#endif
static const lv_font_fmt_txt_dsc_t font_dsc = {
    .glyph_bitmap = glyph_bitmap, .glyph_dsc = glyph_dsc, .cmaps = cmaps, .kern_dsc = &kern_pairs,
    .kern_scale = 32, .cmap_num = 2, .bpp = 2, .kern_classes = 0, .bitmap_format = 0,
#if LVGL_VERSION_MAJOR == 8
    .cache = &cache
#endif
};
extern const lv_font_t body;
#if LVGL_VERSION_MAJOR >= 8
const lv_font_t title = {
#else
lv_font_t title = {
#endif
    .get_glyph_dsc = lv_font_get_glyph_dsc_fmt_txt, .get_glyph_bitmap = lv_font_get_bitmap_fmt_txt,
    .line_height = 9, .base_line = 3, .subpx = LV_FONT_SUBPX_NONE,
#if LV_VERSION_CHECK(7, 4, 0) || LVGL_VERSION_MAJOR >= 8
    .underline_position = -1, .underline_thickness = 1,
#endif
    .dsc = &font_dsc,
#if LV_VERSION_CHECK(8, 2, 0) || LVGL_VERSION_MAJOR >= 9
    .fallback = &body,
#endif
};
#endif
"""
