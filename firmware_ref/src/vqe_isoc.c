/* The index coder `ctas-isoc`: the coding tree, with a search for pairs among the indices decoded nearby. */
#include "vqe_ctas.h"
#include "vqe_window.h"

static void isoc_search(const vqe_decoder *decoder, const vqe_cell *cell, uint32_t branch,
                        vqe_candidates *found, uint32_t wanted)
{
    int32_t partner = branch == VQE_LEFT_SEARCH ? -1 : -vqe_window_stride(&decoder->info);
    vqe_window_search(&decoder->info, cell, partner, found, wanted);
}

static vqe_status isoc_unit(vqe_decoder *decoder)
{
    return vqe_ctas_unit(decoder, vqe_window_enter(decoder), -vqe_window_stride(&decoder->info), isoc_search);
}

const struct vqe_scheme vqe_vq_ctas_isoc = {
    VQE_BLOCK_SCHEME(VQE_VQ, 0xFFFF ^ VQE_COUNTER_FIELD ^ VQE_RADIUS_FIELD, VQE_CTAS_ISOC),
    vqe_window_size, vqe_window_start, isoc_unit};
