/* What the files of the decoder's core share. Schemes need only vqe_scheme.h. */
#ifndef VQE_CORE_H
#define VQE_CORE_H

#include "vqe_layer.h"

/* Private values of vqe_decoder.status and of the steps' results. The caller never sees them. */
enum {
    VQE_OPENED = 2, /* Waiting for vqe_start. */
    VQE_PAUSE = 3   /* This call has done its share of work, and delivers an empty piece. */
};

/* A bit for each kind of pixels that the configuration has. */
#define VQE_KINDS \
    ((uint32_t)(VQE_PLANAR << VQE_KIND_PLANAR | VQE_INDEXED << VQE_KIND_INDEXED | VQE_RGB << VQE_KIND_RGB))

/* Offsets in the file's header. */
enum {
    VQE_AT_VERSION = 3,
    VQE_AT_SCHEME = 4,
    VQE_AT_PLANES = 5,
    VQE_AT_WIDTH = 6,
    VQE_AT_HEIGHT = 8,
    VQE_AT_TABLES = 10,
    VQE_AT_SETTINGS = 14,
    VQE_AT_LENGTH = 16,
    VQE_AT_CRC = 20
};

/* The bits of vqe_decoder.options. */
enum {
    VQE_HAS_COLOR = 1,
    VQE_HAS_BACKGROUND = 2,
    VQE_IS_PREPARED = 4,     /* The preamble has been read and the writer chosen, so the options are final. */
    VQE_IS_BEGUN = 8,        /* Reading has begun since vqe_start or vqe_rewind, so the window is final. */
    VQE_FRAME_IS_BEGUN = 16, /* The only one of a still picture. */
    VQE_BLENDS = 32          /* Over what the buffer holds. */
};

/* The values of vqe_format.family. */
enum {
    VQE_IS_GRAY,  /* `pack` takes a byte a pixel. */
    VQE_IS_COLOR, /* `pack` takes RGBA values. */
    VQE_IS_BYTES, /* The same, and unless they were dithered it blends them by itself. */
    VQE_IS_565    /* The same, with a `mix` and dithering of its own. */
};

/* After the writers of the three kinds comes the one that blends a planar unit. */
enum { VQE_BLEND_PLANES = VQE_KIND_RGB + 1 };

struct vqe_span;

/* Convert `decoder->block` of the current unit to the buffer. */
typedef void vqe_writer(const vqe_decoder *decoder);

/* Blend an RGBA value over a pixel of 16 bits. That and the result are as the processor reads them. */
typedef uint32_t vqe_mixer(uint32_t rgba, uint32_t half);

/* All that the decoder knows of a pixel format. VQE_FUNCTIONS of vqe_output.h fills in the functions. */
struct vqe_format {
    /* With no effects, by the kind of pixels; and at VQE_BLEND_PLANES. */
    vqe_writer *write[4];
    /* Convert the palette in place for the writer of indexed pixels, which it may set or replace. Or NULL. */
    void (*prepare_palette)(vqe_decoder *decoder);
    /* Store a span's pixels. */
    void (*pack)(const vqe_decoder *decoder, const struct vqe_span *span);
    /* The RGBA value that the buffer shows at a column of the span's row. */
    uint32_t (*unpack)(const vqe_decoder *decoder, const struct vqe_span *span, uint32_t column);
    vqe_mixer *mix; /* For VQE_IS_565. */

    /* These three are the format's VQE_LAYOUT. */
    uint8_t bits;         /* Of a pixel, in the first plane. */
    uint8_t page_shift;   /* 3 for pages of 8 rows, otherwise 0. */
    uint8_t second_plane; /* Its stride, in halves of the first plane's, whose last line it follows. */
    uint8_t depths[3];    /* The bits of red, green and blue, or of gray, to dither for. See vqe_dither.c. */
    uint8_t family;
    uint8_t is_reversed; /* The high byte comes first, or the first pixel is in the low bits. */
    uint8_t is_bgr;      /* Blue is where the plain format has red. */
};

/* Record the first error, and return it. */
vqe_status vqe_fail(vqe_decoder *decoder, int status);

/* A big-endian number of four bytes. */
uint32_t vqe_number_at(const uint8_t *bytes);

