/* Where a batch's oscillators stand in this block: the phase, step and gain of both oscillators,
 * their unison copies and the sub oscillator. */
#pragma once

#include "dsp/kernel/oscillators.h"

enum {
    ANY_LINES = LINE_WAVES * (HAS_OSC1 | HAS_OSC2) | 6 * HAS_SUB | HAS_SYNC,
    ANY_SINES = HAS_OSC1 << WAVE_SINE | HAS_OSC2 << WAVE_SINE | HAS_SUB << SUB_SINE,
    ANY_NOISE_WAVE = HAS_OSC1 << WAVE_NOISE | HAS_OSC2 << WAVE_NOISE,
};

typedef struct {
    vi used; /* the voices that have this copy */
    Oscillator osc[2];
    vf gain[2][2];         /* by oscillator and side */
    Tween sine_gain[2][2]; /* the same on its way from the last block, which lines do not need */
} Copy;

typedef struct {
    int sides, copy_count;
    vi synced;
    vf level[2], sub_level;
    Oscillator sub;
    Copy copies[MAX_UNISON];
} Sources;

/* The width may move no faster than the phase, or the falling edge would go backwards. */
INLINE void aim_width(Batch *batch, int osc, Oscillator *out)
{
    vu goal = phase_of(batch->controls.width[osc] - 0.5f) + HALF;
    out->width = pick_phase(batch->is_rebuilt, goal, PHASES(batch, width[osc]));
    vf cycles = clamp(batch->controls.step[osc], 1e-7f, 0.4995f);
    vf wanted = (cycles_in(goal) - cycles_in(out->width)) * (1.0f / BLOCK_FRAMES);
    vf fastest = lesser(0.9f * cycles, greater(0.4995f - 1.06f * cycles, splat(0)));
    out->width_step = phase_of(lesser(greater(wanted, -fastest), fastest));
    PHASES(batch, width[osc]) = out->width + out->width_step * BLOCK_FRAMES;
}

INLINE void aim_oscillator(Batch *batch, int osc, Oscillator *out)
{
    out->phase = PHASES(batch, phase[osc][0]);
    out->step = step_of(batch->controls.step[osc]);
    out->waves = batch->any / has_wave(osc, 0) & 31;
    out->sine = having(batch, has_wave(osc, WAVE_SINE));
    out->triangle = having(batch, has_wave(osc, WAVE_TRIANGLE));
    out->saw = having(batch, has_wave(osc, WAVE_SAW));
    out->pulse = having(batch, has_wave(osc, WAVE_PULSE));
    out->shape = batch->controls.shape[osc];
    out->width = out->width_step = (vu)splat_int(0);
    if (out->waves >> WAVE_PULSE & 1)
        aim_width(batch, osc, out);
}

/* The oscillators' levels and the unison spread, as the last block left them. */
typedef struct {
    vf level[2], spread;
} Before;

/* `pan` is the copy's place at full spread; oscillator 2's is the mirror image. */
INLINE void place_copy(const Batch *batch, const Sources *sources, const Before *before, vf pan,
                       vf share, Copy *copy)
{
    vf sides[2], old_sides[2];
    pan_gains(batch->controls.spread * pan, sides);
    for (int i = 0; i < 4; i++)
        copy->gain[i / 2][i % 2] = share * sources->level[i / 2] * sides[i / 2 ^ i % 2];
    if (!(batch->any & ANY_SINES))
        return;
    pan_gains(before->spread * pan, old_sides);
    for (int i = 0; i < 4; i++)
        copy->sine_gain[i / 2][i % 2] = tween_between(
            share * before->level[i / 2] * old_sides[i / 2 ^ i % 2], copy->gain[i / 2][i % 2]);
}

/* Copies crowd a little towards the middle, so that they do not all beat at one rate. Pairs take
 * opposite sides in turn, so that neither side is the flat one. Their power adds up to one copy's.
 */
static void aim_unison(Batch *batch, Sources *sources, Before *before)
{
    vi last = batch->features >> UNISON_SHIFT & 7;
    vf share = two_to(-0.5f * log_two(to_float(last + 1))),
       gaps = greater(to_float(last), splat(1));
    before->spread = tween_to(batch, TWEEN_SPREAD, batch->controls.spread).value;
    for (int i = 0; i < MAX_UNISON && lanes_in(MASK(last >= i)); i++) {
        Copy *copy = &sources->copies[i];
        copy->used = MASK(last >= i);
        vf place = only(copy->used, (2 * (float)i - to_float(last)) / gaps);
        vf ratio = two_to(batch->controls.detune * place * (0.7f + 0.3f * place * place));
        vi pair = pick_int(MASK(last >= 2 * i), splat_int(i), last - i);
        place_copy(batch, sources, before, pick(MASK((pair & 1) != 0), -place, place),
                   only(copy->used, share), copy);
        for (int osc = 0; osc < 2; osc++) {
            if (i > 0)
                copy->osc[osc] = sources->copies[0].osc[osc];
            copy->osc[osc].phase = PHASES(batch, phase[osc][i]);
            copy->osc[osc].step = step_of(batch->controls.step[osc] * ratio);
        }
        sources->copy_count = i + 1;
    }
}

