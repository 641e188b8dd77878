/* Planar units to RGB565. */
#include "vqe_rgb565.h"

VQE_ALWAYS_INLINE void put_pixel(uint8_t *out, uint32_t lanes, int is_reversed)
{
    uint32_t pixel = vqe_565_of(lanes);
    out[is_reversed] = (uint8_t)pixel;
    out[!is_reversed] = (uint8_t)(pixel >> 8);
}

VQE_ALWAYS_INLINE void put_gray_pairs(vqe_word *out, const uint8_t *luma, const uint8_t *end, int is_reversed)
{
    do {
        uint32_t six_bits = vqe_side_by_side(luma[0], luma[1]) & 0x00FC00FCu, five_bits = six_bits & 0x00F800F8u;
        *out++ = vqe_565_in_order(five_bits << 8 | six_bits << 3 | five_bits >> 3, is_reversed);
    } while ((luma += 2) != end);
}

/* The block's rows from `y` on, at any address. */
VQE_ALWAYS_INLINE void write_rows(const vqe_decoder *decoder, uint32_t y, int is_reversed, int is_bgr)
{
    const vqe_block *block = &decoder->block;
    do {
        uint8_t *out = block->buffer + (block->row + y - block->y) * block->stride + 2u * block->column;
        const uint8_t *luma = vqe_luma_row(decoder, y) + block->x, *end = luma + block->width;
        if (vqe_has_color(decoder)) {
            uint32_t shift = vqe_chroma_shift(decoder), cg_at = vqe_chroma_size(decoder);
            const uint8_t *co = vqe_co_row(decoder, y) + (block->x >> shift);
            do {
                put_pixel(out, vqe_pixel_lanes(*luma, vqe_chroma_lanes(co[0], co[cg_at], is_bgr)), is_reversed);
                out += 2;
                co += ((uintptr_t)luma & 1) >= shift; /* The unit's rows start at even addresses. */
            } while (++luma != end);
        } else if (!VQE_SMALL && vqe_is_aligned((uintptr_t)out | 2u * block->width)) {
            put_gray_pairs((vqe_word *)(void *)out, luma, end, is_reversed);
        } else {
            do
                put_pixel(out, *luma * vqe_factor(VQE_EACH_LANE), is_reversed), out += 2;
            while (++luma != end);
        }
    } while (++y != (uint32_t)block->y + block->height);
}

/* Find the rows that the inner loops can take, and return how many they are. */
VQE_ALWAYS_INLINE uint32_t find_fast_rows(const vqe_decoder *decoder, vqe_565_rows *rows)
{
    const vqe_block *block = &decoder->block;
    const uint8_t *planes = (const uint8_t *)decoder->work;
    uint32_t above = 16u * block->y, count = block->height & ~1u;
    rows->out = block->buffer + block->row * block->stride + 2u * block->column;
    rows->stride = block->stride;
    if (VQE_SMALL || !vqe_has_color(decoder) || block->width != 16 || (block->y & 1) ||
        !vqe_is_aligned((uintptr_t)rows->out | rows->stride))
        return 0;
    rows->luma = planes + above;
    rows->luma_end = rows->luma + 16 * count;
    rows->co = planes + (VQE_UNIT_PIXELS << vqe_has_alpha(decoder)) + (above >> 2 * vqe_chroma_shift(decoder));
    return count;
}

/* Each format has its own copy of the loops, and a program links only the one that it names. */
#define PLANAR_TO_565(name, is_reversed, is_bgr)                                 \
    VQE_565_LOOP(name##_420, 420, is_reversed, is_bgr)                           \
    VQE_565_LOOP(name##_444, 444, is_reversed, is_bgr)                           \
    static VQE_NOINLINE void name##_rows(const vqe_decoder *decoder, uint32_t y) \
    {                                                                            \
        write_rows(decoder, y, is_reversed, is_bgr);                             \
    }                                                                            \
    void vqe_planar_to_##name(const vqe_decoder *decoder)                        \
    {                                                                            \
        vqe_565_rows rows;                                                       \
        uint32_t count = find_fast_rows(decoder, &rows);                         \
        if (count && decoder->info.color == VQE_CHROMA_420)                      \
            name##_420(&rows);                                                   \
        else if (count)                                                          \
            name##_444(&rows);                                                   \
        if (count != decoder->block.height)                                      \
            name##_rows(decoder, decoder->block.y + count);                      \
    }

PLANAR_TO_565(rgb565, 0, 0)
PLANAR_TO_565(rgb565_be, 1, 0)
PLANAR_TO_565(bgr565, 0, 1)
PLANAR_TO_565(bgr565_be, 1, 1)
