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

/* Each row starts a new byte. A byte's first pixel is in its high bits, or for `_lsb` its low bits.
 * 0 is black. */
extern const vqe_format vqe_gray4, vqe_gray4_lsb, vqe_gray2, vqe_gray2_lsb, vqe_gray1, vqe_gray1_lsb;

/* Pages 8 pixels high. Each byte is a column of a page, with the top pixel in bit 0. 1 is lit. */
extern const vqe_format vqe_ssd1306;

/* The bytes of a rectangle, as a constant expression: VQE_SIZE(vqe_rgb565, 320, 16). */
#define VQE_SIZE(format, width, height) VQE_SIZE_OF(format, (size_t)(width), (size_t)(height))

#define VQE_SIZE_OF(format, w, h) (VQE_SIZE_##format(w, h))
#define VQE_SIZE_vqe_gray8(w, h) w *h
#define VQE_SIZE_vqe_rgb565(w, h) 2 * w *h
#define VQE_SIZE_vqe_rgb565_be(w, h) 2 * w *h
#define VQE_SIZE_vqe_bgr565(w, h) 2 * w *h
#define VQE_SIZE_vqe_bgr565_be(w, h) 2 * w *h
#define VQE_SIZE_vqe_rgb888(w, h) 3 * w *h
#define VQE_SIZE_vqe_bgr888(w, h) 3 * w *h
#define VQE_SIZE_vqe_argb8888(w, h) 4 * w *h
#define VQE_SIZE_vqe_gray4(w, h) (w + 1) / 2 * h
#define VQE_SIZE_vqe_gray4_lsb(w, h) (w + 1) / 2 * h
#define VQE_SIZE_vqe_gray2(w, h) (w + 3) / 4 * h
#define VQE_SIZE_vqe_gray2_lsb(w, h) (w + 3) / 4 * h
#define VQE_SIZE_vqe_gray1(w, h) (w + 7) / 8 * h
#define VQE_SIZE_vqe_gray1_lsb(w, h) (w + 7) / 8 * h
#define VQE_SIZE_vqe_ssd1306(w, h) (h + 7) / 8 * w

#define VQE_MAX(a, b) ((a) > (b) ? (a) : (b))

#ifdef __cplusplus
}
#endif

#endif
