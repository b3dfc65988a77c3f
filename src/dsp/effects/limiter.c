/* The limiter sees a whole block at once, and turns down across it to where the block's peak meets
 * the threshold. What comes too early for that is rounded off between the threshold and full scale.
 * The gain is then held for longer than a chord takes to beat, so that the next peaks pass clean.
 */
#include "dsp/effects/limiter.h"

#include "dsp/effects/fader.h"

/* Below full scale even as a 16-bit number. */
#define CEILING 0.9999f
#define HOLD_SECONDS 0.15f
#define RELEASE_SECONDS 0.3f
#define SWITCH_OFF_SECONDS 0.02f

/* A peak this close to the threshold, 0.5 dB, starts the hold again. */
#define NEAR_THRESHOLD (0.944f * LIMITER_THRESHOLD)

/* The release aims this far past unity, so that it arrives. */
#define OVERSHOOT 0.01f

static float round_off(float sample)
{
    float room = CEILING - LIMITER_THRESHOLD, over = (fabsf(sample) - LIMITER_THRESHOLD) / room;
    if (over <= 0)
        return sample;
    return copysignf(LIMITER_THRESHOLD + room * over / sqrtf(1 + over * over), sample);
}

static float next_gain(Limiter *limiter, float gain, float peak, bool on, int rate)
{
    if (on && peak * gain > NEAR_THRESHOLD)
        limiter->hold_blocks = blocks_in(HOLD_SECONDS, rate);
    if (on && limiter->hold_blocks > 0) {
        limiter->hold_blocks--;
    } else {
        float seconds = on ? RELEASE_SECONDS : SWITCH_OFF_SECONDS;
        gain = fminf(1, gain + (1 + OVERSHOOT - gain) * BLOCK_FRAMES / (seconds * (float)rate));
    }
    return on && peak * gain > LIMITER_THRESHOLD ? LIMITER_THRESHOLD / peak : gain;
}

bool limiter_process(Limiter *limiter, StereoBlock *block, float peak, bool on, int rate)
{
    if (limiter->reduction == 0 && (!on || peak <= LIMITER_THRESHOLD))
        return false;
    float from = 1 - limiter->reduction, to = next_gain(limiter, from, peak, on, rate);
    limiter->reduction = 1 - to;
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
