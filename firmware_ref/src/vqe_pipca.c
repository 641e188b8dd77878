/* The index coders `pipca-m1` and `pipca-m2`: the coding tree, with tables of the likeliest pairs. */
#include "vqe_ctas.h"
#include "vqe_row.h"

static void pipca_search(const vqe_decoder *decoder, const vqe_cell *cell, uint32_t branch,
                         vqe_candidates *found, uint32_t wanted)
{
    const vqe_vq_pipca_tables *tables = (const vqe_vq_pipca_tables *)decoder->tables->data;
    uint32_t is_upper = branch - VQE_LEFT_SEARCH, is_wide = tables->codebook.size > 256;
    uint32_t row_bytes = (uint32_t)tables->lengths[is_upper] << is_wide;
    const uint8_t *next = tables->patterns[is_upper] + row_bytes * cell[is_upper ? VQE_ROW_UPPER : VQE_ROW_LEFT];
    const uint8_t *end = next + row_bytes;
    do {
        uint32_t index = *next++;
        if (is_wide)
            index |= (uint32_t)*next++ << 8;
        vqe_offer(found, index);
    } while (found->count != wanted && next != end);
}

static vqe_status pipca_unit(vqe_decoder *decoder)
{
    return vqe_ctas_unit(decoder, vqe_row_enter(decoder), VQE_ROW_UPPER, pipca_search);
}

#define PIPCA(coder, counter_bits) \
    {VQE_BLOCK_SCHEME(VQE_VQ, 0xFFFF, (coder) | ((counter_bits) - 1) << 4), vqe_row_size, vqe_row_start, pipca_unit}

const struct vqe_scheme vqe_vq_pipca_m1[4] = {
    PIPCA(VQE_PIPCA_M1, 1), PIPCA(VQE_PIPCA_M1, 2), PIPCA(VQE_PIPCA_M1, 3), PIPCA(VQE_PIPCA_M1, 4)};
const struct vqe_scheme vqe_vq_pipca_m2[4] = {
    PIPCA(VQE_PIPCA_M2, 1), PIPCA(VQE_PIPCA_M2, 2), PIPCA(VQE_PIPCA_M2, 3), PIPCA(VQE_PIPCA_M2, 4)};
