/* Seeded random numbers for property tests. */
#pragma once

#include <stdint.h>

/* 0 to `sides` - 1. */
static inline int roll(uint64_t *dice, int sides)
{
    *dice ^= *dice << 13;
    *dice ^= *dice >> 7;
    *dice ^= *dice << 17;
    return (int)((*dice >> 16) % sides);
}
