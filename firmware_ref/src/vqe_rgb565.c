/* Sixteen bits a pixel. */
#include "vqe_rgb565.h"
#include "vqe_span.h"

void vqe_pack_565(const vqe_decoder *decoder, vqe_span *span)
{
    uint32_t high_at = !decoder->format->is_reversed, top_shift = decoder->format->is_bgr ? 0 : 16;
    uint8_t *out = span->line + 2 * span->column;
    const uint32_t *next = span->pixels, *end = next + span->count;
    do {
        uint32_t pixel = *next++;
        out[high_at] = (uint8_t)((pixel >> top_shift & 0xF8) | (pixel >> 13 & 7));
        out[high_at ^ 1] = (uint8_t)((pixel >> 5 & 0xE0) | (pixel >> (19 - top_shift) & 31));
        out += 2;
    } while (next != end);
}

VQE_ALWAYS_INLINE void put_pixel(uint8_t *out, uint32_t lanes, int is_reversed)
{
    uint32_t pixel = vqe_565_of(lanes);
    out[is_reversed] = (uint8_t)pixel;
    out[!is_reversed] = (uint8_t)(pixel >> 8);
}

/* One row of the block, at any address. */
VQE_ALWAYS_INLINE void write_row(const vqe_decoder *decoder, uint32_t y, uint8_t *out, int is_reversed, int is_bgr)
{
    uint32_t x = decoder->block.x;
    const uint8_t *luma = vqe_luma_row(decoder, y) + x, *end = luma + decoder->block.width;
    const uint8_t *co = vqe_co_row(decoder, y) + (x >> vqe_chroma_shift(decoder));
    if (!vqe_has_color(decoder)) {
        do
            put_pixel(out, *luma * vqe_factor(VQE_EACH_LANE), is_reversed), out += 2;
        while (++luma != end);
    } else if (decoder->info.color == VQE_CHROMA_444) {
        do {
            put_pixel(out, vqe_pixel_lanes(*luma, vqe_chroma_lanes(co[0], co[256], is_bgr)), is_reversed);
            out += 2, co++;
        } while (++luma != end);
    } else {
        do {
            put_pixel(out, vqe_pixel_lanes(*luma, vqe_chroma_lanes(co[0], co[64], is_bgr)), is_reversed);
            out += 2, co += (uintptr_t)luma & 1; /* The unit's rows start at even addresses. */
        } while (++luma != end);
    }
}

typedef void (*row_function)(const vqe_decoder *decoder, uint32_t y, uint8_t *out);

VQE_ALWAYS_INLINE void write_565(const vqe_decoder *decoder, void (*loop)(const vqe_565_rows *), row_function row)
{
    const vqe_block *block = &decoder->block;
    size_t at = block->row * block->stride + 2u * block->column;
    uint32_t y = block->y, end = y + block->height, even_height = block->height & ~1u;
    if (!VQE_SMALL && VQE_COLOR && decoder->info.color == VQE_CHROMA_420 && block->width == 16 && even_height &&
        !(y & 1) && vqe_is_aligned((uintptr_t)(block->buffer + at) | block->stride)) {
        vqe_565_rows rows;
        rows.luma = (const uint8_t *)decoder->work + 16 * y;
        rows.luma_end = rows.luma + 16 * even_height;
        rows.co = (const uint8_t *)decoder->work + (VQE_UNIT_PIXELS << vqe_has_alpha(decoder)) + 4 * y;
        rows.out = block->buffer + at;
        rows.stride = block->stride;
        loop(&rows);
        y += even_height;
        at += even_height * block->stride;
    }
    for (; y != end; y++, at += block->stride)
        row(decoder, y, block->buffer + at);
}

/* Each format has its own copy of the loops, and a program links only the one that it names. */
#define DEFINE_FORMAT(name, is_reversed, is_bgr)                                                \
    VQE_565_LOOP(name##_loop, is_reversed, is_bgr)                                              \
    static VQE_NOINLINE void name##_row(const vqe_decoder *decoder, uint32_t y, uint8_t *out)   \
    {                                                                                           \
        write_row(decoder, y, out, is_reversed, is_bgr);                                        \
    }                                                                                           \
    static void write_##name(const vqe_decoder *decoder)                                        \
    {                                                                                           \
        write_565(decoder, name##_loop, name##_row);                                            \
    }                                                                                           \
    const vqe_format vqe_##name = {write_##name, 16, 0, is_reversed, is_bgr}

DEFINE_FORMAT(rgb565, 0, 0);
DEFINE_FORMAT(rgb565_be, 1, 0);
DEFINE_FORMAT(bgr565, 0, 1);
DEFINE_FORMAT(bgr565_be, 1, 1);
