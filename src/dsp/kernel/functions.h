/* Elementary functions on vectors. The polynomials are minimax fits, good to a float's last bits.
 */
#pragma once

#include "dsp/kernel/vector.h"

/* Splits 2^x into a power of two and what 2^(the rest) exceeds 1 by. */
INLINE vf split_exp2(vf x, vf *power)
{
    const float rounder = 0x1.8p23f;
    x = clamp(x, -126, 126);
    vf shifted = x + rounder, f = x - (shifted - rounder), f2 = f * f;
    *power = from_bits((vi)(((vu)bits_of(shifted) + 127) << 23));
    vf high = (0.0555035709f + 0.00961803076f * f) + f2 * (0.00133908745f + 0.000154697389f * f);
    return f * ((0.693147188f + 0.240226511f * f) + f2 * high);
}

INLINE vf two_to(vf x)
{
    vf power, excess = split_exp2(x, &power);
    return power * excess + power;
}

/* 2^x - 1, accurate near 0 too. */
INLINE vf two_to_less_one(vf x)
{
    vf power, excess = split_exp2(x, &power);
    return power * excess + (power - 1);
}

/* For x above 0. */
INLINE vf log_two(vf x)
{
    const int32_t root_half = 0x3f3504f3;
    vi from_root_half = bits_of(x) - root_half;
    vf mantissa = from_bits((from_root_half & 0x7fffff) + root_half);
    vf z = (mantissa - 1) / (mantissa + 1), z2 = z * z;
    return to_float(from_root_half >> 23) +
           z * (2.88539008f + z2 * (0.961798856f + z2 * (0.576713544f + z2 * 0.431756209f)));
}

/* sin(pi x), for x from -1/2 to 1/2. */
INLINE vf sin_pi(vf x)
{
    vf x2 = x * x, x4 = x2 * x2;
    vf high = (2.55006971f - 0.59824204f * x2) + 0.0775601946f * x4;
    return x * ((3.14159264f - 5.16770968f * x2) + x4 * high);
}

/* From -1/2 to 1/2, in phase with the sine. */
INLINE vf half_triangle(vu phase)
{
    vi beyond_quarter = (vi)(phase ^ phase << 1) >> 31;
    return to_float((vi)(phase << 1) ^ beyond_quarter) * 0x1p-32f;
}

INLINE vf sine(vu phase)
{
    return sin_pi(half_triangle(phase));
}

/* From 0 to 1. */
INLINE vf cycles_in(vu phase)
{
    return to_float((vi)(phase >> 1)) * 0x1p-31f;
}

/* For up to half a cycle either way. */
INLINE vu phase_of(vf cycles)
{
    return (vu)to_int(cycles * 0x1p32f);
}

/* For up to 128 cycles either way, to 24 bits. */
INLINE vu coarse_phase_of(vf cycles)
{
    return (vu)to_int(cycles * 0x1p24f) << 8;
}

/* Rises from 0 to 1 with level ends. */
INLINE vf s_curve(vf x)
{
    return x * x * (3 - 2 * x);
}

/* Like tanh, and exactly 1 from 3 on, which it reaches with no slope and no curvature. */
INLINE vf saturate(vf x)
{
    x = clamp(x, -3, 3);
    vf x2 = x * x;
    return x * (27 + x2) / (27 + 9 * x2);
}

/* A value from -1 to 1 that has nothing to do with those of neighbouring seeds. */
INLINE vf scatter(vu seed)
{
    seed = (seed ^ seed >> 16) * 0x85ebca6bu;
    seed = (seed ^ seed >> 13) * 0xc2b2ae35u;
    return to_float((vi)(seed ^ seed >> 16)) * 0x1p-31f;
}

/* Passes smoothly through a scattered value at each whole `count`. */
INLINE vf wander(vu count, vf fraction)
{
    vf from = scatter(count);
    return from + (scatter(count + 1) - from) * s_curve(fraction);
}

/* Equal power, and 1 on both sides at the centre. */
INLINE void pan_gains(vf pan, vf gain[2])
{
    gain[0] = (float)M_SQRT2 * sin_pi(0.25f - 0.25f * pan);
    gain[1] = (float)M_SQRT2 * sin_pi(0.25f + 0.25f * pan);
}
