/* A unit's planes, and YCoCg to RGB.
 *
 * Red, green and blue are worked out together, as three 10-bit lanes of one word: green at bit 0, blue at
 * bit 11 and red at bit 22. Each lane holds its value plus 512, so it stays within 257 and 1023, and
 * its bit 8 is set exactly when the value is outside 0 to 255.
 */
#ifndef VQE_COLOR_H
#define VQE_COLOR_H

#include "vqe_output.h"

#define VQE_BLUE_LANE 11
#define VQE_RED_LANE 22
#define VQE_LANES(red, green, blue) \
    (((uint32_t)(red) << VQE_RED_LANE) + ((uint32_t)(blue) << VQE_BLUE_LANE) + (uint32_t)(green))
#define VQE_EACH_LANE VQE_LANES(1, 1, 1)
#define VQE_OUT_OF_RANGE VQE_LANES(256, 256, 256)

/* The lanes are luma * VQE_EACH_LANE + Co * VQE_CO_LANES + Cg * VQE_CG_LANES + VQE_BASE_LANES. */
#define VQE_CO_LANES VQE_LANES(1, 0, -1)
#define VQE_CG_LANES VQE_LANES(-1, 1, -1)
#define VQE_BASE_LANES VQE_LANES(512, 512 - 128, 512 + 256)

/* With these two instead, red and blue change lanes. */
#define VQE_SWAPPED_CO_LANES VQE_LANES(-1, 0, 1)
#define VQE_SWAPPED_BASE_LANES VQE_LANES(512 + 256, 512 - 128, 512)

/* Bring the low 8 bits of each lane into range. The bits above them are left undefined. */
VQE_ALWAYS_INLINE uint32_t vqe_clamp_lanes(uint32_t lanes)
{
    lanes |= VQE_OUT_OF_RANGE - (lanes >> 8 & VQE_EACH_LANE); /* 255 if too high or too low, */
    return lanes & (VQE_OUT_OF_RANGE - (lanes >> 9 & VQE_EACH_LANE)); /* then 0 if too low. */
}

VQE_ALWAYS_INLINE uint32_t vqe_chroma_lanes(uint32_t co, uint32_t cg, int swaps_red_and_blue)
{
    return co * vqe_factor(swaps_red_and_blue ? VQE_SWAPPED_CO_LANES : VQE_CO_LANES) +
           cg * vqe_factor(VQE_CG_LANES) + (swaps_red_and_blue ? VQE_SWAPPED_BASE_LANES : VQE_BASE_LANES);
}

VQE_ALWAYS_INLINE uint32_t vqe_pixel_lanes(uint32_t luma, uint32_t chroma_lanes)
{
    uint32_t lanes = luma * vqe_factor(VQE_EACH_LANE) + chroma_lanes;
    return VQE_RARELY(lanes & VQE_OUT_OF_RANGE) ? vqe_clamp_lanes(lanes) : lanes;
}

/* 1 in 4:2:0 and 0 in 4:4:4: how far to shift a pixel's position to get its chroma's. */
VQE_ALWAYS_INLINE uint32_t vqe_chroma_shift(const vqe_decoder *decoder)
{
    return decoder->info.color & 1u;
}

/* The Co that serves row `y` of the unit. Its Cg lies vqe_chroma_size further on. */
VQE_ALWAYS_INLINE const uint8_t *vqe_co_row(const vqe_decoder *decoder, uint32_t y)
{
    uint32_t shift = vqe_chroma_shift(decoder);
    const uint8_t *plane = (const uint8_t *)decoder->work + (VQE_UNIT_PIXELS << vqe_has_alpha(decoder));
    return plane + (y >> shift) * (decoder->unit_width >> shift);
}

VQE_ALWAYS_INLINE uint32_t vqe_chroma_size(const vqe_decoder *decoder)
{
    return VQE_UNIT_PIXELS >> 2 * vqe_chroma_shift(decoder);
}

#endif
