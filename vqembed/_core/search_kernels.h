/* The arithmetic of search.pyx, in portable C and in AVX2. Both give the same numbers. */
#ifndef VQEMBED_SEARCH_KERNELS_H
#define VQEMBED_SEARCH_KERNELS_H

#include <stdint.h>
#include <string.h>

#include "cpu.h"

#define MAX_CODEWORDS 1024
#define INDEX_BITS 10
#define GROUP 8 /* Codewords that are compared at once. */

/* The codewords in order of their sums. A key is score << INDEX_BITS | index, so the least key names the
 * nearest codeword, and the lowest index among equals. The L1 score is the distance. The L2 score is the
 * squared distance less the vector's own energy, which is the same for all codewords. */
typedef struct {
    int16_t values[MAX_CODEWORDS][16];
    /* The same as pairs of components. The spare columns keep the rows in different cache sets. */
    int16_t pairs[8][MAX_CODEWORDS + 144][2];
    int32_t base_keys[MAX_CODEWORDS]; /* The index, and for L2 the codeword's energy. */
    int l1;
} SortedCodewords;

/* One vector's comparison with two runs of codewords. */
typedef struct {
    int32_t vector;
    int32_t starts[2];
} Probe;

static void measure_portable(const int16_t *vectors, int count, int32_t *sums, int32_t *energies)
{
    for (int i = 0; i < count; i++, vectors += 16) {
        int32_t sum = 0, energy = 0;
        for (int k = 0; k < 16; k++) {
            sum += vectors[k];
            energy += vectors[k] * vectors[k];
        }
        sums[i] = sum;
        energies[i] = energy;
    }
}

static inline int32_t key_portable(const SortedCodewords *book, const int16_t *vector, int place)
{
    const int16_t *codeword = book->values[place];
    int32_t score = 0;
    if (book->l1) {
        for (int k = 0; k < 16; k++)
            score += abs(vector[k] - codeword[k]);
    } else {
        for (int k = 0; k < 16; k++)
            score += vector[k] * codeword[k];
        score *= -2;
    }
    return book->base_keys[place] + score * (1 << INDEX_BITS);
}

/* Lower each probed vector's key to the least in its two runs of `length` codewords. */
static void probe_portable(const SortedCodewords *book, const int16_t *vectors, const Probe *probes, int count,
                           int length, int32_t *keys)
{
    for (const Probe *probe = probes; probe < probes + count; probe++) {
        int32_t best = keys[probe->vector];
        for (int run = 0; run < 2; run++) {
            for (int step = 0; step < length; step++) {
                int32_t key = key_portable(book, vectors + 16 * probe->vector, probe->starts[run] + step);
                best = key < best ? key : best;
            }
        }
        keys[probe->vector] = best;
    }
}

#if HAS_AVX2_PATH

#define AVX2_INLINE static inline __attribute__((always_inline)) AVX2_FUNCTION

AVX2_INLINE __m256i load_lanes(const void *address)
{
    return _mm256_loadu_si256((const __m256i *)address);
}

/* The total of each of four rows. */
AVX2_INLINE __m128i add_across(const __m256i rows[4])
{
    __m256i halves = _mm256_hadd_epi32(_mm256_hadd_epi32(rows[0], rows[1]), _mm256_hadd_epi32(rows[2], rows[3]));
    return _mm_add_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256(halves, 1));
}

static AVX2_FUNCTION void measure_avx2(const int16_t *vectors, int count, int32_t *sums, int32_t *energies)
{
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        __m256i totals[4], squares[4];
        for (int k = 0; k < 4; k++) {
            __m256i vector = load_lanes(vectors + 16 * (i + k));
            totals[k] = _mm256_madd_epi16(vector, _mm256_set1_epi16(1));
            squares[k] = _mm256_madd_epi16(vector, vector);
        }
        _mm_storeu_si128((__m128i *)(sums + i), add_across(totals));
        _mm_storeu_si128((__m128i *)(energies + i), add_across(squares));
    }
    measure_portable(vectors + 16 * i, count - i, sums + i, energies + i);
}

/* The keys of GROUP codewords. Each of `pairs` holds two components of the vector in every lane. */
AVX2_INLINE __m256i keys_avx2(const SortedCodewords *book, const __m256i pairs[8], size_t place, int l1)
{
    __m256i base = load_lanes(book->base_keys + place), total = _mm256_setzero_si256();
    for (int k = 0; k < 8; k++) {
        __m256i codewords = load_lanes(book->pairs[k][place]);
        total = l1 ? _mm256_add_epi16(total, _mm256_abs_epi16(_mm256_sub_epi16(pairs[k], codewords)))
                   : _mm256_add_epi32(total, _mm256_madd_epi16(pairs[k], codewords));
    }
    return l1 ? _mm256_add_epi32(base, _mm256_madd_epi16(total, _mm256_set1_epi16(1 << INDEX_BITS)))
              : _mm256_sub_epi32(base, _mm256_slli_epi32(total, INDEX_BITS + 1));
}

AVX2_INLINE void probe_with(const SortedCodewords *book, const int16_t *vectors, const Probe *probes, int count,
                            int length, int32_t *keys, int l1)
{
    for (const Probe *probe = probes; probe < probes + count; probe++) {
        size_t vector = (uint32_t)probe->vector;
        __m256i pairs[8], best = _mm256_set1_epi32(keys[vector]);
        for (int k = 0; k < 8; k++) {
            int32_t pair;
            memcpy(&pair, vectors + 16 * vector + 2 * k, sizeof pair);
            pairs[k] = _mm256_set1_epi32(pair);
        }
        for (int step = 0; step < length; step += GROUP) {
            best = _mm256_min_epi32(best, keys_avx2(book, pairs, (uint32_t)(probe->starts[0] + step), l1));
            best = _mm256_min_epi32(best, keys_avx2(book, pairs, (uint32_t)(probe->starts[1] + step), l1));
        }
        __m128i least = _mm_min_epi32(_mm256_castsi256_si128(best), _mm256_extracti128_si256(best, 1));
        least = _mm_min_epi32(least, _mm_shuffle_epi32(least, _MM_SHUFFLE(1, 0, 3, 2)));
        least = _mm_min_epi32(least, _mm_shuffle_epi32(least, _MM_SHUFFLE(2, 3, 0, 1)));
        keys[vector] = _mm_cvtsi128_si32(least);
    }
}

static AVX2_FUNCTION void probe_avx2(const SortedCodewords *book, const int16_t *vectors, const Probe *probes,
                                     int count, int length, int32_t *keys)
{
    if (book->l1)
        probe_with(book, vectors, probes, count, length, keys, 1);
    else if (length == GROUP) /* Most probes: worth a copy without the inner loop. */
        probe_with(book, vectors, probes, count, GROUP, keys, 0);
    else
        probe_with(book, vectors, probes, count, length, keys, 0);
}

#else
#define measure_avx2 measure_portable
#define probe_avx2 probe_portable
#endif

#endif
