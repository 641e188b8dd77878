/* Loops for the formats whose pixels are whole bytes. A pixel's number has its first byte lowest. */
#ifndef VQE_BYTES_H
#define VQE_BYTES_H

#include "vqe_planar.h"

VQE_ALWAYS_INLINE void store_bytes(uint8_t *out, uint32_t pixel, size_t size)
{
    out[0] = (uint8_t)pixel;
    if (size > 1)
        out[1] = (uint8_t)(pixel >> 8);
    if (size > 2)
        out[2] = (uint8_t)(pixel >> 16);
    if (size > 3)
        out[3] = (uint8_t)(pixel >> 24);
}

VQE_ALWAYS_INLINE uint32_t load_bytes(const uint8_t *bytes, size_t size)
{
    uint32_t pixel = 0;
    while (size--)
        pixel = pixel << 8 | bytes[size];
    return pixel;
}

/* Whether a pixel's number can be stored as it is. */
VQE_ALWAYS_INLINE int takes_words(const uint8_t *out, size_t size)
{
    return !VQE_SMALL && size == 4 && vqe_is_little_endian() && vqe_is_aligned((uintptr_t)out);
}

/* From a palette of pixels' numbers. */
VQE_ALWAYS_INLINE void indexed_to_bytes(const vqe_decoder *decoder, size_t size)
{
    const vqe_block *block = &decoder->block;
    const uint8_t *next = (const uint8_t *)decoder->pixels + block->x, *end = next + block->width;
    const uint32_t *palette = decoder->palette;
    uint8_t *out = block->buffer + block->row * block->stride + size * block->column;
    if (takes_words(out, size)) {
        do
            *(vqe_word *)(void *)out = palette[*next], out += 4;
        while (++next != end);
    } else {
        do
            store_bytes(out, palette[*next], size), out += size;
        while (++next != end);
    }
}

/* Define blend_NAME, which blends one RGBA value and returns whether it shows, and blend_indexed_NAME, the writer
 * for a palette of RGBA values. */
#define BLENDING_OF_BYTES(name, size, pixel_of, rgba_of)                                               \
    VQE_MAYBE_UNUSED static VQE_OFTEN void mix_##name(uint8_t *out, uint32_t rgba)                     \
    {                                                                                                  \
        store_bytes(out, pixel_of(vqe_mix(rgba, rgba_of(load_bytes(out, size)))), size);               \
    }                                                                                                  \
    VQE_ALWAYS_INLINE int blend_##name(uint8_t *out, uint32_t rgba)                                    \
    {                                                                                                  \
        if (rgba >= VQE_OPAQUE)                                                                        \
            store_bytes(out, pixel_of(rgba), size);                                                    \
        else if (rgba >> 24)                                                                           \
            mix_##name(out, rgba);                                                                     \
        else                                                                                           \
            return 0;                                                                                  \
        return 1;                                                                                      \
    }                                                                                                  \
    VQE_MAYBE_UNUSED static VQE_OFTEN void blend_indexed_##name(const vqe_decoder *decoder)            \
    {                                                                                                  \
        const vqe_block *block = &decoder->block;                                                      \
        const uint8_t *next = (const uint8_t *)decoder->pixels + block->x, *end = next + block->width; \
        const uint32_t *palette = decoder->palette;                                                    \
        uint8_t *out = block->buffer + block->row * block->stride + size * block->column;              \
        do {                                                                                           \
            if (blend_##name(out, palette[*next])) {                                                   \
                next++, out += size;                                                                   \
            } else {                                                                                   \
                const uint8_t *first = next;                                                           \
                next = vqe_run_end(next, end);                                                         \
                out += size * (next - first);                                                          \
            }                                                                                          \
        } while (next != end);                                                                         \
    }

#endif
