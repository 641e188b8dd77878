/* What the schemes of 4x4 blocks share. Their unit is 64x4 pixels: 16 blocks side by side. */
#ifndef VQE_BLOCKS_H
#define VQE_BLOCKS_H

#include "../../core/vqe_scheme.h"

#define VQE_UNIT_BLOCKS 16
#define VQE_NO_INDEX 0xFFFFu /* Above any codebook's size. */

enum { VQE_VQ = 1, VQE_HYBRID = 2, VQE_MRVQ = 3, VQE_MULTILEVEL = 4 };

/* The initializer of a `struct vqe_scheme`. */
#define VQE_BLOCK_SCHEME(number, settings_mask, settings, work_size, start, decode_unit) \
    {(number),                                                                           \
     64,                                                                                 \
     4,                                                                                  \
     VQE_TAKES_GRAY_ONLY,                                                                \
     (settings_mask),                                                                    \
     (settings),                                                                         \
     0,                                                                                  \
     work_size,                                                                          \
     start,                                                                              \
     decode_unit,                                                                        \
     NULL,                                                                               \
     NULL,                                                                               \
     NULL,                                                                               \
     NULL,                                                                               \
     NULL}

/* The index coders of `vq` and `multilevel`, in the low bits of their settings. */
enum { VQE_FIXED, VQE_HUFFMAN, VQE_SOC4, VQE_SOC, VQE_CTAS_ISOC, VQE_PIPCA_M1, VQE_PIPCA_M2 };
#define VQE_CODER_FIELD 0x000Fu

typedef vqe_half vqe_cell; /* An index in the work area. */

typedef struct {
    const uint8_t *codewords; /* 16 bytes each, word-aligned. */
    uint16_t size;
    uint16_t index_bits;
} vqe_codebook;

VQE_ALWAYS_INLINE uint32_t vqe_block_columns(const vqe_info *info)
{
    return ((uint32_t)info->width + 3) >> 2;
}

/* How many of the next unit's blocks lie in the picture. */
VQE_ALWAYS_INLINE uint32_t vqe_unit_blocks(const vqe_decoder *decoder)
{
    uint32_t left = ((uint32_t)decoder->info.width - decoder->x + 3) >> 2;
    return left < VQE_UNIT_BLOCKS ? left : VQE_UNIT_BLOCKS;
}

/* The scheme's own part of the work area. */
VQE_ALWAYS_INLINE void *vqe_after_unit(const vqe_decoder *decoder)
{
    return decoder->work + VQE_UNIT_PIXELS / 4;
}

/* Bytes of work area for the unit and `bytes` more, in whole words. */
VQE_ALWAYS_INLINE uint32_t vqe_unit_and(uint32_t bytes)
{
    return VQE_UNIT_PIXELS + ((bytes + 3) & ~(uint32_t)3);
}

/* Volatile, or the compiler would call memset. */
VQE_ALWAYS_INLINE void vqe_clear_cells(volatile vqe_cell *cells, uint32_t count, vqe_cell value)
{
    while (count != 0)
        cells[--count] = value;
}

/* A block's rows are words, one in each row of the unit. */
VQE_ALWAYS_INLINE void vqe_put_block(vqe_word *block, uint32_t row0, uint32_t row1, uint32_t row2,
                                     uint32_t row3)
{
    vqe_word *lower = block + 2 * VQE_UNIT_BLOCKS;
    block[0] = row0;
    block[VQE_UNIT_BLOCKS] = row1;
    lower[0] = row2;
    lower[VQE_UNIT_BLOCKS] = row3;
}

VQE_ALWAYS_INLINE const vqe_word *vqe_codeword(const uint8_t *codewords, uint32_t index)
{
    return (const vqe_word *)(const void *)(codewords + 16 * index);
}

VQE_ALWAYS_INLINE void vqe_put_codeword(vqe_word *block, const uint8_t *codewords, uint32_t index)
{
    const vqe_word *rows = vqe_codeword(codewords, index);
    block[0] = rows[0];
    block[VQE_UNIT_BLOCKS] = rows[1];
    block[2 * VQE_UNIT_BLOCKS] = rows[2];
    block[3 * VQE_UNIT_BLOCKS] = rows[3];
}

/* Fill the unit's blocks with these codewords. An index outside the codebook is VQE_ERROR_DAMAGED. */
vqe_status vqe_paint(vqe_decoder *decoder, const vqe_codebook *codebook, const vqe_cell *indices);

/* Decode a unit with one of the index coders that two schemes have. The codebook may lie in RAM. */
vqe_status vqe_fixed_unit(vqe_decoder *decoder, const vqe_codebook *codebook);
vqe_status vqe_soc4_unit(vqe_decoder *decoder, const vqe_codebook *codebook);

/* The `work_size` and `start` of a scheme that needs nothing of them. */
uint32_t vqe_unit_only(const vqe_info *info);
vqe_status vqe_no_start(vqe_decoder *decoder);

#endif
