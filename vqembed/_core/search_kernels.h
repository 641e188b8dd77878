/* The arithmetic of search.pyx, in portable C. Its SIMD twins give the same numbers. */
#ifndef VQEMBED_SEARCH_KERNELS_H
#define VQEMBED_SEARCH_KERNELS_H

#include <stdint.h>
#include <string.h>

#include "cpu.h"

#define INDEX_BITS 10
#define GROUP 8        /* Codewords that are compared at once. */
#define FIRST_GROUPS 2 /* Groups that every vector is compared with. */

/* GCC vectorizes a short loop only if it has not unrolled it first. */
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 8
#define KEEP_LOOP _Pragma("GCC unroll 2")
#else
#define KEEP_LOOP
#endif

/* Codewords of nearly the same sum. A key is score << INDEX_BITS | index, so the least key names the nearest
 * codeword, and the lowest index among equals. The L1 score is the distance. The L2 score is the squared
 * distance less the vector's own energy, which is the same for all codewords. */
typedef struct {
    int16_t codewords[GROUP][16]; /* For the portable path. */
    int16_t pairs[8][GROUP][2];   /* For AVX2 and NEON. */
    int16_t quads[4][GROUP][4];   /* For AVX-512, where each codeword has two lanes. */
    int32_t twin_keys[GROUP][2];  /* `base_keys` for those. */
    int32_t base_keys[GROUP];     /* The index, and for L2 the codeword's energy. */
    int32_t padding[GROUP];       /* To a whole number of cache lines. */
} Group;

/* The groups that a vector has yet to meet: a run of one or more in the table `others`. */
typedef struct {
    uint16_t vector, start, count;
} Rest;

static void measure_portable(const int16_t *vectors, int count, int32_t *sums, int32_t *energies)
{
    for (int i = 0; i < count; i++, vectors += 16) {
        int32_t sum = 0, energy = 0;
        KEEP_LOOP for (int k = 0; k < 16; k++)
        {
            sum += vectors[k];
            energy += vectors[k] * vectors[k];
        }
        sums[i] = sum;
        energies[i] = energy;
    }
}

static int32_t least_key_portable(const Group *group, const int16_t *vector, int l1, int32_t best)
{
    for (int lane = 0; lane < GROUP; lane++) {
        const int16_t *codeword = group->codewords[lane];
        int32_t score = 0, key;
        if (l1) {
            KEEP_LOOP for (int k = 0; k < 16; k++) score += abs(vector[k] - codeword[k]);
        } else {
            KEEP_LOOP for (int k = 0; k < 16; k++) score += vector[k] * codeword[k];
            score *= -2;
        }
        key = group->base_keys[lane] + score * (1 << INDEX_BITS);
        best = key < best ? key : best;
    }
    return best;
}

/* Set each vector's key to the least in its first groups. */
static void compare_first_portable(const Group *groups, int l1, const int16_t *vectors, const uint8_t *firsts,
                                   int count, int32_t *keys)
{
    for (int i = 0; i < count; i++) {
        keys[i] = INT32_MAX;
        for (int group = firsts[i]; group < firsts[i] + FIRST_GROUPS; group++)
            keys[i] = least_key_portable(groups + group, vectors + 16 * i, l1, keys[i]);
    }
}

/* Lower each listed vector's key to the least in the rest of its groups. */
static void compare_rest_portable(const Group **others, int l1, const int16_t *vectors, const Rest *rests,
                                  int count, int32_t *keys)
{
    for (const Rest *rest = rests; rest < rests + count; rest++) {
        size_t i = rest->vector;
        for (int step = 0; step < rest->count; step++)
            keys[i] = least_key_portable(others[rest->start + step], vectors + 16 * i, l1, keys[i]);
    }
}

#if HAS_AVX2_PATH
#include "search_avx2.h"
#else
#define compare_first_avx512(groups, ...) compare_first_portable(groups, 0, __VA_ARGS__)
#define compare_rest_avx512(others, ...) compare_rest_portable(others, 0, __VA_ARGS__)
#if HAS_NEON_PATH
#include "search_neon.h"
#else
#define measure_simd measure_portable
#define compare_first_simd compare_first_portable
#define compare_rest_simd compare_rest_portable
#endif
#endif

#endif
