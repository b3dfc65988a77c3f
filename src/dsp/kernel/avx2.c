/* The kernel for x86-64 processors with AVX2: eight voices at once. */
#include "dsp/kernel/prelude.h"

#ifdef __x86_64__
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma,bmi"))), apply_to = function)
#else
#pragma GCC target("avx2,fma,bmi")
#endif

#define LANES 8
#include "dsp/kernel/render.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Kernel KERNEL_AVX2 = {"avx2", render_voices, trace_piece};
#endif
