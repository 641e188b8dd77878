/* Run-time choice of SIMD. Every SIMD path has a portable twin that gives the same bytes. */
#ifndef VQEMBED_CPU_H
#define VQEMBED_CPU_H

#include <stdlib.h>

#if defined(__GNUC__) || defined(__clang__)
#define FORCE_INLINE static inline __attribute__((always_inline))
#define FOR_TARGET(features) __attribute__((target(features)))
#elif defined(_MSC_VER)
#define FORCE_INLINE static __forceinline
#define FOR_TARGET(features) /* Any function may use any intrinsic. */
#else
#define FORCE_INLINE static inline
#endif

/* In MSVC's place, Clang declares only the intrinsics that its flags allow. */
#if defined(_MSC_VER)                                                                           \
    ? defined(_M_X64) && !defined(_M_ARM64EC) && (!defined(__clang__) || defined(__AVX512BW__)) \
    : defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define HAS_AVX2_PATH 1
#define AVX2_FUNCTION FOR_TARGET("avx2")
#define AVX512_FUNCTION FOR_TARGET("avx2,avx512f,avx512bw")
#define AVX2_INLINE FORCE_INLINE AVX2_FUNCTION
#else
#define HAS_AVX2_PATH 0
#endif

/* Every 64-bit Arm processor has it. */
#if (defined(__aarch64__) && defined(__ARM_NEON) && !defined(__AARCH64EB__)) || defined(_M_ARM64)
#include <arm_neon.h>
#define HAS_NEON_PATH 1
#else
#define HAS_NEON_PATH 0
#endif

#if HAS_AVX2_PATH && defined(_MSC_VER)
#include <intrin.h>

/* Whether CPUID's leaf 7 has these bits in EBX, and the system saves the registers with these bits of XCR0. */
static inline int has_extension(int features, unsigned registers)
{
    const int system_saves_avx = 1 << 27 | 1 << 28;
    int highest[4], basic[4], extended[4];
    __cpuid(highest, 0);
    __cpuid(basic, 1);
    if (highest[0] < 7 || (basic[2] & system_saves_avx) != system_saves_avx)
        return 0;
    __cpuidex(extended, 7, 0);
    return (extended[1] & features) == features && (_xgetbv(0) & registers) == registers;
}
#define CPU_HAS_AVX2 has_extension(1 << 5, 0x06)
#define CPU_HAS_AVX512 has_extension(1 << 16 | 1 << 30, 0xE6)
#elif HAS_AVX2_PATH
#define CPU_HAS_AVX2 __builtin_cpu_supports("avx2")
#define CPU_HAS_AVX512 __builtin_cpu_supports("avx512bw")
#else
#define CPU_HAS_AVX2 0
#define CPU_HAS_AVX512 0
#endif

/* Call these with the GIL held, once for each job. */

static inline int is_set(const char *variable)
{
    const char *text = getenv(variable);
    return text && *text;
}

/* Whether to use AVX2 or NEON. */
static inline int use_simd(void)
{
    return (HAS_NEON_PATH || CPU_HAS_AVX2) && !is_set("VQEMBED_PORTABLE");
}

static inline int use_avx2(void)
{
    return HAS_AVX2_PATH && use_simd();
}

static inline int use_avx512(void)
{
    return use_avx2() && CPU_HAS_AVX512 && !is_set("VQEMBED_NO_AVX512");
}

#endif
