/* The index coder `fixed`: every index in the same number of bits. */
#include "vqe_blocks.h"

/* With 256 codewords an index is a byte, and needs neither shifts nor a check. Blocks past the picture's
 * right edge get the bytes that follow, which does no harm. */
static VQE_NOINLINE void fixed_bytes(vqe_word *block, const uint8_t *codewords, const uint8_t *index)
{
#define FOUR(at) PUT(at), PUT(at + 1), PUT(at + 2), PUT(at + 3)
#define PUT(at) vqe_put_codeword(block + at, codewords, index[at])
    FOUR(0), FOUR(4), FOUR(8), FOUR(12);
#undef PUT
#undef FOUR
}

static VQE_NOINLINE vqe_status fixed_fields(vqe_decoder *decoder, const vqe_codebook *codebook)
{
    vqe_cell indices[VQE_UNIT_BLOCKS], *index = indices, *end = indices + vqe_unit_blocks(decoder);
    uint32_t index_bits = codebook->index_bits;
    vqe_bits bits = decoder->input.bits;
    do {
        vqe_refill(&bits, &decoder->input);
        *index = (vqe_cell)vqe_take(&bits, index_bits);
    } while (++index != end);
    decoder->input.bits = bits;
    return vqe_paint(decoder, codebook, indices);
}

vqe_status vqe_fixed_unit(vqe_decoder *decoder, const vqe_codebook *codebook)
{
    vqe_input *input = &decoder->input;
    const uint8_t *bytes = input->next;
    if (VQE_SMALL || codebook->size != 256 || input->bits.count != 0 || input->end - bytes < VQE_UNIT_BLOCKS)
        return fixed_fields(decoder, codebook);
    input->next = bytes + vqe_unit_blocks(decoder);
    fixed_bytes(decoder->work, codebook->codewords, bytes);
    return VQE_OK;
}
