/* vqembed's fonts: freestanding C99, with no heap, no state and none of the picture decoders.
 *
 *     if (vqe_font_find(&pictures_title, character, &glyph)) {
 *         vqe_font_decode(&pictures_title, &glyph, coverage, sizeof coverage, glyph.width);
 *         draw(pen / 16 + glyph.left, baseline - glyph.bottom - glyph.height, &glyph, coverage);
 *         pen += glyph.advance + vqe_font_kerning(&pictures_title, &glyph, next_character);
 *     }
 *
 * Any number of threads may use a font at once.
 */
#ifndef VQE_FONT_H
#define VQE_FONT_H

#include "vqe.h"

#ifdef __cplusplus
extern "C" {
#endif

/* So many bytes of a .vqf file say its size. */
#define VQE_FONT_START_SIZE 8

#define VQE_FONT_MAX_STRIDE 0x10000u

/* The bytes of a row that vqe_font_decode_packed writes. */
#define VQE_FONT_PITCH(bits, width) (((width) * ((bits) == 3 ? 4u : (bits)) + 7u) / 8u)

/* An export defines one, or vqe_font_open fills it. It points into the file, which must stay where it is. */
typedef struct {
    uint8_t bits;      /* Of a pixel: 1, 2, 3, 4 or 8. */
    uint8_t subpixels; /* As LVGL's lv_font_subpx_t. */

    /* Private. */
    uint8_t group_shift, widths[11], box_bits;
    uint16_t glyph_count, range_count, listed_count, box_count, kerning_rows, kerning_columns, table_blocks;
    int16_t min_left, min_bottom;

    uint16_t max_width, max_height; /* No glyph is larger. */
    int16_t line_height;
    int16_t baseline;             /* From the bottom of the line up to the baseline. */
    int16_t cap_height, x_height; /* 0 where they are not known. */
    int16_t underline_position;   /* From the baseline up to its top. */
    int16_t underline_thickness;

    /* Private. */
    uint16_t consecutive_count; /* The first characters, mostly ASCII, need no search. */
    uint32_t first_character, kerning_count;
    const uint8_t *sections[10];
} vqe_font;

typedef struct {
    uint16_t advance; /* How far the pen moves on, in sixteenths of a pixel. */
    uint16_t width, height;
    int16_t left;         /* From the pen to the left edge. */
    int16_t bottom;       /* From the baseline up to the bottom edge. */
    uint16_t kerning_row; /* 0 if it has no kerning. */
    uint16_t index;       /* Decoding reads only this, the width and the height. */
} vqe_glyph;

/* Return whether the font has this Unicode code point, and if so describe its glyph. */
int vqe_font_find(const vqe_font *font, uint32_t character, vqe_glyph *glyph);

/* Return the sixteenths of a pixel to add to a glyph's advance when this character follows it. */
int vqe_font_kerning(const vqe_font *font, const vqe_glyph *glyph, uint32_t next_character);

/* Write a byte for each pixel, from 0 (clear) to 255 (covered), in rows that start `stride` bytes apart. It
 * fails only with VQE_ERROR_BUFFER: `stride` must be from the width to VQE_FONT_MAX_STRIDE, and `size` must
 * reach the end of the last row. */
vqe_status vqe_font_decode(const vqe_font *font, const vqe_glyph *glyph, uint8_t *coverage, size_t size,
                           size_t stride);

/* Write pixels of the font's own depth, the first in a byte's highest bits, in rows of VQE_FONT_PITCH bytes.
 * Three bits are the highest of four. It fails only with VQE_ERROR_BUFFER. */
vqe_status vqe_font_decode_packed(const vqe_font *font, const vqe_glyph *glyph, uint8_t *rows, size_t size);

/* Return the size that a .vqf file states in its first VQE_FONT_START_SIZE bytes, or 0 if it is none. */
size_t vqe_font_file_size(const void *start);

/* Check all of a .vqf file, with its CRC, and fill `font`. After an error, `font` must not be used.
 * `tables` lists the built-in tables that the program has, and ends with NULL. It may itself be NULL. */
vqe_status vqe_font_open(vqe_font *font, const void *file, size_t size, const uint8_t *const *tables);

#ifdef __cplusplus
}
#endif

#endif
