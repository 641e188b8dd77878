/* The scheme `multilevel`, once for each index coder. It has no tables: the codebook is in the picture. */
#ifndef VQE_MULTILEVEL_H
#define VQE_MULTILEVEL_H

#include "../../core/vqe_scheme.h"

VQE_EXTERN const struct vqe_scheme vqe_multilevel_fixed, vqe_multilevel_soc4;

#endif
