/* Chooses every kernel. A function that is defined here as a macro is replaced by that kernel, and its
 * portable twin is left out.
 *
 * A processor's kernels are a folder beside this file. An export adds its vqe_*_core.c to the core, and its
 * vqe_*_SCHEME.c to that scheme. docs/guides/sdks.md says when the kernels are used.
 */
#ifndef VQE_ARCH_H
#define VQE_ARCH_H

#include "vqe.h"

/* Every Cortex-M. The kernels have no landing pads for branch target checks, and do not sign their return
 * addresses. */
#if !defined(VQE_PORTABLE) && defined(__GNUC__) && defined(__ELF__) && defined(__ARMEL__) && \
    defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M' && !defined(__CC_ARM) &&        \
    !defined(__ICCARM__) && !defined(__ARM_FEATURE_BTI_DEFAULT) && !defined(__ARM_FEATURE_PAC_DEFAULT)
#define VQE_ARM
#define exact_decode_row vqe_arm_exact_decode_row
#define exact_finish_preamble vqe_arm_exact_finish_preamble
#if __ARM_ARCH_ISA_THUMB < 2
#define VQE_ARM_FONTS
#define font_decode_columns vqe_arm_font_decode_columns
#define font_widen_pairs vqe_arm_font_widen_pairs
#endif
#if VQE_SMALL
#define vqe_convert_rgb565 vqe_arm_convert_small_565
#define vqe_convert_rgb565_be vqe_arm_convert_small_565_be
#define vqe_convert_bgr565 vqe_arm_convert_small_565
#define vqe_convert_bgr565_be vqe_arm_convert_small_565_be
#else
#define msvq_decode_planes vqe_arm_msvq_planes
#define vqe_convert_rgb565 vqe_arm_convert_rgb565
#define vqe_convert_rgb565_be vqe_arm_convert_rgb565_be
#define vqe_convert_bgr565 vqe_arm_convert_bgr565
#define vqe_convert_bgr565_be vqe_arm_convert_bgr565_be
#define vqe_convert_dithered_565 vqe_arm_convert_dithered_565
#define vqe_convert_thresholds vqe_arm_convert_thresholds
#define vqe_convert_888 vqe_arm_convert_888
#define vqe_convert_666 vqe_arm_convert_666
#define vqe_convert_8888 vqe_arm_convert_8888
#define vqe_blend_rgb565 vqe_arm_blend_rgb565
#define vqe_blend_rgb565_be vqe_arm_blend_rgb565_be
#define vqe_blend_bgr565 vqe_arm_blend_bgr565
#define vqe_blend_bgr565_be vqe_arm_blend_bgr565_be
#define vqe_indexed_to_565 vqe_arm_indexed_to_565
#define vqe_copy_rows vqe_arm_copy_rows
#ifdef __ARM_FEATURE_DSP
#define VQE_SHARES_CHROMA(pixel_size) ((pixel_size) > 2)
#else
#define VQE_SHARES_CHROMA(pixel_size) 1
#endif
#endif
#endif

/* RV32 with multiplication and 32 registers, unless branch targets or return addresses are checked. */
#if !defined(VQE_PORTABLE) && !VQE_SMALL && defined(__GNUC__) && defined(__ELF__) && defined(__riscv_mul) && \
    defined(__riscv_xlen) && __riscv_xlen == 32 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ &&              \
    !defined(__riscv_32e) && !defined(__riscv_abi_rve) && !defined(__riscv_landing_pad) &&                   \
    !defined(__riscv_shadow_stack)
#define VQE_RISCV
#define msvq_decode_planes vqe_riscv_msvq_planes
#endif

/* Whether the converter for pixels of so many bytes gains by knowing that all rows have the same chroma. */
#ifndef VQE_SHARES_CHROMA
#define VQE_SHARES_CHROMA(pixel_size) 0
#endif

#endif
