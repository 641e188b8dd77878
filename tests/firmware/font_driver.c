/* Opens each file of font_cases.h, and writes its status and what it has for each of its case's characters.
 * Buffers have exactly the size that the decoder needs, between bytes that must stay as they are. */
#include "board.h"
#include "vqe_font.h"

typedef struct {
    const uint8_t *file;
    size_t size;
    const vqe_font *exported; /* Or NULL, to open the file. */
    const uint32_t *characters;
    size_t count;
} font_case;

#include "font_cases.h"

#define GAP 3
#define UNTOUCHED 0xA5

static uint8_t buffer[CASE_BUFFER_SIZE];

static void write_number(int32_t number)
{
    uint8_t bytes[4];
    int n;
    for (n = 0; n < 4; n++)
        bytes[n] = (uint8_t)((uint32_t)number >> 8 * n);
    board_write(bytes, sizeof bytes);
}

static void fill(size_t size)
{
    while (size--)
        buffer[size] = UNTOUCHED;
}

static void write_glyph(const vqe_font *font, const vqe_glyph *glyph)
{
    size_t stride = glyph->width + GAP, size = GAP + stride * glyph->height;
    size_t packed = VQE_FONT_PITCH(font->bits, glyph->width) * glyph->height;
    size_t needed = packed ? size - 2 * GAP : 0;

    write_number(glyph->advance);
    write_number(glyph->left);
    write_number(glyph->bottom);
    fill(size);
    write_number(vqe_font_decode(font, glyph, buffer + GAP, needed - 1 + !needed, stride));
    write_number(vqe_font_decode(font, glyph, buffer + GAP, needed, stride));
    board_write(buffer, size);

    fill(packed + 2 * GAP);
    write_number(vqe_font_decode_packed(font, glyph, buffer + GAP, packed - 1 + !packed));
    write_number(vqe_font_decode_packed(font, glyph, buffer + GAP, packed));
    board_write(buffer, packed + 2 * GAP);
}

int main(void)
{
    const font_case *each;
    for (each = cases; each != cases + sizeof cases / sizeof *cases; each++) {
        vqe_font opened;
        const vqe_font *font = each->exported ? each->exported : &opened;
        vqe_glyph glyph;
        size_t left, right;
        vqe_status status = vqe_font_open(&opened, each->file, each->size, pictures_font_tables);
        write_number(status == VQE_OK);
        for (left = 0; status == VQE_OK && left < each->count; left++) {
            int is_found = vqe_font_find(font, each->characters[left], &glyph);
            write_number(is_found);
            for (right = 0; is_found && right < each->count; right++)
                write_number(vqe_font_kerning(font, &glyph, each->characters[right]));
            if (is_found)
                write_glyph(font, &glyph);
        }
    }
    return 0;
}
