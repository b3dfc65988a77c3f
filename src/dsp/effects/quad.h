/* Four floats at once: the vector that every processor has, so the mixer needs no kernels. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "dsp/block.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#define UNROLLED _Pragma("GCC unroll 16")

typedef float Quad __attribute__((vector_size(16)));
typedef int32_t QuadInt __attribute__((vector_size(16)));

static inline Quad quad_all(float number)
{
    return (Quad){number, number, number, number};
}

static inline Quad quad_load(const float *from)
{
    Quad quad;
    memcpy(&quad, from, sizeof quad);
    return quad;
}

static inline void quad_store(float *to, Quad quad)
{
    memcpy(to, &quad, sizeof quad);
}

static inline Quad quad_abs(Quad quad)
{
    return (Quad)((QuadInt)quad & INT32_MAX);
}

static inline Quad quad_max(Quad a, Quad b)
{
#ifdef __SSE__
    return _mm_max_ps(a, b);
#else
    QuadInt greater = a > b;
    return (Quad)((greater & (QuadInt)a) | (~greater & (QuadInt)b));
#endif
}

static inline Quad quad_sqrt(Quad quad)
{
#ifdef __SSE__
    return _mm_sqrt_ps(quad);
#else
    return (Quad){sqrtf(quad[0]), sqrtf(quad[1]), sqrtf(quad[2]), sqrtf(quad[3])};
#endif
}

static inline float quad_largest(Quad quad)
{
    quad = quad_max(quad, (Quad){quad[2], quad[3], quad[0], quad[1]});
    return quad[0] > quad[1] ? quad[0] : quad[1];
}

static inline void quad_transpose(Quad rows[4])
{
    Quad a = rows[0], b = rows[1], c = rows[2], d = rows[3];
#ifdef __SSE__
    _MM_TRANSPOSE4_PS(a, b, c, d);
    rows[0] = a, rows[1] = b, rows[2] = c, rows[3] = d;
#else
    for (int row = 0; row < 4; row++)
        rows[row] = (Quad){a[row], b[row], c[row], d[row]};
#endif
}

/* How far through their block the four frames from `frame` on end, from 1/32 to 1. */
static inline Quad quad_progress(int frame)
{
    return ((Quad){1, 2, 3, 4} + (float)frame) * (1.0f / BLOCK_FRAMES);
}

static inline float block_peak(const StereoBlock *block)
{
    Quad left = {0}, right = {0};
    UNROLLED
    for (int frame = 0; frame < BLOCK_FRAMES; frame += 4) {
        left = quad_max(left, quad_abs(quad_load(block->side[0] + frame)));
        right = quad_max(right, quad_abs(quad_load(block->side[1] + frame)));
    }
    return quad_largest(quad_max(left, right));
}
