/* The search window of `soc` and `ctas-isoc`: the last rows of indices, after the unit in the work area.
 *
 * The current row is the last. Cells outside the picture hold VQE_NO_INDEX, and enough of them lie between
 * the rows that a search needs no other bounds.
 */
#ifndef VQE_WINDOW_H
#define VQE_WINDOW_H

#include "vqe_candidates.h"

/* Cells from a block to the one below it. */
VQE_ALWAYS_INLINE int32_t vqe_window_stride(const vqe_info *info)
{
    return (int32_t)(vqe_block_columns(info) + vqe_search_radius(info) + 1);
}

/* Bytes of work area for the unit and the window. */
uint32_t vqe_window_size(const vqe_info *info);
vqe_status vqe_window_start(vqe_decoder *decoder);

/* The cell of the next unit's first block. Call it once for each unit. */
vqe_cell *vqe_window_enter(vqe_decoder *decoder);

/* Walk clockwise and outward from the left neighbour until there are `wanted` candidates. A block counts only
 * if the cell `partner` from it equals the one `partner` from `centre`; with a `partner` of 0, all count. */
void vqe_window_search(const vqe_info *info, const vqe_cell *centre, int32_t partner, vqe_candidates *found,
                       uint32_t wanted);

#endif
