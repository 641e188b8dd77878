/* The NEON twins of msvq_kernels.h, which includes this file.
 *
 * A vector holds 8 pixels of a block: two rows of a 4x4, one row of an 8x8, or half a row of a 16x16.
 * The inline functions take `size` as a constant, so that each size gets straight code.
 */
#ifndef VQEMBED_MSVQ_NEON_H
#define VQEMBED_MSVQ_NEON_H

/* What a block's predictions are made of, in 1/32 level. A 16x16 has other values for its right half. */
typedef struct {
    int16x8_t mean, above[2];
    /* Row y of the planar one is start + (y + 1) * slope + left[y] * left_weight. */
    int16x8_t start[2], slope[2], left_weight[2];
} Edges;

FORCE_INLINE int16x8_t widen(uint8x8_t pixels)
{
    return vreinterpretq_s16_u16(vmovl_u8(pixels));
}

FORCE_INLINE void read_edges(const uint8_t *corner, ptrdiff_t stride, int size, Edges *edges)
{
    static const int16_t numbers[3][8] = {
        {1, 2, 3, 4, 5, 6, 7, 8}, {9, 10, 11, 12, 13, 14, 15, 16}, {1, 2, 3, 4, 1, 2, 3, 4}};
    const int16_t weight = (int16_t)(16 / size), right = corner[size - 1 - stride],
                  below = corner[(size - 1) * stride - 1];
    edges->mean = vdupq_n_s16((int16_t)mean_prediction(corner, stride, size));
    for (int half = 0; half <= size / 16; half++) {
        int16x8_t columns = vmulq_n_s16(vld1q_s16(numbers[size == 4 ? 2 : half]), weight), above;
        if (size == 4) {
            uint32_t four;
            memcpy(&four, corner - stride, 4);
            above = widen(vreinterpret_u8_u32(vdup_n_u32(four)));
        } else {
            above = widen(vld1_u8(corner - stride + 8 * half));
        }
        edges->above[half] = vshlq_n_s16(above, FRACTION_BITS);
        edges->start[half] = vmlaq_n_s16(vshlq_n_s16(above, 4), columns, right);
        edges->slope[half] = vmulq_n_s16(vsubq_s16(vdupq_n_s16(below), above), weight);
        edges->left_weight[half] = vsubq_s16(vdupq_n_s16(16), columns);
    }
}

/* A value for each of a vector's rows. Only a 4x4 has a second. */
FORCE_INLINE int16x8_t by_rows(int first, int second, int size)
{
    return size == 4 ? vcombine_s16(vdup_n_s16((int16_t)first), vdup_n_s16((int16_t)second))
                     : vdupq_n_s16((int16_t)first);
}

/* The vector whose first pixel is (8 * half, y). */
FORCE_INLINE int16x8_t predict_vector(const Edges *edges, const uint8_t *corner, ptrdiff_t stride, int size,
                                      int predictor, int y, int half)
{
    int16x8_t left;
    if (predictor == MEAN)
        return edges->mean;
    if (predictor == VERTICAL)
        return edges->above[half];
    left = by_rows(corner[y * stride - 1], corner[(y + (size == 4)) * stride - 1], size);
    if (predictor == HORIZONTAL)
        return vshlq_n_s16(left, FRACTION_BITS);
    return vmlaq_s16(vmlaq_s16(edges->start[half], edges->slope[half], by_rows(y + 1, y + 2, size)), left,
                     edges->left_weight[half]);
}

FORCE_INLINE void store_pixels(int16x8_t sums, int size, uint8_t *out, ptrdiff_t stride)
{
    /* The format keeps sums within 32767 of mid-gray, so they are signed once that is taken off. */
    int8x8_t centred = vqshrn_n_s16(vaddq_s16(sums, vdupq_n_s16(16 - 32 * 128)), FRACTION_BITS);
    uint8_t pixels[8];
    vst1_u8(size == 4 ? pixels : out, veor_u8(vreinterpret_u8_s8(centred), vdup_n_u8(128)));
    for (int row = 0; size == 4 && row < 2; row++)
        memcpy(out + row * stride, pixels + 4 * row, 4);
}

FORCE_INLINE void render_sized(const uint8_t *corner, ptrdiff_t stride, int size, int predictor,
                               const Stages *stages, const int16_t *shapes, uint8_t *out,
                               ptrdiff_t out_stride)
{
    const int vectors = size * size / 8;
    int16x8_t sums[32];
    Edges edges;
    read_edges(corner, stride, size, &edges);
    for (int vector = 0; vector < vectors; vector++)
        sums[vector] =
            predict_vector(&edges, corner, stride, size, predictor, 8 * vector / size, 8 * vector % size / 8);
    for (int stage = 0; stage < stages->count; stage++) {
        const int16_t *shape = shapes + stages->shape[stage] * size * size;
        for (int vector = 0; vector < vectors; vector++)
            sums[vector] = vmlaq_n_s16(sums[vector], vld1q_s16(shape + 8 * vector), stages->amplitude[stage]);
    }
    for (int vector = 0; vector < vectors; vector++)
        store_pixels(sums[vector], size, out + 8 * vector / size * out_stride + 8 * vector % size,
                     out_stride);
}

