/* msvq: the planes of a unit, and what each keeps for the next unit. */
#ifndef VQE_MSVQ_PLANES_H
#define VQE_MSVQ_PLANES_H

#include "vqe_msvq_blocks.h"

/* Fill in a colour plane's share of a transparent unit. */
static VQE_NOINLINE void msvq_skip_block(const msvq_place *at, uint32_t depth)
{
    msvq_residual none;
    none.base = MSVQ_ROUNDING;
    none.count = 0;
    msvq_draw_any(&at->pixels, MSVQ_MEAN, &none, depth);
    msvq_note_activity(at, depth, 0);
}

/* Decode the next plane's share of the unit to `out`. `depth` is 1 for the chroma of 4:2:0. */
VQE_INLINE void msvq_decode_plane(msvq_unit *unit, uint8_t *out, uint32_t depth)
{
    msvq_plane_state *state = (msvq_plane_state *)(void *)unit->next_state;
    uint8_t *row = (uint8_t *)(state + 1);
    const uint32_t size = (uint32_t)MSVQ_UNIT >> depth, width = unit->width >> depth, x = unit->x >> depth;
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

    if (VQE_ALPHA && unit->is_hidden)
        msvq_skip_block(&at, depth);
    else if (depth || msvq_decode_block(unit, &at, 0))
        msvq_decode_8x8s(unit, &at, depth ? 1 : 4);

    out += (size - 1) * MSVQ_UNIT;
    row += x;
    VQE_UNROLLED
    for (i = 0; i < size / 4; i++)
        msvq_words_at(row)[i] = msvq_words_at(out)[i];
}

/* Decode the next plane to `out`. Then, unless `chroma` is NULL, decode Co and Cg to there.
 * After damage, which sets the unit's status, the rest of the results is undefined. */
static void msvq_decode_planes(msvq_unit *unit, uint8_t *out, uint8_t *chroma)
{
    const int has_chroma = VQE_COLOR && chroma;
    uint32_t number, whole_planes = has_chroma && !unit->is_subsampled ? 3 : 1;
    for (number = 0; number < whole_planes; number++)
        msvq_decode_plane(unit, number ? chroma + (number - 1) * VQE_UNIT_PIXELS : out, 0);
    for (number = 0; has_chroma && unit->is_subsampled && number < 2; number++)
        msvq_decode_plane(unit, chroma + 8 * number, 1);
}

#endif
