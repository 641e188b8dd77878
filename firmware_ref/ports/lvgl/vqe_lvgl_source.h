/* An LVGL image source, a descriptor or a path, as the decoder's input. */
#ifndef VQE_LVGL_SOURCE_H
#define VQE_LVGL_SOURCE_H

#include "vqe_lvgl_compat.h"

#define SOURCE_BUFFER_SIZE 256

/* Beyond the decoder's own statuses. */
#define SOURCE_ERROR_MEMORY (-100)
#define SOURCE_ERROR_SIZE (-101)
#define SOURCE_IS_FOREIGN (-102) /* Another decoder's picture, which is no error. */

/* From the format's documents. An animation's payload names msvq's codebook, and ours name 0 if they use none. */
#define SOURCE_AT_SCHEME 4
#define SOURCE_AT_MSVQ_ID (VQE_HEADER_SIZE + 8)
#define SOURCE_OPENING_SIZE (SOURCE_AT_MSVQ_ID + 4)
#define SOURCE_LVGL_HEADER_SIZE 12 /* Of version 9. */
#define SOURCE_MSVQ 0
#define SOURCE_ANIMATION 6
#define SOURCE_MAY_LACK_FRINGE (VQE_PLANAR && VQE_ALPHA)

#define IDENTITY_IS_VALID 2u /* So that no identity is 0. */
#define IDENTITY_IS_CONSTANT 1u
#define IDENTITY_IS_PREMULTIPLIED 4u /* Flipped, for pixels that a GPU has had changed. */

/* A picture, for as long as it takes to draw it once. */
typedef struct {
    const void *src; /* As LVGL gave it. */
    const layout *as;
    bool is_file;
    uint8_t start;     /* Of the picture in the file. */
    uint16_t mark;     /* Of its LVGL header, if it has one. */
    bool opened_file;  /* Or else LVGL did. */
    uint8_t unit_grid; /* The step at which clear units of msvq may lie, or 0 if there are none. */
    uint16_t width, height;
    uint32_t identity; /* Stands for the picture's place and its header, and so by the CRC for its content. */
    uint32_t position; /* Of the file. */
    lv_fs_file_t *file; /* NULL unless it is open. */
    lv_fs_file_t own_file;
} source;

/* A decoder's place in a file. It outlasts the source, and goes on with the next one of the same identity. */
typedef struct {
    source *from;
    uint32_t position;
    vqe_stream stream;
    uint8_t buffer[SOURCE_BUFFER_SIZE];
} cursor;

/* Only vqe_lvgl_init names these, so that a program without files does not link them. */
typedef struct {
    int (*read_header)(source *from, uint8_t *header);
    int (*start)(cursor *at, vqe_decoder *decoder);
    int (*check)(cursor *at);
    lv_fs_res_t (*close)(lv_fs_file_t *file);
} file_functions;

static const file_functions *source_files; /* Or NULL. */
static const layout *source_full_color = layouts;
static const vqe_tables *source_tables;

static uint32_t source_hash(uint32_t hash, const uint8_t *bytes, size_t size)
{
    while (size--)
        hash = (hash ^ *bytes++) * 16777619u; /* FNV-1a */
    return hash;
}

static bool has_magic(const uint8_t *header)
{
    return header[0] == 'V' && header[1] == 'Q' && header[2] == 'E';
}

/* ---- Files ---- */

static int32_t cursor_read(void *context, uint8_t *buffer, size_t size)
{
    cursor *at = (cursor *)context;
    source *from = at->from;
    uint32_t count = 0;
    bool is_there = from->position == at->position;
    from->position = UINT32_MAX;
    if ((!is_there && lv_fs_seek(from->file, at->position, LV_FS_SEEK_SET) != LV_FS_RES_OK) ||
        lv_fs_read(from->file, buffer, (uint32_t)size, &count) != LV_FS_RES_OK)
        return -1;
    from->position = at->position += count;
    return (int32_t)count;
}

