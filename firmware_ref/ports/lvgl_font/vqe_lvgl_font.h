/* vqembed's fonts in LVGL 8.2 to 8.4, and 9.2 and later. An export's fonts are ordinary `const lv_font_t`, and
 * need no call. Others are loaded:
 *
 *     lv_font_t *font;
 *     if (vqe_lvgl_font_from_file(&font, "S:title.vqf", pictures_font_tables) == VQE_OK)
 *         lv_obj_set_style_text_font(label, font, 0);
 */
#ifndef VQE_LVGL_FONT_H
#define VQE_LVGL_FONT_H

#include "vqe_font.h"
#include "vqe_lvgl_version.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Check a .vqf file and make a font of it, which reads the file where it is, as in a mapped flash partition.
 * `size` may be more than the file's. `tables` is as for vqe_font_open. After an error `*font` is NULL, and
 * VQE_ERROR_BUFFER means that LVGL's heap is full. You may set the font's `fallback`. */
vqe_status vqe_lvgl_font_from_memory(lv_font_t **font, const void *file, size_t size,
                                     const uint8_t *const *tables);

/* The same from LVGL's file system. The whole file is kept in LVGL's heap. */
vqe_status vqe_lvgl_font_from_file(lv_font_t **font, const char *path, const uint8_t *const *tables);

/* Free a loaded font that nothing uses any more. NULL is ignored. */
void vqe_lvgl_font_destroy(lv_font_t *font);

/* The rest is for the exports. */

/* What lv_font_t.dsc points to. */
typedef struct {
    vqe_font font;
#if LVGL_VERSION_MAJOR < 9
    uint8_t *rows; /* For the largest glyph. LVGL 8 draws one letter at a time, so fonts may share it. */
#endif
} vqe_lvgl_font;

bool vqe_lvgl_font_glyph(const lv_font_t *font, lv_font_glyph_dsc_t *dsc, uint32_t letter,
                         uint32_t next_letter);
#if LVGL_VERSION_MAJOR < 9
const uint8_t *vqe_lvgl_font_bitmap(const lv_font_t *font, uint32_t letter);
#else
const void *vqe_lvgl_font_bitmap(lv_font_glyph_dsc_t *dsc, lv_draw_buf_t *buffer);
#endif

#ifdef __cplusplus
}
#endif

#endif
