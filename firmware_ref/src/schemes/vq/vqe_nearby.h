/* The nearby indices that `soc` and `ctas-isoc` search: their last rows, after the unit in the work area.
 *
 * The current row is the last. Cells outside the picture hold VQE_NO_INDEX, and enough of them lie between
 * the rows that a search needs no other bounds.
 */
#ifndef VQE_NEARBY_H
#define VQE_NEARBY_H

#include "vqe_vq.h"

/* Different indices in the order found: at most two neighbours, then 16 from each of two searches. */
typedef struct {
    uint32_t count;
    uint16_t values[34];
} vqe_candidates;

VQE_ALWAYS_INLINE void vqe_offer(vqe_candidates *found, uint32_t index)
{
    uint32_t position = found->count;
    while (position != 0) {
        if (found->values[--position] == index)
            return;
    }
    found->values[found->count++] = (uint16_t)index;
}

VQE_ALWAYS_INLINE uint32_t vqe_candidate(const vqe_candidates *found, uint32_t position)
{
    return position < found->count ? found->values[position] : VQE_NO_INDEX;
}

/* Cells from a block to the one below it. */
VQE_ALWAYS_INLINE int32_t vqe_nearby_stride(const vqe_info *info)
{
    return (int32_t)(vqe_block_columns(info) + vqe_search_radius(info) + 1);
}

/* Bytes of work area for the unit and the nearby indices. */
uint32_t vqe_nearby_size(const vqe_info *info);
vqe_status vqe_nearby_start(vqe_decoder *decoder);

/* The cell of the next unit's first block. Call it once for each unit. */
vqe_cell *vqe_nearby_enter(vqe_decoder *decoder);

/* Walk clockwise and outward from the left neighbour until there are `wanted` candidates. A block counts only
 * if the cell `partner` from it equals the one `partner` from `centre`; with a `partner` of 0, all count. */
void vqe_nearby_search(const vqe_info *info, const vqe_cell *centre, int32_t partner, vqe_candidates *found,
                       uint32_t wanted);

#endif
