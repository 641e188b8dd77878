/* From a glyph's stream to its columns of bytes, and from those to coverage. */
#include "vqe_font_format.h"

#define SLOT_BITS 5
#define SLOTS 32
#define LENGTH_MASK 15
#define IS_RUN 0x80

#ifdef font_decode_columns
VQE_EXTERN void font_decode_columns(const font_job *job);
#else

/* Return the low 8 bits of the word that `bits` starts with. */
VQE_ALWAYS_INLINE uint32_t word_of(uint32_t bits, uint32_t length)
{
    return bits >> 8 << length >> 24;
}

static VQE_OFTEN void font_decode_columns(const font_job *job)
{
    const uint8_t *tables = job->tables, *left_classes = tables + FONT_AT_LEFT_CLASSES;
    const uint8_t *contexts = tables + FONT_AT_CONTEXTS, *next = job->stream;
    const size_t pitch = job->pitch;
    uint8_t *out = job->first_column + job->to_bottom, *bottom = out;
    ptrdiff_t to_left = 0;
    uint32_t bits = 0;
    int lacking = 16; /* `bits` holds 16 less this. */

    /* The first column is cleared, and is the one to the left of itself. */
    for (*out = 0; out != job->first_column; *out = 0)
        out -= pitch;

    for (;;) {
        const uint8_t *row;
        uint32_t above = 0;
        if (out == job->last_column)
            contexts += FONT_IN_LAST_COLUMN;
        for (row = contexts + tables[0];; out += pitch) {
            const uint8_t *code =
                tables +
                FONT_BLOCK_SIZE * (size_t)row[FONT_LEFT_CLASS_STEP * (size_t)left_classes[out[to_left]]];
            const uint8_t *slot;
            uint32_t length;
            if (lacking > 0) {
                if (!VQE_RARELY(job->stream_end - next < 2)) {
                    bits |= font_u16_at(next) << lacking;
                    next += 2;
                } else if (next != job->stream_end) {
                    bits |= (uint32_t)*next++ << 8 << lacking;
                }
                lacking -= 16;
            }
            slot = code + (bits >> (32 - SLOT_BITS));
            length = *slot;
            if (!VQE_RARELY(length > LENGTH_MASK)) {
                above = code[(uint8_t)(slot[SLOTS] + word_of(bits, length))];
                row = contexts + tables[above];
            } else {
                uint32_t value = (uint8_t)(slot[SLOTS] + word_of(bits, length & LENGTH_MASK));
                if (length >= IS_RUN) {
                    uint8_t *last = value * pitch < (size_t)(bottom - out) ? out + value * pitch : bottom;
                    for (; out != last; out += pitch)
                        *out = (uint8_t)above;
                    row = contexts + tables[above] + FONT_AFTER_RUN;
                } else {
                    above = value;
                    row = contexts + tables[above];
                }
                length &= LENGTH_MASK;
            }
            *out = (uint8_t)above;
            bits <<= length;
            lacking += (int)length;
            if (out == bottom)
                break;
        }
        out -= job->to_bottom;
        if (out == job->last_column)
            return;
        out += job->step;
        bottom += job->step;
        to_left = -(ptrdiff_t)job->step;
    }
}

#endif

#ifdef font_widen_pairs
VQE_EXTERN void font_widen_pairs(const font_job *job, const uint8_t *levels, const uint8_t *end);
#else

/* Turn each column of bytes before `end` into two of coverage. There is at least one. */
static VQE_OFTEN void font_widen_pairs(const font_job *job, const uint8_t *levels, const uint8_t *end)
{
    const size_t pitch = job->pitch, to_bottom = job->to_bottom;
    uint8_t *top = job->first_column;
    do {
        uint8_t *out = top + to_bottom;
        for (;; out -= pitch) {
            uint32_t byte = *out;
            out[0] = levels[byte >> 4];
            out[1] = levels[byte & 15];
            if (out == top)
                break;
        }
    } while ((top += 2) != end);
}

