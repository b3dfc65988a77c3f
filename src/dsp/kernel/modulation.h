/* LFOs and [mod] routes: what a sound's parameters come to for each of its voices in a batch. */
#pragma once

#include "dsp/kernel/batch.h"

typedef struct {
    Sound *sound;
    const float *part;   /* its part's dials */
    vi mask;             /* the voices that play it */
    vf move[MAX_ROUTES]; /* by Sound.target */
} Reading;

static vf routed(const Reading *reading, ParamId id, vf value)
{
    const Param *param = &PARAMS[id];
    vf move = reading->move[reading->sound->target[id]];
    switch (param->routing) {
    case ROUTING_OCTAVES:
        return value * two_to(clamp(move * (1.0f / 1200), -32, 32));
    case ROUTING_DECIBELS:
        return lesser(value * two_to(lesser(move * 0.166096405f, splat(32))), splat(param->max));
    default:
        return clamp(value + move, param->min, param->max);
    }
}

/* `base` stands in for the parameter's own value. */
INLINE vf read_from(const Reading *reading, ParamId id, float base)
{
    return reading->sound->target[id] == NOT_ROUTED ? splat(base)
                                                    : routed(reading, id, splat(base));
}

INLINE vf read_param(const Reading *reading, ParamId id)
{
    return read_from(reading, id, reading->sound->dials.now[id]);
}

INLINE bool is_zero(const Reading *reading, ParamId id)
{
    return reading->sound->dials.now[id] == 0 && reading->sound->target[id] == NOT_ROUTED;
}

INLINE vf lfo_value(LfoWave wave, vu cycle, vu phase)
{
    switch (wave) {
    case LFO_SINE:
        return sine(phase);
    case LFO_TRIANGLE:
        return 2 * half_triangle(phase);
    case LFO_SAW_UP:
        return 2 * cycles_in(phase) - 1;
    case LFO_SAW_DOWN:
        return 1 - 2 * cycles_in(phase);
    case LFO_SQUARE:
        return pick((vi)phase >> 31, splat(-1), splat(1));
    case LFO_SAMPLE_HOLD:
        return scatter(cycle);
    default:
        return wander(cycle, cycles_in(phase));
    }
}

INLINE void read_lfo(Batch *batch, const Reading *reading, int lfo)
{
    const float *now = reading->sound->dials.now;
    vu cycle = PHASES(batch, lfo_cycle[lfo]), phase = PHASES(batch, lfo_phase[lfo]);
    if (now[lfo_param(lfo, P_LFO1_MODE)] == LFO_SHARED) {
        uint64_t fixed =
            (uint64_t)(int64_t)(fmod(reading->sound->lfo_cycles[lfo], 0x1p30) * 0x1p32);
        cycle = (vu)splat_int((int32_t)(fixed >> 32)) + (lfo ? 1u << 31 : 0);
        phase = (vu)splat_int((int32_t)fixed);
    }
    vf value = lfo_value((LfoWave)now[lfo_param(lfo, P_LFO1_WAVE)], cycle, phase);
    if (!is_zero(reading, lfo_param(lfo, P_LFO1_FADE)))
        value *= FLOATS(batch, lfo_fade[lfo]);
    vf carry = FLOATS(batch, lfo_carry[lfo]) *=
        1 - only(reading->mask, splat(batch->bank->rate.smoothing));
    value += carry * (FLOATS(batch, lfo_before[lfo]) - value);
    FLOATS(batch, source[SOURCE_LFO1 + lfo]) =
        pick(reading->mask, value, FLOATS(batch, source[SOURCE_LFO1 + lfo]));
}

/* A shared LFO whose rate is routed follows the first of its voices. */
INLINE void move_lfo(Batch *batch, const Reading *reading, int lfo)
{
    const float *now = reading->sound->dials.now;
    float beats = now[lfo_param(lfo, P_LFO1_BEATS)], seconds = batch->bank->rate.block_seconds;
    ParamId rate = lfo_param(lfo, P_LFO1_RATE);
    float hz = beats > 0 ? (float)(batch->bank->tempo.beats_per_second / beats) : now[rate];
    Floats step = {lesser(read_from(reading, rate, hz) * seconds, splat(0.499f))};
    if (reading->sound->lfo_step[lfo] == 0)
        reading->sound->lfo_step[lfo] = step.lane[__builtin_ctz(lanes_in(reading->mask))];

    vu before = PHASES(batch, lfo_phase[lfo]);
    vu after = PHASES(batch, lfo_phase[lfo]) += phase_of(only(reading->mask, step.all));
    PHASES(batch, lfo_cycle[lfo]) -= (vu)MASK(after < before);
    vf fade = greater(read_param(reading, lfo_param(lfo, P_LFO1_FADE)), splat(seconds));
    FLOATS(batch, lfo_fade[lfo]) =
        lesser(FLOATS(batch, lfo_fade[lfo]) + only(reading->mask, seconds / fade), splat(1));
}

INLINE vf source_value(const Batch *batch, const Reading *reading, ModSource source)
{
    switch (source) {
    case SOURCE_NONE:
        return splat(1);
    case SOURCE_VELOCITY:
        return FLOATS(batch, smooth[SMOOTH_VELOCITY]);
    case SOURCE_PRESSURE:
        return FLOATS(batch, smooth[EXPRESSION_PRESSURE]);
    case SOURCE_SLIDE:
        return FLOATS(batch, smooth[EXPRESSION_SLIDE]);
    case SOURCE_KEY:
        return (FLOATS(batch, pitch) + FLOATS(batch, glide) - 60) * (1.0f / 60);
    case SOURCE_WHEEL:
        return splat(reading->part[P_PART_WHEEL]);
    default:
        return FLOATS(batch, source[source]);
    }
}

/* Neighbours often share a value, such as the wheel's, and then share the work. */
static vf through_taper(const Route *route, vf source, unsigned lanes)
{
    Floats values = {source};
    float in = 0, out = 0;
    FOR_EACH_LANE (lane, lanes) {
        if (values.lane[lane] != in) {
            in = values.lane[lane];
            out = route_taper(route, in);
        }
        values.lane[lane] = out;
    }
    return values.all;
}

static void modulate(Batch *batch, Reading *reading)
{
    const Sound *sound = reading->sound;
    for (int lfo = 0; lfo < LFO_COUNT; lfo++)
        if (sound->sources >> (SOURCE_LFO1 + lfo) & 1)
            read_lfo(batch, reading, lfo);
    if (sound->sources >> SOURCE_RANDOM & 1)
        FLOATS(batch, source[SOURCE_RANDOM]) +=
            only(reading->mask, batch->bank->rate.smoothing *
                                    (FLOATS(batch, random) - FLOATS(batch, source[SOURCE_RANDOM])));
    for (int i = 0; i < sound->target_count; i++)
        reading->move[i] = splat(0);
    for (int i = 0; i < sound->patch.route_count; i++) {
        const Route *route = &sound->patch.routes[i];
        vf source = source_value(batch, reading, route->source);
        if (route->taper.kind != TAPER_LINEAR)
            source = through_taper(route, source, lanes_in(reading->mask));
        reading->move[sound->target[route->target.param]] +=
            route->amount * source * source_value(batch, reading, route->via);
    }
    for (int lfo = 0; lfo < LFO_COUNT; lfo++)
        if (sound->sources >> (SOURCE_LFO1 + lfo) & 1)
            move_lfo(batch, reading, lfo);
}
