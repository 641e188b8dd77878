/* The general way to a buffer, 16 pixels of a row at a time: load, blend, dither, pack. */
#ifndef VQE_SPAN_H
#define VQE_SPAN_H

#include "vqe_color.h"

#define VQE_SPAN_PIXELS 16

/* A gray format uses only the first channel, and alpha. */
enum { VQE_RED, VQE_GREEN, VQE_BLUE, VQE_OPACITY, VQE_CHANNELS };

/* A span starts at a multiple of 16 in the picture. All of its pixels are worked on, and some are packed. */
typedef struct vqe_span {
    const uint8_t *channels[VQE_CHANNELS]; /* Word-aligned, in the unit or in `changed`. */
    uint32_t first, count;                 /* The pixels to pack. */
    uint8_t *line;                         /* The buffer's row or page. */
    uint32_t column, row;                  /* Of pixel `first`, in the buffer. */
    uint32_t y;                            /* In the unit. */
    uint32_t changed[VQE_CHANNELS][VQE_SPAN_PIXELS / 4];
} vqe_span;

/* Load each span of the block, and hand it to `finish`. */
void vqe_write_spans(const vqe_decoder *decoder, void (*finish)(const vqe_decoder *decoder, vqe_span *span));

/* The `write` of a format that has a `pack`. */
void vqe_write_packed(const vqe_decoder *decoder);

/* For the formats that have none, since their `write` seldom needs one. */
void vqe_pack_gray8(const vqe_decoder *decoder, vqe_span *span);
void vqe_pack_565(const vqe_decoder *decoder, vqe_span *span);

#endif
