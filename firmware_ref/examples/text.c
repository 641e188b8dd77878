/* Draws a line of UTF-8 text on an SPI panel, white on black, after `vqembed export label.vqf --name lettering`. */
#include "panel.h"
#include "lettering_fonts.h"

#define MAX_LINE_HEIGHT 32

static uint8_t coverage[LETTERING_GLYPH_SIZE];
static uint8_t line[MAX_LINE_HEIGHT][PANEL_WIDTH][2]; /* RGB565, high byte first. */

/* Return the next code point of valid UTF-8, or 0 at the end. */
static uint32_t next_character(const char **text)
{
    const uint8_t *at = (const uint8_t *)*text;
    int more = (*at >= 0xC0) + (*at >= 0xE0) + (*at >= 0xF0);
    uint32_t character = more ? *at & 0x3Fu >> more : *at;
    at += character || more;
    for (; more && *at; more--)
        character = character << 6 | (*at++ & 0x3Fu);
    *text = (const char *)at;
    return character;
}

static void draw_glyph(const vqe_glyph *glyph, int left, int top)
{
    int x, y;
    for (y = top < 0 ? -top : 0; y < glyph->height && top + y < MAX_LINE_HEIGHT; y++) {
        for (x = left < 0 ? -left : 0; x < glyph->width && left + x < PANEL_WIDTH; x++) {
            uint8_t gray = coverage[y * glyph->width + x], *pixel = line[top + y][left + x];
            if (gray >> 3 > pixel[0] >> 3) { /* Neighbouring glyphs may overlap. */
                pixel[0] = (uint8_t)((gray & 0xF8) | gray >> 5);
                pixel[1] = (uint8_t)((gray << 3 & 0xE0) | gray >> 3);
            }
        }
    }
}

static void draw_text(const vqe_font *font, const char *text, int x)
{
    int baseline = font->line_height - font->baseline;
    uint32_t character, next;
    vqe_glyph glyph;

    for (character = next_character(&text); character; character = next) {
        next = next_character(&text);
        if (!vqe_font_find(font, character, &glyph))
            continue;
        if (vqe_font_decode(font, &glyph, coverage, sizeof coverage, glyph.width) == VQE_OK)
            draw_glyph(&glyph, x + glyph.left, baseline - glyph.bottom - glyph.height);
        x += (glyph.advance + vqe_font_kerning(font, &glyph, next) + 8) / 16;
    }
}

int main(void)
{
    draw_text(&lettering_label, "Today 21\xC2\xB0, light rain at 17:45", 8);
    panel_start_transfer(0, 0, PANEL_WIDTH, MAX_LINE_HEIGHT, &line[0][0][0], sizeof line);
    panel_wait();
    return 0;
}
