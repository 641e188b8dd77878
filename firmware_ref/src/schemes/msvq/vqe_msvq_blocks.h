/* msvq: one block, from its symbol to its pixels and its activity. */
#ifndef VQE_MSVQ_BLOCKS_H
#define VQE_MSVQ_BLOCKS_H

#if VQE_SMALL
#include "vqe_msvq_small.h"
#else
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
    const uint32_t most = depth == MSVQ_SMALLEST ? 7 : 3;
    uint32_t activity = depth == MSVQ_SMALLEST ? 2 + shapes : depth ? 1 + shapes / 2 : 0;
    if (activity > most)
        activity = most;
    if (depth == 0)
        *msvq_words_at(at->activity_above) = *msvq_words_at(at->activity_left) = 0;
    else if (depth == 1)
        *(vqe_half *)(void *)at->activity_above = *(vqe_half *)(void *)at->activity_left =
            (uint16_t)(activity * 0x101);
    else
        *at->activity_above = *at->activity_left = (uint8_t)activity;
}

VQE_ALWAYS_INLINE uint32_t msvq_read_byte(msvq_unit *unit)
{
    uint32_t ahead = unit->ahead;
    msvq_refill(&ahead, unit);
    unit->ahead = ahead << 8;
    return ahead >> 24;
}

/* Read and draw a flat block or a raw one. */
static VQE_OFTEN void msvq_decode_literal(msvq_unit *unit, uint8_t *out, uint32_t symbol, uint32_t size)
{
    const uint8_t *end = out + size * MSVQ_UNIT;
    const uint32_t count = symbol == MSVQ_FLAT ? 1 : 16; /* Only a 4x4 block can be raw. */
    uint32_t four, x = 0;
    do {
        four = msvq_read_byte(unit);
        out[x / 4 * MSVQ_UNIT + x % 4] = (uint8_t)four;
    } while (++x != count);
    for (four *= MSVQ_EACH_BYTE; symbol == MSVQ_FLAT && out != end; out += MSVQ_UNIT) {
        for (x = 0; x != size; x += 4) {
            VQE_HIDE(x);
            *msvq_words_at(out + x) = four;
        }
    }
}

/* Read the rest of a predicted block, and draw it. Its symbol comes here less MSVQ_PREDICTED. */
VQE_INLINE void msvq_decode_predicted(msvq_unit *unit, uint32_t ahead, const msvq_area *at, uint32_t symbol,
                                      uint32_t depth)
{
    msvq_residual added;
#if VQE_SMALL
    if (msvq_read_residual(unit, ahead, symbol, depth, &added))
        msvq_draw_any(at, symbol & 3, &added, depth);
#else
    if (symbol <= MSVQ_PLANAR) {
        unit->ahead = ahead;
        msvq_draw_prediction(at, symbol, depth);
    } else if (msvq_read_residual(unit, ahead, symbol, depth, &added)) {
        if (depth && symbol >> 3)
            msvq_draw_shapes(at, symbol & 3, &added, depth);
        else
            msvq_draw_with_offset(at->out, at->above, at->left, symbol & 3, added.base, depth);
    }
#endif
}

/* Decode a block, or return 1 if it is split. */
VQE_INLINE int msvq_decode_block(msvq_unit *unit, const msvq_place *at, uint32_t depth)
{
    const uint8_t *code = unit->by_depth[depth].block_codes[*at->activity_above + *at->activity_left];
    uint32_t ahead = unit->ahead, symbol = msvq_read_symbol(&ahead, unit, code);
    if (symbol >= MSVQ_PREDICTED) {
        /* The symbol's count of stages is high enough for the greatest activity. */
        msvq_note_activity(at, depth, (symbol - MSVQ_PREDICTED) >> 3);
        msvq_decode_predicted(unit, ahead, &at->pixels, symbol - MSVQ_PREDICTED, depth);
        return 0;
    }
    unit->ahead = ahead;
    if (symbol == MSVQ_SPLIT_OR_RAW && depth != MSVQ_SMALLEST)
        return 1;
    msvq_note_activity(at, depth, symbol == MSVQ_FLAT ? 0 : MSVQ_MANY_SHAPES);
    msvq_decode_literal(unit, at->pixels.out, symbol, (uint32_t)MSVQ_UNIT >> depth);
    return 0;
}

/* Move from quarter `number` of a block to the next one. `size` is the quarters', and `left` is the block's. */
VQE_INLINE void msvq_next_quarter(msvq_place *at, uint32_t number, uint32_t size, const uint8_t *left)
{
    if (number == 1) {
        at->pixels.out += size * MSVQ_UNIT - size;
        at->pixels.above = at->pixels.out - MSVQ_UNIT;
        at->pixels.left = left + size * MSVQ_UNIT;
        at->activity_above -= size / 4;
        at->activity_left += size / 4;
    } else {
        at->pixels.out += size;
        at->pixels.above += size;
        at->pixels.left = at->pixels.out - 1;
        at->activity_above += size / 4;
    }
}

/* By members, or the compiler may call memcpy. */
VQE_ALWAYS_INLINE void msvq_copy_place(msvq_place *to, const msvq_place *from)
{
    to->pixels.out = from->pixels.out, to->pixels.above = from->pixels.above,
    to->pixels.left = from->pixels.left;
    to->activity_above = from->activity_above, to->activity_left = from->activity_left;
}

/* Decode the 8x8 quarters of `whole` up to number `last`: all four, or one for the chroma of 4:2:0. */
VQE_INLINE void msvq_decode_8x8s(msvq_unit *unit, const msvq_place *whole, uint32_t last)
{
    msvq_place at, part;
    uint32_t large, small;
    msvq_copy_place(&at, whole);
    for (large = 0;; msvq_next_quarter(&at, large++, 8, whole->pixels.left)) {
        if (msvq_decode_block(unit, &at, 1)) {
            msvq_copy_place(&part, &at);
            for (small = 0;; msvq_next_quarter(&part, small++, 4, at.pixels.left)) {
                msvq_decode_block(unit, &part, 2);
                if (small == 3)
                    break;
            }
        }
        if (large == last)
            break;
    }
}

#endif
