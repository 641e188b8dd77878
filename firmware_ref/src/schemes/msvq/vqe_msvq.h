/* The default scheme, multistage VQ. See docs/format/msvq.md. */
#ifndef VQE_MSVQ_H
#define VQE_MSVQ_H

#include "vqe.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A Huffman code is a string of bytes. Words of up to VQE_MSVQ_QUICK_BITS are looked up:
 *
 *   128 bytes   for each value of the next 7 bits, 128 plus the symbol; or n if the word is longer
 *   n bytes     each symbol's length, as far as the last symbol with a short word
 *
 * The longer words, which under VQE_SMALL are all of them, are counted through:
 *
 *   1 byte      how many values of the quick bits the short words take up
 *   m bytes     how many words there are of each longer length, up to 12
 *   the rest    their symbols, in order of their words
 */
#define VQE_MSVQ_QUICK_BITS (VQE_SMALL ? 0 : 7)

/* What differs between the three sizes of block. */
typedef struct {
    const uint8_t *block_codes[15]; /* By the neighbours' activity. */
    const uint8_t *stage_codes[4];  /* First and last, first, last, neither. */
    const uint8_t *offset_code;
    const uint8_t *shapes, *shapes_end; /* Word-aligned, each value plus 64. */
} vqe_msvq_size_tables;

typedef struct {
    vqe_msvq_size_tables by_depth[3]; /* 16x16, 8x8, 4x4. */
} vqe_msvq_tables;

/* The two builds lay their tables out differently. With two names, a mixture fails to link. */
#if VQE_SMALL
#define vqe_msvq vqe_msvq_small
#endif
extern const struct vqe_scheme vqe_msvq;

#ifdef __cplusplus
}
#endif

#endif
