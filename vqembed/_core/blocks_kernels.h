/* Cutting a gray picture into 4x4 blocks, for blocks.pyx and search.pyx. */
#ifndef VQEMBED_BLOCKS_KERNELS_H
#define VQEMBED_BLOCKS_KERNELS_H

#include <stddef.h>
#include <stdint.h>

#include "cpu.h"

#if HAS_AVX2_PATH /* Every such processor has SSE2. */
/* Take four pixels from each of two lines for the upper or lower half of four blocks. */
static inline void cut_four_halves(const uint8_t *first, const uint8_t *second, int16_t *halves)
{
    __m128i upper = _mm_loadu_si128((const __m128i *)first), lower = _mm_loadu_si128((const __m128i *)second);
    __m128i left = _mm_unpacklo_epi32(upper, lower), right = _mm_unpackhi_epi32(upper, lower);
    __m128i zero = _mm_setzero_si128();
    _mm_storeu_si128((__m128i *)halves, _mm_unpacklo_epi8(left, zero));
    _mm_storeu_si128((__m128i *)(halves + 16), _mm_unpackhi_epi8(left, zero));
    _mm_storeu_si128((__m128i *)(halves + 32), _mm_unpacklo_epi8(right, zero));
    _mm_storeu_si128((__m128i *)(halves + 48), _mm_unpackhi_epi8(right, zero));
}
#elif HAS_NEON_PATH
static inline void cut_four_halves(const uint8_t *first, const uint8_t *second, int16_t *halves)
{
    uint32x4x2_t both =
        vzipq_u32(vreinterpretq_u32_u8(vld1q_u8(first)), vreinterpretq_u32_u8(vld1q_u8(second)));
    for (int side = 0; side < 2; side++, halves += 32) {
        uint8x16_t pixels = vreinterpretq_u8_u32(both.val[side]);
        vst1q_s16(halves, vreinterpretq_s16_u16(vmovl_u8(vget_low_u8(pixels))));
        vst1q_s16(halves + 16, vreinterpretq_s16_u16(vmovl_high_u8(pixels)));
    }
}
#endif

/* Turn four lines into blocks of 16 values. The last column repeats to fill the last block. */
static void cut_row(const uint8_t **lines, size_t width, int16_t *vectors)
{
    size_t x = 0;
#if HAS_AVX2_PATH || HAS_NEON_PATH
    for (; x + 16 <= width; x += 16) {
        cut_four_halves(lines[0] + x, lines[1] + x, vectors + 4 * x);
        cut_four_halves(lines[2] + x, lines[3] + x, vectors + 4 * x + 8);
    }
#endif
    for (; x < width; x += 4)
        for (size_t k = 0; k < 16; k++)
            vectors[4 * x + k] = lines[k / 4][x + k % 4 < width ? x + k % 4 : width - 1];
}

#endif
