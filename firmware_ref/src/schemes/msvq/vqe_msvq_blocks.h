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
    area pixels;
    uint8_t *activity_above, *activity_left;
} place;

VQE_ALWAYS_INLINE void note_activity(const place *at, uint32_t depth, uint32_t shapes)
{
    uint8_t *above = at->activity_above, *left = at->activity_left;
    uint32_t activity = 0, i;
    if (depth == SMALLEST)
        activity = shapes < 5 ? 2 + shapes : 7;
    else if (depth)
        activity = shapes < 4 ? 1 + shapes / 2 : 3;
    UNROLLED for (i = 0; i < 4u >> depth; i++)
        above[i] = left[i] = (uint8_t)activity;
}

VQE_ALWAYS_INLINE uint32_t read_byte(unit_decoding *unit)
{
    uint32_t window = unit->window;
    refill(&window, unit);
    unit->window = window << 8;
    return window >> 24;
}

/* Read and draw a flat block or a raw one. Return the number of shapes that it counts as. */
static VQE_NOINLINE uint32_t decode_literal(unit_decoding *unit, const area *at, uint32_t symbol, uint32_t size)
{
    uint8_t *out = at->out, *end = out + size * UNIT;
    uint32_t four = symbol == FLAT ? read_byte(unit) * EACH_BYTE : 0, x;
    for (; out != end; out += UNIT) {
        for (x = 0; x < size; x += symbol == FLAT ? 4 : 1) {
            if (symbol == FLAT)
                *words_at(out + x) = four;
            else
                out[x] = (uint8_t)read_byte(unit);
        }
    }
    return symbol == FLAT ? 0 : MANY_SHAPES;
}

/* Decode a block, or return 1 if it is split. */
VQE_INLINE int decode_block(unit_decoding *unit, const place *at, uint32_t depth)
{
    const uint8_t *code = unit->by_depth[depth].block_codes[*at->activity_above + *at->activity_left];
    uint32_t window = unit->window, symbol = read_symbol(&window, unit, code);
    residual added;

    if (symbol >= PREDICTED) {
        symbol -= PREDICTED;
        read_residual(unit, window, symbol, depth, &added);
#if VQE_SMALL
        draw_any(&at->pixels, symbol & 3, &added, depth);
#else
        if (added.count)
            draw_shapes(&at->pixels, symbol & 3, &added, depth);
        else
            draw_plain(&at->pixels, symbol & 3, &added, depth);
#endif
    } else {
        unit->window = window;
        if (symbol == SPLIT_OR_RAW && depth != SMALLEST)
            return 1;
        added.count = decode_literal(unit, &at->pixels, symbol, (uint32_t)UNIT >> depth);
    }
    note_activity(at, depth, added.count);
    return 0;
}

#if !VQE_MSVQ_THUMB

/* Quarter 0 to 3 of a block, given the quarters' size. */
VQE_INLINE place quarter_of(const place *whole, uint32_t number, uint32_t size)
{
    place part = *whole;
    uint32_t x = number % 2 * size, y = number / 2 * size;
    part.pixels.out += y * UNIT + x;
    part.pixels.above = y ? part.pixels.out - UNIT : part.pixels.above + x;
    part.pixels.left = x ? part.pixels.out - 1 : part.pixels.left + y * UNIT;
    part.activity_above += x / 4;
    part.activity_left += y / 4;
    return part;
}

/* Decode the first `count` 8x8 quarters of `whole`: all four, or one for the chroma of 4:2:0. */
static VQE_NOINLINE void decode_8x8s(unit_decoding *unit, const place *whole, uint32_t count)
{
    uint32_t large, small;
    for (large = 0; large < count; large++) {
        place at = quarter_of(whole, large, 8);
        if (!decode_block(unit, &at, 1))
            continue;
        for (small = 0; small < 4; small++) {
            place part = quarter_of(&at, small, 4);
            decode_block(unit, &part, 2);
        }
    }
}

#endif

#endif
