/* The scheme `hybrid`: each block is a codeword or its mean.
 *
 * After the unit, the work area holds a block's choice for each column, and one before them.
 */
#include "vqe_hybrid.h"

#include "../../core/vqe_code.h"

enum { HYBRID_PM_0, HYBRID_PM_HC, HYBRID_PM_TS1, HYBRID_PM_TS2, HYBRID_PM_TS3 };

static uint32_t hybrid_size(const vqe_info *info)
{
    return vqe_unit_and(2 * (1 + vqe_block_columns(info)));
}

static vqe_status hybrid_unit(vqe_decoder *decoder)
{
    const vqe_hybrid_tables *tables = (const vqe_hybrid_tables *)decoder->tables->data;
    uint32_t form = decoder->info.settings, size = tables->codebook.size;
    vqe_word *block = decoder->work, *end = block + vqe_unit_blocks(decoder);
    vqe_cell *left = (vqe_cell *)vqe_after_unit(decoder) + (decoder->x >> 2);
    /* A prediction is the average of two neighbours: 0 for the left one, 1 for the upper one. */
    uint32_t one = decoder->y != 0 && form == HYBRID_PM_TS2, other = decoder->y != 0 && form != HYBRID_PM_TS1;
    vqe_bits bits = decoder->input.bits;
    if (decoder->x == 0)
        left[0] = decoder->y ? left[1] : (vqe_cell)(size + 256);
    do {
        vqe_refill(&bits, &decoder->input);
        if (vqe_take(&bits, 1)) {
            uint32_t mean = vqe_take_field(&bits, tables->mean_code, 8), flat;
            if (form >= HYBRID_PM_TS1)
                mean += ((uint32_t)tables->as_mean[left[one]] + tables->as_mean[left[other]]) / 2;
            mean &= 255;
            *++left = (vqe_cell)(size + mean);
            flat = mean * 0x01010101u;
            vqe_put_block(block, flat, flat, flat, flat);
        } else {
            uint32_t index = vqe_take_field(&bits, tables->index_code, tables->codebook.index_bits);
            if (form >= HYBRID_PM_TS1) {
                index += ((uint32_t)tables->as_index[left[one]] + tables->as_index[left[other]]) / 2;
                if (index >= size)
                    index -= size;
            } else if (VQE_RARELY(index >= size)) {
                break;
            }
            *++left = (vqe_cell)index;
            vqe_put_codeword(block, tables->codebook.codewords, index);
        }
    } while (++block != end);
    decoder->input.bits = bits;
    return block == end ? VQE_OK : VQE_ERROR_DAMAGED;
}

#define HYBRID_FORM(form) VQE_BLOCK_SCHEME(VQE_HYBRID, 0xFFFF, form, hybrid_size, vqe_no_start, hybrid_unit)

const struct vqe_scheme vqe_hybrid_pm_0 = HYBRID_FORM(HYBRID_PM_0);
const struct vqe_scheme vqe_hybrid_pm_hc = HYBRID_FORM(HYBRID_PM_HC);
const struct vqe_scheme vqe_hybrid_pm_ts1 = HYBRID_FORM(HYBRID_PM_TS1);
const struct vqe_scheme vqe_hybrid_pm_ts2 = HYBRID_FORM(HYBRID_PM_TS2);
const struct vqe_scheme vqe_hybrid_pm_ts3 = HYBRID_FORM(HYBRID_PM_TS3);
