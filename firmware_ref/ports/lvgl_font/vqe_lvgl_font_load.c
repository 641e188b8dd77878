/* LVGL fonts from .vqf files that were not known when the program was built. */
#include "vqe_lvgl_font.h"

#if LVGL_VERSION_MAJOR < 9
#define font_allocate lv_mem_alloc
#define font_free lv_mem_free
#define font_clear lv_memset_00
#else
#define font_allocate lv_malloc
#define font_free lv_free
#define font_clear lv_memzero
#endif

typedef struct {
    lv_font_t font;
    vqe_lvgl_font own;
    void *copy; /* Of the file, unless the caller keeps it. */
} loaded_font;

vqe_status vqe_lvgl_font_from_memory(lv_font_t **font, const void *file, size_t size,
                                     const uint8_t *const *tables)
{
    loaded_font *loaded;
    vqe_font own;
    vqe_status status;
    size_t stated = size < VQE_FONT_START_SIZE ? 0 : vqe_font_file_size(file), room = sizeof *loaded;

    *font = NULL;
    if ((status = vqe_font_open(&own, file, stated && stated < size ? stated : size, tables)) != VQE_OK)
        return status;
#if LVGL_VERSION_MAJOR < 9
    room += VQE_FONT_PITCH(own.bits, own.max_width) * own.max_height;
#endif
    if ((loaded = (loaded_font *)font_allocate(room)) == NULL)
        return VQE_ERROR_BUFFER;
    font_clear(loaded, sizeof *loaded);
    loaded->own.font = own;
#if LVGL_VERSION_MAJOR < 9
    loaded->own.rows = (uint8_t *)(loaded + 1);
#endif
    loaded->font.get_glyph_dsc = vqe_lvgl_font_glyph;
    loaded->font.get_glyph_bitmap = vqe_lvgl_font_bitmap;
    loaded->font.line_height = own.line_height;
    loaded->font.base_line = own.baseline;
#if VQE_LVGL_VERSION >= 906
    loaded->font.cap_height = own.cap_height;
    loaded->font.x_height = own.x_height;
#endif
    loaded->font.subpx = own.subpixels & 3;
    loaded->font.underline_position = (int8_t)own.underline_position;
    loaded->font.underline_thickness = (int8_t)own.underline_thickness;
    loaded->font.dsc = &loaded->own;
    *font = &loaded->font;
    return VQE_OK;
}

static vqe_status read_exactly(lv_fs_file_t *file, uint8_t *buffer, uint32_t size)
{
    uint32_t count;
    if (lv_fs_read(file, buffer, size, &count) != LV_FS_RES_OK)
        return VQE_ERROR_READ;
    return count == size ? VQE_OK : VQE_ERROR_TRUNCATED;
}

/* Read all of a file into LVGL's heap. `*copy` is the caller's to free, also after an error. */
static vqe_status read_font(lv_fs_file_t *file, uint8_t **copy, uint32_t *size)
{
    uint8_t start[VQE_FONT_START_SIZE];
    vqe_status status = read_exactly(file, start, sizeof start);
    if (status != VQE_OK)
        return status;
    if ((*size = (uint32_t)vqe_font_file_size(start)) < sizeof start)
        return VQE_ERROR_MAGIC;
    if ((*copy = (uint8_t *)font_allocate(*size)) == NULL)
        return VQE_ERROR_BUFFER;
    lv_memcpy(*copy, start, sizeof start);
    return read_exactly(file, *copy + sizeof start, *size - (uint32_t)sizeof start);
}

vqe_status vqe_lvgl_font_from_file(lv_font_t **font, const char *path, const uint8_t *const *tables)
{
    lv_fs_file_t file;
    vqe_status status;
    uint8_t *copy = NULL;
    uint32_t size;

    *font = NULL;
    if (lv_fs_open(&file, path, LV_FS_MODE_RD) != LV_FS_RES_OK)
        return VQE_ERROR_READ;
    status = read_font(&file, &copy, &size);
    lv_fs_close(&file);
    if (status == VQE_OK)
        status = vqe_lvgl_font_from_memory(font, copy, size, tables);
    if (status == VQE_OK)
        ((loaded_font *)*font)->copy = copy;
    else
        font_free(copy);
    return status;
}

void vqe_lvgl_font_destroy(lv_font_t *font)
{
    if (font) {
        font_free(((loaded_font *)font)->copy);
        font_free(font);
    }
}
