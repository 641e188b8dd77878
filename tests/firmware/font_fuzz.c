/* libFuzzer's entry for the C decoder of fonts. An input is a file without its CRC, and its size is put right. */
#include <stdlib.h>
#include <string.h>

#include "core/vqe_crc.h"
#include "pictures_fonts.h"

#define MOST_PIXELS 100000u

static void put_number(uint8_t *at, uint32_t number)
{
    int n;
    for (n = 0; n < 4; n++)
        at[n] = (uint8_t)(number >> (24 - 8 * n));
}

/* Each buffer has exactly the size that it needs, so that the sanitizer sees any byte beyond. */
static void decode(const vqe_font *font, const vqe_glyph *glyph)
{
    size_t size = (size_t)glyph->width * glyph->height;
    size_t packed_size = VQE_FONT_PITCH(font->bits, glyph->width) * glyph->height;
    uint8_t *coverage = (uint8_t *)malloc(size), *packed = (uint8_t *)malloc(packed_size);
    if (glyph->width > font->max_width || glyph->height > font->max_height ||
        vqe_font_decode(font, glyph, coverage, size, glyph->width) != VQE_OK ||
        vqe_font_decode_packed(font, glyph, packed, packed_size) != VQE_OK)
        abort();
    free(coverage);
    free(packed);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    uint8_t *file = (uint8_t *)malloc(size + 4);
    uint32_t characters[64], count = 0, pixels = 0, range, offset, n;
    vqe_font font;
    vqe_glyph glyph;

    memcpy(file, input, size);
    if (size >= VQE_FONT_START_SIZE)
        put_number(file + 4, (uint32_t)size + 4);
    put_number(file + size, ~crc_update(CRC_START, file, size));
    if (vqe_font_open(&font, file, size + 4, pictures_font_tables) == VQE_OK) {
        for (range = 0; range < font.range_count && range < 16; range++) {
            const uint8_t *first = font.sections[0] + 8 * range;
            for (offset = 0; offset <= 256 && count < 64 && pixels < MOST_PIXELS; offset++) {
                characters[count] = (uint32_t)(first[0] << 16 | first[1] << 8 | first[2]) + offset;
                if (!vqe_font_find(&font, characters[count], &glyph))
                    continue;
                if ((pixels += (uint32_t)glyph.width * glyph.height) < MOST_PIXELS)
                    decode(&font, &glyph);
                for (n = 0, count++; n < count; n++)
                    vqe_font_kerning(&font, &glyph, characters[n]);
            }
        }
    }
    free(file);
    return 0;
}
