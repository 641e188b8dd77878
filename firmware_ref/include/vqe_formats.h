/* Pixel formats, for vqe_start. Each is defined by its bytes in memory, the same on every processor. */
#ifndef VQE_FORMATS_H
#define VQE_FORMATS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vqe_format vqe_format;

extern const vqe_format vqe_gray8;

/* Red in the top 5 of 16 bits, or blue for BGR. The low byte comes first, or for `_be` the high byte,
 * which is what SPI panels take. */
extern const vqe_format vqe_rgb565, vqe_rgb565_be, vqe_bgr565, vqe_bgr565_be;

/* The bytes R, G, B; and B, G, R. */
extern const vqe_format vqe_rgb888, vqe_bgr888;

/* The bytes B, G, R, A, which a little-endian processor reads as 0xAARRGGBB. Alpha is not premultiplied. */
extern const vqe_format vqe_argb8888;

/* The bytes R, G, B, each with 6 bits at its top: what an ILI9488 takes over SPI. */
extern const vqe_format vqe_rgb666;

/* One byte, RRRGGGBB. */
extern const vqe_format vqe_rgb332;

/* Two pixels in three bytes: RG, BR, GB. Each row starts a new byte. */
extern const vqe_format vqe_rgb444;

/* The 16 bits 0xARGB, the low byte first. */
extern const vqe_format vqe_argb4444;

/* The two bytes of vqe_rgb565 or vqe_rgb565_be, then alpha: LV_IMG_CF_TRUE_COLOR_ALPHA of LVGL 8. */
extern const vqe_format vqe_argb8565, vqe_argb8565_be;

/* Alpha alone, a byte a pixel. */
extern const vqe_format vqe_a8;

/* Two planes, as LVGL has them: all rows as vqe_rgb565, then all rows of alpha at half the stride. */
extern const vqe_format vqe_rgb565a8;

/* E-paper with black, white and red or yellow. Two planes as vqe_gray1: all rows with a 0 for each black
 * pixel, then all rows with a 0 for each coloured one. */
extern const vqe_format vqe_epaper_bwr, vqe_epaper_bwy;

/* E-paper with four inks, laid out as vqe_gray2. The codes from 0 are black, white, yellow, red. */
extern const vqe_format vqe_epaper_4;

/* E-paper with six inks (Spectra 6) or seven (ACeP), laid out as vqe_gray4. The codes from 0 are black, white,
 * yellow, red, none, blue, green; and black, white, green, blue, red, yellow, orange. */
extern const vqe_format vqe_epaper_6, vqe_epaper_7;

/* Each row starts a new byte. A byte's first pixel is in its high bits, or for `_lsb` its low bits.
 * 0 is black. */
extern const vqe_format vqe_gray4, vqe_gray4_lsb, vqe_gray2, vqe_gray2_lsb, vqe_gray1, vqe_gray1_lsb;

/* Pages 8 pixels high. Each byte is a column of a page, with the top pixel in bit 0. 1 is lit. */
extern const vqe_format vqe_ssd1306;

/* The bytes of a rectangle, as a constant expression: VQE_SIZE(vqe_rgb565, 320, 16). */
#define VQE_SIZE(format, width, height) \
    VQE_WITH_LAYOUT(VQE_SIZE_BY, format, (size_t)(width), (size_t)(height))

/* The bytes from one row or page to the next, if there are no gaps. */
#define VQE_STRIDE(format, width) VQE_WITH_LAYOUT(VQE_STRIDE_BY, format, (size_t)(width), 1)

/* The rest is private. A layout is a pixel's bits, 3 for pages of 8 rows or else 0, and the stride of a second
 * plane in halves of the first's. */
#define VQE_LAYOUT_vqe_gray8 8, 0, 0
#define VQE_LAYOUT_vqe_rgb565 16, 0, 0
#define VQE_LAYOUT_vqe_rgb565_be 16, 0, 0
#define VQE_LAYOUT_vqe_bgr565 16, 0, 0
#define VQE_LAYOUT_vqe_bgr565_be 16, 0, 0
#define VQE_LAYOUT_vqe_rgb888 24, 0, 0
#define VQE_LAYOUT_vqe_bgr888 24, 0, 0
#define VQE_LAYOUT_vqe_argb8888 32, 0, 0
#define VQE_LAYOUT_vqe_gray4 4, 0, 0
#define VQE_LAYOUT_vqe_gray4_lsb 4, 0, 0
#define VQE_LAYOUT_vqe_gray2 2, 0, 0
#define VQE_LAYOUT_vqe_gray2_lsb 2, 0, 0
#define VQE_LAYOUT_vqe_gray1 1, 0, 0
#define VQE_LAYOUT_vqe_gray1_lsb 1, 0, 0
#define VQE_LAYOUT_vqe_ssd1306 1, 3, 0
#define VQE_LAYOUT_vqe_rgb666 24, 0, 0
#define VQE_LAYOUT_vqe_rgb332 8, 0, 0
#define VQE_LAYOUT_vqe_rgb444 12, 0, 0
#define VQE_LAYOUT_vqe_argb4444 16, 0, 0
#define VQE_LAYOUT_vqe_argb8565 24, 0, 0
#define VQE_LAYOUT_vqe_argb8565_be 24, 0, 0
#define VQE_LAYOUT_vqe_a8 8, 0, 0
#define VQE_LAYOUT_vqe_rgb565a8 16, 0, 1
#define VQE_LAYOUT_vqe_epaper_bwr 1, 0, 2
#define VQE_LAYOUT_vqe_epaper_bwy 1, 0, 2
#define VQE_LAYOUT_vqe_epaper_4 2, 0, 0
#define VQE_LAYOUT_vqe_epaper_6 4, 0, 0
#define VQE_LAYOUT_vqe_epaper_7 4, 0, 0

#define VQE_WITH_LAYOUT(macro, format, w, h) VQE_APPLY(macro, (VQE_LAYOUT_##format, w, h))
#define VQE_APPLY(macro, arguments) macro arguments
#define VQE_STRIDE_BY(bits, page, second, w, h) ((((w) * (bits) << (page)) + 7) / 8)
#define VQE_SIZE_BY(bits, page, second, w, h) \
    (VQE_STRIDE_BY(bits, page, second, w, h) * (2 + (second)) / 2 * (((h) + (1 << (page)) - 1) >> (page)))

#define VQE_MAX(a, b) ((a) > (b) ? (a) : (b))

#ifdef __cplusplus
}
#endif

#endif
