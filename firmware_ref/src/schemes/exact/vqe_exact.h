/* The lossless scheme. See docs/format/exact.md. */
#ifndef VQE_EXACT_H
#define VQE_EXACT_H

#include "../../core/vqe_scheme.h"

/* A Huffman code is a string of bytes. Words of up to 5 bits are looked up, and the others counted through:
 *
 *   32 bytes    for each value of the next 5 bits, the word's length, or 0 if it is longer
 *   32 bytes    for each of those values, the symbol
 *   1 byte      how many of the values the short words take up
 *   7 bytes     how many words there are of each length from 6 to 12
 *   the rest    their symbols, in order of their words
 */
#define VQE_EXACT_QUICK_BITS 5
#define VQE_EXACT_CONTEXTS 15

typedef struct {
    const uint8_t *codes[16];                /* The last is NULL, which stands for no code. */
    uint8_t defaults[4][VQE_EXACT_CONTEXTS]; /* Few colours, indexed, packed, direct. */
} vqe_exact_tables;

VQE_EXTERN const struct vqe_scheme vqe_exact;

#endif
