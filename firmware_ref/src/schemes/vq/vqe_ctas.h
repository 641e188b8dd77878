/* The coding tree assignment scheme: how a block's four neighbours repeat one another picks its prefix code.
 * ISOC and PIPCA each inline it around their own pair search.
 */
#ifndef VQE_CTAS_H
#define VQE_CTAS_H

#include "vqe_vq.h"

enum {
    VQE_MAJORITY,
    VQE_PAIRED,
    VQE_ALL_DIFFERENT,
    VQE_FIRST_ROW,
    VQE_FIRST_COLUMN,
    VQE_FIRST_BLOCK,
    VQE_TREES
};

enum {
    VQE_FIRST_NEIGHBOUR,
    VQE_SECOND_NEIGHBOUR,
    VQE_LEFT_SEARCH,
    VQE_UPPER_SEARCH,      /* After a left search that failed. */
    VQE_ONLY_UPPER_SEARCH, /* In the first column. */
    VQE_ORIGINAL
};

/* For each tree and the next 4 bits: branch << 4 | the length of its word. */
extern const uint8_t vqe_ctas_branches[VQE_TREES][16];

/* The neighbours that a tree has words for. If it has only one, both are that one. */
typedef struct {
    uint32_t first, second;
} vqe_named;

/* Take a counter from bits that are loaded. Return the candidate that it picks, or VQE_NO_INDEX. */
typedef uint32_t vqe_pair_search(vqe_decoder *decoder, const vqe_cell *cell, uint32_t branch,
                                 vqe_named named);

VQE_ALWAYS_INLINE uint32_t vqe_name(uint32_t tree, vqe_named *named, uint32_t first, uint32_t second)
{
    named->first = first;
    named->second = second;
    return tree;
}

/* Return the tree of a block below the first row and right of the first column, and name its neighbours. */
VQE_ALWAYS_INLINE uint32_t vqe_assign_tree(uint32_t left, uint32_t upper_left, uint32_t upper,
                                           uint32_t upper_right, vqe_named *named)
{
    if (left == upper) {
        if (left == upper_left || left == upper_right)
            return vqe_name(VQE_MAJORITY, named, left, left);
        return vqe_name(VQE_PAIRED, named, left, upper_right);
    }
    if (upper_left == upper_right) {
        if (upper_left == left || upper_left == upper)
            return vqe_name(VQE_MAJORITY, named, upper_left, upper_left);
        return vqe_name(VQE_PAIRED, named, upper_left, left);
    }
    if (left == upper_left || left == upper_right)
        return vqe_name(VQE_PAIRED, named, left, upper);
    if (upper == upper_left || upper == upper_right)
        return vqe_name(VQE_PAIRED, named, upper, left);
    return vqe_name(VQE_ALL_DIFFERENT, named, left, upper);
}

/* Decode a unit whose cells begin at `first`. A block's upper neighbour is the cell `upward` from its own. */
VQE_ALWAYS_INLINE vqe_status vqe_ctas_unit(vqe_decoder *decoder, vqe_cell *first, int32_t upward,
                                           vqe_pair_search *search)
{
    const vqe_codebook *codebook = (const vqe_codebook *)decoder->tables->data;
    vqe_cell *cell = first, *end = first + vqe_unit_blocks(decoder);
    const vqe_cell *row = first - (decoder->x >> 2), *last = row + vqe_block_columns(&decoder->info) - 1;
    const vqe_cell *first_inner = decoder->y ? row + 1 : end;
    vqe_bits *bits = &decoder->input.bits;
    do {
        uint32_t tree, branch, index;
        vqe_named named;
        vqe_refill(bits, &decoder->input);
        if (VQE_RARELY(cell < first_inner)) {
            named.first = named.second = cell[decoder->y ? upward : -1];
            tree = decoder->y ? VQE_FIRST_COLUMN : cell == row ? VQE_FIRST_BLOCK : VQE_FIRST_ROW;
        } else {
            const vqe_cell *above = cell + upward;
            tree = vqe_assign_tree(cell[-1], above[-1], above[0], cell == last ? above[0] : above[1], &named);
        }
        branch = vqe_ctas_branches[tree][bits->ahead >> 28];
        vqe_skip(bits, branch & 15);
        branch >>= 4;
        if (branch == VQE_FIRST_NEIGHBOUR) {
            index = named.first;
        } else if (branch == VQE_SECOND_NEIGHBOUR) {
            index = named.second;
        } else {
            index = branch == VQE_ORIGINAL ? vqe_take(bits, codebook->index_bits)
                                           : search(decoder, cell, branch, named);
            if (VQE_RARELY(index >= codebook->size)) /* Now, since the next search may look it up. */
                return VQE_ERROR_DAMAGED;
        }
        *cell = (vqe_cell)index;
    } while (++cell != end);
    return vqe_paint(decoder, codebook, first);
}

#endif
