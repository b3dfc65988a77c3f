/* Turns a square of LANES vectors over, between one vector a voice and one vector a frame. */
#pragma once

#include "dsp/kernel/vector.h"

#if LANES > 1

/* A pattern for four lanes, repeated in each four. B stands for the second vector. */
#define FOUR(at, a, b, c, d) (at) + (a), (at) + (b), (at) + (c), (at) + (d)
#if LANES == 4
#define EACH_FOUR(...) FOUR(0, __VA_ARGS__)
#elif LANES == 8
#define EACH_FOUR(...) FOUR(0, __VA_ARGS__), FOUR(4, __VA_ARGS__)
#else
#define EACH_FOUR(...) \
    FOUR(0, __VA_ARGS__), FOUR(4, __VA_ARGS__), FOUR(8, __VA_ARGS__), FOUR(12, __VA_ARGS__)
#endif
#define WHOLE(four) FOUR(4 * (four), 0, 1, 2, 3)

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (vi){__VA_ARGS__})
#endif

/* Transposes each 4 by 4 square of four vectors. */
INLINE void transpose_fours(vf *v)
{
    enum { B = LANES };
    vf low01 = SHUFFLE(v[0], v[1], EACH_FOUR(0, B, 1, B + 1));
    vf high01 = SHUFFLE(v[0], v[1], EACH_FOUR(2, B + 2, 3, B + 3));
    vf low23 = SHUFFLE(v[2], v[3], EACH_FOUR(0, B, 1, B + 1));
    vf high23 = SHUFFLE(v[2], v[3], EACH_FOUR(2, B + 2, 3, B + 3));
    v[0] = SHUFFLE(low01, low23, EACH_FOUR(0, 1, B, B + 1));
    v[1] = SHUFFLE(low01, low23, EACH_FOUR(2, 3, B + 2, B + 3));
    v[2] = SHUFFLE(high01, high23, EACH_FOUR(0, 1, B, B + 1));
    v[3] = SHUFFLE(high01, high23, EACH_FOUR(2, 3, B + 2, B + 3));
}

/* The even fours of both vectors go to the first, and the odd ones to the second. */
INLINE void deal_fours(vf *first, vf *second)
{
    vf a = *first, b = *second;
#if LANES == 16
    *first = SHUFFLE(a, b, WHOLE(0), WHOLE(2), WHOLE(4), WHOLE(6));
    *second = SHUFFLE(a, b, WHOLE(1), WHOLE(3), WHOLE(5), WHOLE(7));
#elif LANES == 8
    *first = SHUFFLE(a, b, WHOLE(0), WHOLE(2));
    *second = SHUFFLE(a, b, WHOLE(1), WHOLE(3));
#else
    *first = a;
    *second = b;
#endif
}

INLINE void transpose(vf v[LANES])
{
#pragma GCC unroll 4
    for (int i = 0; i < LANES; i += 4)
        transpose_fours(v + i);
#pragma GCC unroll 2
    for (int apart = 4; apart < LANES; apart *= 2) {
#pragma GCC unroll 8
        for (int pair = 0; pair < LANES / 2; pair++) {
            int i = pair / apart * 2 * apart + pair % apart;
            deal_fours(&v[i], &v[i + apart]);
        }
    }
}

/* Lane N of the result is the sum of the lanes of v[N]. */
INLINE vf sum_each(vf v[LANES])
{
    enum { B = LANES };
#pragma GCC unroll 4
    for (int i = 0; i < LANES; i += 4) {
        vf first = SHUFFLE(v[i], v[i + 1], EACH_FOUR(0, 1, B, B + 1)) +
                   SHUFFLE(v[i], v[i + 1], EACH_FOUR(2, 3, B + 2, B + 3));
        vf second = SHUFFLE(v[i + 2], v[i + 3], EACH_FOUR(0, 1, B, B + 1)) +
                    SHUFFLE(v[i + 2], v[i + 3], EACH_FOUR(2, 3, B + 2, B + 3));
        v[i] = SHUFFLE(first, second, EACH_FOUR(0, 2, B, B + 2)) +
               SHUFFLE(first, second, EACH_FOUR(1, 3, B + 1, B + 3));
    }
#pragma GCC unroll 2
    for (int apart = 4; apart < LANES; apart *= 2) {
#pragma GCC unroll 2
        for (int i = 0; i < LANES; i += 2 * apart) {
            deal_fours(&v[i], &v[i + apart]);
            v[i] += v[i + apart];
        }
    }
    return v[0];
}

#else

INLINE void transpose(vf v[LANES])
{
    (void)v;
}

INLINE vf sum_each(vf v[LANES])
{
    return v[0];
}

#endif
