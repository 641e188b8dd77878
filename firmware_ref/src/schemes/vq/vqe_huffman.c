/* The index coder `huffman`: every index is a word of the codebook's code. */
#include "../../core/vqe_code.h"
#include "vqe_vq.h"

static vqe_status huffman_unit(vqe_decoder *decoder)
{
    const vqe_vq_huffman_tables *tables = (const vqe_vq_huffman_tables *)decoder->tables->data;
    const uint16_t *code = tables->index_code;
    uint16_t indices[VQE_UNIT_BLOCKS], *index = indices, *end = indices + vqe_unit_blocks(decoder);
    vqe_bits bits = decoder->input.bits;
    do {
        vqe_refill(&bits, &decoder->input);
        *index = (uint16_t)vqe_take_symbol(&bits, code);
    } while (++index != end);
    decoder->input.bits = bits;
    return vqe_paint(decoder, &tables->codebook, indices);
}

const struct vqe_scheme vqe_vq_huffman =
    VQE_BLOCK_SCHEME(VQE_VQ, 0xFFFF, VQE_HUFFMAN, vqe_unit_only, vqe_no_start, huffman_unit);
