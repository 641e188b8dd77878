/* The AVX2 twins of msvq_kernels.h, which includes this file.
 *
 * A vector holds 16 pixels of a block: all of a 4x4, two rows of an 8x8, or one row of a 16x16.
 * The inline functions take `size` as a constant, so that each size gets straight code.
 */
#ifndef VQEMBED_MSVQ_AVX2_H
#define VQEMBED_MSVQ_AVX2_H

AVX2_INLINE __m256i load_vector(const void *from)
{
    return _mm256_loadu_si256((const __m256i *)from);
}

/* The pixels above each of a vector's pixels. */
AVX2_INLINE __m256i above_vector(const uint8_t *above, int size)
{
    int32_t four;
    if (size == 16)
        return _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)above));
    if (size == 8)
        return _mm256_cvtepu8_epi16(_mm_broadcastq_epi64(_mm_loadl_epi64((const __m128i *)above)));
    memcpy(&four, above, 4);
    return _mm256_cvtepu8_epi16(_mm_set1_epi32(four));
}

/* The pixels to the left of each of a vector's rows. */
AVX2_INLINE __m256i left_vector(const uint8_t *left, ptrdiff_t stride, int size)
{
    const long long spread = 0x0001000100010001;
    if (size == 16)
        return _mm256_set1_epi16(left[0]);
    if (size == 8)
        return _mm256_setr_m128i(_mm_set1_epi16(left[0]), _mm_set1_epi16(left[stride]));
    return _mm256_setr_epi64x(left[0] * spread, left[stride] * spread, left[2 * stride] * spread,
                              left[3 * stride] * spread);
}

AVX2_INLINE __m256i predict_vector(const uint8_t *corner, ptrdiff_t stride, int size, int predictor,
                                   int vector)
{
    const int rows = 16 / size, size_bits = size == 16 ? 4 : size == 8 ? 3 : 2;
    const __m256i position = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    __m256i above, left, columns_done, rows_done, right, below, sum;
    if (predictor == MEAN)
        return _mm256_set1_epi16((short)mean_prediction(corner, stride, size));
    above = above_vector(corner - stride, size);
    if (predictor == VERTICAL)
        return _mm256_slli_epi16(above, FRACTION_BITS);
    left = left_vector(corner + vector * rows * stride - 1, stride, size);
    if (predictor == HORIZONTAL)
        return _mm256_slli_epi16(left, FRACTION_BITS);

    columns_done = _mm256_add_epi16(_mm256_and_si256(position, _mm256_set1_epi16((short)(size - 1))),
                                    _mm256_set1_epi16(1));
    rows_done = _mm256_add_epi16(_mm256_srli_epi16(position, size_bits),
                                 _mm256_set1_epi16((short)(vector * rows + 1)));
    right = _mm256_set1_epi16(corner[size - 1 - stride]);
    below = _mm256_set1_epi16(corner[(size - 1) * stride - 1]);
    sum = _mm256_slli_epi16(_mm256_add_epi16(above, left), size_bits);
    sum = _mm256_add_epi16(sum, _mm256_mullo_epi16(_mm256_sub_epi16(below, above), rows_done));
    sum = _mm256_add_epi16(sum, _mm256_mullo_epi16(_mm256_sub_epi16(right, left), columns_done));
    return _mm256_slli_epi16(sum, 4 - size_bits);
}

AVX2_INLINE void store_pixels(__m256i sums, int size, uint8_t *out, ptrdiff_t stride)
{
    /* The format keeps sums within 32767 of mid-gray, so they are signed once that is taken off. */
    __m256i centred = _mm256_add_epi16(sums, _mm256_set1_epi16(16 - 32 * 128));
    __m256i levels = _mm256_add_epi16(_mm256_srai_epi16(centred, FRACTION_BITS), _mm256_set1_epi16(128));
    uint8_t pixels[16];
    _mm_storeu_si128((__m128i *)pixels,
                     _mm_packus_epi16(_mm256_castsi256_si128(levels), _mm256_extracti128_si256(levels, 1)));
    for (int row = 0; row < 16 / size; row++)
        memcpy(out + row * stride, pixels + row * size, (size_t)size);
}

