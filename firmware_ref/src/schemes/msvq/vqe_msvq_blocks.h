/* msvq: one block, from its symbol to its pixels and its activity. */
#ifndef VQE_MSVQ_BLOCKS_H
#define VQE_MSVQ_BLOCKS_H

#include "vqe_msvq_lanes.h"
#if !VQE_SMALL
#include "vqe_msvq_plain.h"
#include "vqe_msvq_shapes.h"
#endif

/* A block, with the activities of its neighbours: one for every four columns, and one for every four rows. */
typedef struct {
    msvq_area pixels;
    uint8_t *activity_above, *activity_left;
} msvq_place;

VQE_ALWAYS_INLINE void msvq_note_activity(const msvq_place *at, uint32_t depth, uint32_t shapes)
{
    uint8_t *above = at->activity_above, *left = at->activity_left;
    uint32_t activity = 0, i;
    if (depth == MSVQ_SMALLEST)
        activity = shapes < 5 ? 2 + shapes : 7;
    else if (depth)
        activity = shapes < 4 ? 1 + shapes / 2 : 3;
    VQE_UNROLLED
    for (i = 0; i < 4u >> depth; i++)
        above[i] = left[i] = (uint8_t)activity;
}

VQE_ALWAYS_INLINE uint32_t msvq_read_byte(msvq_unit *unit)
{
    uint32_t ahead = unit->ahead;
    msvq_refill(&ahead, unit);
    unit->ahead = ahead << 8;
    return ahead >> 24;
}

/* Read and draw a flat block or a raw one. Return the number of shapes that it counts as. */
static VQE_NOINLINE uint32_t msvq_decode_literal(msvq_unit *unit, const msvq_area *at, uint32_t symbol,
                                                 uint32_t size)
{
    uint8_t *out = at->out, *end = out + size * MSVQ_UNIT;
    uint32_t four = symbol == MSVQ_FLAT ? msvq_read_byte(unit) * MSVQ_EACH_BYTE : 0, x;
    for (; out != end; out += MSVQ_UNIT) {
        for (x = 0; x < size; x += symbol == MSVQ_FLAT ? 4 : 1) {
            if (symbol == MSVQ_FLAT)
                *msvq_words_at(out + x) = four;
            else
                out[x] = (uint8_t)msvq_read_byte(unit);
        }
    }
    return symbol == MSVQ_FLAT ? 0 : MSVQ_MANY_SHAPES;
}

/* Decode a block, or return 1 if it is split. */
VQE_INLINE int msvq_decode_block(msvq_unit *unit, const msvq_place *at, uint32_t depth)
{
    const uint8_t *code = unit->by_depth[depth].block_codes[*at->activity_above + *at->activity_left];
    uint32_t ahead = unit->ahead, symbol = msvq_read_symbol(&ahead, unit, code);
    msvq_residual added;

    if (symbol >= MSVQ_PREDICTED) {
        symbol -= MSVQ_PREDICTED;
        msvq_read_residual(unit, ahead, symbol, depth, &added);
#if VQE_SMALL
        msvq_draw_any(&at->pixels, symbol & 3, &added, depth);
#else
        if (added.count)
            msvq_draw_shapes(&at->pixels, symbol & 3, &added, depth);
        else
            msvq_draw_plain(&at->pixels, symbol & 3, &added, depth);
#endif
    } else {
        unit->ahead = ahead;
        if (symbol == MSVQ_SPLIT_OR_RAW && depth != MSVQ_SMALLEST)
            return 1;
        added.count = msvq_decode_literal(unit, &at->pixels, symbol, (uint32_t)MSVQ_UNIT >> depth);
    }
    msvq_note_activity(at, depth, added.count);
    return 0;
}

/* Quarter 0 to 3 of a block, given the quarters' size. */
VQE_INLINE msvq_place msvq_quarter_of(const msvq_place *whole, uint32_t number, uint32_t size)
{
    msvq_place part; /* Filled by members, or the compiler may call memcpy. */
    uint32_t x = number % 2 * size, y = number / 2 * size;
    part.pixels.out = whole->pixels.out + y * MSVQ_UNIT + x;
    part.pixels.above = y ? part.pixels.out - MSVQ_UNIT : whole->pixels.above + x;
    part.pixels.left = x ? part.pixels.out - 1 : whole->pixels.left + y * MSVQ_UNIT;
    part.activity_above = whole->activity_above + x / 4;
    part.activity_left = whole->activity_left + y / 4;
    return part;
}

/* Decode the first `count` 8x8 quarters of `whole`: all four, or one for the chroma of 4:2:0. */
static VQE_NOINLINE void msvq_decode_8x8s(msvq_unit *unit, const msvq_place *whole, uint32_t count)
{
    uint32_t large, small;
    for (large = 0; large < count; large++) {
        msvq_place at = msvq_quarter_of(whole, large, 8);
        if (!msvq_decode_block(unit, &at, 1))
            continue;
        for (small = 0; small < 4; small++) {
            msvq_place part = msvq_quarter_of(&at, small, 4);
            msvq_decode_block(unit, &part, 2);
        }
    }
}

#endif