static int cursor_start(cursor *at, vqe_decoder *decoder)
{
    at->position = at->from->start;
    return vqe_open_stream(decoder, source_tables, &at->stream, cursor_read, at, at->buffer,
                           sizeof at->buffer);
}

static int cursor_check(cursor *at)
{
    at->position = at->from->start;
    return vqe_check_stream_crc(cursor_read, at, at->buffer, sizeof at->buffer);
}

/* In either case: FAT gives short names in capitals. */
static bool path_has_extension(const char *path, const char *letters)
{
    const char *extension = lv_fs_get_ext(path);
    while (*letters && (*extension | 0x20) == *letters)
        extension++, letters++;
    return !*letters && !*extension;
}

static size_t path_size(const char *path)
{
    size_t size = 0;
    while (path[size++])
        continue;
    return size;
}

/* LVGL's own files end in .bin too, so one of those is ours only by its content. It may start with the header
 * that a descriptor would have. `header` has room for both. */
static int file_read_header(source *from, uint8_t *header)
{
    const char *path = (const char *)from->src;
    bool is_bin = path_has_extension(path, "bin");
    uint32_t count = 0;
    if (!is_bin && !path_has_extension(path, "vqe"))
        return SOURCE_IS_FOREIGN;
    if (!from->file && (from->opened_file = lv_fs_open(&from->own_file, path, LV_FS_MODE_RD) == LV_FS_RES_OK))
        from->file = &from->own_file;
    lv_memzero(header, SOURCE_LVGL_HEADER_SIZE + SOURCE_OPENING_SIZE);
    if (!from->file ||
        lv_fs_read(from->file, header, SOURCE_LVGL_HEADER_SIZE + SOURCE_OPENING_SIZE, &count) != LV_FS_RES_OK)
        return is_bin ? SOURCE_IS_FOREIGN : (int)VQE_ERROR_READ;
    from->mark = (uint16_t)(header[10] | header[11] << 8);
    if (from->mark == VQE_LVGL_FULL_COLOR_MARK && header[0] == 0x19)
        from->start = SOURCE_LVGL_HEADER_SIZE;
    else
        from->mark = 0;
    if (is_bin && !has_magic(header + from->start))
        return SOURCE_IS_FOREIGN;
    from->position = count;
    from->identity = source_hash(0, (const uint8_t *)path, path_size(path));
    return count - from->start < VQE_HEADER_SIZE ? VQE_ERROR_TRUNCATED : VQE_OK;
}

static const file_functions source_file_functions = {file_read_header, cursor_start, cursor_check,
                                                     lv_fs_close};

/* ---- Files and descriptors alike ---- */

static bool source_is_path(const void *src)
{
    return lv_image_src_get_type(src) == LV_IMAGE_SRC_FILE;
}

static bool source_is_raw_descriptor(const void *src)
{
    const vqe_lvgl_image *image = (const vqe_lvgl_image *)src;
    return lv_image_src_get_type(src) == LV_IMAGE_SRC_VARIABLE &&
           (image->header.cf == LV_COLOR_FORMAT_RAW || image->header.cf == LV_COLOR_FORMAT_RAW_ALPHA);
}

static uint8_t unit_grid_of(const uint8_t *opening, size_t size)
{
    if (opening[SOURCE_AT_SCHEME] == SOURCE_ANIMATION && size >= SOURCE_OPENING_SIZE) {
        const uint8_t *id = opening + SOURCE_AT_MSVQ_ID;
        return id[0] | id[1] | id[2] | id[3] ? 8 : 0;
    }
    return opening[SOURCE_AT_SCHEME] == SOURCE_MSVQ ? 16 : 0;
}

