/* Checking a .vqf file, so that finding and decoding its glyphs need no checks. */
#include "../core/vqe_crc.h"
#include "vqe_font_format.h"

#define MAGIC 0x565146u
#define VERSION 1
#define AT_SIZE 4
#define AT_TABLES_ID 8
#define AT_STREAM_SIZE 12
#define AT_KERNING_COUNT 16
#define AT_SHORTS 20
#define AT_BYTES 54
#define HEADER_SIZE 68
#define CRC_SIZE 4
#define ID_SIZE 4 /* Built-in tables start with their id. */

#define MAX_FILE_SIZE (1ul << 24)
#define MAX_PIXELS (1ul << 28)
#define MAX_12_BITS 4095u
#define MAX_CHARACTER 0x10FFFFul
#define DEPTHS (1u << 1 | 1u << 2 | 1u << 3 | 1u << 4 | 1u << 8)

static VQE_SELDOM uint32_t u32_at(const uint8_t *at)
{
    return font_u32_at(at);
}

VQE_SELDOM size_t vqe_font_file_size(const void *start)
{
    const uint8_t *bytes = (const uint8_t *)start;
    uint32_t size = u32_at(bytes + AT_SIZE);
    return u32_at(bytes) >> 8 == MAGIC && size <= MAX_FILE_SIZE ? size : 0;
}

/* The members of vqe_font are in the header's order. Return whether their values are allowed. */
static int read_header(vqe_font *font, const uint8_t *file)
{
    static const uint8_t most[3 + FONT_FIELD_COUNT] = {8, 3, 4, 16, 12, 12, 12, 12, 12, 12, 16, 16, 24, 24};
    uint8_t *bytes = (uint8_t *)font;
    uint16_t *shorts = (uint16_t *)(void *)(bytes + offsetof(vqe_font, glyph_count));
    unsigned n;
    for (n = 0; n < sizeof most; n++) {
        if ((bytes[n] = file[AT_BYTES + n]) > most[n])
            return 0;
    }
    for (n = 0; n < (AT_BYTES - AT_SHORTS) / 2; n++)
        shorts[n] = (uint16_t)font_u16_at(file + AT_SHORTS + 2 * n);
    font->box_bits = 0;
    for (n = 0; n < FONT_BOX_NUMBER; n++)
        font->box_bits += font->widths[n];
    font->kerning_count = u32_at(file + AT_KERNING_COUNT);
    return font->glyph_count && font->kerning_count <= MAX_FILE_SIZE && DEPTHS >> font->bits & 1 &&
           (font->max_width | font->max_height | font->kerning_rows | font->kerning_columns) <= MAX_12_BITS;
}

/* Return whether the sections fill the file. */
static int find_sections(vqe_font *font, const uint8_t *file, size_t size)
{
    const uint8_t *widths = font->widths;
    uint32_t bits[FONT_STREAMS], place = HEADER_SIZE, glyphs = font->glyph_count;
    uint32_t cells = (uint32_t)font->kerning_rows * font->kerning_columns;
    unsigned n;
    bits[FONT_RANGES] = font->range_count * (8u * FONT_RANGE_SIZE);
    bits[FONT_LISTED] = font->listed_count * 8u;
    bits[FONT_BOXES] = (uint32_t)font->box_count * font->box_bits;
    bits[FONT_BOX_NUMBERS] = glyphs * widths[FONT_BOX_NUMBER];
    bits[FONT_KERNING_BLOCKS] =
        (cells + FONT_KERNING_CELLS - 1) / FONT_KERNING_CELLS * (8u * FONT_KERNING_BLOCK_SIZE);
    bits[FONT_KERNING_VALUES] = font->kerning_count * widths[FONT_KERNING_VALUE];
    bits[FONT_LENGTHS] = glyphs * widths[FONT_LENGTH];
    bits[FONT_STARTS] = (((glyphs - 1) >> font->group_shift) + 1) * widths[FONT_START];
    bits[FONT_TABLES] = font->table_blocks * (8u * FONT_BLOCK_SIZE);
    for (n = 0; place <= size - CRC_SIZE; place += (bits[n++] + 7) / 8) {
        font->sections[n] = file + place;
        if (n == FONT_STREAMS)
            return size - CRC_SIZE - place == u32_at(file + AT_STREAM_SIZE);
    }
    return 0;
}

static VQE_SELDOM uint32_t largest(const uint8_t *bytes, uint32_t count)
{
    uint32_t result = 0;
    while (count--)
        result = bytes[count] > result ? bytes[count] : result;
    return result;
}

