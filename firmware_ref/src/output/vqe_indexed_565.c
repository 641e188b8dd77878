/* Indexed rows to RGB565 of any order, from a palette that has been converted: see VQE_CLEAR_ENTRY. */
#include "vqe_output.h"

#if VQE_INDEXED && !defined(vqe_indexed_to_565)

VQE_ALWAYS_INLINE int is_stored(uint32_t entry)
{
    return !VQE_BLENDING || entry >> 24 == 0;
}

/* One pixel at a time, to any address. */
VQE_ALWAYS_INLINE uint8_t *put_entries(uint8_t *out, const uint8_t *next, const uint8_t *end,
                                       const uint32_t *palette, vqe_mixer *mix)
{
    for (; next != end; next++, out += 2) {
        uint32_t entry = palette[*next];
        if (is_stored(entry))
            vqe_store_half(out, entry);
        else if (entry != VQE_CLEAR_ENTRY)
            vqe_store_half(out, mix(entry, vqe_load_half(out)));
    }
    return out;
}

VQE_ALWAYS_INLINE void put_entry(vqe_half *out, uint32_t entry, vqe_mixer *mix)
{
    if (is_stored(entry))
        *out = (uint16_t)entry;
    else if (entry != VQE_CLEAR_ENTRY)
        *out = (uint16_t)mix(entry, *out);
}

/* One mix serves for as long as the background stays the same. */
static VQE_NOINLINE void blend_run(vqe_half *out, const vqe_half *end, uint32_t entry, vqe_mixer *mix)
{
    do {
        uint32_t under = *out, mixed = mix(entry, under);
        do
            *out++ = (uint16_t)mixed;
        while (out != end && *out == under);
    } while (out != end);
}

/* Four pixels at a time, from aligned indices to an even address. Most fours have one colour. */
VQE_ALWAYS_INLINE vqe_half *put_fours(vqe_half *out, const vqe_word *next, const vqe_word *end,
                                      const uint32_t *palette, vqe_mixer *mix)
{
    do {
        const uint8_t *indices = (const uint8_t *)next;
        uint32_t four = *next, entry = palette[indices[0]];
        if ((four << 8 ^ four) >> 8) {
            put_entry(out, entry, mix);
            put_entry(out + 1, palette[indices[1]], mix);
            put_entry(out + 2, palette[indices[2]], mix);
            put_entry(out + 3, palette[indices[3]], mix);
            out += 4, next++;
        } else if (is_stored(entry)) {
            do
                out[0] = out[1] = out[2] = out[3] = (uint16_t)entry, out += 4;
            while (++next != end && *next == four);
        } else {
            vqe_half *first = out;
            do
                out += 4;
            while (++next != end && *next == four);
            if (entry != VQE_CLEAR_ENTRY)
                blend_run(first, out, entry, mix);
        }
    } while (next != end);
    return out;
}

void vqe_indexed_to_565(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    const uint8_t *next = (const uint8_t *)decoder->pixels + block->x, *end = next + block->width;
    const uint32_t *palette = decoder->palette;
    vqe_mixer *mix = decoder->format->mix;
    uint8_t *out = block->buffer + block->row * block->stride + 2u * block->column;
    size_t before = -(uintptr_t)next & 3;
    if (!VQE_SMALL && block->width >= before + 4 && !((uintptr_t)out & 1)) {
        const uint8_t *rest = end - ((uintptr_t)end & 3);
        out = put_entries(out, next, next + before, palette, mix);
        out = (uint8_t *)put_fours((vqe_half *)(void *)out, (const vqe_word *)(const void *)(next + before),
                                   (const vqe_word *)(const void *)rest, palette, mix);
        next = rest;
    }
    put_entries(out, next, end, palette, mix);
}

#endif
