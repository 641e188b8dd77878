#include "vqe_blocks.h"

vqe_status vqe_paint(vqe_decoder *decoder, const vqe_codebook *codebook, const vqe_cell *indices)
{
    vqe_word *block = decoder->work, *end = block + vqe_unit_blocks(decoder);
    const uint8_t *codewords = codebook->codewords;
    uint32_t size = codebook->size;
    do {
        uint32_t index = *indices++;
        if (VQE_RARELY(index >= size))
            return VQE_ERROR_DAMAGED;
        vqe_put_codeword(block, codewords, index);
    } while (++block != end);
    return VQE_OK;
}

uint32_t vqe_unit_only(const vqe_info *info)
{
    (void)info;
    return VQE_UNIT_PIXELS;
}

vqe_status vqe_no_start(vqe_decoder *decoder)
{
    (void)decoder;
    return VQE_OK;
}
