/* E-paper with coloured inks. A pixel takes the nearest ink, and of two equally near the first. */
#include "vqe_output.h"

/* An ink is an RGB word with its code in place of alpha: at the top of the byte, as gray would be. A list
 * starts with white and ends with black. */
#define INK(red, green, blue, code) VQE_RGB_WORD(red, green, blue, (code) << 4)

/* In two planes, the code's top bit is that of the first plane, and the next that of the second. */
static const uint32_t inks_bwr[] = {INK(255, 255, 255, 12), INK(255, 0, 0, 8), INK(0, 0, 0, 4)};
static const uint32_t inks_bwy[] = {INK(255, 255, 255, 12), INK(255, 255, 0, 8), INK(0, 0, 0, 4)};
static const uint32_t inks_6[] = {INK(255, 255, 255, 1), INK(255, 255, 0, 2), INK(255, 0, 0, 3),
                                  INK(0, 0, 255, 5),     INK(0, 255, 0, 6),   INK(0, 0, 0, 0)};
static const uint32_t inks_7[] = {INK(255, 255, 255, 1), INK(0, 255, 0, 2),   INK(0, 0, 255, 3),
                                  INK(255, 0, 0, 4),     INK(255, 255, 0, 5), INK(255, 128, 0, 6),
                                  INK(0, 0, 0, 0)};

static uint32_t nearest_code(const uint32_t *ink, uint32_t word)
{
    uint32_t least = UINT32_MAX, nearest = 0;
    do {
        uint32_t red = (*ink & 255) - (word & 255), green = (*ink >> 8 & 255) - (word >> 8 & 255);
        uint32_t blue = (*ink >> 16 & 255) - (word >> 16 & 255);
        /* Hue counts for more than brightness, or a middle gray would be nearest to orange. */
        uint32_t total = red + green + blue,
                 distance = 7 * (red * red + green * green + blue * blue) - total * total;
        if (distance < least)
            least = distance, nearest = *ink;
    } while (*ink++ << 8);
    return nearest >> 24;
}

/* Store a span of codes, which it overwrites. */
VQE_ALWAYS_INLINE void store_codes(const vqe_decoder *decoder, const vqe_span *span, uint8_t *codes,
                                   uint32_t bits)
{
    vqe_span plane;
    size_t left = span->count;
    plane.pixels = codes;
    plane.count = span->count;
    plane.line = span->line;
    plane.column = span->column;
    if (bits == 4) {
        vqe_pack_gray4(decoder, &plane);
        return;
    }
    vqe_pack_gray1(decoder, &plane);
    while (left--)
        codes[left] = (uint8_t)(codes[left] << 1);
    plane.line = vqe_second_line(decoder, span->row);
    vqe_pack_gray1(decoder, &plane);
}

VQE_ALWAYS_INLINE void pack_inks(const vqe_decoder *decoder, const vqe_span *span, const uint32_t *inks,
                                 uint32_t bits)
{
    const vqe_word *words = (const vqe_word *)span->pixels;
    uint8_t codes[VQE_SPAN_PIXELS];
    size_t i = 0;
    do
        codes[i] = i && words[i] == words[i - 1] ? codes[i - 1] : (uint8_t)nearest_code(inks, words[i]);
    while (++i != span->count);
    store_codes(decoder, span, codes, bits);
}

/* A code that no ink has counts as white. */
VQE_ALWAYS_INLINE uint32_t unpack_inks(const vqe_decoder *decoder, const vqe_span *span, uint32_t column,
                                       const uint32_t *ink, uint32_t bits)
{
    uint32_t code =
        (uint32_t)span->line[column * bits >> 3] << (column * bits & 7) & (bits == 4 ? 0xF0 : 0x80);
    if (bits == 1)
        code |= (uint32_t)vqe_second_line(decoder, span->row)[column >> 3] << (column & 7) >> 1 & 0x40;
    do {
        if (*ink >> 24 == code)
            return *ink | VQE_OPAQUE;
    } while (*ink++ << 8);
    return 0xFFFFFFFFu;
}

VQE_ALWAYS_INLINE void palette_to_inks(vqe_decoder *decoder, const uint32_t *inks, vqe_writer *write)
{
    uint32_t *entry = decoder->palette, *end = entry + decoder->palette_size;
    if (decoder->blend)
        return;
    for (; entry != end; entry++)
        *entry = nearest_code(inks, *entry);
    decoder->write = write;
}

#define FORMAT_OF_INKS(name, bits)                                                                          \
    static void pack_epaper_##name(const vqe_decoder *decoder, const vqe_span *span)                        \
    {                                                                                                       \
        pack_inks(decoder, span, inks_##name, bits);                                                        \
    }                                                                                                       \
    VQE_MAYBE_UNUSED static uint32_t unpack_epaper_##name(const vqe_decoder *decoder, const vqe_span *span, \
                                                          uint32_t column)                                  \
    {                                                                                                       \
        return unpack_inks(decoder, span, column, inks_##name, bits);                                       \
    }                                                                                                       \
    VQE_MAYBE_UNUSED static void span_to_epaper_##name(const vqe_decoder *decoder, vqe_stage *stage)        \
    {                                                                                                       \
        store_codes(decoder, &stage->span, vqe_look_up_bytes(decoder, stage), bits);                        \
    }                                                                                                       \
    VQE_MAYBE_UNUSED static void indexed_to_epaper_##name(const vqe_decoder *decoder)                       \
    {                                                                                                       \
        vqe_each_span(decoder, span_to_epaper_##name);                                                      \
    }                                                                                                       \
    VQE_MAYBE_UNUSED static void palette_to_epaper_##name(vqe_decoder *decoder)                             \
    {                                                                                                       \
        palette_to_inks(decoder, inks_##name, indexed_to_epaper_##name);                                    \
    }                                                                                                       \
    const vqe_format vqe_epaper_##name = {VQE_FUNCTIONS(vqe_write_spans, palette_to_epaper_##name,          \
                                                        vqe_write_spans, vqe_write_spans,                   \
                                                        pack_epaper_##name, unpack_epaper_##name),          \
                                          VQE_LAYOUT_vqe_epaper_##name,                                     \
                                          {8, 8, 8},                                                        \
                                          VQE_IS_COLOR,                                                     \
                                          0,                                                                \
                                          0}

FORMAT_OF_INKS(bwr, 1);
FORMAT_OF_INKS(bwy, 1);
FORMAT_OF_INKS(6, 4);
FORMAT_OF_INKS(7, 4);
