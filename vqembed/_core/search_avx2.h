/* The AVX2 and AVX-512 twins of search_kernels.h, which includes this file. */
#ifndef VQEMBED_SEARCH_AVX2_H
#define VQEMBED_SEARCH_AVX2_H

AVX2_INLINE __m256i load_lanes(const void *address)
{
    return _mm256_loadu_si256((const __m256i *)address);
}

/* The total of each of four rows. */
AVX2_INLINE __m128i add_across(const __m256i rows[4])
{
    __m256i halves =
        _mm256_hadd_epi32(_mm256_hadd_epi32(rows[0], rows[1]), _mm256_hadd_epi32(rows[2], rows[3]));
    return _mm_add_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256(halves, 1));
}

static AVX2_FUNCTION void measure_simd(const int16_t *vectors, int count, int32_t *sums, int32_t *energies)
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

/* Put two of the vector's components in every lane of each of `pairs`. */
AVX2_INLINE void spread(const int16_t *vector, __m256i pairs[8])
{
    for (int k = 0; k < 8; k++) {
        int32_t pair;
        memcpy(&pair, vector + 2 * k, sizeof pair);
        pairs[k] = _mm256_set1_epi32(pair);
    }
}

AVX2_INLINE __m256i keys_avx2(const Group *group, const __m256i pairs[8], int l1)
{
    __m256i base = load_lanes(group->base_keys), total = _mm256_setzero_si256();
    for (int k = 0; k < 8; k++) {
        __m256i codewords = load_lanes(group->pairs[k]);
        total = l1 ? _mm256_add_epi16(total, _mm256_abs_epi16(_mm256_sub_epi16(pairs[k], codewords)))
                   : _mm256_add_epi32(total, _mm256_madd_epi16(pairs[k], codewords));
    }
    return l1 ? _mm256_add_epi32(base, _mm256_madd_epi16(total, _mm256_set1_epi16(1 << INDEX_BITS)))
              : _mm256_sub_epi32(base, _mm256_slli_epi32(total, INDEX_BITS + 1));
}

AVX2_INLINE int32_t least_across(__m256i keys)
{
    __m128i least = _mm_min_epi32(_mm256_castsi256_si128(keys), _mm256_extracti128_si256(keys, 1));
    least = _mm_min_epi32(least, _mm_shuffle_epi32(least, _MM_SHUFFLE(1, 0, 3, 2)));
    return _mm_cvtsi128_si32(_mm_min_epi32(least, _mm_shuffle_epi32(least, _MM_SHUFFLE(2, 3, 0, 1))));
}

AVX2_INLINE void compare_first_by(const Group *groups, int l1, const int16_t *vectors, const uint8_t *firsts,
                                  int count, int32_t *keys)
{
    for (int i = 0; i < count; i++, vectors += 16) {
        const Group *first = groups + firsts[i];
        __m256i pairs[8], best;
        spread(vectors, pairs);
        best = _mm256_min_epi32(keys_avx2(first, pairs, l1), keys_avx2(first + 1, pairs, l1));
        keys[i] = least_across(best);
    }
}

AVX2_INLINE void compare_rest_by(const Group **others, int l1, const int16_t *vectors, const Rest *rests,
                                 int count, int32_t *keys)
{
    for (const Rest *rest = rests; rest < rests + count; rest++) {
        size_t i = rest->vector;
        const Group **group = others + rest->start, **end = group + rest->count;
        __m256i pairs[8], best = _mm256_set1_epi32(keys[i]);
        spread(vectors + 16 * i, pairs);
        do
            best = _mm256_min_epi32(best, keys_avx2(*group, pairs, l1));
        while (++group != end);
        keys[i] = least_across(best);
    }
}

/* Each distance gets its own copy of the loop, with no test inside. */
static AVX2_FUNCTION void compare_first_simd(const Group *groups, int l1, const int16_t *vectors,
                                             const uint8_t *firsts, int count, int32_t *keys)
{
    if (l1)
        compare_first_by(groups, 1, vectors, firsts, count, keys);
    else
        compare_first_by(groups, 0, vectors, firsts, count, keys);
}

