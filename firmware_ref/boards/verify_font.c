/* The program of `vqembed verify` for a font. It finds and decodes every glyph, and reports what that took.
 * verify_font.h is generated: it has the file, its characters, the tables and the size of the largest glyph. */
#include "verify_font.h"
#include "board.h"

static uint8_t coverage[VERIFY_GLYPH_SIZE];
static vqe_font font;

static void write_number(int number)
{
    uint8_t bytes[4];
    int n;
    for (n = 0; n < 4; n++)
        bytes[n] = (uint8_t)((uint32_t)number >> 8 * n);
    board_write(bytes, sizeof bytes);
}

static int decode(uint32_t character, vqe_glyph *glyph)
{
    return vqe_font_find(&font, character, glyph) &&
           vqe_font_decode(&font, glyph, coverage, sizeof coverage, glyph->width) == VQE_OK;
}

int main(void)
{
    const size_t count = sizeof verify_characters / sizeof *verify_characters;
    vqe_glyph glyph;
    size_t n;

    board_start_count();
    if (vqe_font_open(&font, verify_file, sizeof verify_file, verify_font_tables) != VQE_OK)
        return 1;
    board_report("open_instructions", board_stop_count());

    board_start_count();
    for (n = 0; n < count; n++)
        decode(verify_characters[n], &glyph);
    board_report("instructions", board_stop_count());

    board_paint_stack();
    for (n = 0; n < count && n < 256; n++)
        decode(verify_characters[n], &glyph);
    board_report("stack", board_stack_used());

    for (n = 0; n < count; n++) {
        if (!decode(verify_characters[n], &glyph))
            return 1;
        write_number(glyph.advance);
        write_number(glyph.left);
        write_number(glyph.bottom);
        write_number(vqe_font_kerning(&font, &glyph, verify_characters[count - 1 - n]));
        board_write(coverage, (size_t)glyph.width * glyph.height);
    }
    return 0;
}
