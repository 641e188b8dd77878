#include "vqe_code.h"

uint32_t vqe_long_entry(const uint16_t *code, uint32_t ahead)
{
    const uint16_t *count = code + VQE_CODE_LONG_COUNTS, *symbols = code + VQE_CODE_LONG_SYMBOLS;
    uint32_t first_word = code[VQE_CODE_FIRST_LONG], length;
    /* The code is complete, so one of the lengths matches. */
    for (length = VQE_CODE_QUICK_BITS + 1;; length++, count++) {
        uint32_t rank = (ahead >> (32 - length)) - first_word;
        if (rank < *count)
            return (uint32_t)symbols[rank] << 4 | length;
        symbols += *count;
        first_word = (first_word + *count) << 1;
    }
}
