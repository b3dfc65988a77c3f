/* How the mixer's values move. A Ramp goes straight to its target, one step a block. A Fader takes
 * one such step a block and draws a quadratic B-spline along them, so that neither the value nor
 * its slope ever jumps. */
#pragma once

#include <stdbool.h>

#include "dsp/effects/quad.h"

typedef struct {
    float value, target;
    int blocks_left;
} Ramp;

typedef struct {
    float older, old, latest;
} Fader;

static inline int blocks_in(float seconds, int rate)
{
    return (int)(seconds * (float)rate / BLOCK_FRAMES + 0.5f);
}

/* With no blocks to do it in, it jumps. */
static inline void ramp_aim(Ramp *ramp, float target, int blocks)
{
    if (blocks <= 0)
        *ramp = (Ramp){target, target, 0};
    else if (target != ramp->target)
        *ramp = (Ramp){ramp->value, target, blocks};
}

static inline void ramp_finish(Ramp *ramp)
{
    ramp_aim(ramp, ramp->target, 0);
}

static inline float ramp_step(Ramp *ramp)
{
    if (ramp->blocks_left > 1)
        ramp->value += (ramp->target - ramp->value) / (float)ramp->blocks_left--;
    else if (ramp->blocks_left)
        ramp_finish(ramp);
    return ramp->value;
}

/* Gives the value for the coming block. If `fresh`, nothing came before it to move on from. */
static inline void fader_push(Fader *fader, float value, bool fresh)
{
    *fader = fresh ? (Fader){value, value, value} : (Fader){fader->old, fader->latest, value};
}

static inline bool fader_is_still(const Fader *fader)
{
    return fader->older == fader->latest && fader->old == fader->latest;
}

static inline bool fader_rests_at(const Fader *fader, float value)
{
    return fader->latest == value && fader_is_still(fader);
}

/* The values of four frames. Exact while the fader is still. */
static inline Quad fader_at(const Fader *fader, int frame)
{
    Quad t = quad_progress(frame), rest = 1 - t;
    return fader->old + rest * rest * (0.5f * (fader->older - fader->old)) +
           t * t * (0.5f * (fader->latest - fader->old));
}

static inline void fader_draw(const Fader *fader, float values[BLOCK_FRAMES])
{
    for (int frame = 0; frame < BLOCK_FRAMES; frame += 4)
        quad_store(values + frame, fader_at(fader, frame));
}

/* `out` becomes `in` times the fader; if `add`, on top of what it held. */
static inline void fader_apply(const Fader *fader, const float *in, float *out, bool add)
{
    if (fader_is_still(fader)) {
        Quad gain = quad_all(fader->latest);
        UNROLLED
        for (int frame = 0; frame < BLOCK_FRAMES; frame += 4) {
            Quad sound = quad_load(in + frame) * gain;
            quad_store(out + frame, add ? sound + quad_load(out + frame) : sound);
        }
        return;
    }
    for (int frame = 0; frame < BLOCK_FRAMES; frame += 4) {
        Quad sound = quad_load(in + frame) * fader_at(fader, frame);
        quad_store(out + frame, add ? sound + quad_load(out + frame) : sound);
    }
}

static inline void fader_apply_stereo(const Fader *fader, const StereoBlock *in, StereoBlock *out,
                                      bool add)
{
    for (int side = 0; side < 2; side++)
        fader_apply(fader, in->side[side], out->side[side], add);
}
