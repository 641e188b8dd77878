/* From a character to its glyph's box and kerning. LVGL asks for these dozens of times for each letter. */
#include "vqe_font_format.h"

#define NO_GLYPH 0xFFFFu

VQE_NOINLINE uint32_t vqe_font_element(const uint8_t *section, uint32_t width, uint32_t index)
{
    return font_highest(font_bits_at(section, index * width), width);
}

static VQE_NOINLINE uint32_t search(const vqe_font *font, uint32_t character)
{
    const uint8_t *range = font->sections[FONT_RANGES];
    uint32_t offset, count, list_place;

    for (count = font->range_count; count > 1; count -= count / 2) {
        const uint8_t *middle = range + count / 2 * FONT_RANGE_SIZE;
        if (font_u24_at(middle) <= character)
            range = middle;
    }
    offset = character - font_u24_at(range);
    count = range[FONT_AT_LAST_PLACE] + 1u;
    list_place = font_u16_at(range + FONT_AT_LIST_PLACE);
    if (list_place != FONT_UNLISTED) {
        const uint8_t *list = font->sections[FONT_LISTED] + list_place, *found = list;
        for (; count > 1; count -= count / 2) {
            if (found[count / 2] <= offset)
                found += count / 2;
        }
        if (*found != offset)
            return NO_GLYPH;
        offset = (uint32_t)(found - list);
    } else if (offset >= count) {
        return NO_GLYPH;
    }
    return font_u16_at(range + FONT_AT_FIRST_GLYPH) + offset;
}

VQE_ALWAYS_INLINE uint32_t index_of(const vqe_font *font, uint32_t character)
{
    uint32_t index = character - font->first_character;
    return VQE_RARELY(index >= font->consecutive_count) ? search(font, character) : index;
}

VQE_OFTEN int vqe_font_find(const vqe_font *font, uint32_t character, vqe_glyph *glyph)
{
    const uint8_t *widths = font->widths, *boxes;
    uint32_t index = index_of(font, character), place, bits;
    if (index == NO_GLYPH)
        return 0;
    glyph->index = (uint16_t)index;
    place = font_box_number(font, index) * font->box_bits;
    boxes = font->sections[FONT_BOXES];

    /* The fields after the advance have at most 12 bits, so one load holds two. */
    glyph->advance = (uint16_t)font_highest(font_bits_at(boxes, place), widths[FONT_ADVANCE]);
    bits = font_bits_at(boxes, place += widths[FONT_ADVANCE]);
    glyph->width = (uint16_t)font_highest(bits, widths[FONT_WIDTH]);
    glyph->height = (uint16_t)font_highest(bits << widths[FONT_WIDTH], widths[FONT_HEIGHT]);
    bits = font_bits_at(boxes, place += (uint32_t)widths[FONT_WIDTH] + widths[FONT_HEIGHT]);
    glyph->left = (int16_t)(font->min_left + (int32_t)font_highest(bits, widths[FONT_LEFT]));
    glyph->bottom =
        (int16_t)(font->min_bottom + (int32_t)font_highest(bits << widths[FONT_LEFT], widths[FONT_BOTTOM]));
    bits = font_bits_at(boxes, place + widths[FONT_LEFT] + widths[FONT_BOTTOM]);
    glyph->kerning_row = (uint16_t)font_highest(bits, widths[FONT_KERNING_ROW]);
    return 1;
}

VQE_OFTEN int vqe_font_kerning(const vqe_font *font, const vqe_glyph *glyph, uint32_t next_character)
{
    const uint8_t *block;
    uint32_t index, column, cell, mask, value, sign;
    if (!glyph->kerning_row || (index = index_of(font, next_character)) == NO_GLYPH)
        return 0;
    if ((column = font_kerning_column(font, index)) == 0)
        return 0;
    cell = (glyph->kerning_row - 1u) * font->kerning_columns + column - 1;
    block = font->sections[FONT_KERNING_BLOCKS] + cell / FONT_KERNING_CELLS * FONT_KERNING_BLOCK_SIZE;
    mask = font_u32_at(block + FONT_AT_KERNING_MASK) >> (FONT_KERNING_CELLS - 1 - cell % FONT_KERNING_CELLS);
    if (!(mask & 1))
        return 0;
    for (index = font_u24_at(block); mask &= mask - 1;)
        index++;
    if (index >= font->kerning_count)
        return 0;
    sign = 1u << font->widths[FONT_KERNING_VALUE] >> 1;
    value = vqe_font_element(font->sections[FONT_KERNING_VALUES], font->widths[FONT_KERNING_VALUE], index);
    return (int)(value ^ sign) - (int)sign;
}
