/* The NEON twins of search_kernels.h, which includes this file. */
#ifndef VQEMBED_SEARCH_NEON_H
#define VQEMBED_SEARCH_NEON_H

static void measure_simd(const int16_t *vectors, int count, int32_t *sums, int32_t *energies)
{
    for (int i = 0; i < count; i++, vectors += 16) {
        int16x8_t first = vld1q_s16(vectors), second = vld1q_s16(vectors + 8);
        int32x4_t squares = vmlal_high_s16(vmull_s16(vget_low_s16(first), vget_low_s16(first)), first, first);
        squares =
            vmlal_high_s16(vmlal_s16(squares, vget_low_s16(second), vget_low_s16(second)), second, second);
        sums[i] = vaddlvq_s16(vaddq_s16(first, second));
        energies[i] = vaddvq_s32(squares);
    }
}

/* Put two of the vector's components in every lane of each of `pairs`. */
FORCE_INLINE void spread(const int16_t *vector, int16x8_t pairs[8])
{
    for (int k = 0; k < 8; k++) {
        int32_t pair;
        memcpy(&pair, vector + 2 * k, sizeof pair);
        pairs[k] = vreinterpretq_s16_s32(vdupq_n_s32(pair));
    }
}

/* The keys of four of a group's codewords, from `first` on. */
FORCE_INLINE int32x4_t keys_neon(const Group *group, int first, const int16x8_t pairs[8], int l1)
{
    int32x4_t base = vld1q_s32(group->base_keys + first), low = vdupq_n_s32(0), high = low;
    int16x8_t distances = vdupq_n_s16(0);
    for (int k = 0; k < 8; k++) {
        int16x8_t codewords = vld1q_s16(group->pairs[k][first]);
        if (l1) {
            distances = vabaq_s16(distances, pairs[k], codewords);
        } else {
            low = vmlal_s16(low, vget_low_s16(pairs[k]), vget_low_s16(codewords));
            high = vmlal_high_s16(high, pairs[k], codewords);
        }
    }
    return l1 ? vaddq_s32(base, vshlq_n_s32(vpaddlq_s16(distances), INDEX_BITS))
              : vsubq_s32(base, vshlq_n_s32(vpaddq_s32(low, high), INDEX_BITS + 1));
}

FORCE_INLINE int32x4_t least_keys(const Group *group, const int16x8_t pairs[8], int l1)
{
    return l1 ? vminq_s32(keys_neon(group, 0, pairs, 1), keys_neon(group, 4, pairs, 1))
              : vminq_s32(keys_neon(group, 0, pairs, 0), keys_neon(group, 4, pairs, 0));
}

static void compare_first_simd(const Group *groups, int l1, const int16_t *vectors, const uint8_t *firsts,
                               int count, int32_t *keys)
{
    for (int i = 0; i < count; i++, vectors += 16) {
        const Group *first = groups + firsts[i];
        int16x8_t pairs[8];
        spread(vectors, pairs);
        keys[i] = vminvq_s32(vminq_s32(least_keys(first, pairs, l1), least_keys(first + 1, pairs, l1)));
    }
}

static void compare_rest_simd(const Group **others, int l1, const int16_t *vectors, const Rest *rests,
                              int count, int32_t *keys)
{
    for (const Rest *rest = rests; rest < rests + count; rest++) {
        size_t i = rest->vector;
        int32x4_t best = vdupq_n_s32(keys[i]);
        int16x8_t pairs[8];
        spread(vectors + 16 * i, pairs);
        for (int step = 0; step < rest->count; step++)
            best = vminq_s32(best, least_keys(others[rest->start + step], pairs, l1));
        keys[i] = vminvq_s32(best);
    }
}

#endif
