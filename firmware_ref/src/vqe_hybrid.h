/* The scheme `hybrid`, once for each form. */
#ifndef VQE_HYBRID_H
#define VQE_HYBRID_H

#include "vqe_blocks.h"

typedef struct {
    vqe_codebook codebook;
    const uint16_t *index_code, *mean_code; /* The form's own, or NULL in PM-0. */
    const uint16_t *index_of_mean;
    const uint8_t *mean_of_index;
} vqe_hybrid_tables;

extern const struct vqe_scheme vqe_hybrid_pm_0, vqe_hybrid_pm_hc;
extern const struct vqe_scheme vqe_hybrid_pm_ts1, vqe_hybrid_pm_ts2, vqe_hybrid_pm_ts3;

#endif
