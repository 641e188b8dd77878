/* The scheme `hybrid`, once for each form. */
#ifndef VQE_HYBRID_H
#define VQE_HYBRID_H

#include "../blocks/vqe_blocks.h"

typedef struct {
    vqe_codebook codebook;
    const uint16_t *index_code, *mean_code; /* The form's own, or NULL in PM-0. */
    /* By a block's choice: an index, or the codebook's size plus a mean. One more entry predicts the first
     * block. */
    const uint16_t *as_index;
    const uint8_t *as_mean;
} vqe_hybrid_tables;

VQE_EXTERN const struct vqe_scheme vqe_hybrid_pm_0, vqe_hybrid_pm_hc;
VQE_EXTERN const struct vqe_scheme vqe_hybrid_pm_ts1, vqe_hybrid_pm_ts2, vqe_hybrid_pm_ts3;

#endif
