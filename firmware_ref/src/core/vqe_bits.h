/* Bit input. The first bit of a stream is the highest bit of its first byte.
 *
 * Reading never fails: past the end it gives zeros, and the decoder checks for that after each unit.
 * A hot loop may work on a local copy of `input->bits`, and stores it back when it is done.
 */
#ifndef VQE_BITS_H
#define VQE_BITS_H

#include "vqe_port.h"

/* The next two bytes when fewer than two are at hand. It does not touch `input->bits`. */
VQE_SELDOM uint32_t vqe_fetch_pair(vqe_input *input);

/* Make sure that at least 16 bits are loaded. */
VQE_INLINE void vqe_refill(vqe_bits *bits, vqe_input *input)
{
    if (bits->count < 16) {
        const uint8_t *next = input->next;
        uint32_t pair;
        if (VQE_RARELY((uintptr_t)next + 2 > (uintptr_t)input->end)) {
            pair = vqe_fetch_pair(input);
        } else {
            pair = 256u * next[0] + next[1];
            input->next = next + 2;
        }
        bits->ahead |= pair << (16 - bits->count);
        bits->count += 16;
    }
}

/* Drop bits that are loaded. */
VQE_ALWAYS_INLINE void vqe_skip(vqe_bits *bits, uint32_t count)
{
    bits->ahead <<= count;
    bits->count -= (int32_t)count;
}

/* Take 1 to 16 bits that are loaded. */
VQE_ALWAYS_INLINE uint32_t vqe_take(vqe_bits *bits, uint32_t count)
{
    uint32_t value = bits->ahead >> (32 - count);
    vqe_skip(bits, count);
    return value;
}

/* Refill and take 1 to 16 bits, out of line, for code that is not hot. */
uint32_t vqe_read(vqe_input *input, uint32_t count);

#endif
