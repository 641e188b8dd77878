/* The pixel loops of msvq, portable. msvq_avx2.h and msvq_neon.h hold their twins, which give the same results.
 *
 * Predictions and residuals are int16 in 1/32 of a gray level, row after row without gaps.
 * `corner` points at a block's first pixel in a plane whose row above and column to the left are decoded.
 */
#ifndef VQEMBED_MSVQ_KERNELS_H
#define VQEMBED_MSVQ_KERNELS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "cpu.h"

enum { MEAN, VERTICAL, HORIZONTAL, PLANAR };
enum { MAX_STAGES = 15, FRACTION_BITS = 5, SCORE_LIMIT = 32767, INDEX_MASK = 127 };

/* The stages of a block, in order of shape. Shape 0 is flat: it carries the block's offset. */
typedef struct {
    int count;
    uint8_t shape[MAX_STAGES + 1];
    int16_t gain[MAX_STAGES + 1];
    int16_t amplitude[MAX_STAGES + 1];
} Stages;

typedef struct {
    int64_t sum, energy;
} Moments;

typedef struct {
    /* Write prediction plus stages as pixels. */
    void (*render)(const uint8_t *corner, ptrdiff_t stride, int size, int predictor, const Stages *stages,
                   const int16_t *shapes, uint8_t *out, ptrdiff_t out_stride);
    /* For each of the four predictors, write source minus prediction to 256 entries of `residuals`. */
    void (*subtract_predictions)(const uint8_t *source, const uint8_t *corner, ptrdiff_t stride, int size,
                                 int16_t *residuals, Moments *moments);
    /* `shape_pairs` is [pixel pair][shape][2], and `count` a multiple of 8. */
    void (*correlate)(const int16_t *residual, int pixels, const int16_t *shape_pairs, int count,
                      int32_t *correlations);
    /* Subtract amplitude * overlaps from the correlations. Return the shape for which
     * (correlation >> shift)^2 - penalty is then highest. */
    int (*update_and_pick)(int32_t *correlations, const int32_t *overlaps, int amplitude,
                           const int32_t *penalties, int count, int shift);
} Kernels;

static inline int mean_prediction(const uint8_t *corner, ptrdiff_t stride, int size)
{
    const uint8_t *above = corner - stride, *left = corner - 1;
    int middle = size / 2 - 1, last = size - 1;
    return 8 * (above[middle] + above[last] + left[middle * stride] + left[last * stride]);
}

static inline void predict_portable(const uint8_t *corner, ptrdiff_t stride, int size, int predictor,
                                    int16_t *out)
{
    const uint8_t *above = corner - stride;
    int mean = mean_prediction(corner, stride, size);
    int right = above[size - 1], below = corner[(size - 1) * stride - 1], weight = 16 / size;
    for (int y = 0; y < size; y++, out += size) {
        int left = corner[y * stride - 1];
        if (predictor == PLANAR) {
            for (int x = 0; x < size; x++)
                out[x] = (int16_t)(weight * (size * (above[x] + left) + (below - above[x]) * (y + 1) +
                                             (right - left) * (x + 1)));
        } else {
            for (int x = 0; x < size; x++)
                out[x] = (int16_t)(predictor == MEAN ? mean : 32 * (predictor == VERTICAL ? above[x] : left));
        }
    }
}

static inline void render_portable(const uint8_t *corner, ptrdiff_t stride, int size, int predictor,
                                   const Stages *stages, const int16_t *shapes, uint8_t *out,
                                   ptrdiff_t out_stride)
{
    int16_t prediction[256];
    int32_t sums[256];
    int pixels = size * size;
    predict_portable(corner, stride, size, predictor, prediction);
    for (int i = 0; i < pixels; i++)
        sums[i] = prediction[i] + 16;
    for (int stage = 0; stage < stages->count; stage++) {
        const int16_t *shape = shapes + stages->shape[stage] * pixels;
        for (int i = 0; i < pixels; i++)
            sums[i] += stages->amplitude[stage] * shape[i];
    }
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            int32_t sum = sums[y * size + x];
            out[y * out_stride + x] = (uint8_t)(sum < 0 ? 0 : sum > 8191 ? 255 : sum >> FRACTION_BITS);
        }
    }
}

static inline void subtract_predictions_portable(const uint8_t *source, const uint8_t *corner,
                                                 ptrdiff_t stride, int size, int16_t *residuals,
                                                 Moments *moments)
{
    for (int predictor = MEAN; predictor <= PLANAR; predictor++, residuals += 256) {
        Moments total = {0, 0};
        predict_portable(corner, stride, size, predictor, residuals);
        for (int i = 0; i < size * size; i++) {
            int difference = 32 * source[i] - residuals[i];
            residuals[i] = (int16_t)difference;
            total.sum += difference;
            total.energy += difference * difference;
        }
        moments[predictor] = total;
    }
}

static inline void correlate_portable(const int16_t *residual, int pixels, const int16_t *shape_pairs,
                                      int count, int32_t *correlations)
{
    memset(correlations, 0, (size_t)count * sizeof *correlations);
    for (int i = 0; i < pixels; i += 2, shape_pairs += 2 * count)
        for (int shape = 0; shape < count; shape++)
            correlations[shape] +=
                residual[i] * shape_pairs[2 * shape] + residual[i + 1] * shape_pairs[2 * shape + 1];
}

static inline int update_and_pick_portable(int32_t *correlations, const int32_t *overlaps, int amplitude,
                                           const int32_t *penalties, int count, int shift)
{
    int32_t best = INT32_MIN;
    for (int shape = 0; shape < count; shape++) {
        int32_t size, key;
        correlations[shape] -= amplitude * overlaps[shape];
        size = abs(correlations[shape]) >> shift;
        size = size < SCORE_LIMIT ? size : SCORE_LIMIT;
        /* The shape rides in the score's lowest bits, so that one maximum finds both. */
        key = ((size * size - penalties[shape]) | INDEX_MASK) ^ shape;
        best = key > best ? key : best;
    }
    return ~best & INDEX_MASK;
}

#if HAS_AVX2_PATH
#include "msvq_avx2.h"
#elif HAS_NEON_PATH
#include "msvq_neon.h"
#endif

static inline const Kernels *choose_kernels(void)
{
    static const Kernels portable = {render_portable, subtract_predictions_portable, correlate_portable,
                                     update_and_pick_portable};
#if HAS_AVX2_PATH
    static const Kernels avx2 = {render_avx2, subtract_predictions_avx2, correlate_avx2,
                                 update_and_pick_avx2};
    if (use_avx2())
        return &avx2;
#elif HAS_NEON_PATH
    static const Kernels neon = {render_neon, subtract_predictions_neon, correlate_neon,
                                 update_and_pick_neon};
    if (use_simd())
        return &neon;
#endif
    return &portable;
}

#endif
