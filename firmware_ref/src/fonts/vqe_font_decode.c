/* From a glyph's stream to its rows of bytes, and from those to coverage. */
#include "vqe_font_format.h"

#define SLOT_BITS 5
#define IS_RUN 0x80
#define IS_LISTED 0x40
#define LENGTH_MASK 15

typedef struct {
    const uint8_t *next, *end;
} font_stream;

VQE_ALWAYS_INLINE uint32_t next_16_bits(font_stream *stream)
{
    const uint8_t *next = stream->next;
    stream->next = next + 2;
    if (VQE_RARELY(next + 1 >= stream->end)) {
        stream->next = stream->end;
        return next < stream->end ? (uint32_t)*next << 8 : 0;
    }
    return font_u16_at(next);
}

/* A glyph is coded in columns of bytes, each from the top. */
static VQE_NOINLINE void decode_columns(const vqe_font *font, font_stream *stream, uint8_t *top, size_t pitch,
                                        uint32_t columns, uint32_t height)
{
    const uint8_t *tables = font->sections[FONT_TABLES], *left_classes = tables + FONT_AT_LEFT_CLASSES;
    const uint8_t *contexts = tables + FONT_AT_CONTEXTS;
    const size_t end = pitch * height;
    const uint8_t *left = top;
    uint32_t bits = 0;
    int spare = -16; /* `bits` holds 16 more than this. */
    size_t at;

    /* The first column is cleared, and is the one to the left of itself. */
    for (at = 0; at != end; at += pitch)
        top[at] = 0;

    for (; columns; left = top++) {
        uint32_t above = 0, above_class = tables[0];
        if (--columns == 0)
            contexts += FONT_IN_LAST_COLUMN;
        at = 0;
        do {
            const uint8_t *code, *slot;
            uint32_t kind, length, value;
            if (spare < 0) {
                bits |= next_16_bits(stream) << -spare;
                spare += 16;
            }
            code = tables +
                   FONT_BLOCK_SIZE * contexts[above_class + FONT_LEFT_CLASS_STEP * left_classes[left[at]]];
            slot = code + 2 * (bits >> (32 - SLOT_BITS));
            kind = slot[0];
            length = kind & LENGTH_MASK;
            value = (uint8_t)(slot[1] + (bits >> 1 >> (31 - length)));
            bits <<= length;
            spare -= (int)length;
            if (kind < IS_RUN) {
                above = kind < IS_LISTED ? value : code[FONT_BLOCK_SIZE + value];
                above_class = tables[above];
                top[at] = (uint8_t)above;
                at += pitch;
            } else {
                above_class = tables[above] + FONT_AFTER_RUN;
                do {
                    top[at] = (uint8_t)above;
                    at += pitch;
                } while (at != end && value--);
            }
        } while (at != end);
    }
}

static void decode_rows(const vqe_font *font, const vqe_glyph *glyph, uint8_t *rows, size_t pitch)
{
    uint32_t index = glyph->index;
    font_stream stream;
    stream.next = font->sections[FONT_STREAMS] + font_start(font, index);
    while (index % FONT_GLYPHS_PER_START)
        stream.next += font_length(font, --index);
    stream.end = stream.next + font_length(font, glyph->index);
    decode_columns(font, &stream, rows, pitch, VQE_FONT_PITCH(font->bits, glyph->width), glyph->height);
}

vqe_status vqe_font_decode_packed(const vqe_font *font, const vqe_glyph *glyph, uint8_t *rows, size_t size)
{
    size_t pitch = VQE_FONT_PITCH(font->bits, glyph->width);
    if (size < pitch * glyph->height)
        return VQE_ERROR_BUFFER;
    if (pitch && glyph->height)
        decode_rows(font, glyph, rows, pitch);
    return VQE_OK;
}

vqe_status vqe_font_decode(const vqe_font *font, const vqe_glyph *glyph, uint8_t *coverage, size_t size,
                           size_t stride)
{
    /* LVGL's levels for 3 and for 4 bits. */
    static const uint8_t levels_of[2][16] = {
        {0, 0, 36, 36, 73, 73, 109, 109, 146, 146, 182, 182, 218, 218, 255, 255},
        {0, 17, 34, 51, 68, 85, 102, 119, 136, 153, 170, 187, 204, 221, 238, 255},
    };
    uint32_t bits = font->bits, width = glyph->width, height = glyph->height;
    uint32_t start = width - VQE_FONT_PITCH(bits, width);

    if (!width || !height)
        return VQE_OK;
    if (stride < width || stride > VQE_FONT_MAX_STRIDE || size < stride * (height - 1) + width)
        return VQE_ERROR_BUFFER;
    /* Each row is decoded into its own end, and widened from there. */
    decode_rows(font, glyph, coverage + start, stride);
    if (bits == 8)
        return VQE_OK;
    for (;; coverage += stride) {
        const uint8_t *in = coverage + start;
        uint8_t *out = coverage, *end = out + width;
        if (bits > 2) {
            const uint8_t *levels = levels_of[bits - 3];
            for (end -= width % 2; out != end; out += 2) {
                uint32_t byte = *in++;
                out[0] = levels[byte >> 4];
                out[1] = levels[byte & 15];
            }
            if (width % 2)
                *out = levels[*in >> 4];
        } else {
            uint32_t scale = bits == 1 ? 255 : 85, pixels = 0;
            do {
                if (pixels << 1 == 0)
                    pixels = (uint32_t)*in++ << 24 | 1u << 23;
                *out = (uint8_t)((pixels >> (32 - bits)) * scale);
                pixels <<= bits;
            } while (++out != end);
        }
        if (--height == 0)
            return VQE_OK;
    }
}