AVX2_INLINE void render_sized(const uint8_t *corner, ptrdiff_t stride, int size, int predictor,
                              const Stages *stages, const int16_t *shapes, uint8_t *out, ptrdiff_t out_stride)
{
    const int vectors = size * size / 16;
    __m256i sums[16];
    if (size == 4) {
        /* Making all four is quicker than a branch that cannot be foreseen. */
        for (int each = MEAN; each <= PLANAR; each++)
            sums[4 + each] = predict_vector(corner, stride, size, each, 0);
        sums[0] = sums[4 + predictor];
    } else {
        for (int vector = 0; vector < vectors; vector++)
            sums[vector] = predict_vector(corner, stride, size, predictor, vector);
    }
    for (int stage = 0; stage < stages->count; stage++) {
        const int16_t *shape = shapes + stages->shape[stage] * size * size;
        __m256i amplitude = _mm256_set1_epi16(stages->amplitude[stage]);
        for (int vector = 0; vector < vectors; vector++)
            sums[vector] = _mm256_add_epi16(sums[vector],
                                            _mm256_mullo_epi16(amplitude, load_vector(shape + 16 * vector)));
    }
    for (int vector = 0; vector < vectors; vector++)
        store_pixels(sums[vector], size, out + vector * (16 / size) * out_stride, out_stride);
}

static inline AVX2_FUNCTION void render_avx2(const uint8_t *corner, ptrdiff_t stride, int size, int predictor,
                                             const Stages *stages, const int16_t *shapes, uint8_t *out,
                                             ptrdiff_t out_stride)
{
    if (size == 4)
        render_sized(corner, stride, 4, predictor, stages, shapes, out, out_stride);
    else if (size == 8)
        render_sized(corner, stride, 8, predictor, stages, shapes, out, out_stride);
    else
        render_sized(corner, stride, 16, predictor, stages, shapes, out, out_stride);
}

/* Add up eight sums and eight energies, in 64 bits. */
AVX2_INLINE Moments total_moments(__m256i sums, __m256i energies)
{
    const __m256i zero = _mm256_setzero_si256();
    __m256i wide =
        _mm256_add_epi64(_mm256_unpacklo_epi32(energies, zero), _mm256_unpackhi_epi32(energies, zero));
    __m128i energy = _mm_add_epi64(_mm256_castsi256_si128(wide), _mm256_extracti128_si256(wide, 1));
    __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
    Moments total;
    sum = _mm_add_epi32(sum, _mm_srli_si128(sum, 8));
    total.sum = _mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_srli_si128(sum, 4)));
    total.energy = _mm_cvtsi128_si64(_mm_add_epi64(energy, _mm_srli_si128(energy, 8)));
    return total;
}

AVX2_INLINE void subtract_sized(const uint8_t *source, const uint8_t *corner, ptrdiff_t stride, int size,
                                int16_t *residuals, Moments *moments)
{
    __m256i sums[4] = {0}, energies[4] = {0};
    for (int vector = 0; vector < size * size / 16; vector++) {
        __m256i pixels = _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)(source + 16 * vector)));
        __m256i differences[4];
        for (int predictor = MEAN; predictor <= PLANAR; predictor++)
            differences[predictor] =
                _mm256_sub_epi16(_mm256_slli_epi16(pixels, FRACTION_BITS),
                                 predict_vector(corner, stride, size, predictor, vector));
        for (int predictor = MEAN; predictor <= PLANAR; predictor++) {
            __m256i difference = differences[predictor];
            _mm256_storeu_si256((__m256i *)(residuals + 256 * predictor + 16 * vector), difference);
            sums[predictor] =
                _mm256_add_epi32(sums[predictor], _mm256_madd_epi16(difference, _mm256_set1_epi16(1)));
            energies[predictor] =
                _mm256_add_epi32(energies[predictor], _mm256_madd_epi16(difference, difference));
        }
    }
    for (int predictor = MEAN; predictor <= PLANAR; predictor++)
        moments[predictor] = total_moments(sums[predictor], energies[predictor]);
}