INLINE void aim_sub(Batch *batch, Sources *sources)
{
    vu step = step_of(batch->controls.step[0]);
    sources->sub = (Oscillator){
        .phase = PHASES(batch, sub_phase),
        .step = pick_phase(having(batch, HAS_LOW_SUB), step >> 2, step >> 1),
        .width = (vu)splat_int(0) + HALF,
        .sine = having(batch, HAS_SUB << SUB_SINE),
        .triangle = having(batch, HAS_SUB << SUB_TRIANGLE),
        .pulse = having(batch, HAS_SUB << SUB_SQUARE),
        .waves = (batch->any & HAS_SUB << SUB_TRIANGLE ? 1 << WAVE_TRIANGLE : 0) |
                 (batch->any & HAS_SUB << SUB_SQUARE ? 1 << WAVE_PULSE : 0),
    };
    sources->sub_level = batch->controls.sub * audible(batch->controls.step[0]);
}

INLINE void aim_sources(Batch *batch, Sources *sources)
{
    Copy *first = &sources->copies[0];
    Before before;
    sources->sides = batch->any & HAS_UNISON ? 2 : 1;
    sources->copy_count = 1;
    sources->synced = having(batch, HAS_SYNC);
    first->used = splat_int(-1);
#pragma GCC unroll 2
    for (int osc = 0; osc < 2; osc++) {
        aim_oscillator(batch, osc, &first->osc[osc]);
        sources->level[osc] = batch->controls.level[osc] * audible(batch->controls.step[osc]);
        first->gain[osc][0] = first->gain[osc][1] = sources->level[osc];
        first->sine_gain[osc][0] = tween_to(batch, TWEEN_OSC1 + osc, sources->level[osc]);
        before.level[osc] = first->sine_gain[osc][0].value;
    }
    if (batch->any & HAS_UNISON)
        aim_unison(batch, sources, &before);
    if (batch->any & ANY_SUB)
        aim_sub(batch, sources);
}

/* The frames by which an oscillator's phases must jump: to reach their set values on a new note's
 * first frame, and to stay in step with the old waveform when a sine and a line change places. */
INLINE vu realignment(Batch *batch, int osc, vi leads)
{
    vu lead = (vu)(EDGE_LEAD & leads), before = PHASES(batch, lead[osc]);
    PHASES(batch, lead[osc]) = lead;
    return (vu)(age(batch) & batch->is_new) + ((lead - before) & (vu)batch->is_rebuilt);
}

static void realign(Batch *batch, Sources *sources)
{
    for (int osc = 0; osc < 2; osc++) {
        vi leads = ~sources->copies[0].osc[osc].sine | (osc ? sources->synced : splat_int(0));
        vu frames = realignment(batch, osc, leads);
        for (Copy *copy = sources->copies; copy < sources->copies + sources->copy_count; copy++)
            copy->osc[osc].phase += copy->osc[osc].step * frames;
    }
    if (batch->any & ANY_SUB)
        sources->sub.phase += sources->sub.step * realignment(batch, 2, ~sources->sub.sine);
}

static void shift_phases(Batch *batch, Sources *sources, uint32_t frames)
{
    for (Copy *copy = sources->copies; copy < sources->copies + sources->copy_count; copy++)
        for (int osc = 0; osc < 2; osc++)
            copy->osc[osc].phase += copy->osc[osc].step * frames;
    if (batch->any & ANY_SUB)
        sources->sub.phase += sources->sub.step * frames;
}

INLINE void advance_phases(Batch *batch, const Sources *sources)
{
    for (int i = 0; i < sources->copy_count; i++) {
        const Oscillator *osc = sources->copies[i].osc;
        PHASES(batch, phase[0][i]) = osc[0].phase + osc[0].step * BLOCK_FRAMES;
        PHASES(batch, phase[1][i]) =
            batch->any & HAS_SYNC
                ? synced_end(&osc[1], &osc[0], sources->synced & sources->copies[i].used)
                : osc[1].phase + osc[1].step * BLOCK_FRAMES;
    }
    if (batch->any & ANY_SUB)
        PHASES(batch, sub_phase) = sources->sub.phase + sources->sub.step * BLOCK_FRAMES;
}
