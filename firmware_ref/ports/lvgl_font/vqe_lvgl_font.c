/* The two functions through which LVGL draws a font. They treat tabs and round as its own do. */
#include "vqe_lvgl_font.h"

static const vqe_lvgl_font *own_part(const lv_font_t *font)
{
    return (const vqe_lvgl_font *)font->dsc;
}

bool vqe_lvgl_font_glyph(const lv_font_t *font, lv_font_glyph_dsc_t *dsc, uint32_t letter,
                         uint32_t next_letter)
{
    const vqe_font *own = &own_part(font)->font;
    vqe_glyph glyph;
    int32_t advance;
    if (!letter || !vqe_font_find(own, letter == '\t' ? ' ' : letter, &glyph))
        return false;
    advance = letter == '\t' ? 2 * glyph.advance : glyph.advance;
    if (next_letter && glyph.kerning_row)
        advance += vqe_font_kerning(own, &glyph, next_letter);
#if VQE_LVGL_VERSION >= 906
    advance = advance < 0 ? 0 : advance;
#endif
    dsc->adv_w = (uint16_t)((uint32_t)(advance + 8) >> 4);
    dsc->box_w = glyph.width;
    dsc->box_h = glyph.height;
    dsc->ofs_x = glyph.left;
    dsc->ofs_y = glyph.bottom;
    dsc->is_placeholder = false;
#if LVGL_VERSION_MAJOR < 9
    dsc->bpp = own->bits & 15;
#else
    dsc->format = LV_FONT_GLYPH_FORMAT_A8;
    dsc->gid.index = glyph.index;
#endif
    return true;
}

#if LVGL_VERSION_MAJOR < 9

/* LVGL 8 has no padding at the end of a row. */
static void join_rows(uint8_t *rows, uint32_t row_bits, uint32_t height)
{
    const size_t whole = row_bits / 8;
    const uint8_t *in = rows;
    uint32_t bits = 0, count = 0, last_bits = row_bits % 8;
    for (; height; height--) {
        ptrdiff_t n = -(ptrdiff_t)whole;
        in += whole;
        rows += whole;
        if (count) {
            for (; n; n++) {
                bits = bits << 8 | in[n];
                rows[n] = (uint8_t)(bits >> count);
            }
        } else {
            for (; n; n++)
                rows[n] = in[n];
        }
        bits = bits << last_bits | *in++ >> (8 - last_bits);
        count += last_bits;
        if (count >= 8) {
            count -= 8;
            *rows++ = (uint8_t)(bits >> count);
        }
    }
    if (count)
        *rows = (uint8_t)(bits << (8 - count));
}

const uint8_t *vqe_lvgl_font_bitmap(const lv_font_t *font, uint32_t letter)
{
    const vqe_lvgl_font *own = own_part(font);
    vqe_glyph glyph;
    uint32_t row_bits;
    if (!vqe_font_find(&own->font, letter == '\t' ? ' ' : letter, &glyph))
        return NULL;
    vqe_font_decode_packed(&own->font, &glyph, own->rows, SIZE_MAX);
    row_bits = glyph.width * (own->font.bits == 3 ? 4u : own->font.bits);
    if (row_bits % 8)
        join_rows(own->rows, row_bits, glyph.height);
    return own->rows;
}

#else

const void *vqe_lvgl_font_bitmap(lv_font_glyph_dsc_t *dsc, lv_draw_buf_t *buffer)
{
    vqe_glyph glyph;
    glyph.index = (uint16_t)dsc->gid.index;
    glyph.width = dsc->box_w;
    glyph.height = dsc->box_h;
    if (!buffer || vqe_font_decode(&own_part(dsc->resolved_font)->font, &glyph, buffer->data,
                                   buffer->data_size, buffer->header.stride) != VQE_OK)
        return NULL;
    lv_draw_buf_flush_cache(buffer, NULL);
    return buffer;
}

#endif
