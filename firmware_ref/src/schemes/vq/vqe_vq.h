/* The scheme `vq`, once for each index coder, with the tables that each needs. */
#ifndef VQE_VQ_H
#define VQE_VQ_H

#include "../blocks/vqe_blocks.h"

/* The fields of the settings beyond the index coder. */
#define VQE_COUNTER_FIELD 0x0030u
#define VQE_RADIUS_FIELD 0x07C0u

VQE_ALWAYS_INLINE uint32_t vqe_counter_bits(const vqe_info *info)
{
    return ((info->settings & VQE_COUNTER_FIELD) >> 4) + 1;
}

VQE_ALWAYS_INLINE uint32_t vqe_search_radius(const vqe_info *info)
{
    return ((info->settings & VQE_RADIUS_FIELD) >> 6) + 1;
}

/* Their tables are a vqe_codebook. */
VQE_EXTERN const struct vqe_scheme vqe_vq_fixed, vqe_vq_soc4, vqe_vq_soc, vqe_vq_ctas_isoc;

typedef struct {
    vqe_codebook codebook;
    const uint16_t *index_code;
} vqe_vq_huffman_tables;

VQE_EXTERN const struct vqe_scheme vqe_vq_huffman;

/* Each pattern table has a row of indices for each codeword. An index takes one byte, or two with
 * the low one first if the codebook has more than 256 codewords. The rows are cut to what the counter can
 * reach, so each length of counter is a scheme of its own. */
typedef struct {
    vqe_codebook codebook;
    const uint8_t *patterns[2]; /* Left, upper. */
    uint8_t row_bytes[2];
} vqe_vq_pipca_tables;

VQE_EXTERN const struct vqe_scheme vqe_vq_pipca_m1_1, vqe_vq_pipca_m1_2, vqe_vq_pipca_m1_3, vqe_vq_pipca_m1_4;
VQE_EXTERN const struct vqe_scheme vqe_vq_pipca_m2_1, vqe_vq_pipca_m2_2, vqe_vq_pipca_m2_3, vqe_vq_pipca_m2_4;

#endif
