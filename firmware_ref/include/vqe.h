/* The vqembed decoder: freestanding C99. The caller owns all memory and pulls the picture piece by piece.
 *
 *     vqe_open(&decoder, &pictures_tables, pictures_logo, sizeof pictures_logo);
 *     vqe_start(&decoder, &vqe_rgb565_be, work, sizeof work);
 *     while ((status = vqe_next_strip(&decoder, strip, sizeof strip, &piece)) == VQE_OK)
 *         draw(piece.x, piece.y, piece.width, piece.height, strip);
 *
 * Errors are sticky: after one, every call returns it until the decoder is opened again. So it is enough
 * to look at the status that ends the loop. A decoder needs no closing, and may be dropped at any point.
 */
#ifndef VQE_H
#define VQE_H

#include <limits.h>
#include <stddef.h>
#include <stdint.h>

#if UINT_MAX < 0xFFFFFFFF
#error "vqembed needs an int of at least 32 bits, which compilers for AVR, MSP430 and the like do not have"
#endif

#include "vqe_config.h"
#include "vqe_formats.h"

/* The version of vqembed that this decoder came with. Compare with it as in
 * `#if VQE_VERSION >= VQE_VERSION_OF(0, 2, 0)`. */
#define VQE_VERSION_MAJOR 0
#define VQE_VERSION_MINOR 3
#define VQE_VERSION_PATCH 0
#define VQE_VERSION_OF(major, minor, patch) (10000L * (major) + 100L * (minor) + (patch))
#define VQE_VERSION VQE_VERSION_OF(VQE_VERSION_MAJOR, VQE_VERSION_MINOR, VQE_VERSION_PATCH)

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    VQE_OK = 0,
    VQE_DONE = 1,             /* There are no more pieces, or no more frames. */
    VQE_ERROR_MAGIC = -1,     /* Not a .vqe file. */
    VQE_ERROR_VERSION = -2,   /* An unknown format version. */
    VQE_ERROR_SCHEME = -3,    /* A scheme or setting that is unknown, or that the export left out. */
    VQE_ERROR_PLANES = -4,    /* Planes that are unknown, or that vqe_config.h leaves out. */
    VQE_ERROR_TABLES = -5,    /* The picture was made with another codebook. */
    VQE_ERROR_TRUNCATED = -6, /* The input ends before the file does. */
    VQE_ERROR_DAMAGED = -7,   /* The data breaks a rule of the format. */
    VQE_ERROR_CRC = -8,       /* The CRC-32 does not match. */
    VQE_ERROR_READ = -9,      /* The read callback failed. */
    VQE_ERROR_BUFFER = -10,   /* A buffer is too small. */
    VQE_ERROR_USAGE = -11     /* A call out of order, or an impossible argument. */
} vqe_status;

#define VQE_HEADER_SIZE 24
#define VQE_MAX_SIDE 16384

/* The values of vqe_info.color and vqe_info.alpha. */
enum { VQE_GRAY = 0, VQE_CHROMA_420 = 1, VQE_CHROMA_444 = 2 };
enum { VQE_ALPHA_NONE = 0, VQE_ALPHA_CODED = 1, VQE_ALPHA_OPAQUE = 2 };

/* What a picture's header says. */
typedef struct {
    uint16_t width, height;
    uint16_t settings; /* Defined by the scheme. */
    uint8_t color, alpha;
} vqe_info;

/* What vqe_probe finds. A unit's bytes are VQE_SIZE(format, unit_width, unit_height), and a strip's are
 * VQE_SIZE(format, width, strip_height). */
typedef struct {
    uint16_t width, height;
    uint16_t unit_width, unit_height, strip_height;
    uint8_t has_color;
    uint8_t has_alpha; /* Some pixel may be less than opaque. */
    uint8_t is_animation;
    size_t work_size;
    size_t file_size;
} vqe_facts;

