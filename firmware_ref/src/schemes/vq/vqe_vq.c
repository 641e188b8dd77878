/* The index coders that `vq` shares with `multilevel`. */
#include "../blocks/vqe_row.h"
#include "vqe_vq.h"

static vqe_status fixed_unit(vqe_decoder *decoder)
{
    return vqe_fixed_unit(decoder, (const vqe_codebook *)decoder->tables->data);
}

const struct vqe_scheme vqe_vq_fixed =
    VQE_BLOCK_SCHEME(VQE_VQ, 0xFFFF, VQE_FIXED, vqe_unit_only, vqe_no_start, fixed_unit);

static vqe_status soc4_unit(vqe_decoder *decoder)
{
    return vqe_soc4_unit(decoder, (const vqe_codebook *)decoder->tables->data);
}

const struct vqe_scheme vqe_vq_soc4 =
    VQE_BLOCK_SCHEME(VQE_VQ, 0xFFFF, VQE_SOC4, vqe_row_size, vqe_row_start, soc4_unit);
