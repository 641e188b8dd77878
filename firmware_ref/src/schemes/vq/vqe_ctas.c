#include "vqe_ctas.h"

/* A word of 4, 3, 2 or 1 bits fills 1, 2, 4 or 8 entries. */
#define TWICE(...) __VA_ARGS__, __VA_ARGS__
#define BITS_4(branch) ((branch) << 4 | 4)
#define BITS_3(branch) TWICE((branch) << 4 | 3)
#define BITS_2(branch) TWICE(TWICE((branch) << 4 | 2))
#define BITS_1(branch) TWICE(TWICE(TWICE((branch) << 4 | 1)))
#define BITS_0(branch) TWICE(TWICE(TWICE(TWICE((branch) << 4))))

/* Each tree's branches in the order of their words. */
const uint8_t vqe_ctas_branches[VQE_TREES][16] = {
    {BITS_3(VQE_ORIGINAL), BITS_3(VQE_UPPER_SEARCH), BITS_2(VQE_LEFT_SEARCH), BITS_1(VQE_FIRST_NEIGHBOUR)},
    {BITS_2(VQE_FIRST_NEIGHBOUR), BITS_2(VQE_SECOND_NEIGHBOUR), BITS_2(VQE_LEFT_SEARCH),
     BITS_3(VQE_UPPER_SEARCH), BITS_3(VQE_ORIGINAL)},
    {BITS_4(VQE_FIRST_NEIGHBOUR), BITS_4(VQE_SECOND_NEIGHBOUR), BITS_3(VQE_UPPER_SEARCH),
     BITS_2(VQE_LEFT_SEARCH), BITS_1(VQE_ORIGINAL)},
    {BITS_2(VQE_ORIGINAL), BITS_2(VQE_LEFT_SEARCH), BITS_1(VQE_FIRST_NEIGHBOUR)},
    {BITS_2(VQE_ORIGINAL), BITS_2(VQE_ONLY_UPPER_SEARCH), BITS_1(VQE_FIRST_NEIGHBOUR)},
    {BITS_0(VQE_ORIGINAL)},
};