/* Reset the decoder and fill it from a file's header, of which `size` bytes are there. */
vqe_status vqe_read_header(vqe_decoder *decoder, const vqe_tables *tables, const uint8_t *header,
                           size_t size);

/* Set a stream's callback and buffer, and read the file's header into it. */
int vqe_begin_stream(vqe_stream *stream, vqe_read_function read, void *context, void *buffer,
                     size_t buffer_size);

/* Return how many bytes the stream's callback gave, at least one, or an error. */
int32_t vqe_read_some(const vqe_stream *stream, uint8_t *buffer, size_t size);

/* Make the next `size` bytes of the payload the input. Return 0 if there are not that many. */
int vqe_open_segment(vqe_decoder *decoder, uint32_t size);

/* Call this right of the window. Nothing depends on the rest of a segment's last row of units, so that is skipped. */
void vqe_leave_row(vqe_decoder *decoder);

/* Whether all of the segment was read and no more, but for the padding of its last byte. */
int vqe_is_used_up(const vqe_decoder *decoder);

/* Settle the writer, once the options and the palette are known. */
VQE_ALWAYS_INLINE void vqe_prepare(vqe_decoder *decoder)
{
    decoder->write = decoder->output.writers[decoder->kind];
    if (decoder->output.prepare[decoder->kind])
        decoder->output.prepare[decoder->kind](decoder);
    decoder->options |= VQE_IS_PREPARED;
}

/* At `restart_at` or below the window: end a segment, begin or skip one, or end the picture. */
int vqe_change_segment(vqe_decoder *decoder);

/* VQE_OK between vqe_start or vqe_rewind and the first piece. At any other time it is an error. */
vqe_status vqe_require_unread(vqe_decoder *decoder);

/* The same for an effect, which may not be set after a picture was begun and rewound. */
vqe_status vqe_require_unprepared(vqe_decoder *decoder);

/* These two are constants in a configuration with one kind of pixels. */
VQE_ALWAYS_INLINE int vqe_is_kind(const vqe_decoder *decoder, uint32_t kind)
{
    return (VQE_KINDS >> kind & 1) && (VQE_KINDS == 1u << kind || decoder->kind == kind);
}

VQE_ALWAYS_INLINE int vqe_has_rows(const vqe_decoder *decoder)
{
    return !vqe_is_kind(decoder, VQE_KIND_PLANAR);
}

VQE_ALWAYS_INLINE int32_t vqe_min(int32_t a, int32_t b)
{
    return a < b ? a : b;
}

VQE_ALWAYS_INLINE int32_t vqe_max(int32_t a, int32_t b)
{
    return a > b ? a : b;
}

/* Whether an address or a size is a multiple of 4. A shift needs no register for a mask. */
VQE_ALWAYS_INLINE int vqe_is_aligned(uintptr_t value)
{
    return (uint32_t)value << 30 == 0;
}

/* Bytes in a row, or in a page. */
VQE_ALWAYS_INLINE uint32_t vqe_line_size(const vqe_format *format, uint32_t width)
{
    return ((width * format->bits << format->page_shift) + 7) >> 3;
}

/* Rows, or pages. `height` is at least 1. */
VQE_ALWAYS_INLINE uint32_t vqe_line_count(const vqe_format *format, uint32_t height)
{
    return ((height - 1) >> format->page_shift) + 1;
}

/* Bytes in all planes, from those in the first. */
VQE_ALWAYS_INLINE size_t vqe_planes_size(const vqe_format *format, size_t first)
{
    return first + (first * format->second_plane >> 1);
}

/* Unsigned, since for a unit outside the window the difference may overflow. */
VQE_ALWAYS_INLINE int32_t vqe_from_window(int32_t position, int32_t corner)
{
    return (int32_t)((uint32_t)position - (uint32_t)corner);
}

/* Volatile, or the compiler may call memset. */
VQE_ALWAYS_INLINE void vqe_clear_piece(volatile vqe_piece *piece)
{
    piece->x = 0;
    piece->y = 0;
    piece->width = 0;
    piece->height = 0;
    piece->stride = 0;
    piece->size = 0;
}

/* Whether a frame buffer is large enough for what the window shows. */
int vqe_holds_frame(const vqe_decoder *decoder, size_t size, size_t stride);

#endif
