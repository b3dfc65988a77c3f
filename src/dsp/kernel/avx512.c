/* The kernel for x86-64 processors with AVX-512: sixteen voices at once. */
#include "dsp/kernel/prelude.h"

#ifdef __x86_64__
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,avx2,fma,bmi"))), \
                             apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,avx2,fma,bmi")
#endif

#define LANES 16
#include "dsp/kernel/render.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Kernel KERNEL_AVX512 = {"avx512", render_voices, trace_piece};
#endif
