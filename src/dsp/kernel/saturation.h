/* The parts of the filter that distort, which run at twice the sample rate: the ladder, and the
 * drive after any other type. */
#pragma once

#include "dsp/kernel/batch.h"

/* An elliptic half-band filter as two chains of all-passes: flat to 0.42 of the lower rate, and
 * 95 dB down from 0.58. */
static const float HALFBAND[2][3] = {{0.04524629f, 0.33652387f, 0.70748069f},
                                     {0.16770549f, 0.52166787f, 0.89719826f}};

/* Reaches 4, where the ladder sings, at resonance 0.9. */
static const float LADDER_FEEDBACK = 4 / 0.9f;

INLINE vf all_pass_chain(int chain, vf *states, vf value)
{
    vf *state = states + 4 * chain;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        vf out = HALFBAND[chain][i] * (value - state[i + 1]) + state[i];
        state[i] = value;
        value = out;
    }
    return state[3] = value;
}

static void double_rate(Batch *batch, int side, const vf *tile, vf *fast)
{
    vf states[HALFBAND_STATES];
    for (int i = 0; i < HALFBAND_STATES; i++)
        states[i] = FLOATS(batch, filter[side].up[i]);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        fast[2 * frame] = all_pass_chain(0, states, tile[frame]);
        fast[2 * frame + 1] = all_pass_chain(1, states, tile[frame]);
    }
    for (int i = 0; i < HALFBAND_STATES; i++)
        FLOATS(batch, filter[side].up[i]) = states[i];
}

static void halve_rate(Batch *batch, int side, const vf *fast, Tween divisor, vf *tile)
{
    vi own = having(batch, HAS_LADDER | HAS_DRIVE);
    vf states[HALFBAND_STATES];
    for (int i = 0; i < HALFBAND_STATES; i++)
        states[i] = FLOATS(batch, filter[side].down[i]);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        vf gain = 0.5f / tween_next(&divisor);
        vf sum = all_pass_chain(0, states, gain * fast[2 * frame + 1]) +
                 all_pass_chain(1, states, gain * fast[2 * frame]);
        tile[frame] = pick(own, sum, tile[frame]);
    }
    for (int i = 0; i < HALFBAND_STATES; i++)
        FLOATS(batch, filter[side].down[i]) = states[i];
}

static void run_drive(Batch *batch, Tween gain, vf *fast)
{
    vi own = having(batch, HAS_DRIVE);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        tween_next(&gain);
        for (int i = 2 * frame; i < 2 * frame + 2; i++)
            fast[i] = pick(own, saturate(gain.value * fast[i]), fast[i]);
    }
}

/* Four trapezoidal poles. The feedback loop is solved as if linear and its sum then saturated,
 * which bounds the state and leaves the pitch of the singing exactly at the cutoff. */
static void run_ladder(Batch *batch, int side, Tween pole, Tween feedback, Tween gain, vf *fast)
{
    vi own = having(batch, HAS_LADDER), steep = having(batch, HAS_STEEP);
    vf state[4];
    for (int i = 0; i < 4; i++)
        state[i] = FLOATS(batch, filter[side].state[i]);
    /* A ladder that can sing gets the nudge that noise gives a real one: a firm one with a new
     * note, and a faint one whenever it is found at rest. */
    state[3] += only(batch->is_new, 0.1f * clamp(feedback.value - 4, 0, 1));
    vf stir = magnitude(state[0]) + magnitude(state[1]) + magnitude(state[2]) + magnitude(state[3]);
    state[0] += only(MASK(feedback.value > 4) & MASK(stir < 1e-4f), splat(1e-3f));
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        vf g = tween_next(&pole), g2 = g * g, power[4] = {g, g2, g2 * g, g2 * g2}, rest = 1 - g;
        vf solved = 1 / (1 + tween_next(&feedback) * power[3]);
        vf in_gain = tween_next(&gain) * solved, back_gain = feedback.value * solved;
#pragma GCC unroll 2
        for (int at = 2 * frame; at < 2 * frame + 2; at++) {
            vf out[4] = {rest * state[0]};
#pragma GCC unroll 3
            for (int i = 1; i < 4; i++)
                out[i] = g * out[i - 1] + rest * state[i];
            vf sum = saturate(in_gain * fast[at] - back_gain * out[3]);
#pragma GCC unroll 4
            for (int i = 0; i < 4; i++) {
                out[i] += power[i] * sum;
                state[i] = 2 * out[i] - state[i];
            }
            fast[at] = pick(own, pick(steep, out[3], out[1]), fast[at]);
        }
    }
    for (int i = 0; i < 4; i++)
        FLOATS(batch, filter[side].state[i]) =
            pick(own, state[i], FLOATS(batch, filter[side].state[i]));
}

/* The gain after the saturation keeps a full-level oscillator about as loud at any drive. Half of
 * the bass that the ladder's feedback takes away is given back. */
static void run_saturation(Batch *batch, int sides, Tile *tiles)
{
    vi ladder = having(batch, HAS_LADDER);
    vf drive = batch->controls.drive, half_cutoff = 0.5f * batch->controls.cutoff;
    vf feedback = LADDER_FEEDBACK * batch->controls.resonance;
    vf push = pick(ladder, splat(0.15f), splat(0.02f)) + drive * (1 + 4 * drive);
    vf sin = sin_pi(half_cutoff);
    Tween poles = tween_to(batch, TWEEN_LADDER_POLE, sin / (sin + sin_pi(0.5f - half_cutoff)));
    Tween back = tween_to(batch, TWEEN_LADDER_FEEDBACK, feedback);
    Tween in = tween_to(batch, TWEEN_DRIVE_IN, push * (1 + only(ladder, 0.5f * feedback)));
    Tween out = tween_to(batch, TWEEN_DRIVE_OUT, saturate(push) * (1 + 0.5f * drive));
    for (int side = 0; side < sides; side++) {
        vf fast[2 * BLOCK_FRAMES];
        double_rate(batch, side, tiles[side], fast);
        if (batch->any & HAS_DRIVE)
            run_drive(batch, in, fast);
        if (batch->any & HAS_LADDER)
            run_ladder(batch, side, poles, back, in, fast);
        halve_rate(batch, side, fast, out, tiles[side]);
    }
}
