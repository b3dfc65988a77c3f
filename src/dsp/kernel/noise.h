/* White and pink noise. Each voice has a generator of its own. */
#pragma once

#include "dsp/kernel/batch.h"

static void make_white(Batch *batch, vi mask, vf *tile)
{
    float gain = batch->bank->rate.white_gain * 0x1p-31f;
    vu state = PHASES(batch, noise);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        state ^= state << 13;
        state ^= state >> 17;
        state ^= state << 5;
        tile[frame] = to_float((vi)state) * gain;
    }
    PHASES(batch, noise) = pick_phase(mask, state, PHASES(batch, noise));
}

/* Replaces white noise with pink in the voices that ask for it. */
static void make_pink(Batch *batch, const vf *white, vf *tile)
{
    const Rate *rate = &batch->bank->rate;
    vi pink = having(batch, HAS_PINK);
    vf poles[PINK_POLES];
    for (int i = 0; i < PINK_POLES; i++)
        poles[i] = FLOATS(batch, pink[i]);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        vf sum = rate->pink_gain[PINK_POLES] * white[frame];
#pragma GCC unroll 8
        for (int i = 0; i < PINK_POLES; i++)
            sum += poles[i] = rate->pink_pole[i] * poles[i] + rate->pink_gain[i] * white[frame];
        tile[frame] = pick(pink, sum, white[frame]);
    }
    for (int i = 0; i < PINK_POLES; i++)
        FLOATS(batch, pink[i]) = only(pink, poles[i]);
}

INLINE void add_noise(const vf *noise, Tween level, int sides, Tile *tiles)
{
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        vf value = noise[frame] * tween_next(&level);
        for (int side = 0; side < sides; side++)
            tiles[side][frame] += value;
    }
}
