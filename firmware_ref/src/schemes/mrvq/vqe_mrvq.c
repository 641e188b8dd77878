/* The scheme `mrvq`: each block is its mean, and perhaps a residual codeword.
 *
 * After the unit, the work area holds a mean for each column, and one before them.
 */
#include "vqe_mrvq.h"

#include "../../core/vqe_code.h"

enum { MRVQ_PLAIN, MRVQ_IMPROVED_RAW, MRVQ_IMPROVED };

static uint32_t mrvq_size(const vqe_info *info)
{
    return vqe_unit_and(1 + vqe_block_columns(info));
}

static VQE_NOINLINE void mrvq_put_clipped(vqe_word *block, const uint8_t *residual, int32_t lowest)
{
    uint32_t pixel;
    for (pixel = 0; pixel < 16; pixel++) {
        int32_t value = lowest + residual[pixel];
        uint8_t *row = (uint8_t *)(block + VQE_UNIT_BLOCKS * (pixel >> 2));
        row[pixel & 3] = (uint8_t)(value < 0 ? 0 : value > 255 ? 255 : value);
    }
}

VQE_ALWAYS_INLINE void mrvq_put(vqe_word *block, const vqe_mrvq_tables *tables, uint32_t index, uint32_t mean)
{
    const uint8_t *extremes = tables->extremes + 2 * index;
    const vqe_word *rows = vqe_codeword(tables->codebook.codewords, index);
    int32_t lowest = (int32_t)mean - extremes[0];
    if (VQE_RARELY(lowest < 0 || mean + extremes[1] > 255)) {
        mrvq_put_clipped(block, (const uint8_t *)rows, lowest);
    } else {
        /* No byte carries into the next, so one sum makes four pixels. */
        uint32_t base = (uint32_t)lowest * 0x01010101u;
        vqe_put_block(block, base + rows[0], base + rows[1], base + rows[2], base + rows[3]);
    }
}

/* Each form inlines this, and so loses the tests of `form`. */
VQE_INLINE vqe_status mrvq_unit(vqe_decoder *decoder, int form)
{
    const vqe_mrvq_tables *tables = (const vqe_mrvq_tables *)decoder->tables->data;
    vqe_word *block = decoder->work, *end = block + vqe_unit_blocks(decoder);
    uint8_t *left = (uint8_t *)vqe_after_unit(decoder) + (decoder->x >> 2);
    /* In the first row, the left neighbour stands for the upper one too. */
    uint32_t upward = decoder->y != 0;
    vqe_bits bits = decoder->input.bits;
    if (decoder->x == 0)
        left[0] = upward ? left[1] : 128;
    do {
        uint32_t has_residual, mean;
        vqe_refill(&bits, &decoder->input);
        has_residual = form == MRVQ_PLAIN || vqe_take(&bits, 1);
        if (form == MRVQ_IMPROVED)
            mean = (((uint32_t)left[0] + left[upward]) / 2 - vqe_take_symbol(&bits, tables->mean_code)) & 255;
        else
            mean = vqe_take(&bits, 8);
        *++left = (uint8_t)mean;
        if (has_residual) {
            uint32_t index;
            vqe_refill(&bits, &decoder->input);
            if (form == MRVQ_IMPROVED) {
                index = vqe_take_symbol(&bits, tables->index_code);
            } else {
                index = vqe_take(&bits, tables->codebook.index_bits);
                if (VQE_RARELY(index >= tables->codebook.size))
                    break;
            }
            mrvq_put(block, tables, index, mean);
        } else {
            uint32_t flat = mean * 0x01010101u;
            vqe_put_block(block, flat, flat, flat, flat);
        }
    } while (++block != end);
    decoder->input.bits = bits;
    return block == end ? VQE_OK : VQE_ERROR_DAMAGED;
}

static vqe_status mrvq_plain_unit(vqe_decoder *decoder)
{
    return mrvq_unit(decoder, MRVQ_PLAIN);
}

static vqe_status mrvq_improved_raw_unit(vqe_decoder *decoder)
{
    return mrvq_unit(decoder, MRVQ_IMPROVED_RAW);
}

static vqe_status mrvq_improved_unit(vqe_decoder *decoder)
{
    return mrvq_unit(decoder, MRVQ_IMPROVED);
}

const struct vqe_scheme vqe_mrvq_plain =
    VQE_BLOCK_SCHEME(VQE_MRVQ, 0xFFFF, MRVQ_PLAIN, mrvq_size, vqe_no_start, mrvq_plain_unit);
const struct vqe_scheme vqe_mrvq_improved_raw =
    VQE_BLOCK_SCHEME(VQE_MRVQ, 0xFFFF, MRVQ_IMPROVED_RAW, mrvq_size, vqe_no_start, mrvq_improved_raw_unit);
const struct vqe_scheme vqe_mrvq_improved =
    VQE_BLOCK_SCHEME(VQE_MRVQ, 0xFFFF, MRVQ_IMPROVED, mrvq_size, vqe_no_start, mrvq_improved_unit);
