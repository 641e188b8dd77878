/* The list of indices that a search builds and a counter picks from. */
#ifndef VQE_CANDIDATES_H
#define VQE_CANDIDATES_H

#include "vqe_vq.h"

/* Different indices in the order found: at most two neighbours, then 16 from each of two searches. */
typedef struct {
    uint32_t count;
    uint16_t values[34];
} vqe_candidates;

VQE_ALWAYS_INLINE void vqe_offer(vqe_candidates *found, uint32_t index)
{
    uint32_t position = found->count;
    while (position != 0) {
        if (found->values[--position] == index)
            return;
    }
    found->values[found->count++] = (uint16_t)index;
}

VQE_ALWAYS_INLINE uint32_t vqe_candidate(const vqe_candidates *found, uint32_t position)
{
    return position < found->count ? found->values[position] : VQE_NO_INDEX;
}

#endif
