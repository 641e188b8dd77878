/* The scheme `hybrid`: each block is a codeword or its mean.
 *
 * After the unit, the work area holds a word for each column, and one before them. A word is a block as both
 * index << 16 and mean, so that one sum predicts either.
 */
#include "vqe_hybrid.h"

#include "vqe_code.h"

/* By form, in halves: the weights of the left and of the upper neighbour in a prediction. */
static const uint8_t hybrid_weights[5][2] = {{0, 0}, {0, 0}, {2, 0}, {0, 2}, {1, 1}};

static uint32_t hybrid_size(const vqe_info *info)
{
    return vqe_unit_and(4 * (1 + vqe_block_columns(info)));
}

static vqe_status hybrid_unit(vqe_decoder *decoder)
{
    const vqe_hybrid_tables *tables = (const vqe_hybrid_tables *)decoder->tables->data;
    const uint8_t *weights = hybrid_weights[decoder->info.settings];
    vqe_word *block = decoder->work, *end = block + vqe_unit_blocks(decoder);
    vqe_word *left = (vqe_word *)vqe_after_unit(decoder) + (decoder->x >> 2);
    uint32_t upward = decoder->y != 0; /* In the first row, the left neighbour stands for the upper one too. */
    vqe_bits bits = decoder->input.bits;
    if (decoder->x == 0)
        left[0] = upward ? left[1] : (uint32_t)(tables->codebook.size >> 1) << 16 | 128;
    do {
        uint32_t twice_predicted = weights[0] * left[0] + weights[1] * left[upward];
        vqe_refill(&bits, &decoder->input);
        if (vqe_take(&bits, 1)) {
            uint32_t mean = (vqe_take_field(&bits, tables->mean_code, 8) + (twice_predicted >> 1)) & 255;
            uint32_t flat = mean * 0x01010101u;
            *++left = (uint32_t)tables->index_of_mean[mean] << 16 | mean;
            vqe_put_block(block, flat, flat, flat, flat);
        } else {
            uint32_t index = vqe_take_field(&bits, tables->index_code, tables->codebook.index_bits);
            const vqe_word *rows;
            if (VQE_RARELY(index >= tables->codebook.size)) {
                decoder->input.bits = bits;
                return VQE_ERROR_DAMAGED;
            }
            index += twice_predicted >> 17;
            if (index >= tables->codebook.size)
                index -= tables->codebook.size;
            *++left = index << 16 | tables->mean_of_index[index];
            rows = vqe_codeword(tables->codebook.codewords, index);
            vqe_put_block(block, rows[0], rows[1], rows[2], rows[3]);
        }
    } while (++block != end);
    decoder->input.bits = bits;
    return VQE_OK;
}

#define HYBRID_FORM(form) {VQE_BLOCK_SCHEME(VQE_HYBRID, 0xFFFF, form), hybrid_size, vqe_no_start, hybrid_unit}

const struct vqe_scheme vqe_hybrid_pm_0 = HYBRID_FORM(0);
const struct vqe_scheme vqe_hybrid_pm_hc = HYBRID_FORM(1);
const struct vqe_scheme vqe_hybrid_pm_ts1 = HYBRID_FORM(2);
const struct vqe_scheme vqe_hybrid_pm_ts2 = HYBRID_FORM(3);
const struct vqe_scheme vqe_hybrid_pm_ts3 = HYBRID_FORM(4);
