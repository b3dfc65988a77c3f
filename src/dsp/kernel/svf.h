/* The linear filters: one or two trapezoidal state-variable stages.
 *
 * For any cutoff and damping a stage's step never lengthens its state vector, and nor does any
 * blend of two such steps. Its coefficients are interpolated in just that form, so it is stable
 * under any modulation. */
#pragma once

#include "dsp/kernel/batch.h"

/* The dampings of Butterworth filters, which is what resonance 0 gives. */
static const float DAMPING_12 = 1.41421356f, DAMPING_24[2] = {1.84775907f, 0.765366865f};
static const float DAMPING_AT_FULL_RESONANCE = 0.05f;

typedef struct {
    Tween loss, band, low, damping;
} SvfStage;

INLINE SvfStage aim_stage(Batch *batch, int stage, vf sin, vf cos, vf damping)
{
    TweenId first = TWEEN_SVF + 4 * stage;
    vf product = sin * cos, scale = 2 / (1 + damping * product);
    return (SvfStage){
        .loss = tween_to(batch, first, scale * (sin * sin + damping * product)),
        .band = tween_to(batch, first + 1, scale * product),
        .low = tween_to(batch, first + 2, scale * sin * sin),
        .damping = tween_to(batch, first + 3, damping),
    };
}

/* The second stage is the resonant one, and the only one at 12 dB. */
INLINE void aim_svf(Batch *batch, SvfStage stages[2])
{
    vf sin = sin_pi(batch->controls.cutoff), cos = sin_pi(0.5f - batch->controls.cutoff);
    vi steep = having(batch, HAS_STEEP);
    vf octaves = pick(steep, splat(log2f(DAMPING_AT_FULL_RESONANCE / DAMPING_24[1])),
                      splat(log2f(DAMPING_AT_FULL_RESONANCE / DAMPING_12)));
    vf damping = pick(steep, splat(DAMPING_24[1]), splat(DAMPING_12)) *
                 two_to(octaves * batch->controls.resonance);
    stages[0] = aim_stage(batch, 0, sin, cos, splat(DAMPING_24[0]));
    stages[1] = aim_stage(batch, 1, sin, cos, damping);
}

typedef struct {
    vf band, low; /* twice each output */
} SvfOutputs;

INLINE SvfOutputs step_stage(SvfStage *stage, vf state[2], vf in)
{
    vf band = tween_next(&stage->band), rest = in - state[1];
    vf next[2] = {(state[0] - tween_next(&stage->loss) * state[0]) + band * rest,
                  (state[1] + band * state[0]) + tween_next(&stage->low) * rest};
    SvfOutputs out = {state[0] + next[0], state[1] + next[1]};
    state[0] = next[0];
    state[1] = next[1];
    return out;
}

/* How much of the input and of each output makes a voice's response. */
typedef struct {
    vf in, band, low;
} SvfMix;

INLINE SvfMix mix_for(const Batch *batch, vi used)
{
    vf half = only(used, splat(0.5f));
    return (SvfMix){
        .in = only(having(batch, HAS_HIGHPASS | HAS_NOTCH) | ~used, splat(1)),
        .band = only(having(batch, HAS_BANDPASS), half) -
                only(having(batch, HAS_HIGHPASS | HAS_NOTCH), half),
        .low = only(having(batch, HAS_LOWPASS), half) - only(having(batch, HAS_HIGHPASS), half),
    };
}

INLINE vf run_stage(SvfStage *stage, vf state[2], const SvfMix *mix, vf in)
{
    SvfOutputs out = step_stage(stage, state, in);
    if (!mix)
        return 0.5f * out.low;
    return mix->in * in + mix->band * tween_next(&stage->damping) * out.band + mix->low * out.low;
}

/* Without `mixes`, every voice is a low-pass. */
INLINE void run_stages(Batch *batch, const SvfStage *aimed, const SvfMix *mixes, bool steep,
                       int side, vf *tile)
{
    SvfStage stages[2] = {aimed[0], aimed[1]};
    vf state[4];
    for (int i = 0; i < 4; i++)
        state[i] = FLOATS(batch, filter[side].state[i]);
#pragma GCC unroll 4
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        vf value = steep ? run_stage(&stages[0], state, mixes, tile[frame]) : tile[frame];
        tile[frame] = run_stage(&stages[1], state + 2, mixes ? mixes + 1 : NULL, value);
    }
    vi own = having(batch, HAS_SVF);
    for (int i = 0; i < 4; i++)
        FLOATS(batch, filter[side].state[i]) =
            mixes ? pick(own, state[i], FLOATS(batch, filter[side].state[i])) : state[i];
}

INLINE void run_svf(Batch *batch, int sides, Tile *tiles)
{
    SvfStage stages[2];
    aim_svf(batch, stages);
    bool steep = batch->any & HAS_STEEP;
    bool alike = (batch->every & HAS_LOWPASS) && !((batch->any ^ batch->every) & HAS_STEEP);
    for (int side = 0; side < sides; side++) {
        if (alike && steep) {
            run_stages(batch, stages, NULL, true, side, tiles[side]);
        } else if (alike) {
            run_stages(batch, stages, NULL, false, side, tiles[side]);
        } else {
            vi used = having(batch, HAS_SVF);
            SvfMix mixes[2] = {mix_for(batch, used & having(batch, HAS_STEEP)),
                               mix_for(batch, used)};
            run_stages(batch, stages, mixes, steep, side, tiles[side]);
        }
    }
}