#endif

/* Make a column of coverage from the pixel that lies `shift` bits up in a column of bytes. */
static VQE_OFTEN void widen_column(const font_job *job, const uint8_t *levels, const uint8_t *in,
                                   uint8_t *out, uint32_t shift, uint32_t mask)
{
    const ptrdiff_t pitch = (ptrdiff_t)job->pitch;
    ptrdiff_t at = (ptrdiff_t)job->to_bottom;
    do
        out[at] = levels[in[at] >> shift & mask];
    while ((at -= pitch) >= 0);
}

/* The job has its columns, its step and its pitch. */
static VQE_OFTEN void decode_bytes(const vqe_font *font, const vqe_glyph *glyph, font_job *job)
{
    const uint8_t *lengths = font->sections[FONT_LENGTHS];
    const uint8_t *end = font->sections[FONT_STREAMS] + font_start(font, glyph->index);
    uint32_t width = font->widths[FONT_LENGTH], count = font_place_in_group(font, glyph->index), length;
    uint32_t place = (glyph->index - count) * width;
    do {
        length = font_highest(font_bits_at(lengths, place), width);
        end += length;
        place += width;
    } while (count--);
    job->stream = end - length;
    job->stream_end = end;
    job->tables = font->sections[FONT_TABLES];
    font_decode_columns(job);
}

vqe_status vqe_font_decode_packed(const vqe_font *font, const vqe_glyph *glyph, uint8_t *rows, size_t size)
{
    font_job job;
    job.pitch = VQE_FONT_PITCH(font->bits, glyph->width);
    if (!job.pitch || !glyph->height)
        return VQE_OK;
    job.to_bottom = job.pitch * (glyph->height - 1u);
    if (size < job.to_bottom + job.pitch)
        return VQE_ERROR_BUFFER;
    job.first_column = rows;
    job.last_column = rows + job.pitch - 1;
    job.step = 1;
    decode_bytes(font, glyph, &job);
    return VQE_OK;
}

vqe_status vqe_font_decode(const vqe_font *font, const vqe_glyph *glyph, uint8_t *coverage, size_t size,
                           size_t stride)
{
    /* LVGL's levels, for 1 to 4 bits. */
    static const uint8_t levels_of[4][16] = {
        {0, 255},
        {0, 85, 170, 255},
        {0, 0, 36, 36, 73, 73, 109, 109, 146, 146, 182, 182, 218, 218, 255, 255},
        {0, 17, 34, 51, 68, 85, 102, 119, 136, 153, 170, 187, 204, 221, 238, 255},
    };
    static const uint8_t pixels_per_byte[9] = {0, 8, 4, 2, 2, 0, 0, 0, 1};
    uint32_t bits = font->bits, width = glyph->width, done = 0;
    const uint8_t *levels;
    font_job job;

    if (!width || !glyph->height)
        return VQE_OK;
    job.to_bottom = stride * (glyph->height - 1u);
    if (stride < width || stride > VQE_FONT_MAX_STRIDE || size < job.to_bottom + width)
        return VQE_ERROR_BUFFER;
    /* Each byte is decoded into the place of its first pixel. */
    job.step = pixels_per_byte[bits];
    job.first_column = coverage;
    job.last_column = coverage + ((width - 1) & ~(job.step - 1));
    job.pitch = stride;
    decode_bytes(font, glyph, &job);
    if (bits == 8)
        return VQE_OK;

    levels = levels_of[bits - 1];
    if (bits > 2) {
        bits = 4;
        if ((done = width & ~1u) != 0)
            font_widen_pairs(&job, levels, coverage + done);
    }
    while (width-- != done) {
        uint32_t place = width & (uint32_t)(job.step - 1);
        widen_column(&job, levels, coverage + width - place, coverage + width, 8 - bits - place * bits,
                     (1u << bits) - 1);
    }
    return VQE_OK;
}
