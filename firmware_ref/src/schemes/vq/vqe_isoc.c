/* The index coder `ctas-isoc`: the coding tree, with a search for pairs among the indices decoded nearby. */
#include "vqe_ctas.h"
#include "vqe_nearby.h"

static VQE_NOINLINE uint32_t isoc_search(vqe_decoder *decoder, const vqe_cell *cell, uint32_t branch,
                                         vqe_named named)
{
    const vqe_info *info = &decoder->info;
    uint32_t counter_bits = vqe_counter_bits(info), position = vqe_take(&decoder->input.bits, counter_bits);
    int32_t partner = branch == VQE_LEFT_SEARCH ? -1 : -vqe_nearby_stride(info);
    vqe_candidates found;
    found.values[0] = (uint16_t)named.first;
    found.values[1] = (uint16_t)named.second;
    found.count = named.first == named.second ? 1 : 2;
    if (branch == VQE_UPPER_SEARCH)
        vqe_nearby_search(info, cell, -1, &found, found.count + ((uint32_t)1 << counter_bits));
    position += found.count;
    vqe_nearby_search(info, cell, partner, &found, position + 1);
    return vqe_candidate(&found, position);
}

static vqe_status isoc_unit(vqe_decoder *decoder)
{
    return vqe_ctas_unit(decoder, vqe_nearby_enter(decoder), -vqe_nearby_stride(&decoder->info), isoc_search);
}

const struct vqe_scheme vqe_vq_ctas_isoc =
    VQE_BLOCK_SCHEME(VQE_VQ, 0xFFFF ^ VQE_COUNTER_FIELD ^ VQE_RADIUS_FIELD, VQE_CTAS_ISOC, vqe_nearby_size,
                     vqe_nearby_start, isoc_unit);
