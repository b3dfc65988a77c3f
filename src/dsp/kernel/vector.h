/* Vectors of LANES voices, in compiler vector extensions; plain numbers when LANES is 1.
 * vf holds floats, vu phases, and vi integers or masks (all ones or all zeros in each lane). */
#pragma once

/* With a sanitizer's checks in it, one huge function takes minutes to compile. */
#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__ || __has_feature(address_sanitizer)
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

/* Visits the lane of each set bit. */
#define FOR_EACH_LANE(lane, bits) \
    for (unsigned left_ = (bits), (lane) = 0; left_ && ((lane) = __builtin_ctz(left_), 1); \
         left_ &= left_ - 1)

#if LANES == 1
typedef float vf;
typedef int32_t vi;
typedef uint32_t vu;
#define MASK(comparison) (-(vi)(comparison))
#define CONVERT(value, type) ((type)(value))
#else
typedef float vf __attribute__((vector_size(4 * LANES)));
typedef int32_t vi __attribute__((vector_size(4 * LANES)));
typedef uint32_t vu __attribute__((vector_size(4 * LANES)));
#define MASK(comparison) (comparison)
#define CONVERT(value, type) __builtin_convertvector(value, type)
#endif

/* A vector whose lanes are read one by one. */
typedef union {
    vf all;
    float lane[LANES];
} Floats;

typedef union {
    vi all;
    int32_t lane[LANES];
} Ints;

typedef union {
    vf f;
    vi i;
} Bits;

INLINE vf splat(float x)
{
    return x - (vf){0};
}

INLINE vi splat_int(int32_t x)
{
    return x + (vi){0};
}

INLINE vf load(const float *from)
{
    vf x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE void store(float *to, vf x)
{
    memcpy(to, &x, sizeof x);
}

INLINE vi bits_of(vf x)
{
    return (Bits){.f = x}.i;
}

INLINE vf from_bits(vi x)
{
    return (Bits){.i = x}.f;
}

INLINE vf to_float(vi x)
{
    return CONVERT(x, vf);
}

/* Rounds towards zero. */
INLINE vi to_int(vf x)
{
    return CONVERT(x, vi);
}

INLINE vi pick_int(vi mask, vi yes, vi no)
{
    return (mask & yes) | (~mask & no);
}

INLINE vu pick_phase(vi mask, vu yes, vu no)
{
    return (vu)pick_int(mask, (vi)yes, (vi)no);
}

INLINE vf pick(vi mask, vf yes, vf no)
{
    return from_bits(pick_int(mask, bits_of(yes), bits_of(no)));
}

/* x where the mask is set, else 0. */
INLINE vf only(vi mask, vf x)
{
    return from_bits(mask & bits_of(x));
}

INLINE vf magnitude(vf x)
{
    return from_bits(bits_of(x) & INT32_MAX);
}

/* 0, 1, 2 and so on. */
static const float COUNTING[BLOCK_FRAMES]
    __attribute__((aligned(64))) = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                                    16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};

#if LANES == 16
#define LESSER _mm512_min_ps
#define GREATER _mm512_max_ps
#define SIGN_BITS(mask) _mm512_movepi32_mask((__m512i)(mask))
#elif LANES == 8
#define LESSER _mm256_min_ps
#define GREATER _mm256_max_ps
#define SIGN_BITS(mask) _mm256_movemask_ps((vf)(mask))
#elif LANES == 4 && defined __SSE2__
#define LESSER _mm_min_ps
#define GREATER _mm_max_ps
#define SIGN_BITS(mask) _mm_movemask_ps((vf)(mask))
#elif LANES == 4 && defined __aarch64__
#define LESSER vminq_f32
#define GREATER vmaxq_f32
#define SIGN_BITS(mask) vaddvq_s32((mask) & (vi){1, 2, 4, 8})
#else
#define LESSER(a, b) pick(MASK((a) < (b)), a, b)
#define GREATER(a, b) pick(MASK((a) > (b)), a, b)
#endif

INLINE vf lesser(vf a, vf b)
{
    return LESSER(a, b);
}

INLINE vf greater(vf a, vf b)
{
    return GREATER(a, b);
}

INLINE vf clamp(vf x, float low, float high)
{
    return lesser(greater(x, splat(low)), splat(high));
}

/* Bit N is lane N of the mask. */
INLINE unsigned lanes_in(vi mask)
{
#ifdef SIGN_BITS
    return (unsigned)SIGN_BITS(mask);
#else
    unsigned bits = 0;
    for (int lane = 0; lane < LANES; lane++)
        bits |= ((Ints){mask}.lane[lane] & 1u) << lane;
    return bits;
#endif
}
