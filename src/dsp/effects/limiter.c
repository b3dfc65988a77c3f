/* The limiter sees a whole block at once, and turns down across it to where the block's peak meets
 * the threshold. What comes too early for that is rounded off between the threshold and full scale.
 *
 * Both are abrupt, so it sees to it that they are rare. Once at work it eases the peaks down a
 * little further, and holds the gain for longer than a chord takes to beat. */
#include "dsp/effects/limiter.h"

#include "dsp/effects/fader.h"

/* Below full scale even as a 16-bit number. */
#define CEILING 0.9999f

/* Peaks are eased down to the first, -2 dBFS; any above the second starts the hold again. */
#define EASED_PEAK 0.794f
#define HOLDING_PEAK 0.708f

#define EASE_SECONDS 0.005f
#define HOLD_SECONDS 0.25f
#define RELEASE_SECONDS 0.7f
#define SWITCH_OFF_SECONDS 0.02f

/* The release aims this far past unity, so that it arrives. */
#define OVERSHOOT_NEPERS 0.3f

static float round_off(float sample)
{
    float room = CEILING - LIMITER_THRESHOLD, over = (fabsf(sample) - LIMITER_THRESHOLD) / room;
    if (over <= 0)
        return sample;
    return copysignf(LIMITER_THRESHOLD + room * over / sqrtf(1 + over * over), sample);
}

static float release(float gain, float share)
{
    return fminf(1, gain * (1 + share * (OVERSHOOT_NEPERS - logf(gain))));
}

static float next_gain(Limiter *limiter, float peak, bool on, int rate)
{
    float block_seconds = BLOCK_FRAMES / (float)rate, gain = limiter->gain;
    if (!on)
        return limiter->aim = release(gain, block_seconds / SWITCH_OFF_SECONDS);

    /* Sound that would pass untouched never keeps the gain down. */
    bool too_loud = peak > LIMITER_THRESHOLD;
    if (too_loud && peak * limiter->aim > HOLDING_PEAK) {
        limiter->hold_blocks = blocks_in(HOLD_SECONDS, rate);
        limiter->aim = fminf(limiter->aim, EASED_PEAK / peak);
    } else if (limiter->hold_blocks > 0) {
        limiter->hold_blocks--;
    } else {
        limiter->aim = release(limiter->aim, block_seconds / RELEASE_SECONDS);
    }
    float eased = gain + (limiter->aim - gain) * block_seconds / (EASE_SECONDS + block_seconds);
    if (limiter->aim == 1 && eased > CEILING)
        eased = 1;
    return too_loud ? fminf(eased, LIMITER_THRESHOLD / peak) : eased;
}

bool limiter_process(Limiter *limiter, StereoBlock *block, float peak, bool on, int rate)
{
    if (limiter->gain == 1 && (!on || peak <= LIMITER_THRESHOLD))
        return false;
    float from = limiter->gain, to = limiter->gain = next_gain(limiter, peak, on, rate);
    for (int side = 0; side < 2; side++) {
        float *sound = block->side[side];
        for (int frame = 0; frame < BLOCK_FRAMES; frame += 4)
            quad_store(sound + frame,
                       quad_load(sound + frame) * (from + (to - from) * quad_progress(frame)));
        for (int frame = 0; on && peak * from > LIMITER_THRESHOLD && frame < BLOCK_FRAMES; frame++)
            sound[frame] = round_off(sound[frame]);
    }
    return true;
}
