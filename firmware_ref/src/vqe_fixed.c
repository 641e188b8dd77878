/* The index coder `fixed`: every index in the same number of bits. */
#include "vqe_vq.h"

vqe_status vqe_fixed_unit(vqe_decoder *decoder, const vqe_codebook *codebook)
{
    uint16_t indices[VQE_UNIT_BLOCKS], *index = indices, *end = indices + vqe_unit_blocks(decoder);
    uint32_t index_bits = codebook->index_bits;
    vqe_bits bits = decoder->input.bits;
    do {
        vqe_refill(&bits, &decoder->input);
        *index = (uint16_t)vqe_take(&bits, index_bits);
    } while (++index != end);
    decoder->input.bits = bits;
    return vqe_paint(decoder, codebook, indices);
}

static vqe_status fixed_unit(vqe_decoder *decoder)
{
    return vqe_fixed_unit(decoder, (const vqe_codebook *)decoder->tables->data);
}

const struct vqe_scheme vqe_vq_fixed = {
    VQE_BLOCK_SCHEME(VQE_VQ, 0xFFFF, VQE_FIXED), vqe_unit_only, vqe_no_start, fixed_unit};
