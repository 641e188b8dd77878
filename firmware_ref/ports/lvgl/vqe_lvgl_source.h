/* An LVGL image source, a descriptor or a path, as the decoder's input; and LVGL's buffers as its output. */
#ifndef VQE_LVGL_SOURCE_H
#define VQE_LVGL_SOURCE_H

#include "vqe_lvgl.h"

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

#define SOURCE_BUFFER_SIZE 256

/* Beyond the decoder's own statuses. */
#define SOURCE_ERROR_MEMORY (-100)

typedef struct {
    const void *src;    /* As LVGL gave it. */
    lv_fs_file_t *file; /* Open, or NULL for a descriptor. */
    uint32_t position;  /* In the file. */
    vqe_stream stream;
    uint8_t buffer[SOURCE_BUFFER_SIZE];
} source;

static bool source_is_path(const void *src)
{
    return lv_image_src_get_type(src) == LV_IMAGE_SRC_FILE;
}

/* Whether these are the three letters, in either case: FAT gives short names in capitals. */
static bool source_spells_vqe(const char *text)
{
    return (text[0] | 0x20) == 'v' && (text[1] | 0x20) == 'q' && (text[2] | 0x20) == 'e';
}

static bool source_is_ours(const void *src)
{
    const lv_image_dsc_t *image = (const lv_image_dsc_t *)src;
    if (source_is_path(src)) {
        const char *extension = lv_fs_get_ext((const char *)src);
        return source_spells_vqe(extension) && !extension[3];
    }
    return lv_image_src_get_type(src) == LV_IMAGE_SRC_VARIABLE &&
           (image->header.cf == LV_COLOR_FORMAT_RAW || image->header.cf == LV_COLOR_FORMAT_RAW_ALPHA) &&
           image->data && image->data_size >= 3 && source_spells_vqe((const char *)image->data);
}

static lv_result_t source_report(const void *src, int status)
{
#if LV_USE_LOG
    const char *cause = status == SOURCE_ERROR_MEMORY ? "out of memory" : vqe_status_text((vqe_status)status);
    if (source_is_path(src))
        LV_LOG_ERROR("vqembed cannot draw %s: %s", (const char *)src, cause);
    else
        LV_LOG_ERROR("vqembed cannot draw the image at %p: %s", src, cause);
    LV_UNUSED(cause);
#endif
    LV_UNUSED(src);
    LV_UNUSED(status);
    return LV_RESULT_INVALID;
}

static int32_t source_read(void *context, uint8_t *buffer, size_t size)
{
    source *from = (source *)context;
    uint32_t count = 0;
    if (lv_fs_read(from->file, buffer, (uint32_t)size, &count) != LV_FS_RES_OK)
        return -1;
    from->position += count;
    return (int32_t)count;
}

static int source_seek(source *from, uint32_t position)
{
    from->position = position;
    return !from->file || lv_fs_seek(from->file, position, LV_FS_SEEK_SET) == LV_FS_RES_OK ? VQE_OK
                                                                                           : VQE_ERROR_READ;
}

/* Open the decoder at the picture's start. */
static int source_open(source *from, const vqe_tables *tables, vqe_decoder *decoder)
{
    const lv_image_dsc_t *image = (const lv_image_dsc_t *)from->src;
    if (!from->file)
        return vqe_open(decoder, tables, image->data, image->data_size);
    if (source_seek(from, 0) != VQE_OK)
        return VQE_ERROR_READ;
    return vqe_open_stream(decoder, tables, &from->stream, source_read, from, from->buffer,
                           sizeof from->buffer);
}

/* Read all of the file and none of its pixels, so that damage is found before anything is drawn. */
static int source_check(source *from)
{
    const lv_image_dsc_t *image = (const lv_image_dsc_t *)from->src;
    if (!from->file)
        return vqe_check_crc(image->data, image->data_size);
    if (source_seek(from, 0) != VQE_OK)
        return VQE_ERROR_READ;
    return vqe_check_stream_crc(source_read, from, from->buffer, sizeof from->buffer);
}

static uint32_t source_hash(uint32_t hash, const void *data, size_t size)
{
    const uint8_t *bytes = (const uint8_t *)data;
    while (size--)
        hash = (hash ^ *bytes++) * 16777619u; /* FNV-1a */
    return hash;
}

/* Find a number that stands for the picture's place and its header, and so by the CRC for its content. */
static int source_identify(const void *src, lv_fs_file_t *file, uint32_t *identity)
{
    const lv_image_dsc_t *image = (const lv_image_dsc_t *)src;
    const uint32_t seed = 2166136261u;
    uint8_t header[VQE_HEADER_SIZE];
    uint32_t count = 0;
    if (!file) {
        *identity = source_hash(source_hash(seed, &image->data, sizeof image->data), image->data,
                                LV_MIN(image->data_size, sizeof header));
        return VQE_OK;
    }
    if (lv_fs_read(file, header, sizeof header, &count) != LV_FS_RES_OK)
        return VQE_ERROR_READ;
    *identity = source_hash(source_hash(seed, src, lv_strlen((const char *)src)), header, count);
    return VQE_OK;
}

static lv_color_format_t output_color_format(bool has_alpha)
{
    if (VQE_LVGL_COLOR_DEPTH == 16)
        return has_alpha ? LV_COLOR_FORMAT_RGB565A8 : LV_COLOR_FORMAT_RGB565;
    if (has_alpha)
        return LV_COLOR_FORMAT_ARGB8888;
    if (VQE_LVGL_COLOR_DEPTH <= 8)
        return LV_COLOR_FORMAT_L8;
    return VQE_LVGL_COLOR_DEPTH == 24 ? LV_COLOR_FORMAT_RGB888 : LV_COLOR_FORMAT_XRGB8888;
}

/* The same bytes, by the decoder's name. A program links only the formats of its depth. */
static const vqe_format *output_format(bool has_alpha)
{
#if VQE_LVGL_COLOR_DEPTH == 16
    return has_alpha ? &vqe_rgb565a8 : &vqe_rgb565;
#elif VQE_LVGL_COLOR_DEPTH <= 8
    return has_alpha ? &vqe_argb8888 : &vqe_gray8;
#elif VQE_LVGL_COLOR_DEPTH == 24
    return has_alpha ? &vqe_argb8888 : &vqe_bgr888;
#else
    LV_UNUSED(has_alpha);
    return &vqe_argb8888;
#endif
}

/* From the memory that the program has set aside for decoded images, if it has. */
static lv_draw_buf_t *output_create(int32_t width, int32_t height, bool has_alpha)
{
#if LVGL_VERSION_MAJOR == 9 && LVGL_VERSION_MINOR == 2
    const lv_draw_buf_handlers_t *handlers = &LV_GLOBAL_DEFAULT()->image_cache_draw_buf_handlers;
#else
    const lv_draw_buf_handlers_t *handlers = lv_draw_buf_get_image_handlers();
#endif
    lv_color_format_t format = output_color_format(has_alpha);
    if (lv_draw_buf_width_to_stride((uint32_t)width, format) > UINT16_MAX)
        return NULL; /* LVGL would cut the stride short. */
    return lv_draw_buf_create_ex(handlers, (uint32_t)width, (uint32_t)height, format, LV_STRIDE_AUTO);
}

#endif
