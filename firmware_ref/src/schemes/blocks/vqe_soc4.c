/* The index coder `soc4`: an index is one of four neighbours, or is stored whole. */
#include "vqe_row.h"

vqe_status vqe_soc4_unit(vqe_decoder *decoder, const vqe_codebook *codebook)
{
    static const int8_t neighbours[4] = {VQE_ROW_LEFT, VQE_ROW_UPPER, VQE_ROW_UPPER_LEFT,
                                         VQE_ROW_UPPER_RIGHT};
    vqe_cell *first = vqe_row_enter(decoder), *cell = first, *end = first + vqe_unit_blocks(decoder);
    uint32_t index_bits = codebook->index_bits;
    vqe_bits bits = decoder->input.bits;
    do {
        vqe_refill(&bits, &decoder->input);
        if (bits.ahead >> 31) {
            vqe_skip(&bits, 1);
            *cell = (vqe_cell)vqe_take(&bits, index_bits);
        } else {
            *cell = cell[neighbours[vqe_take(&bits, 3)]];
        }
    } while (++cell != end);
    decoder->input.bits = bits;
    return vqe_paint(decoder, codebook, first);
}
