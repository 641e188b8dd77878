/* Gray with several pixels a byte. */
#include "vqe_output.h"

/* One pixel at a time, for those that share a byte with another span's. */
static VQE_NOINLINE void pack_pixels(const vqe_decoder *decoder, const vqe_span *span, uint32_t first,
                                     uint32_t count)
{
    const uint8_t *gray = (const uint8_t *)span->pixels + first, *end = gray + count;
    uint32_t bits = decoder->format->bits, mask = (1u << bits) - 1;
    uint32_t flip = decoder->format->is_reversed ? 0 : 8 - bits;
    uint32_t at;
    for (at = (span->column + first) * bits; gray != end; at += bits) {
        uint8_t *out = span->line + (at >> 3);
        uint32_t shift = (at & 7) ^ flip;
        uint32_t kept = (at & 7) || decoder->keeps_neighbours ? *out & ~(mask << shift) : 0;
        *out = (uint8_t)(kept | (uint32_t)*gray++ >> (8 - bits) << shift);
    }
}

/* Pixel `index` of a byte in its place, or 0 if the byte has fewer. */
VQE_ALWAYS_INLINE uint32_t placed(const uint8_t *gray, uint32_t index, uint32_t bits, int is_reversed)
{
    uint32_t at = index * bits;
    return at < 8 ? (uint32_t)gray[index] >> (8 - bits) << (is_reversed ? at : 8 - bits - at) : 0;
}

/* The top bits of eight bytes, on a little-endian processor. One multiplication gathers them in the top byte. */
VQE_ALWAYS_INLINE uint8_t eight_bits(const vqe_word *gray, int is_reversed)
{
    uint32_t first = gray[0] >> 7 & 0x01010101u, second = gray[1] >> 7 & 0x01010101u;
    return (uint8_t)((is_reversed ? (second << 4 | first) * vqe_factor(0x01020408u)
                                  : (first << 4 | second) * vqe_factor(0x08040201u)) >>
                     24);
}

VQE_ALWAYS_INLINE void pack_bytes(const vqe_decoder *decoder, const vqe_span *span, uint32_t bits,
                                  int is_reversed)
{
    const uint32_t in_a_byte = bits == 1 ? 8 : bits == 2 ? 4 : 2;
    uint32_t before = 0, count = span->count;
    const uint8_t *gray, *end;
    uint8_t *out;
    if (VQE_RARELY((span->column | count) & (in_a_byte - 1))) {
        uint32_t after;
        before = (uint32_t)vqe_min((int32_t)(-span->column & (in_a_byte - 1)), (int32_t)count);
        after = (count - before) & (in_a_byte - 1);
        pack_pixels(decoder, span, 0, before);
        pack_pixels(decoder, span, count - after, after);
        if ((count -= before + after) == 0)
            return;
    }
    gray = (const uint8_t *)span->pixels + before, end = gray + count;
    out = span->line + ((span->column + before) * bits >> 3);
    if (bits == 1 && !VQE_SMALL && vqe_is_little_endian() && vqe_is_aligned((uintptr_t)gray)) {
        do
            *out++ = eight_bits((const vqe_word *)(const void *)gray, is_reversed);
        while ((gray += 8) != end);
        return;
    }
#define PLACED(index) placed(gray, index, bits, is_reversed)
    do
        *out++ = (uint8_t)(PLACED(0) | PLACED(1) | PLACED(2) | PLACED(3) | PLACED(4) | PLACED(5) | PLACED(6) |
                           PLACED(7));
    while ((gray += in_a_byte) != end);
}

VQE_MAYBE_UNUSED static uint32_t unpack_low_gray(const vqe_decoder *decoder, const vqe_span *span,
                                                 uint32_t column)
{
    uint32_t bits = decoder->format->bits, at = column * bits;
    uint32_t flip = decoder->format->is_reversed ? 0 : 8 - bits;
    uint32_t gray = (uint32_t)span->line[at >> 3] >> ((at & 7) ^ flip) & ((1u << bits) - 1);
    for (; bits < 8; bits *= 2)
        gray |= gray << bits;
    return vqe_gray_rgba(gray);
}

#define FORMAT_LOW_GRAY(name, bits, is_reversed)                                         \
    void vqe_pack_##name(const vqe_decoder *decoder, const vqe_span *span)               \
    {                                                                                    \
        pack_bytes(decoder, span, bits, is_reversed);                                    \
    }                                                                                    \
    const vqe_format vqe_##name = {VQE_GRAY_FUNCTIONS(vqe_pack_##name, unpack_low_gray), \
                                   VQE_LAYOUT_vqe_##name,                                \
                                   {bits, bits, bits},                                   \
                                   VQE_IS_GRAY,                                          \
                                   is_reversed,                                          \
                                   0}

FORMAT_LOW_GRAY(gray4, 4, 0);
FORMAT_LOW_GRAY(gray4_lsb, 4, 1);
FORMAT_LOW_GRAY(gray2, 2, 0);
FORMAT_LOW_GRAY(gray2_lsb, 2, 1);
FORMAT_LOW_GRAY(gray1, 1, 0);
FORMAT_LOW_GRAY(gray1_lsb, 1, 1);

static void pack_ssd1306(const vqe_decoder *decoder, const vqe_span *span)
{
    const uint8_t *gray = (const uint8_t *)span->pixels;
    uint8_t *out = span->line + span->column;
    uint32_t down = 7 - (span->row & 7), ours = 0x80808080u >> down;
    uint32_t kept = down != 7 || decoder->keeps_neighbours ? ~ours : 0;
    size_t left = span->count;
    if (vqe_is_aligned((uintptr_t)out | (uintptr_t)gray | left)) {
        do {
            vqe_word *four = (vqe_word *)(void *)(out + (left -= 4));
            *four = (*four & kept) | (*(const vqe_word *)(const void *)(gray + left) >> down & ours);
        } while (left);
    } else {
        while (left--)
            out[left] = (uint8_t)((out[left] & kept) | ((uint32_t)gray[left] >> down & ours));
    }
}

VQE_MAYBE_UNUSED static uint32_t unpack_ssd1306(const vqe_decoder *decoder, const vqe_span *span,
                                                uint32_t column)
{
    (void)decoder;
    return span->line[column] >> (span->row & 7) & 1 ? 0xFFFFFFFFu : VQE_OPAQUE;
}

const vqe_format vqe_ssd1306 = {
    VQE_GRAY_FUNCTIONS(pack_ssd1306, unpack_ssd1306), VQE_LAYOUT_vqe_ssd1306, {1, 1, 1}, VQE_IS_GRAY, 1, 0};
