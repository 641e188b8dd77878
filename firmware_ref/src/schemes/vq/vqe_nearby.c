#include "vqe_nearby.h"

/* The cells before the current row. A pair reaches one row further up, or one column further left. */
static VQE_NOINLINE uint32_t nearby_history(const vqe_info *info)
{
    uint32_t radius = vqe_search_radius(info);
    uint32_t rows = radius + ((info->settings & VQE_CODER_FIELD) == VQE_CTAS_ISOC);
    return rows * (uint32_t)vqe_nearby_stride(info) + radius + 1;
}

static VQE_NOINLINE uint32_t nearby_cells(const vqe_info *info)
{
    return nearby_history(info) + (uint32_t)vqe_nearby_stride(info);
}

uint32_t vqe_nearby_size(const vqe_info *info)
{
    return vqe_unit_and(2 * nearby_cells(info));
}

vqe_status vqe_nearby_start(vqe_decoder *decoder)
{
    vqe_clear_cells((vqe_cell *)vqe_after_unit(decoder), nearby_cells(&decoder->info), VQE_NO_INDEX);
    return VQE_OK;
}

vqe_cell *vqe_nearby_enter(vqe_decoder *decoder)
{
    vqe_cell *cell = (vqe_cell *)vqe_after_unit(decoder), *row = cell + nearby_history(&decoder->info);
    if (decoder->x == 0) {
        /* Volatile, or the compiler would call memmove. */
        const volatile vqe_cell *below = cell + vqe_nearby_stride(&decoder->info);
        do
            *cell = *below++;
        while (++cell != row);
    }
    return row + (decoder->x >> 2);
}

void vqe_nearby_search(const vqe_info *info, const vqe_cell *centre, int32_t partner, vqe_candidates *found,
                       uint32_t wanted)
{
    uint32_t radius = vqe_search_radius(info), partner_index = centre[partner], ring, side;
    int32_t steps[3];
    steps[2] = vqe_nearby_stride(info);
    steps[1] = 1;
    steps[0] = -steps[2];
    for (ring = 1; ring <= radius; ring++) {
        /* Up the left side, along the top and down the right side. */
        const vqe_cell *cell = centre - ring;
        for (side = 0; side < 3; side++) {
            int32_t step = steps[side];
            const vqe_cell *corner = cell + step * (int32_t)(ring << (side & 1));
            do {
                if ((cell[partner] == partner_index || partner == 0) && *cell != VQE_NO_INDEX) {
                    vqe_offer(found, *cell);
                    if (found->count == wanted)
                        return;
                }
                cell += step;
            } while (cell != corner);
        }
    }
}