/* A scheme's code with its codebook. `vqembed export` writes these, chained so that one name serves all. */
typedef struct vqe_tables {
    const struct vqe_scheme *scheme;
    const void *data; /* The scheme's own structure of tables. */
    uint32_t id;
    const struct vqe_tables *next;
} vqe_tables;

/* Private: whether the core must serve a layer, of which animation is the only one. */
#define VQE_LAYERS VQE_ANIMATION

/* Private: a table that is not const lies in RAM. */
#ifdef VQE_RAM_SECTION
#define VQE_TABLE_CONST
#else
#define VQE_TABLE_CONST const
#endif

/* Private: a name that spells out vqe_config.h. */
#define VQE_MARK_NAME(a, b, c, d, e, f, g, h, i) \
    vqe_config_##a##b##c##d##e##f##g##h##i##_must_be_the_same_in_all_exports
#define VQE_MARK_OF(a, b, c, d, e, f, g, h, i) VQE_MARK_NAME(a, b, c, d, e, f, g, h, i)
#define VQE_CONFIG_MARK                                                                          \
    VQE_MARK_OF(VQE_SMALL, VQE_PLANAR, VQE_INDEXED, VQE_RGB, VQE_COLOR, VQE_ALPHA, VQE_RESTARTS, \
                VQE_ANIMATION, VQE_EFFECTS)
extern const vqe_tables VQE_CONFIG_MARK;

/* An entry of the list of pictures that `vqembed export` writes. */
typedef struct {
    const uint8_t *data;
    size_t size;
} vqe_file;

/* What one call delivered. With a window a piece can be empty, and then its width, height and size are 0. */
typedef struct {
    int32_t x, y; /* From the window's corner, which is the picture's unless vqe_set_window moved it. */
    int32_t width, height;
    size_t stride; /* Bytes from one row to the next, or from one page to the next. */
    size_t size;   /* Bytes that the piece takes in a unit or strip buffer. 0 in a frame buffer. */
} vqe_piece;

/* What vqe_next_frame tells. */
typedef struct {
    uint32_t delay_ms;      /* How long the frame stays, before the next one is drawn. */
    uint16_t number, count; /* The first frame has the number 0. */
    uint16_t loops;         /* How often the animation is meant to play, or 0 for ever. */
} vqe_frame;

/* Put what lies behind an animation where this piece is about to be written. */
typedef void (*vqe_backdrop_function)(void *context, const vqe_piece *piece);

/* Put 1 to `size` bytes in `buffer` and return how many. Return 0 at the end, and less than 0 on failure. */
typedef int32_t (*vqe_read_function)(void *context, uint8_t *buffer, size_t size);

/* Private: the bits that are loaded but not yet used, the next one highest. */
typedef struct {
    uint32_t ahead;
    int32_t count;
} vqe_bits;

/* Private: where the bits come from. */
typedef struct {
    vqe_bits bits;
    const uint8_t *next, *end; /* Bytes of the current segment that are at hand. */
    int32_t filler;            /* How many zero bits were loaded past the segment's end. */
} vqe_input;

/* Private: the visible part of the current unit, and where it goes. */
typedef struct {
    uint16_t x, y, width, height; /* In the unit. The width is 0 if nothing is visible. */
    uint16_t column, row;         /* Its corner in the buffer. */
    uint16_t valid_before; /* The row's later units have the same part visible while x is below this. */
    uint16_t lines;        /* The buffer's rows or pages, after which a second plane starts. */
    uint32_t size;         /* Its bytes as a piece of its own. */
    uint8_t *buffer;
    size_t stride;
} vqe_block;

struct vqe_decoder;
struct vqe_stage;
struct vqe_stream;

/* Private: what the format and the options ask of the output code, for each kind of pixels. Optional code is
 * reached through these pointers, so only the programs that ask for it link it. */