static int tables_are_valid(const uint8_t *tables, uint32_t blocks)
{
    uint32_t contexts;
    if (blocks <= FONT_AT_CONTEXTS / FONT_BLOCK_SIZE)
        return 0;
    contexts = largest(tables, 256) + FONT_LEFT_CLASS_STEP * largest(tables + FONT_AT_LEFT_CLASSES, 256) +
               FONT_AFTER_RUN + FONT_IN_LAST_COLUMN + 1;
    return FONT_AT_CONTEXTS + contexts <= blocks * FONT_BLOCK_SIZE &&
           largest(tables + FONT_AT_CONTEXTS, contexts) + FONT_CODE_REACH <= blocks;
}

static int map_is_valid(const vqe_font *font)
{
    const uint8_t *range = font->sections[FONT_RANGES];
    uint32_t index = 0, listed = 0, least = 0;
    for (; range != font->sections[FONT_LISTED]; range += FONT_RANGE_SIZE) {
        uint32_t first = u32_at(range) >> 8, places = u32_at(range + FONT_AT_FIRST_GLYPH), n;
        if (first < least || (places != (index << 16 | listed) && places != (index << 16 | FONT_UNLISTED)))
            return 0;
        for (n = 0; n <= range[FONT_AT_LAST_PLACE]; n++, index++) {
            uint32_t character = first + n;
            if ((uint16_t)places != FONT_UNLISTED) {
                if (listed == font->listed_count)
                    return 0;
                character = first + font->sections[FONT_LISTED][listed++];
            }
            if (character < least)
                return 0;
            least = character + 1;
        }
    }
    return index == font->glyph_count && listed == font->listed_count && least <= MAX_CHARACTER + 1;
}

static int glyphs_are_valid(vqe_font *font, uint32_t stream_size)
{
    uint32_t index, pixels = 0, start = 0;
    vqe_glyph glyph;

    /* For now, a glyph's character is its index. */
    font->first_character = 0;
    font->consecutive_count = font->glyph_count;
    for (index = 0; index < font->glyph_count; index++) {
        if (font_box_number(font, index) >= font->box_count)
            return 0;
        vqe_font_find(font, index, &glyph);
        pixels += (uint32_t)glyph.width * glyph.height;
        if (glyph.width > font->max_width || glyph.height > font->max_height || pixels > MAX_PIXELS ||
            glyph.kerning_row > font->kerning_rows ||
            font_kerning_column(font, index) > font->kerning_columns)
            return 0;
        if (font_place_in_group(font, index) == 0 && start != font_start(font, index))
            return 0;
        start += vqe_font_element(font->sections[FONT_LENGTHS], font->widths[FONT_LENGTH], index);
    }
    return start == stream_size;
}

VQE_SELDOM vqe_status vqe_font_open(vqe_font *font, const void *file, size_t size,
                                    const uint8_t *const *tables)
{
    const uint8_t *bytes = (const uint8_t *)file;
    uint32_t tables_id;
    if (size < HEADER_SIZE + CRC_SIZE)
        return VQE_ERROR_TRUNCATED;
    if (u32_at(bytes) >> 8 != MAGIC)
        return VQE_ERROR_MAGIC;
    if (bytes[3] != VERSION)
        return VQE_ERROR_VERSION;
    if (size < u32_at(bytes + AT_SIZE))
        return VQE_ERROR_TRUNCATED;
    if (size != u32_at(bytes + AT_SIZE) || size > MAX_FILE_SIZE)
        return VQE_ERROR_DAMAGED;
    if ((uint32_t)~crc_update(CRC_START, bytes, size - CRC_SIZE) != u32_at(bytes + size - CRC_SIZE))
        return VQE_ERROR_CRC;
    if (!read_header(font, bytes) || !find_sections(font, bytes, size))
        return VQE_ERROR_DAMAGED;

    tables_id = u32_at(bytes + AT_TABLES_ID);
    if (tables_id ? font->table_blocks : !tables_are_valid(font->sections[FONT_TABLES], font->table_blocks))
        return VQE_ERROR_DAMAGED;
    if (!map_is_valid(font) || !glyphs_are_valid(font, u32_at(bytes + AT_STREAM_SIZE)))
        return VQE_ERROR_DAMAGED;
    font->first_character = u32_at(bytes + HEADER_SIZE) >> 8;
    font->consecutive_count = 0;
    if (u32_at(bytes + HEADER_SIZE + FONT_AT_FIRST_GLYPH) == FONT_UNLISTED)
        font->consecutive_count = (uint16_t)(bytes[HEADER_SIZE + FONT_AT_LAST_PLACE] + 1);

    if (tables_id == 0)
        return VQE_OK;
    for (; tables && *tables; tables++) {
        if (u32_at(*tables) == tables_id) {
            font->sections[FONT_TABLES] = *tables + ID_SIZE;
            return VQE_OK;
        }
    }
    return VQE_ERROR_TABLES;
}
