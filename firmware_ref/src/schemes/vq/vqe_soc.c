/* The index coder `soc`: an index is one of the first few on the search path, or is stored whole. */
#include "vqe_nearby.h"

static vqe_status soc_unit(vqe_decoder *decoder)
{
    const vqe_codebook *codebook = (const vqe_codebook *)decoder->tables->data;
    vqe_cell *first = vqe_nearby_enter(decoder), *cell = first, *end = first + vqe_unit_blocks(decoder);
    vqe_bits *bits = &decoder->input.bits;
    do {
        vqe_refill(bits, &decoder->input);
        if (vqe_take(bits, 1)) {
            *cell = (vqe_cell)vqe_take(bits, codebook->index_bits);
        } else {
            uint32_t counter = vqe_take(bits, vqe_counter_bits(&decoder->info));
            vqe_candidates found;
            found.count = 0;
            vqe_nearby_search(&decoder->info, cell, 0, &found, counter + 1);
            *cell = (vqe_cell)vqe_candidate(&found, counter);
        }
    } while (++cell != end);
    return vqe_paint(decoder, codebook, first);
}

const struct vqe_scheme vqe_vq_soc = VQE_BLOCK_SCHEME(VQE_VQ, 0xFFFF ^ VQE_COUNTER_FIELD ^ VQE_RADIUS_FIELD,
                                                      VQE_SOC, vqe_nearby_size, vqe_nearby_start, soc_unit);
