/* The writers of planar units, and what they share. Each takes any block, at any address. */
#ifndef VQE_PLANAR_H
#define VQE_PLANAR_H

#include "vqe_output.h"

/* Copy at least one row of at least one byte. `from_stride` is a multiple of 4, and may be 0. */
typedef void vqe_copier(uint8_t *to, const uint8_t *from, size_t size, size_t rows, size_t to_stride,
                        size_t from_stride);
VQE_EXTERN vqe_copier vqe_copy_rows;

/* Write the block's alpha, a byte a pixel, from this row of a plane on. */
void vqe_copy_alpha(const vqe_decoder *decoder, uint8_t *line, size_t stride);

/* For gray units. */
vqe_writer vqe_gray_to_565, vqe_gray_to_565_be, vqe_gray_to_dithered_565;
vqe_writer vqe_gray_to_888, vqe_gray_to_666, vqe_gray_to_8888;
void vqe_load_gray(const vqe_decoder *decoder, const vqe_span *span, uint32_t *colors);

#if VQE_PLANAR && VQE_COLOR

/* For any planar units. */
vqe_writer vqe_planar_to_rgb565, vqe_planar_to_rgb565_be, vqe_planar_to_bgr565, vqe_planar_to_bgr565_be;
vqe_writer vqe_planar_to_dithered_565; /* It serves all four. */
vqe_writer vqe_planar_to_rgb888, vqe_planar_to_bgr888, vqe_planar_to_rgb666, vqe_planar_to_argb8888;

/* Convert a span to RGBA values. It may write all 16 of a row in colour. */
void vqe_load_planes(const vqe_decoder *decoder, const vqe_span *span, uint32_t *colors);
/* The same for all of rows `y` and `y + 1` of a unit in colour, where `y` is even. */
void vqe_load_two_rows(const vqe_decoder *decoder, uint32_t y, uint32_t *colors);

#else

#define vqe_planar_to_rgb565 vqe_gray_to_565
#define vqe_planar_to_rgb565_be vqe_gray_to_565_be
#define vqe_planar_to_bgr565 vqe_gray_to_565
#define vqe_planar_to_bgr565_be vqe_gray_to_565_be
#define vqe_planar_to_dithered_565 vqe_gray_to_dithered_565
#define vqe_planar_to_rgb888 vqe_gray_to_888
#define vqe_planar_to_bgr888 vqe_gray_to_888
#define vqe_planar_to_rgb666 vqe_gray_to_666
#define vqe_planar_to_argb8888 vqe_gray_to_8888
#define vqe_load_planes vqe_load_gray
#define vqe_load_two_rows(decoder, y, colors) ((void)0)

#endif

/* The 8x8 Bayer matrix, as 4 * rank + 2. */
/* clang-format off */
#define VQE_BAYER_ROWS(row) \
    row(2, 130, 34, 162, 10, 138, 42, 170) \
    row(194, 66, 226, 98, 202, 74, 234, 106) \
    row(50, 178, 18, 146, 58, 186, 26, 154) \
    row(242, 114, 210, 82, 250, 122, 218, 90) \
    row(14, 142, 46, 174, 6, 134, 38, 166) \
    row(206, 78, 238, 110, 198, 70, 230, 102) \
    row(62, 190, 30, 158, 54, 182, 22, 150) \
    row(254, 126, 222, 94, 246, 118, 214, 86)
/* clang-format on */

/* Its row for row `y` of the picture, as bytes. */
const vqe_word *vqe_bayer_row(uint32_t y);

#endif
