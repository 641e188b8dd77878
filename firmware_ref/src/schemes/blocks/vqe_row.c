#include "vqe_row.h"

#define SPARE_CELLS 3 /* One before the columns, and two after. */

uint32_t vqe_row_size(const vqe_info *info)
{
    return vqe_unit_and(2 * (vqe_block_columns(info) + SPARE_CELLS));
}

vqe_status vqe_row_start(vqe_decoder *decoder)
{
    vqe_clear_cells((vqe_cell *)vqe_after_unit(decoder), vqe_block_columns(&decoder->info) + SPARE_CELLS, 0);
    return VQE_OK;
}

vqe_cell *vqe_row_enter(vqe_decoder *decoder)
{
    vqe_cell *cell = (vqe_cell *)vqe_after_unit(decoder) + 1;
    if (decoder->x == 0) {
        /* The finished row becomes the upper one. Carrying the value keeps this from becoming a memmove. */
        vqe_cell *moving = cell, *last = cell + vqe_block_columns(&decoder->info);
        vqe_cell carried = 0;
        do {
            vqe_cell next = *moving;
            *moving = carried;
            carried = next;
        } while (moving++ != last);
    }
    return cell + (decoder->x >> 2);
}