/* Read the header. `file` is NULL, or the file if LVGL has opened it. Call source_close whatever the result. */
static int source_open(source *from, const void *src, lv_fs_file_t *file)
{
    const vqe_lvgl_image *image = (const vqe_lvgl_image *)src;
    uint8_t header_of_file[SOURCE_LVGL_HEADER_SIZE + SOURCE_OPENING_SIZE];
    const uint8_t *header = header_of_file;
    size_t size = SIZE_MAX; /* A file's is not known, and vqe_open reads no more than the header. */
    uint32_t flags = IDENTITY_IS_VALID;
    vqe_decoder decoder;
    bool has_alpha;
    int status = SOURCE_IS_FOREIGN;
    from->src = src;
    from->file = file;
    from->opened_file = false;
    from->start = 0;
    if ((from->is_file = source_is_path(src))) {
        if (source_files)
            status = source_files->read_header(from, header_of_file);
        header += from->start;
    } else if (source_is_raw_descriptor(src) && image->data && image->data_size >= 3 &&
               has_magic(image->data)) {
        header = image->data;
        size = image->data_size;
        from->identity = (uint32_t)(uintptr_t)header;
        from->mark = HEADER_MARK(&image->header);
        if (from->mark == VQE_LVGL_CONSTANT_MARK || from->mark == VQE_LVGL_FULL_COLOR_MARK)
            flags |= IDENTITY_IS_CONSTANT;
        status = VQE_OK;
    }
    if (status != VQE_OK || (status = vqe_open(&decoder, source_tables, header, size)) != VQE_OK)
        return status;
    from->identity =
        (source_hash(from->identity + from->mark, header, VQE_HEADER_SIZE) & ~IDENTITY_IS_CONSTANT) | flags;
    from->width = decoder.info.width;
    from->height = decoder.info.height;
    has_alpha = decoder.info.alpha == VQE_ALPHA_CODED;
    from->as = layouts + has_alpha;
    if (from->mark == VQE_LVGL_FULL_COLOR_MARK) /* LVGL turns an opaque ARGB8888 unlike an XRGB8888. */
        from->as = source_full_color + (decoder.info.alpha != VQE_ALPHA_NONE);
    from->unit_grid = SOURCE_MAY_LACK_FRINGE && has_alpha ? unit_grid_of(header, size) : 0;
    return LV_MAX(from->width, from->height) > HEADER_MAX_SIDE ? SOURCE_ERROR_SIZE : (int)VQE_OK;
}

/* Log a failure with its cause. */
static vqe_lvgl_result source_result(const void *src, int status)
{
#if LV_USE_LOG && LV_LOG_LEVEL <= LV_LOG_LEVEL_ERROR
    if (status != VQE_OK && status != SOURCE_IS_FOREIGN) {
        const char *cause = status == SOURCE_ERROR_MEMORY ? "out of memory"
                            : status == SOURCE_ERROR_SIZE ? "too wide or high for LVGL"
                                                          : vqe_status_text((vqe_status)status);
        if (source_is_path(src))
            LV_LOG_ERROR("vqembed cannot draw %s: %s", (const char *)src, cause);
        else
            LV_LOG_ERROR("vqembed cannot draw the image at %p: %s", src, cause);
    }
#endif
    LV_UNUSED(src);
    return status == VQE_OK ? VQE_LVGL_OK : VQE_LVGL_INVALID;
}

/* Close the source, and log `status` if that is a failure. */
static vqe_lvgl_result source_close(source *from, int status)
{
    if (from->opened_file)
        source_files->close(from->file);
    from->opened_file = false;
    return source_result(from->src, status);
}

/* Answer LVGL's question of what a source holds. */
static vqe_lvgl_result source_describe(const void *src, lv_fs_file_t *file, lv_image_header_t *header)
{
    source from;
    int status = source_open(&from, src, file);
    if (status == VQE_OK) {
        header->cf = from.as->color_format;
        header->w = from.width;
        header->h = from.height;
    }
    return source_close(&from, status);
}

static bool source_is_small(const source *from)
{
    return (uint32_t)from->width * from->height <= VQE_LVGL_WHOLE_PIXELS;
}

static uint32_t source_whole_size(const source *from)
{
    return (uint32_t)from->width * from->height * from->as->pixel_size;
}

#endif
