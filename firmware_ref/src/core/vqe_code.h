/* Canonical Huffman codes of up to 15 bits, decoded by table. A code is one array in four parts. */
#ifndef VQE_CODE_H
#define VQE_CODE_H

#include "vqe_bits.h"

enum {
    /* The array starts with an entry for each value of the next 8 bits: symbol << 4 | length, or 0 where the
     * word is longer. */
    VQE_CODE_QUICK_BITS = 8,
    VQE_CODE_FIRST_LONG = 256,  /* The lowest value of 9 bits that starts with no shorter word. */
    VQE_CODE_LONG_COUNTS = 257, /* How many words have 9 bits, 10 bits, and so on to 15. */
    VQE_CODE_LONG_SYMBOLS = 264 /* Their symbols, in the order of the words. */
};

/* The entry for the long word that `ahead` starts with. */
uint32_t vqe_long_entry(const uint16_t *code, uint32_t ahead);

/* Take a word from 15 or more bits that are loaded. */
VQE_INLINE uint32_t vqe_take_symbol(vqe_bits *bits, const uint16_t *code)
{
    uint32_t entry = code[bits->ahead >> (32 - VQE_CODE_QUICK_BITS)];
    if (entry == 0)
        entry = vqe_long_entry(code, bits->ahead);
    vqe_skip(bits, entry & 15);
    return entry >> 4;
}

/* Take a word, or `count` bits if there is no code. */
VQE_INLINE uint32_t vqe_take_field(vqe_bits *bits, const uint16_t *code, uint32_t count)
{
    return code ? vqe_take_symbol(bits, code) : vqe_take(bits, count);
}

#endif
