/* The parts of a .vqf file. See docs/format/font.md. */
#ifndef VQE_FONT_FORMAT_H
#define VQE_FONT_FORMAT_H

#include "../arch/vqe_arch.h"
#include "../core/vqe_port.h"
#include "vqe_font.h"

/* The places in vqe_font.widths. */
enum {
    FONT_ADVANCE,
    FONT_WIDTH,
    FONT_HEIGHT,
    FONT_LEFT,
    FONT_BOTTOM,
    FONT_KERNING_ROW,
    FONT_KERNING_COLUMN,
    FONT_BOX_NUMBER,
    FONT_KERNING_VALUE,
    FONT_LENGTH,
    FONT_START,
    FONT_FIELD_COUNT
};

/* The places in vqe_font.sections. */
enum {
    FONT_RANGES,
    FONT_LISTED,
    FONT_BOXES,
    FONT_BOX_NUMBERS,
    FONT_KERNING_BLOCKS,
    FONT_KERNING_VALUES,
    FONT_LENGTHS,
    FONT_STARTS,
    FONT_TABLES,
    FONT_STREAMS,
    FONT_SECTION_COUNT
};

/* A range of characters. */
#define FONT_AT_LAST_PLACE 3
#define FONT_AT_FIRST_GLYPH 4
#define FONT_AT_LIST_PLACE 6
#define FONT_RANGE_SIZE 8
#define FONT_UNLISTED 0xFFFFu

/* A block of the kerning table: the place of its first value, and a bit for each cell. */
#define FONT_KERNING_CELLS 32
#define FONT_AT_KERNING_MASK 3
#define FONT_KERNING_BLOCK_SIZE 7

/* The coding tables. */
#define FONT_AT_LEFT_CLASSES 256
#define FONT_AT_CONTEXTS 512
#define FONT_LEFT_CLASS_STEP 16
#define FONT_AFTER_RUN 1
#define FONT_IN_LAST_COLUMN 2
#define FONT_BLOCK_SIZE 64
#define FONT_CODE_REACH 4

/* A glyph that is not empty, on its way into columns of bytes. */
typedef struct {
    const uint8_t *tables, *stream, *stream_end;
    uint8_t *first_column, *last_column; /* Their tops. */
    size_t pitch, to_bottom, step;       /* From a top to the next row, the last row and the next column. */
} font_job;

/* GCC would take a shift for a swap of bytes, which is slow where it has no instruction. */
VQE_ALWAYS_INLINE uint32_t font_u16_at(const uint8_t *at)
{
    return at[0] * 256u + at[1];
}

VQE_ALWAYS_INLINE uint32_t font_u24_at(const uint8_t *at)
{
    return font_u16_at(at) * 256 + at[2];
}

VQE_ALWAYS_INLINE uint32_t font_u32_at(const uint8_t *at)
{
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

/* Return at least the 25 bits from this one on. It may read into the CRC, which ends the file. */
VQE_ALWAYS_INLINE uint32_t font_bits_at(const uint8_t *section, uint32_t place)
{
    return font_u32_at(section + place / 8) << place % 8;
}

VQE_ALWAYS_INLINE uint32_t font_highest(uint32_t bits, uint32_t count)
{
    return bits >> 1 >> (31 - count);
}

/* Return an element of a section of single fields. */
VQE_EXTERN uint32_t vqe_font_element(const uint8_t *section, uint32_t width, uint32_t index);

VQE_ALWAYS_INLINE uint32_t font_box_number(const vqe_font *font, uint32_t index)
{
    if (font->box_count == font->glyph_count)
        return index;
    return vqe_font_element(font->sections[FONT_BOX_NUMBERS], font->widths[FONT_BOX_NUMBER], index);
}

VQE_ALWAYS_INLINE uint32_t font_place_in_group(const vqe_font *font, uint32_t index)
{
    return index - (index >> font->group_shift << font->group_shift);
}

/* Return where the first stream of a glyph's group starts. */
VQE_ALWAYS_INLINE uint32_t font_start(const vqe_font *font, uint32_t index)
{
    return vqe_font_element(font->sections[FONT_STARTS], font->widths[FONT_START],
                            index >> font->group_shift);
}

VQE_ALWAYS_INLINE uint32_t font_kerning_column(const vqe_font *font, uint32_t index)
{
    uint32_t width = font->widths[FONT_KERNING_COLUMN];
    uint32_t box_end = (font_box_number(font, index) + 1) * font->box_bits;
    return font_highest(font_bits_at(font->sections[FONT_BOXES], box_end - width), width);
}

#endif
