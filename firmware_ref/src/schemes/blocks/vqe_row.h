/* A block's four neighbours, in one row of indices that follows the unit in the work area.
 *
 * The upper row's indices lie one cell to the right of their columns. So a block's own cell holds its upper
 * left neighbour until the block's index replaces it. Neighbours outside the picture are 0.
 */
#ifndef VQE_ROW_H
#define VQE_ROW_H

#include "../blocks/vqe_blocks.h"

/* From a block's cell. */
enum { VQE_ROW_LEFT = -1, VQE_ROW_UPPER_LEFT = 0, VQE_ROW_UPPER = 1, VQE_ROW_UPPER_RIGHT = 2 };

/* Bytes of work area for the unit and the row. */
uint32_t vqe_row_size(const vqe_info *info);
vqe_status vqe_row_start(vqe_decoder *decoder);

/* The cell of the next unit's first block. Call it once for each unit. */
vqe_cell *vqe_row_enter(vqe_decoder *decoder);

#endif
