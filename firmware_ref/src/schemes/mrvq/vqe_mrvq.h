/* The scheme `mrvq`, once for each form. */
#ifndef VQE_MRVQ_H
#define VQE_MRVQ_H

#include "../blocks/vqe_blocks.h"

typedef struct {
    vqe_codebook codebook;                  /* Each residual less its lowest value. */
    const uint8_t *extremes;                /* For each residual: minus its lowest value, then its highest. */
    const uint16_t *index_code, *mean_code; /* NULL but in the form `improved`. */
} vqe_mrvq_tables;

VQE_EXTERN const struct vqe_scheme vqe_mrvq_plain, vqe_mrvq_improved_raw, vqe_mrvq_improved;

#endif