typedef struct {
    void (*dither)(const struct vqe_decoder *decoder, struct vqe_stage *stage);
    void (*recolor)(const struct vqe_decoder *decoder, uint32_t *to, const uint32_t *from, uint32_t count);
    void (*writers[4])(const struct vqe_decoder *decoder); /* The last blends planes. */
    void (*prepare[3])(struct vqe_decoder *decoder);       /* Or NULL. It may replace the writer. */
    uint32_t color, background;
} vqe_output;

/* One picture's decoding. Only `info` is for the caller to read. Small fields come first, where a
 * Cortex-M0 reaches them in one instruction. */
typedef struct vqe_decoder {
    vqe_input input;
    vqe_info info;
    int8_t status;
    uint8_t kind;             /* Of the pixels: see vqe_scheme.h. */
    uint8_t options;          /* See vqe_core.h. */
    uint8_t keeps_neighbours; /* Of a block's pixels, in a shared byte. If 0, padding becomes zero. */
    uint16_t x, y;            /* The current unit's corner in the picture. */
    uint16_t unit_width, unit_height;
    uint16_t left, top, right, bottom; /* The part of the picture that lies in the window. */
    vqe_block block;
    const void *pixels; /* The current unit, if it is a whole row. */
    uint32_t *palette;
    uint16_t palette_size;
    uint16_t strip_end; /* The row after a strip of whole rows, while it is being decoded. Otherwise 0. */
    const vqe_tables *tables;
    uint32_t *work;
    const vqe_format *format;
    struct vqe_stream *stream;
    int32_t window_x, window_y;
    const struct vqe_layer *layer; /* NULL unless the file is made of other pictures. */
    void (*write)(const struct vqe_decoder *decoder);
    vqe_output output;
    int32_t window_height;
    uint32_t restart_at;           /* The row that starts the next segment. */
    uint32_t payload_left;         /* Bytes after the current segment. */
    uint32_t preamble_bits;        /* The length of the scheme's preamble, once it has been read. */
    uint32_t room_start, room_end; /* The bytes of the work area that the preamble leaves free. */
    const uint8_t *header;
    const vqe_tables *chain; /* All that vqe_open was given. */
} vqe_decoder;

/* The state of a picture that comes from a read callback. All of it is private. */
typedef struct vqe_stream {
    vqe_read_function read;
    void *context;
    uint8_t *buffer;
    size_t buffer_size;
    uint32_t unread; /* Bytes of the current segment that the callback has yet to give. */
    uint32_t crc;
    void (*fill)(vqe_decoder *decoder);
    int (*pass_over)(vqe_decoder *decoder);
    void (*after_read)(vqe_decoder *decoder, size_t count);
    uint8_t header[VQE_HEADER_SIZE];
    uint8_t is_skipping; /* The rest of the current segment lies beside the window. */
} vqe_stream;

/* Describe a picture from its first VQE_HEADER_SIZE bytes, with no tables, for any scheme of the export. */
vqe_status vqe_probe(const void *header, size_t size, vqe_facts *facts);

/* 1. Open. On success `decoder->info` describes the picture. */

/* Read from memory, at any address. Bytes after the file's end are ignored. */
vqe_status vqe_open(vqe_decoder *decoder, const vqe_tables *tables, const void *file, size_t size);

/* Read through `read`, front to back and never past the file's end. `buffer` may be as small as one byte.
 * It and `stream` are in use for as long as the decoder is. */
vqe_status vqe_open_stream(vqe_decoder *decoder, const vqe_tables *tables, vqe_stream *stream,
                           vqe_read_function read, void *context, void *buffer, size_t buffer_size);

/* 2. Start. `work` may lie at any address, and is in use for as long as the decoder is. */

size_t vqe_work_size(const vqe_decoder *decoder); /* 0 after an error. */
vqe_status vqe_start(vqe_decoder *decoder, const vqe_format *format, void *work, size_t size);

/* 3. Options, between vqe_start and the first piece. */

/* Deliver only this rectangle of the picture, which may reach outside it. To put the picture at (px, py)
 * on a screen, pass (-px, -py) and the screen's size. */