static inline AVX2_FUNCTION void subtract_predictions_avx2(const uint8_t *source, const uint8_t *corner,
                                                           ptrdiff_t stride, int size, int16_t *residuals,
                                                           Moments *moments)
{
    if (size == 4)
        subtract_sized(source, corner, stride, 4, residuals, moments);
    else if (size == 8)
        subtract_sized(source, corner, stride, 8, residuals, moments);
    else
        subtract_sized(source, corner, stride, 16, residuals, moments);
}

AVX2_INLINE void correlate_vectors(const int16_t *residual, int pixels, const int16_t *shape_pairs, int count,
                                   int32_t *correlations, int vectors)
{
    __m256i sums[8] = {0};
    for (int i = 0; i < pixels; i += 2, shape_pairs += 2 * count) {
        int32_t pair;
        memcpy(&pair, residual + i, 4);
        for (int vector = 0; vector < vectors; vector++)
            sums[vector] =
                _mm256_add_epi32(sums[vector], _mm256_madd_epi16(_mm256_set1_epi32(pair),
                                                                 load_vector(shape_pairs + 16 * vector)));
    }
    for (int vector = 0; vector < vectors; vector++)
        _mm256_storeu_si256((__m256i *)(correlations + 8 * vector), sums[vector]);
}

static inline AVX2_FUNCTION void correlate_avx2(const int16_t *residual, int pixels,
                                                const int16_t *shape_pairs, int count, int32_t *correlations)
{
    /* As many sums at a time as registers hold. The built-in tables need the first two widths only. */
    int shape = 0;
    for (; shape + 64 <= count; shape += 64)
        correlate_vectors(residual, pixels, shape_pairs + 2 * shape, count, correlations + shape, 8);
    for (; shape + 48 <= count; shape += 48)
        correlate_vectors(residual, pixels, shape_pairs + 2 * shape, count, correlations + shape, 6);
    for (; shape < count; shape += 8)
        correlate_vectors(residual, pixels, shape_pairs + 2 * shape, count, correlations + shape, 1);
}

static inline AVX2_FUNCTION int update_and_pick_avx2(int32_t *correlations, const int32_t *overlaps,
                                                     int amplitude, const int32_t *penalties, int count,
                                                     int shift)
{
    __m256i shapes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), best = _mm256_set1_epi32(INT32_MIN);
    __m128i half;
    for (int i = 0; i < count; i += 8) {
        __m256i change = _mm256_mullo_epi32(_mm256_set1_epi32(amplitude), load_vector(overlaps + i));
        __m256i correlation = _mm256_sub_epi32(load_vector(correlations + i), change);
        __m256i size = _mm256_srlv_epi32(_mm256_abs_epi32(correlation), _mm256_set1_epi32(shift));
        __m256i score;
        _mm256_storeu_si256((__m256i *)(correlations + i), correlation);
        size = _mm256_min_epi32(size, _mm256_set1_epi32(SCORE_LIMIT));
        score = _mm256_sub_epi32(_mm256_madd_epi16(size, size), load_vector(penalties + i));
        best = _mm256_max_epi32(
            best, _mm256_xor_si256(_mm256_or_si256(score, _mm256_set1_epi32(INDEX_MASK)), shapes));
        shapes = _mm256_add_epi32(shapes, _mm256_set1_epi32(8));
    }
    half = _mm_max_epi32(_mm256_castsi256_si128(best), _mm256_extracti128_si256(best, 1));
    half = _mm_max_epi32(half, _mm_shuffle_epi32(half, 0x4E));
    half = _mm_max_epi32(half, _mm_shuffle_epi32(half, 0xB1));
    return ~_mm_cvtsi128_si32(half) & INDEX_MASK;
}

#endif
