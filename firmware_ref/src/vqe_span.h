/* The general way to a buffer, a few pixels at a time: load, blend, dither, pack. */
#ifndef VQE_SPAN_H
#define VQE_SPAN_H

#include "vqe_color.h"

#define VQE_SPAN_PIXELS 16

/* Neighbours in one row. */
typedef struct vqe_span {
    uint8_t *line;        /* The buffer's row or page. */
    uint32_t column, row; /* In the buffer. */
    uint32_t x, y;        /* In the unit. */
    uint32_t count;
    uint32_t pixels[VQE_SPAN_PIXELS]; /* 0xAARRGGBB, or 0xAA0000YY for a gray format. */
} vqe_span;

typedef void (*vqe_span_function)(const vqe_decoder *decoder, vqe_span *span);

/* Load each span of a block, and hand it to `finish`. */
void vqe_write_spans(const vqe_decoder *decoder, vqe_span_function finish);

/* Each stores a span in the formats of its name. */
void vqe_pack_gray8(const vqe_decoder *decoder, vqe_span *span);
void vqe_pack_low_gray(const vqe_decoder *decoder, vqe_span *span);
void vqe_pack_ssd1306(const vqe_decoder *decoder, vqe_span *span);
void vqe_pack_565(const vqe_decoder *decoder, vqe_span *span);
void vqe_pack_888(const vqe_decoder *decoder, vqe_span *span);

#endif
