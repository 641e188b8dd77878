/* The coding tree assignment scheme: how a block's four neighbours repeat one another picks its prefix code.
 * ISOC and PIPCA each inline it around their own pair search.
 */
#ifndef VQE_CTAS_H
#define VQE_CTAS_H

#include "vqe_candidates.h"

enum { VQE_MAJORITY, VQE_PAIRED, VQE_ALL_DIFFERENT, VQE_FIRST_ROW, VQE_FIRST_COLUMN, VQE_FIRST_BLOCK, VQE_TREES };
enum { VQE_FIRST_NEIGHBOUR, VQE_SECOND_NEIGHBOUR, VQE_LEFT_SEARCH, VQE_UPPER_SEARCH, VQE_ORIGINAL };

/* For each tree and the next 4 bits: branch << 4 | the length of its word. */
extern const uint8_t vqe_ctas_branches[VQE_TREES][16];

/* Add candidates from the left or the upper search until there are `wanted`. */
typedef void vqe_pair_search(const vqe_decoder *decoder, const vqe_cell *cell, uint32_t branch,
                             vqe_candidates *found, uint32_t wanted);

/* Return the tree of a block below the first row and right of the first column, and name its neighbours. */
VQE_ALWAYS_INLINE uint32_t vqe_assign_tree(uint32_t left, const vqe_cell *above, int is_last, uint16_t named[2])
{
    uint32_t upper_left = above[-1], upper = above[0], upper_right = is_last ? upper : above[1];
    named[0] = (uint16_t)left;
    if (left == upper) {
        named[1] = (uint16_t)upper_right;
        return left == upper_left || left == upper_right ? VQE_MAJORITY : VQE_PAIRED;
    }
    named[1] = (uint16_t)upper;
    if (left == upper_left)
        return left == upper_right ? VQE_MAJORITY : VQE_PAIRED;
    if (left == upper_right)
        return VQE_PAIRED;
    if (upper == upper_left || upper == upper_right) {
        named[0] = (uint16_t)upper;
        named[1] = (uint16_t)left;
        return upper_left == upper_right ? VQE_MAJORITY : VQE_PAIRED;
    }
    if (upper_left != upper_right)
        return VQE_ALL_DIFFERENT;
    named[0] = (uint16_t)upper_left;
    named[1] = (uint16_t)left;
    return VQE_PAIRED;
}

/* Read a counter, and return the candidate that it picks. `found` holds the tree's neighbours. */
VQE_ALWAYS_INLINE uint32_t vqe_ctas_search(vqe_decoder *decoder, const vqe_cell *cell, uint32_t tree,
                                           uint32_t branch, vqe_candidates *found, vqe_pair_search *search)
{
    uint32_t counter_bits = vqe_counter_bits(&decoder->info);
    uint32_t position = vqe_take(&decoder->input.bits, counter_bits);
    if ((decoder->info.settings & VQE_CODER_FIELD) == VQE_PIPCA_M1) {
        found->count = 0; /* M1 has no memory of what is ruled out. */
    } else {
        found->count = tree == VQE_PAIRED || tree == VQE_ALL_DIFFERENT ? 2 : 1;
        if (branch == VQE_UPPER_SEARCH && tree != VQE_FIRST_COLUMN)
            search(decoder, cell, VQE_LEFT_SEARCH, found, found->count + ((uint32_t)1 << counter_bits));
    }
    position += found->count;
    search(decoder, cell, branch, found, position + 1);
    return vqe_candidate(found, position);
}

/* Decode a unit whose cells begin at `first`. A block's upper neighbour is the cell `upward` from its own. */
VQE_ALWAYS_INLINE vqe_status vqe_ctas_unit(vqe_decoder *decoder, vqe_cell *first, int32_t upward,
                                           vqe_pair_search *search)
{
    const vqe_codebook *codebook = (const vqe_codebook *)decoder->tables->data;
    vqe_cell *row = first - (decoder->x >> 2), *cell = first, *end = first + vqe_unit_blocks(decoder);
    const vqe_cell *last = row + vqe_block_columns(&decoder->info) - 1;
    vqe_bits *bits = &decoder->input.bits;
    vqe_candidates found;
    do {
        uint32_t tree, branch, index;
        if (VQE_RARELY(cell == row)) {
            tree = decoder->y ? VQE_FIRST_COLUMN : VQE_FIRST_BLOCK;
            found.values[0] = cell[upward];
        } else if (VQE_RARELY(decoder->y == 0)) {
            tree = VQE_FIRST_ROW;
            found.values[0] = cell[-1];
        } else {
            tree = vqe_assign_tree(cell[-1], cell + upward, cell == last, found.values);
        }
        vqe_refill(bits, &decoder->input);
        branch = vqe_ctas_branches[tree][bits->window >> 28];
        vqe_skip(bits, branch & 15);
        branch >>= 4;
        if (branch <= VQE_SECOND_NEIGHBOUR) {
            index = found.values[branch];
        } else {
            index = branch == VQE_ORIGINAL ? vqe_take(bits, codebook->index_bits)
                                           : vqe_ctas_search(decoder, cell, tree, branch, &found, search);
            if (VQE_RARELY(index >= codebook->size)) /* Now, since the next search may look it up. */
                return VQE_ERROR_DAMAGED;
        }
        *cell = (vqe_cell)index;
    } while (++cell != end);
    return vqe_paint(decoder, codebook, first);
}

#endif
