/* One set of names for LVGL 8 and 9, mostly those of 9; and each version's buffers of pixels. */
#ifndef VQE_LVGL_COMPAT_H
#define VQE_LVGL_COMPAT_H

#include "vqe_lvgl.h"

#if VQE_LVGL_DITHER && !VQE_EFFECTS
#error "VQE_LVGL_DITHER needs code that a lean export leaves out: add --keep-all."
#endif

/* How LVGL is given pixels: the same bytes by the decoder's name and by LVGL's. Layouts come in pairs, without and
 * with alpha, and a program links only those of its depth. */
typedef struct {
    const vqe_format *format;
    uint8_t color_format, pixel_size;
} layout;

#if VQE_ALPHA
#define IF_ALPHA(format) (&format)
#else
#define IF_ALPHA(format) NULL
#endif

#if LVGL_VERSION_MAJOR == 8

#if VQE_LVGL_COLOR_DEPTH != LV_COLOR_DEPTH || (LV_COLOR_DEPTH != 16 && LV_COLOR_DEPTH != 32)
#error "In LVGL 8, vqembed needs an LV_COLOR_DEPTH of 16 or 32."
#endif

#define lv_malloc lv_mem_alloc
#define lv_free lv_mem_free
#define lv_memzero lv_memset_00
#define lv_timer_delete lv_timer_del
#define lv_timer_get_user_data(timer) ((timer)->user_data)
#define lv_obj_send_event lv_event_send
#define lv_obj_get_layer_type _lv_obj_get_layer_type
#define lv_obj_get_picture_coords lv_obj_get_content_coords /* Version 9 ignores the padding. */
#define lv_area_intersect _lv_area_intersect
#define lv_image_header_t lv_img_header_t
#define lv_image_src_get_type lv_img_src_get_type
#define lv_image_get_src lv_img_get_src
#define lv_image_set_src lv_img_set_src
#define lv_image_get_offset_x lv_img_get_offset_x
#define lv_image_get_offset_y lv_img_get_offset_y
#define lv_image_cache_drop lv_img_cache_invalidate_src
#define LV_IMAGE_SRC_FILE LV_IMG_SRC_FILE
#define LV_IMAGE_SRC_VARIABLE LV_IMG_SRC_VARIABLE
#define LV_COLOR_FORMAT_RAW LV_IMG_CF_RAW
#define LV_COLOR_FORMAT_RAW_ALPHA LV_IMG_CF_RAW_ALPHA

#define HEADER_MARK(header) ((header)->reserved)
#define HEADER_MAX_SIDE 2047
#define HAS_THREADS 0
#define HEAP_CAN_BE_MEASURED (!LV_MEM_CUSTOM)

typedef lv_img_dsc_t pixel_buffer; /* Its pixels follow it. */

static const layout layouts[2] = {
#if LV_COLOR_DEPTH == 32
    {&vqe_argb8888, LV_IMG_CF_TRUE_COLOR, 4}, {&vqe_argb8888, LV_IMG_CF_TRUE_COLOR_ALPHA, 4}
#elif LV_COLOR_16_SWAP
    {&vqe_rgb565_be, LV_IMG_CF_TRUE_COLOR, 2}, {IF_ALPHA(vqe_argb8565_be), LV_IMG_CF_TRUE_COLOR_ALPHA, 3}
#else
    {&vqe_rgb565, LV_IMG_CF_TRUE_COLOR, 2}, {IF_ALPHA(vqe_argb8565), LV_IMG_CF_TRUE_COLOR_ALPHA, 3}
#endif
};

#define full_color_layouts layouts
#define layout_has_alpha_plane(self) false

static pixel_buffer *pixels_create(int32_t width, int32_t height, const layout *as)
{
    uint32_t size = (uint32_t)(width * height) * as->pixel_size;
    pixel_buffer *self = (pixel_buffer *)lv_malloc(sizeof *self + size);
    if (!self)
        return NULL;
    lv_memzero(self, sizeof *self);
    self->header.cf = as->color_format;
    self->header.w = (uint32_t)width;
    self->header.h = (uint32_t)height;
    self->data_size = size;
    self->data = (const uint8_t *)(self + 1);
    return self;
}

