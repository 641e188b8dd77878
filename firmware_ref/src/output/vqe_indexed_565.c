/* Indexed rows to RGB565 of any order, from a palette that has been converted: see VQE_CLEAR_ENTRY. */
#include "vqe_output.h"

#if VQE_INDEXED && !defined(vqe_indexed_to_565)

#define STORED_BELOW 0x10000u

/* `limit` is STORED_BELOW, which a hot loop keeps in a register. */
VQE_ALWAYS_INLINE int is_stored(uint32_t entry, uint32_t limit)
{
    return !VQE_BLENDING || entry < limit;
}

/* One pixel at a time, to any address. */
static VQE_OFTEN void put_entries(uint8_t *out, const uint8_t *next, const uint8_t *end,
                                  const uint32_t *palette, vqe_mixer *mix)
{
    do {
        uint32_t entry = palette[*next];
        if (is_stored(entry, STORED_BELOW))
            vqe_store_half(out, entry);
        else if (entry != VQE_CLEAR_ENTRY)
            vqe_store_half(out, mix(entry, vqe_load_half(out)));
        out += 2;
    } while (++next != end);
}

VQE_ALWAYS_INLINE void put_entry(vqe_half *out, uint32_t entry, uint32_t limit, vqe_mixer *mix)
{
    if (!VQE_RARELY(!is_stored(entry, limit)))
        *out = (uint16_t)entry;
    else if (entry != VQE_CLEAR_ENTRY)
        *out = (uint16_t)mix(entry, *out);
}

/* One mix serves for as long as the background stays the same. */
static VQE_OFTEN void blend_run(vqe_half *out, const vqe_half *end, uint32_t entry, vqe_mixer *mix)
{
    do {
        uint32_t under = *out, mixed = mix(entry, under);
        do
            *out++ = (uint16_t)mixed;
        while (out != end && *out == under);
    } while (out != end);
}

/* Four pixels at a time, from aligned indices to an even address. Many fours have one colour. */
static VQE_OFTEN void put_fours(vqe_half *out, const uint8_t *next, const uint8_t *end,
                                const uint32_t *palette, vqe_mixer *mix)
{
    const uint8_t *rest = end - ((uintptr_t)end & 3);
    const uint32_t limit = vqe_factor(STORED_BELOW);
    while (next != rest) {
        const uint32_t four = vqe_four_at(next), entry = palette[*next];
        if ((four << 8 ^ four) >> 8) {
            put_entry(out, entry, limit, mix);
            put_entry(out + 1, palette[next[1]], limit, mix);
            put_entry(out + 2, palette[next[2]], limit, mix);
            put_entry(out + 3, palette[next[3]], limit, mix);
            out += 4, next += 4;
        } else if (is_stored(entry, limit)) {
            do
                out[0] = out[1] = out[2] = out[3] = (uint16_t)entry, out += 4;
            while ((next += 4) != rest && vqe_four_at(next) == four);
        } else {
            vqe_half *first = out;
            do
                out += 4;
            while ((next += 4) != rest && vqe_four_at(next) == four);
            if (entry != VQE_CLEAR_ENTRY)
                blend_run(first, out, entry, mix);
        }
    }
    for (; next != end; next++)
        put_entry(out++, palette[*next], limit, mix);
}

/* For a row that is cut by the window, or goes to an odd address. */
static VQE_OFTEN void put_unaligned(uint8_t *out, const uint8_t *next, const uint8_t *end,
                                    const uint32_t *palette, vqe_mixer *mix)
{
    const size_t before = -(uintptr_t)next & 3;
    const int has_fours = !((uintptr_t)out & 1) && (size_t)(end - next) > before;
    put_entries(out, next, has_fours ? next + before : end, palette, mix);
    if (has_fours)
        put_fours((vqe_half *)(void *)out + before, next + before, end, palette, mix);
}

VQE_OFTEN void vqe_indexed_to_565(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    const uint8_t *next = (const uint8_t *)decoder->pixels + block->x, *end = next + block->width;
    uint8_t *out = block->buffer + block->row * block->stride + 2u * block->column;
    if (VQE_SMALL)
        put_entries(out, next, end, decoder->palette, decoder->format->mix);
    else if (VQE_RARELY((uintptr_t)next & 3 || (uintptr_t)out & 1))
        put_unaligned(out, next, end, decoder->palette, decoder->format->mix);
    else
        put_fours((vqe_half *)(void *)out, next, end, decoder->palette, decoder->format->mix);
}

#endif
