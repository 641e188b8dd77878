/* msvq: the planes of a unit, and what each keeps for the next unit. */
#ifndef VQE_MSVQ_PLANES_H
#define VQE_MSVQ_PLANES_H

#include "vqe_msvq_blocks.h"

/* Fill in a colour plane's share of a transparent unit. */
VQE_INLINE void msvq_skip_block(const msvq_place *at, uint32_t depth)
{
    msvq_draw_prediction(&at->pixels, MSVQ_MEAN, depth);
    msvq_note_activity(at, depth, 0);
}

/* Decode the next plane's share of the unit to `out`. `depth` is 1 for the chroma of 4:2:0. */
VQE_INLINE void msvq_decode_plane(msvq_unit *unit, uint8_t *out, uint32_t depth)
{
    msvq_plane_state *state = (msvq_plane_state *)(void *)unit->next_state;
    uint8_t *row = (uint8_t *)(state + 1);
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth, width = unit->width >> depth, x = unit->x >> depth;
    vqe_word *lowest, *kept;
    uint32_t i;
    msvq_place at;
    if (VQE_RARELY(x == 0)) {
        for (i = size; i--;)
            out[i * MSVQ_UNIT + size - 1] = row[0];
        *msvq_words_at(state->activity_left) = 0;
    }
    at.pixels.out = out;
    at.pixels.above = row + x;
    at.pixels.left = out + size - 1;
    at.activity_above = row + width + x / 4;
    at.activity_left = state->activity_left;
    unit->step = state->step;
    unit->next_state += msvq_state_size(width);

    if (VQE_ALPHA && VQE_RARELY(unit->is_hidden))
        msvq_skip_block(&at, depth);
    else if (depth || msvq_decode_block(unit, &at, 0))
        msvq_decode_8x8s(unit, &at, depth ? 0 : 3);

    lowest = msvq_words_at(out + (size - 1) * MSVQ_UNIT), kept = msvq_words_at(row + x);
    kept[0] = lowest[0], kept[1] = lowest[1];
    if (!depth)
        kept[2] = lowest[2], kept[3] = lowest[3];
}

/* Decode the next plane to `out`. Then, unless `chroma` is NULL, decode Co and Cg to there.
 * After damage, which sets the unit's status, the rest of the results is undefined. */
static VQE_OFTEN void msvq_decode_planes(msvq_unit *unit, uint8_t *out, uint8_t *chroma)
{
    const uint32_t is_subsampled = VQE_COLOR && unit->is_subsampled;
    uint8_t *last = VQE_COLOR && chroma ? chroma + (is_subsampled ? 8 : VQE_UNIT_PIXELS) : out;
    uint32_t depth = 0;
    for (;; depth = is_subsampled) {
        msvq_decode_plane(unit, out, depth);
        if (out == last)
            break;
        out = out == chroma ? last : chroma;
    }
}

#endif
