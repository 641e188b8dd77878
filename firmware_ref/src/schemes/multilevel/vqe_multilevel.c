/* The scheme `multilevel`. The work area holds the unit, the row of neighbours, and the unpacked codebook. */
#include "vqe_multilevel.h"

#include "../blocks/vqe_row.h"

enum { MULTILEVEL_RAW, MULTILEVEL_MMSE, MULTILEVEL_INTERPOLATED };

#define MULTILEVEL_MIN_SIZE 16
#define MULTILEVEL_DROPPED 0x5A5Au /* A bit for each pixel that interpolation drops. */

static uint32_t multilevel_codewords(const vqe_info *info)
{
    return ((uint32_t)info->settings >> 6) + 1;
}

static uint32_t multilevel_size(const vqe_info *info)
{
    if ((info->settings >> 4 & 3) > MULTILEVEL_INTERPOLATED ||
        multilevel_codewords(info) < MULTILEVEL_MIN_SIZE)
        return 0;
    return vqe_row_size(info) + 16 * multilevel_codewords(info);
}

static uint8_t *multilevel_storage(const vqe_decoder *decoder)
{
    return (uint8_t *)decoder->work + vqe_row_size(&decoder->info);
}

/* The mean of 2 to 4 pixels from their sum, without a division. Halves round up. */
static uint8_t multilevel_mean(uint32_t sum, uint32_t count)
{
    static const uint16_t reciprocals[3] = {32768, 21846, 16384};
    return (uint8_t)((sum + (count >> 1)) * reciprocals[count - 2] >> 16);
}

static uint8_t multilevel_interpolate(const uint8_t *codeword, uint32_t pixel)
{
    uint32_t has_left = (pixel & 3) != 0, has_right = (pixel & 3) != 3;
    uint32_t has_upper = pixel >= 4, has_lower = pixel < 12;
    uint32_t sum = (has_left ? codeword[pixel - 1] : 0u) + (has_right ? codeword[pixel + 1] : 0u) +
                   (has_upper ? codeword[pixel - 4] : 0u) + (has_lower ? codeword[pixel + 4] : 0u);
    return multilevel_mean(sum, has_left + has_right + has_upper + has_lower);
}

static void multilevel_unpack(vqe_input *input, uint8_t *codeword, uint32_t dropped)
{
    uint32_t low = vqe_read(input, 8), high = vqe_read(input, 8), pixel;
    for (pixel = 0; pixel < 16; pixel++) {
        if (!(dropped >> pixel & 1)) {
            uint32_t step = vqe_read(input, 2);
            codeword[pixel] = multilevel_mean((3 - step) * low + step * high, 3);
        }
    }
    for (pixel = 0; pixel < 16; pixel++) {
        if (dropped >> pixel & 1)
            codeword[pixel] = multilevel_interpolate(codeword, pixel);
    }
}

static vqe_status multilevel_start(vqe_decoder *decoder)
{
    uint32_t level = decoder->info.settings >> 4 & 3, size = multilevel_codewords(&decoder->info);
    uint8_t *next = multilevel_storage(decoder), *end = next + 16 * size;
    while (next != end) {
        if (level == MULTILEVEL_RAW) {
            *next++ = (uint8_t)vqe_read(&decoder->input, 8);
        } else {
            multilevel_unpack(&decoder->input, next, level == MULTILEVEL_MMSE ? 0 : MULTILEVEL_DROPPED);
            next += 16;
        }
    }
    return vqe_row_start(decoder);
}

static const vqe_codebook *multilevel_codebook(const vqe_decoder *decoder, vqe_codebook *codebook)
{
    uint32_t size = multilevel_codewords(&decoder->info), index_bits = 4;
    while ((size - 1) >> index_bits)
        index_bits++;
    codebook->codewords = multilevel_storage(decoder);
    codebook->size = (uint16_t)size;
    codebook->index_bits = (uint16_t)index_bits;
    return codebook;
}

static vqe_status multilevel_fixed_unit(vqe_decoder *decoder)
{
    vqe_codebook codebook;
    return vqe_fixed_unit(decoder, multilevel_codebook(decoder, &codebook));
}

static vqe_status multilevel_soc4_unit(vqe_decoder *decoder)
{
    vqe_codebook codebook;
    return vqe_soc4_unit(decoder, multilevel_codebook(decoder, &codebook));
}

const struct vqe_scheme vqe_multilevel_fixed = VQE_BLOCK_SCHEME(
    VQE_MULTILEVEL, VQE_CODER_FIELD, VQE_FIXED, multilevel_size, multilevel_start, multilevel_fixed_unit);
const struct vqe_scheme vqe_multilevel_soc4 = VQE_BLOCK_SCHEME(
    VQE_MULTILEVEL, VQE_CODER_FIELD, VQE_SOC4, multilevel_size, multilevel_start, multilevel_soc4_unit);
