/* One oscillator of a batch, with its unison copies: where it stands in this block, and the lines
 * or sines that it adds. */
#pragma once

#include "dsp/kernel/lines.h"

enum { LINE_WAVES = 1 << WAVE_TRIANGLE | 1 << WAVE_SAW | 1 << WAVE_PULSE };

static const uint32_t QUARTER = 1u << 30, HALF = 1u << 31;

/* One copy of an oscillator. Every waveform rises through zero at phase 0. */
typedef struct {
    vu phase, step;
    vu width, width_step; /* the pulse's, which moves like a phase */
    vi sine, triangle, saw, pulse;
    int32_t waves; /* bit N: some voice has Wave N */
    vf shape;
} Oscillator;

INLINE vu step_of(vf cycles)
{
    return phase_of(clamp(cycles, 1e-7f, 0.4995f));
}

/* An oscillator fades out as it nears half the sample rate, where it would stick. */
INLINE vf audible(vf cycles)
{
    return clamp((0.4995f - cycles) * 50, 0, 1);
}

/* A pulse is the difference of two saws, the second a width behind the first. */
INLINE void add_lines(Batch *batch, const Oscillator *osc, vi mask, const Sink *sink)
{
    vf saw = only(osc->saw & mask, splat(1));
    if (osc->waves >> WAVE_TRIANGLE & 1) {
        vi triangle = osc->triangle & mask;
        add_triangle(batch, sink, osc->phase + QUARTER, osc->step, only(triangle, 1 - osc->shape));
        saw += only(triangle, osc->shape);
    }
    if (osc->waves & (1 << WAVE_SAW | 1 << WAVE_TRIANGLE))
        add_saw(batch, sink, osc->phase + HALF, osc->step, saw);
    if (osc->waves >> WAVE_PULSE & 1) {
        vf size = only(osc->pulse & mask, splat(1));
        add_saw(batch, sink, osc->phase, osc->step, -size);
        add_saw(batch, sink, osc->phase - osc->width, osc->step - osc->width_step, size);
    }
}

INLINE double lane_cycles(vu phase, unsigned lane)
{
    return (uint32_t)(Ints){(vi)phase}.lane[lane] * 0x1p-32;
}

/* The times at which a voice's oscillator 1 wraps. */
INLINE Restarts restarts_of(const Oscillator *leader, unsigned lane)
{
    double phase = lane_cycles(leader->phase, lane), step = lane_cycles(leader->step, lane);
    return (Restarts){(int)(phase + BLOCK_FRAMES * step), (1 - phase) / step, 1 / step};
}

static void add_synced_line(Batch *batch, const Sink *sink, unsigned lane, bool triangle,
                            Follower follower, const Restarts *restarts, float size)
{
    if (size == 0)
        return;
    Corners corners;
    follower.phase += follower.restart_phase;
    follower.phase -= floor(follower.phase);
    sync_corners(triangle, follower, restarts, &corners);
    add_listed(batch, sink, lane, &corners, size);
}

static void add_synced_sine(Batch *batch, const Sink *sink, unsigned lane, Follower follower,
                            const Restarts *restarts)
{
    float sound[BLOCK_FRAMES + EDGE_TAPS];
    sync_sine(&batch->bank->rate.edges, follower, restarts, sound);
    for (int side = 0; side < sink->sides; side++) {
        float *row = batch->voices[lane]->row[sink->row + side];
        float gain = (Floats){sink->sine_gain[side].value}.lane[lane];
        float step = (Floats){sink->sine_gain[side].step}.lane[lane];
        for (int at = 0; at < BLOCK_FRAMES + EDGE_TAPS; at += LANES) {
            vf frames = load(COUNTING) + (float)(at - EDGE_LEAD);
            store(row + at, load(row + at) + (gain + step * frames) * load(sound + at));
        }
    }
}

/* What add_lines does, for the voices in which `leader` restarts the oscillator; sines too. */
static void add_synced(Batch *batch, const Oscillator *osc, const Oscillator *leader, vi mask,
                       const Sink *sink)
{
    FOR_EACH_LANE (lane, lanes_in(mask)) {
        Restarts restarts = restarts_of(leader, lane);
        Follower own = {.phase = lane_cycles(osc->phase, lane), lane_cycles(osc->step, lane)};
        Follower shifted = own;
        if (lanes_in(osc->sine) >> lane & 1) {
            add_synced_sine(batch, sink, lane, own, &restarts);
        } else if (lanes_in(osc->pulse) >> lane & 1) {
            shifted.restart_phase = -lane_cycles(osc->width, lane);
            shifted.restart_drift = (Ints){(vi)osc->width_step}.lane[lane] * -0x1p-32;
            shifted.step += shifted.restart_drift;
            add_synced_line(batch, sink, lane, false, own, &restarts, -1);
            add_synced_line(batch, sink, lane, false, shifted, &restarts, 1);
        } else if (lanes_in(osc->triangle | osc->saw) >> lane & 1) {
            float saw = (Floats){pick(osc->saw, splat(1), osc->shape)}.lane[lane];
            shifted.restart_phase = 0.5;
            add_synced_line(batch, sink, lane, false, shifted, &restarts, saw);
            shifted.restart_phase = 0.25;
            add_synced_line(batch, sink, lane, true, shifted, &restarts, 1 - saw);
        }
    }
}

/* Where the block leaves an oscillator that `leader` restarts in the voices of `mask`. */
static vu synced_end(const Oscillator *osc, const Oscillator *leader, vi mask)
{
    Ints end = {(vi)(osc->phase + osc->step * BLOCK_FRAMES)};
    FOR_EACH_LANE (lane, lanes_in(mask)) {
        Restarts restarts = restarts_of(leader, lane);
        double since = BLOCK_FRAMES - (restarts.first + (restarts.count - 1) * restarts.period);
        if (restarts.count > 0)
            end.lane[lane] =
                (int32_t)(int64_t)(fmax(since, 0) * lane_cycles(osc->step, lane) * 0x1p32);
    }
    return (vu)end.all;
}

/* A sine that moves another one's phase by up to `depth` cycles. */
typedef struct {
    vu phase, step;
    Tween depth;
} Modulator;

/* Sines have no corners, so their phases do not run ahead. */
INLINE void add_sine(const Oscillator *osc, const Modulator *modulator, vi mask, const Tween *gain,
                     int sides, Tile *tiles)
{
    vu phase = osc->phase;
    Tween left = gain[0], right = gain[sides - 1];
    Modulator by = modulator ? *modulator : (Modulator){.phase = phase};
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        vu moved =
            modulator ? phase + coarse_phase_of(tween_next(&by.depth) * sine(by.phase)) : phase;
        vf value = only(mask, sine(moved));
        tiles[0][frame] += tween_next(&left) * value;
        if (sides == 2)
            tiles[1][frame] += tween_next(&right) * value;
        phase += osc->step;
        by.phase += by.step;
    }
}