#define pixels_delete lv_free
#define pixels_stride(self) ((self)->data_size / (self)->header.h)
#define pixels_set_stride(self, bytes) LV_UNUSED(bytes) /* Rows have no gaps. */
#define pixels_flush LV_UNUSED

#else

/* Every version has this header in src/, but not every build has that folder on its path. */
#if defined(VQE_LVGL_IS_IN_FOLDER)
#include "lvgl/src/lvgl_private.h"
#elif !defined(__has_include)
#include "src/lvgl_private.h"
#elif __has_include("lvgl_private.h")
#include "lvgl_private.h"
#else
#include "src/lvgl_private.h"
#endif

#define lv_obj_get_picture_coords lv_obj_get_coords

#define HEADER_MARK(header) ((header)->reserved_2)
#define HEADER_MAX_SIDE VQE_MAX_SIDE
#define HAS_THREADS (LV_USE_OS != LV_OS_NONE)
/* Only LVGL's own allocator says what is free, and it takes no lock for that. */
#define HEAP_CAN_BE_MEASURED (LV_USE_STDLIB_MALLOC == LV_STDLIB_BUILTIN && !HAS_THREADS)

/* Marks that LVGL copies into each task, by which the draw unit knows its own. */
#define MARK_OF_PICTURE 0x5650
#define MARK_OF_CANVAS 0x5641

typedef lv_draw_buf_t pixel_buffer;

static const layout layouts[2] = {
#if VQE_LVGL_COLOR_DEPTH <= 8
    {&vqe_gray8, LV_COLOR_FORMAT_L8, 1},
#elif VQE_LVGL_COLOR_DEPTH == 16
    {&vqe_rgb565, LV_COLOR_FORMAT_RGB565, 2},
#elif VQE_LVGL_COLOR_DEPTH == 24
    {&vqe_bgr888, LV_COLOR_FORMAT_RGB888, 3},
#else
    {&vqe_argb8888, LV_COLOR_FORMAT_XRGB8888, 4},
#endif
#if VQE_LVGL_COLOR_DEPTH == 16 && LV_USE_DRAW_SW /* Some accelerators mistake RGB565A8 for RGB565. */
    {IF_ALPHA(vqe_rgb565a8), LV_COLOR_FORMAT_RGB565A8, 3}
#else
    {IF_ALPHA(vqe_argb8888), LV_COLOR_FORMAT_ARGB8888, 4}
#endif
};

static const layout full_color_layouts[2] = {{&vqe_argb8888, LV_COLOR_FORMAT_XRGB8888, 4},
                                             {&vqe_argb8888, LV_COLOR_FORMAT_ARGB8888, 4}};

#define layout_has_alpha_plane(self) ((self)->color_format == LV_COLOR_FORMAT_RGB565A8)

/* From the memory that the program has set aside for decoded images, if it has. */
static pixel_buffer *pixels_create(int32_t width, int32_t height, const layout *as)
{
    lv_color_format_t format = (lv_color_format_t)as->color_format;
    if (lv_draw_buf_width_to_stride((uint32_t)width, format) > UINT16_MAX)
        return NULL; /* LVGL would cut the stride short. */
    return lv_draw_buf_create_ex(&LV_GLOBAL_DEFAULT()->image_cache_draw_buf_handlers, (uint32_t)width,
                                 (uint32_t)height, format, LV_STRIDE_AUTO);
}

#define pixels_delete lv_draw_buf_destroy
#define pixels_stride(self) ((self)->header.stride)
#define pixels_set_stride(self, bytes) ((self)->header.stride = (uint16_t)(bytes))
#define pixels_flush(self) lv_draw_buf_flush_cache(self, NULL)

#endif

#endif
