/* Makes the processor treat denormal numbers as zero, since decaying tails would crawl on them. */
#pragma once

#include <stdint.h>

#if defined(__x86_64__)
enum { DENORMAL_BITS = 0x8040 }; /* MXCSR: flush to zero, denormals are zero */
#define READ_FLOAT_MODE "stmxcsr %0" : "=m"
#define WRITE_FLOAT_MODE "ldmxcsr %0" : : "m"
typedef uint32_t FloatMode;
#elif defined(__aarch64__)
enum { DENORMAL_BITS = 1 << 24 }; /* FPCR: flush to zero */
#define READ_FLOAT_MODE "mrs %0, fpcr" : "=r"
#define WRITE_FLOAT_MODE "msr fpcr, %0" : : "r"
typedef uint64_t FloatMode;
#elif defined(__arm__) && defined(__ARM_FP)
enum { DENORMAL_BITS = 1 << 24 }; /* FPSCR: flush to zero */
#define READ_FLOAT_MODE "vmrs %0, fpscr" : "=r"
#define WRITE_FLOAT_MODE "vmsr fpscr, %0" : : "r"
typedef uint32_t FloatMode;
#else
enum { DENORMAL_BITS = 0 };
#define READ_FLOAT_MODE "" : "=r"
#define WRITE_FLOAT_MODE "" : : "r"
typedef uint32_t FloatMode;
#endif

static inline void denormals_restore(FloatMode mode)
{
    __asm__ volatile(WRITE_FLOAT_MODE(mode) : "memory");
}

/* Returns the mode to restore. */
static inline FloatMode denormals_flush(void)
{
    FloatMode mode = 0;
    __asm__ volatile(READ_FLOAT_MODE(mode));
    denormals_restore(mode | DENORMAL_BITS);
    return mode;
}
