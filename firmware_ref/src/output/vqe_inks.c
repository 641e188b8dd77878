/* E-paper with coloured inks. A pixel takes the nearest ink, and of two equally near the first. */
#include "vqe_output.h"

/* The distance from a colour to an ink is 7 * (the sum of the squared differences) - (the sum of the
 * differences) squared: hue counts for more than brightness, or a middle gray would be nearest to orange.
 * Leaving out what is the same for all inks, that is `base` less each channel times its weight. */
typedef struct {
    uint32_t rgba; /* With the code in place of alpha: at the top of the byte, as gray would be. */
    int32_t base;
    int16_t weights[3];
} epaper_ink;

#define INK_WITH_SUM(red, green, blue, sum, code)                                                          \
    {                                                                                                      \
        VQE_RGBA(red, green, blue, (code) << 4), 7 * (red * red + green * green + blue * blue) - sum *sum, \
        {                                                                                                  \
            14 * red - 2 * sum, 14 * green - 2 * sum, 14 * blue - 2 * sum                                  \
        }                                                                                                  \
    }
#define INK(red, green, blue, code) INK_WITH_SUM(red, green, blue, (red + green + blue), code)

/* A list ends with black. In two planes, the code's top bit is that of the first, and the next that of the second. */
static const epaper_ink inks_bwr[] = {INK(255, 255, 255, 12), INK(255, 0, 0, 8), INK(0, 0, 0, 4)};
static const epaper_ink inks_bwy[] = {INK(255, 255, 255, 12), INK(255, 255, 0, 8), INK(0, 0, 0, 4)};
static const epaper_ink inks_4[] = {INK(255, 255, 255, 4), INK(255, 255, 0, 8), INK(255, 0, 0, 12),
                                    INK(0, 0, 0, 0)};
static const epaper_ink inks_6[] = {INK(255, 255, 255, 1), INK(255, 255, 0, 2), INK(255, 0, 0, 3),
                                    INK(0, 0, 255, 5),     INK(0, 255, 0, 6),   INK(0, 0, 0, 0)};
static const epaper_ink inks_7[] = {INK(255, 255, 255, 1), INK(0, 255, 0, 2),   INK(0, 0, 255, 3),
                                    INK(255, 0, 0, 4),     INK(255, 255, 0, 5), INK(255, 128, 0, 6),
                                    INK(0, 0, 0, 0)};

static uint32_t nearest_code(const epaper_ink *next, uint32_t rgba)
{
    const int32_t red = rgba & 255, green = rgba >> 8 & 255, blue = rgba >> 16 & 255;
    const epaper_ink *nearest = next;
    int32_t least = INT32_MAX;
    for (; next->base; next++) {
        int32_t distance =
            next->base - next->weights[0] * red - next->weights[1] * green - next->weights[2] * blue;
        if (distance < least)
            least = distance, nearest = next;
    }
    return (least > 0 ? next : nearest)->rgba >> 24;
}

/* Store a span of codes, which it overwrites in whole words. */
VQE_ALWAYS_INLINE void store_codes(const vqe_decoder *decoder, const vqe_span *span, uint8_t *codes,
                                   uint32_t bits)
{
    vqe_span plane;
    vqe_word *four = (vqe_word *)(void *)(codes - ((uintptr_t)codes & 3));
    plane.pixels = codes;
    plane.count = span->count;
    plane.line = span->line;
    plane.column = span->column;
    if (bits > 1) {
        (bits == 4 ? vqe_pack_gray4 : vqe_pack_gray2)(decoder, &plane);
        return;
    }
    vqe_pack_gray1(decoder, &plane);
    do
        *four <<= 1;
    while ((uint8_t *)++four < codes + span->count);
    plane.line = vqe_second_line(decoder, span->row);
    vqe_pack_gray1(decoder, &plane);
}

VQE_ALWAYS_INLINE void pack_inks(const vqe_decoder *decoder, const vqe_span *span, const epaper_ink *inks,
                                 uint32_t bits)
{
    const vqe_word *colors = (const vqe_word *)span->pixels;
    uint32_t storage[VQE_SPAN_PIXELS / 4];
    uint8_t *codes = (uint8_t *)storage;
    size_t i = 0;
    do
        codes[i] = i && colors[i] == colors[i - 1] ? codes[i - 1] : (uint8_t)nearest_code(inks, colors[i]);
    while (++i != span->count);
    store_codes(decoder, span, codes, bits);
}

/* A code that no ink has counts as white. */
VQE_ALWAYS_INLINE uint32_t unpack_inks(const vqe_decoder *decoder, const vqe_span *span, uint32_t column,
                                       const epaper_ink *next, uint32_t bits)
{
    uint32_t code =
        (uint32_t)span->line[column * bits >> 3] << (column * bits & 7) & (0xFF00u >> bits & 0xFF);
    if (bits == 1)
        code |= (uint32_t)vqe_second_line(decoder, span->row)[column >> 3] << (column & 7) >> 1 & 0x40;
    do {
        if (next->rgba >> 24 == code)
            return next->rgba | VQE_OPAQUE;
    } while (next++->base);
    return 0xFFFFFFFFu;
}

VQE_ALWAYS_INLINE void palette_to_inks(vqe_decoder *decoder, const epaper_ink *inks, vqe_writer *write)
{
    uint32_t *entry = decoder->palette, *end = entry + decoder->palette_size;
    if (vqe_blends(decoder))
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
FORMAT_OF_INKS(4, 2);
FORMAT_OF_INKS(6, 4);
FORMAT_OF_INKS(7, 4);