vqe_status vqe_set_window(vqe_decoder *decoder, int32_t x, int32_t y, int32_t width, int32_t height);

/* Use ordered dithering. It changes nothing in a format with 8 bits a channel. */
vqe_status vqe_enable_dither(vqe_decoder *decoder);

/* Blend a picture that has alpha over what the output buffer holds. */
vqe_status vqe_enable_blend(vqe_decoder *decoder);

/* Blend a picture that has alpha over one colour, given as 0xRRGGBB, so that the buffer needs no preparing.
 * This takes the place of vqe_enable_blend. */
vqe_status vqe_set_background(vqe_decoder *decoder, uint32_t rgb);

/* Give every pixel this colour, 0xRRGGBB, and keep its alpha: for an icon that is a shape on a clear ground. */
vqe_status vqe_set_color(vqe_decoder *decoder, uint32_t rgb);

/* For an animation with alpha: blend each piece over what `backdrop` has just put in the buffer, so that a
 * pixel which turns transparent shows what lies behind it again. This includes vqe_enable_blend. */
vqe_status vqe_set_backdrop(vqe_decoder *decoder, vqe_backdrop_function backdrop, void *context);

/* Check a stream's CRC-32 as it is read. A mismatch ends the pieces with VQE_ERROR_CRC, not VQE_DONE. */
vqe_status vqe_enable_stream_crc(vqe_decoder *decoder);

/* 4. Pull pieces with one of the next three, until it returns something other than VQE_OK. No call decodes
 * more than one strip. Buffers may lie at any address, and are fastest at a multiple of 4 (VQE_ALIGNED). */

/* A unit is 16x16 or 64x4 pixels, less at the edges, or one whole row. Its rows follow one another without gaps. */
size_t vqe_unit_size(const vqe_decoder *decoder); /* 0 before vqe_start, and after an error. */
vqe_status vqe_next_unit(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece);

/* A strip is a row of units or 16 whole rows, and at least 8 pixels high for vqe_ssd1306. */
size_t vqe_strip_size(const vqe_decoder *decoder); /* 0 before vqe_start, and after an error. */
vqe_status vqe_next_strip(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece);

/* Draw the next strip at its place in a frame buffer, whose first pixel is the window's corner. `stride`
 * is in bytes. Pixels that the picture does not cover keep their values. In a format of two planes, the
 * first has as many rows as the window. */
vqe_status vqe_next_rows(vqe_decoder *decoder, void *frame, size_t size, size_t stride, vqe_piece *piece);

/* Begin the next frame, once all pieces of the last one have been pulled. Return VQE_DONE after the last frame.
 * A still picture has one. Without this call, the pieces are those of the first frame.
 *
 * A frame's pieces are the pixels that changed. They come in any shape up to that of a unit or strip, are
 * never empty, and replace what was there. A call may decode much that is unchanged before it finds one. */
vqe_status vqe_next_frame(vqe_decoder *decoder, vqe_frame *frame);

/* Go back to the first piece of a picture or animation in memory, at any point after vqe_start. The format and the options
 * stay, and of those only the window may be set again. A palette is not read or converted again. */
vqe_status vqe_rewind(vqe_decoder *decoder);

/* Check the length and the CRC-32 of a file in memory. Unlike the calls above, this reads all of it. */
vqe_status vqe_check_crc(const void *file, size_t size);

/* The same for a file that `read` gives from its start. `buffer` may be as small as one byte. */
vqe_status vqe_check_stream_crc(vqe_read_function read, void *context, void *buffer, size_t buffer_size);

/* A short English phrase. */
const char *vqe_status_text(vqe_status status);

/* Write this before the declaration of an output buffer. */
#if defined(__GNUC__) || defined(__clang__)
#define VQE_ALIGNED __attribute__((aligned(4)))
#else
#define VQE_ALIGNED
#endif

#ifdef __cplusplus
}
#endif

#endif