static AVX2_FUNCTION void compare_rest_simd(const Group **others, int l1, const int16_t *vectors,
                                            const Rest *rests, int count, int32_t *keys)
{
    if (l1)
        compare_rest_by(others, 1, vectors, rests, count, keys);
    else
        compare_rest_by(others, 0, vectors, rests, count, keys);
}

/* AVX-512 serves only L2, which is what encoding uses. */
#define AVX512_INLINE FORCE_INLINE AVX512_FUNCTION
#define ODD_LANES 0xAAAA

AVX512_INLINE void spread_quads(const int16_t *vector, __m512i quads[4])
{
    for (int k = 0; k < 4; k++) {
        int64_t quad;
        memcpy(&quad, vector + 4 * k, sizeof quad);
        quads[k] = _mm512_set1_epi64(quad);
    }
}

AVX512_INLINE __m512i keys_avx512(const Group *group, const __m512i quads[4])
{
    __m512i total = _mm512_madd_epi16(quads[0], _mm512_loadu_si512(group->quads[0]));
    for (int k = 1; k < 4; k++)
        total = _mm512_add_epi32(total, _mm512_madd_epi16(quads[k], _mm512_loadu_si512(group->quads[k])));
    total = _mm512_add_epi32(total, _mm512_shuffle_epi32(total, _MM_PERM_CDAB));
    return _mm512_sub_epi32(_mm512_loadu_si512(group->twin_keys), _mm512_slli_epi32(total, INDEX_BITS + 1));
}

AVX512_INLINE int32_t least_of_twins(__m512i keys)
{
    __m256i half = _mm256_min_epi32(_mm512_castsi512_si256(keys), _mm512_extracti64x4_epi64(keys, 1));
    __m128i least = _mm_min_epi32(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1));
    return _mm_cvtsi128_si32(_mm_min_epi32(least, _mm_unpackhi_epi64(least, least)));
}

AVX512_INLINE __m512i first_keys_avx512(const Group *first, const int16_t *vector)
{
    __m512i quads[4];
    spread_quads(vector, quads);
    return _mm512_min_epi32(keys_avx512(first, quads), keys_avx512(first + 1, quads));
}

/* Four vectors at a time share the steps that find each one's least key. */
static AVX512_FUNCTION void compare_first_avx512(const Group *groups, const int16_t *vectors,
                                                 const uint8_t *firsts, int count, int32_t *keys)
{
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        __m512i each[4], left, right, all;
        __m256i half;
        for (int k = 0; k < 4; k++)
            each[k] = first_keys_avx512(groups + firsts[i + k], vectors + 16 * (i + k));
        left = _mm512_mask_blend_epi32(ODD_LANES, each[0], each[1]);
        right = _mm512_mask_blend_epi32(ODD_LANES, each[2], each[3]);
        all = _mm512_min_epi32(_mm512_unpacklo_epi64(left, right), _mm512_unpackhi_epi64(left, right));
        half = _mm256_min_epi32(_mm512_castsi512_si256(all), _mm512_extracti64x4_epi64(all, 1));
        _mm_storeu_si128((__m128i *)(keys + i),
                         _mm_min_epi32(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1)));
    }
    for (; i < count; i++)
        keys[i] = least_of_twins(first_keys_avx512(groups + firsts[i], vectors + 16 * i));
}

static AVX512_FUNCTION void compare_rest_avx512(const Group **others, const int16_t *vectors,
                                                const Rest *rests, int count, int32_t *keys)
{
    for (const Rest *rest = rests; rest < rests + count; rest++) {
        size_t i = rest->vector;
        const Group **group = others + rest->start, **end = group + rest->count;
        __m512i quads[4], best = _mm512_set1_epi32(keys[i]);
        spread_quads(vectors + 16 * i, quads);
        do
            best = _mm512_min_epi32(best, keys_avx512(*group, quads));
        while (++group != end);
        keys[i] = least_of_twins(best);
    }
}

#endif
