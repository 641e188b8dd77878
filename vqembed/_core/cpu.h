/* Run-time choice of SIMD. Every SIMD path has a portable twin that gives the same bytes. */
#ifndef VQEMBED_CPU_H
#define VQEMBED_CPU_H

#include <stdlib.h>

#if defined(__x86_64__) && (defined(__GNUC__) || defined(__clang__))
#include <immintrin.h>
#define HAS_AVX2_PATH 1
#define AVX2_FUNCTION __attribute__((target("avx2")))
#define AVX512_FUNCTION __attribute__((target("avx2,avx512f,avx512bw")))
#else
#define HAS_AVX2_PATH 0
#endif

/* Setting VQEMBED_PORTABLE to any text turns SIMD off. Call this with the GIL held, once for each job. */
static inline int use_avx2(void)
{
#if HAS_AVX2_PATH
    const char *portable = getenv("VQEMBED_PORTABLE");
    return !(portable && *portable) && __builtin_cpu_supports("avx2");
#else
    return 0;
#endif
}

/* Setting VQEMBED_NO_AVX512 to any text leaves the work to AVX2. */
static inline int use_avx512(void)
{
#if HAS_AVX2_PATH
    const char *refused = getenv("VQEMBED_NO_AVX512");
    return use_avx2() && !(refused && *refused) && __builtin_cpu_supports("avx512bw");
#else
    return 0;
#endif
}

#endif
