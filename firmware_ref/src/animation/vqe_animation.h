/* Animations: frames of exact and msvq patches. See docs/format/animation.md. */
#ifndef VQE_ANIMATION_H
#define VQE_ANIMATION_H

#include "../core/vqe_scheme.h"

/* It has no tables of its own. Those of its patches are elsewhere in the same chain. */
VQE_EXTERN const struct vqe_scheme vqe_animation;

#endif