static inline void render_neon(const uint8_t *corner, ptrdiff_t stride, int size, int predictor,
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

FORCE_INLINE void subtract_sized(const uint8_t *source, const uint8_t *corner, ptrdiff_t stride, int size,
                                 int16_t *residuals, Moments *moments)
{
    int32x4_t sums[4], energies[4]; /* A lane has at most 64 squares, which fit 32 bits without a sign. */
    Edges edges;
    read_edges(corner, stride, size, &edges);
    for (int predictor = MEAN; predictor <= PLANAR; predictor++)
        sums[predictor] = energies[predictor] = vdupq_n_s32(0);
    for (int y = 0; y < size; y += size == 4 ? 2 : 1) {
        for (int half = 0; half <= size / 16; half++) {
            const int at = y * size + 8 * half;
            int16x8_t pixels = vreinterpretq_s16_u16(vshll_n_u8(vld1_u8(source + at), FRACTION_BITS));
            for (int predictor = MEAN; predictor <= PLANAR; predictor++) {
                int16x8_t difference =
                    vsubq_s16(pixels, predict_vector(&edges, corner, stride, size, predictor, y, half));
                int16x4_t low = vget_low_s16(difference);
                vst1q_s16(residuals + 256 * predictor + at, difference);
                sums[predictor] = vpadalq_s16(sums[predictor], difference);
                energies[predictor] =
                    vmlal_high_s16(vmlal_s16(energies[predictor], low, low), difference, difference);
            }
        }
    }
    for (int predictor = MEAN; predictor <= PLANAR; predictor++) {
        moments[predictor].sum = vaddvq_s32(sums[predictor]);
        moments[predictor].energy = (int64_t)vaddlvq_u32(vreinterpretq_u32_s32(energies[predictor]));
    }
}

static inline void subtract_predictions_neon(const uint8_t *source, const uint8_t *corner, ptrdiff_t stride,
                                             int size, int16_t *residuals, Moments *moments)
{
    if (size == 4)
        subtract_sized(source, corner, stride, 4, residuals, moments);
    else if (size == 8)
        subtract_sized(source, corner, stride, 8, residuals, moments);
    else
        subtract_sized(source, corner, stride, 16, residuals, moments);
}

/* Each shape has two lanes, for its even and its odd pixels, until the end. */
FORCE_INLINE void correlate_vectors(const int16_t *residual, int pixels, const int16_t *shape_pairs,
                                    int count, int32_t *correlations, int vectors)
{
    int32x4_t low[8], high[8];
    for (int vector = 0; vector < vectors; vector++)
        low[vector] = high[vector] = vdupq_n_s32(0);
    for (int i = 0; i < pixels; i += 2, shape_pairs += 2 * count) {
        int32_t pair;
        int16x8_t pairs;
        memcpy(&pair, residual + i, 4);
        pairs = vreinterpretq_s16_s32(vdupq_n_s32(pair));
        for (int vector = 0; vector < vectors; vector++) {
            int16x8_t four_shapes = vld1q_s16(shape_pairs + 8 * vector);
            low[vector] = vmlal_s16(low[vector], vget_low_s16(pairs), vget_low_s16(four_shapes));
            high[vector] = vmlal_high_s16(high[vector], pairs, four_shapes);
        }
    }
    for (int vector = 0; vector < vectors; vector++)
        vst1q_s32(correlations + 4 * vector, vpaddq_s32(low[vector], high[vector]));
}

static inline void correlate_neon(const int16_t *residual, int pixels, const int16_t *shape_pairs, int count,
                                  int32_t *correlations)
{
    /* As many sums at a time as registers hold. The built-in tables need the first two widths only. */
    int shape = 0;
    for (; shape + 32 <= count; shape += 32)
        correlate_vectors(residual, pixels, shape_pairs + 2 * shape, count, correlations + shape, 8);
    for (; shape + 16 <= count; shape += 16)
        correlate_vectors(residual, pixels, shape_pairs + 2 * shape, count, correlations + shape, 4);
    if (shape < count)
        correlate_vectors(residual, pixels, shape_pairs + 2 * shape, count, correlations + shape, 2);
}

static inline int update_and_pick_neon(int32_t *correlations, const int32_t *overlaps, int amplitude,
                                       const int32_t *penalties, int count, int shift)
{
    static const int32_t first_shapes[4] = {0, 1, 2, 3};
    int32x4_t shapes = vld1q_s32(first_shapes), best = vdupq_n_s32(INT32_MIN);
    for (int i = 0; i < count; i += 4) {
        int32x4_t correlation = vmlsq_n_s32(vld1q_s32(correlations + i), vld1q_s32(overlaps + i), amplitude);
        int32x4_t size =
            vminq_s32(vshlq_s32(vabsq_s32(correlation), vdupq_n_s32(-shift)), vdupq_n_s32(SCORE_LIMIT));
        int32x4_t score = vsubq_s32(vmulq_s32(size, size), vld1q_s32(penalties + i));
        vst1q_s32(correlations + i, correlation);
        best = vmaxq_s32(best, veorq_s32(vorrq_s32(score, vdupq_n_s32(INDEX_MASK)), shapes));
        shapes = vaddq_s32(shapes, vdupq_n_s32(4));
    }
    return ~vmaxvq_s32(best) & INDEX_MASK;
}

#endif
