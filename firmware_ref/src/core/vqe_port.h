/* What differs between compilers and processors. */
#ifndef VQE_PORT_H
#define VQE_PORT_H

#include "vqe.h"

#if defined(__GNUC__) || defined(__clang__)
/* Four pixels in memory order, read or written at an aligned address inside an array of any type. */
typedef uint32_t __attribute__((may_alias)) vqe_word;
typedef uint16_t __attribute__((may_alias)) vqe_half;
#define VQE_MAYBE_UNUSED __attribute__((unused))
#define VQE_NOINLINE __attribute__((noinline))
#define VQE_RARELY(condition) __builtin_expect(!!(condition), 0)
#else
typedef uint32_t vqe_word;
typedef uint16_t vqe_half;
#define VQE_MAYBE_UNUSED
#define VQE_NOINLINE
#define VQE_RARELY(condition) (condition)
#endif

/* Without optimization, every inlined copy would get its own code and its own room on the stack. */
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define VQE_ALWAYS_INLINE static inline __attribute__((always_inline, unused))
#else
#define VQE_ALWAYS_INLINE VQE_MAYBE_UNUSED static inline
#endif

/* Before a hot loop of few turns. */
#if VQE_SMALL || !defined(__OPTIMIZE__)
#define VQE_UNROLLED
#elif defined(__clang__)
#define VQE_UNROLLED _Pragma("unroll")
#pragma clang diagnostic ignored "-Wpass-failed" /* Some of these loops have no constant length. */
#elif defined(__GNUC__) && __GNUC__ >= 8
#define VQE_UNROLLED _Pragma("GCC unroll 16")
#else
#define VQE_UNROLLED
#endif

/* GCC compiles a function that has this for speed, also under -Os and -Og. Its first scheduling pass is left
 * out, since it makes the unrolled loops run out of registers. */
#if defined(__GNUC__) && !defined(__clang__) && defined(__OPTIMIZE__) && !VQE_SMALL
#define VQE_FOR_SPEED __attribute__((optimize("O2", "no-schedule-insns", "no-tree-loop-distribute-patterns")))
#else
#define VQE_FOR_SPEED
#endif

#define VQE_QUOTED(tokens) #tokens
#define VQE_TEXT_OF(macro) VQE_QUOTED(macro)

/* Each function has a section of its own, so that the linker can drop it. */
#ifdef VQE_RAM_SECTION
#define VQE_IN_RAM __attribute__((section(VQE_RAM_SECTION "." VQE_TEXT_OF(__COUNTER__))))
#else
#define VQE_IN_RAM
#endif

#if defined(__GNUC__) || defined(__clang__)
/* For code that runs once a picture or a row: compiled for size, whatever the flags. */
#define VQE_SELDOM __attribute__((cold, noinline))
/* For the functions in which a picture's time goes. */
#define VQE_OFTEN __attribute__((hot, noinline)) VQE_FOR_SPEED VQE_IN_RAM
#else
#define VQE_SELDOM
#define VQE_OFTEN
#endif

/* Declares something that has the same linkage in C++: a `struct vqe_scheme`, or a kernel. */
#ifdef __cplusplus
#define VQE_EXTERN extern "C"
#else
#define VQE_EXTERN extern
#endif

/* For hot helpers: inlined even under -Os, which many firmware builds use, unless size was asked for. */
#if VQE_SMALL
#define VQE_INLINE VQE_MAYBE_UNUSED static inline
#else
#define VQE_INLINE VQE_ALWAYS_INLINE
#endif

/* Make the compiler forget how a variable got its value. In a loop that fills or copies, this keeps it from
 * calling memset or memcpy, which a freestanding program need not have. `volatile` would too, but on Xtensa it
 * adds an instruction to each access. */
#if defined(__GNUC__) || defined(__clang__)
#define VQE_HIDE(variable) __asm__("" : "+r"(variable))
#else
#define VQE_HIDE(variable) ((void)0)
#endif

/* Hide a constant from the compiler, which then multiplies by it where it would shift and add. */
VQE_ALWAYS_INLINE uint32_t vqe_factor(uint32_t value)
{
#if defined(__arm__) || defined(__riscv_mul) || defined(__XTENSA__)
    VQE_HIDE(value);
#endif
    return value;
}

/* The compiler folds this to a constant. */
VQE_ALWAYS_INLINE int vqe_is_little_endian(void)
{
    const uint32_t one = 1;
    return *(const uint8_t *)&one;
}

#endif
