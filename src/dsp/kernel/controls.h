/* The work done once a block: from keys, envelopes and parameters to a batch's Controls. */
#pragma once

#include "dsp/kernel/envelopes.h"
#include "dsp/kernel/modulation.h"

/* In cents. */
INLINE vf vibrato(Batch *batch, const Reading *reading)
{
    float wheel = reading->part[P_PART_WHEEL];
    if (is_zero(reading, P_VIBRATO_DEPTH) && (wheel == 0 || is_zero(reading, P_VIBRATO_WHEEL)))
        return splat(0);
    vf step = read_param(reading, P_VIBRATO_RATE) * batch->bank->rate.block_seconds;
    vu phase = PHASES(batch, vibrato_phase) +=
        phase_of(only(reading->mask, lesser(step, splat(0.499f))));
    return sine(phase) *
           (read_param(reading, P_VIBRATO_DEPTH) + wheel * read_param(reading, P_VIBRATO_WHEEL));
}

/* In cents. It turns about every two seconds, and the oscillators at different times. */
INLINE vf drift(Batch *batch, const Reading *reading, int osc)
{
    vf step = splat(batch->bank->rate.block_seconds * (osc ? 0.61f : 0.47f));
    vu before = PHASES(batch, drift_phase[osc]);
    vu after = PHASES(batch, drift_phase[osc]) += phase_of(only(reading->mask, step));
    vu cycle = PHASES(batch, drift_cycle[osc]) -= (vu)MASK(after < before);
    return read_param(reading, P_VOICE_DRIFT) * wander(cycle, cycles_in(after));
}

INLINE void control_oscillators(Batch *batch, const Reading *reading, vf pitch, Controls *out)
{
    vf cents = read_param(reading, P_VOICE_PITCH) + vibrato(batch, reading);
#pragma GCC unroll 2
    for (int osc = 0; osc < 2; osc++) {
        vf own = cents + read_param(reading, osc_param(osc, P_OSC1_PITCH)) +
                 read_param(reading, osc_param(osc, P_OSC1_DETUNE));
        if (!is_zero(reading, P_VOICE_DRIFT))
            own += drift(batch, reading, osc);
        out->step[osc] = two_to((pitch - 69) * (1.0f / 12) + own * (1.0f / 1200)) *
                         (440 * batch->bank->rate.per_frame);
        out->level[osc] = read_param(reading, osc_param(osc, P_OSC1_LEVEL));
        out->width[osc] = read_param(reading, osc_param(osc, P_OSC1_WIDTH));
        out->shape[osc] = read_param(reading, osc_param(osc, P_OSC1_SHAPE));
    }
    out->pm = read_param(reading, P_OSC1_PM);
    out->sub = read_param(reading, P_SUB_LEVEL);
    out->ring = read_param(reading, P_RING_LEVEL);
    out->noise = read_param(reading, P_NOISE_LEVEL);
    out->detune = read_param(reading, P_UNISON_DETUNE) * (1.0f / 1200);
    out->spread = read_param(reading, P_UNISON_SPREAD);
}

INLINE void control_filter(const Batch *batch, const Reading *reading, vf pitch, Controls *out)
{
    vf cents =
        reading->part[P_PART_BRIGHTNESS] +
        read_param(reading, P_FILTER_KEYTRACK) * (pitch - 60) * 100 +
        read_param(reading, P_FILTER_VELOCITY) * (FLOATS(batch, smooth[SMOOTH_VELOCITY]) - 1) +
        read_param(reading, P_FILTER_ENVELOPE) * FLOATS(batch, source[SOURCE_FILTER_ENV]);
    vf hz = read_param(reading, P_FILTER_CUTOFF) * two_to(lesser(cents * (1.0f / 1200), splat(32)));
    out->cutoff = lesser(greater(hz, splat(8)) * batch->bank->rate.per_frame, splat(0.49f));
    out->resonance =
        clamp(read_param(reading, P_FILTER_RESONANCE) + reading->part[P_PART_RESONANCE], 0, 1);
    out->drive = read_param(reading, P_FILTER_DRIVE);
}

INLINE void control_amplifier(const Batch *batch, const Reading *reading, Controls *out)
{
    vf touch = read_param(reading, P_AMP_VELOCITY) * (FLOATS(batch, smooth[SMOOTH_LOUDNESS]) - 1);
    vf gain = read_param(reading, P_AMP_VOLUME) * reading->part[P_PART_EXPRESSION] * (1 + touch);
    out->gain[0] = out->gain[1] = gain;
    if (!is_zero(reading, P_AMP_PAN)) {
        pan_gains(read_param(reading, P_AMP_PAN), out->gain);
        out->gain[0] *= gain;
        out->gain[1] *= gain;
    }
}

static void control_sound(Batch *batch, Sound *sound, vi mask, Controls *out)
{
    Reading reading;
    reading.sound = sound;
    reading.part = batch->bank->parts[sound->part].dials.now;
    reading.mask = mask;
    if (sound->patch.route_count)
        modulate(batch, &reading);
    vf pitch = FLOATS(batch, pitch) + FLOATS(batch, glide) + FLOATS(batch, smooth[EXPRESSION_BEND]);
    control_oscillators(batch, &reading, pitch, out);
    control_filter(batch, &reading, pitch, out);
    control_amplifier(batch, &reading, out);
}

INLINE void move_voices(Batch *batch)
{
    float smoothing = batch->bank->rate.smoothing;
#pragma GCC unroll 8
    for (int i = 0; i < SMOOTH_COUNT; i++)
        FLOATS(batch, smooth[i]) += smoothing * (FLOATS(batch, goal[i]) - FLOATS(batch, smooth[i]));
    vf glide = FLOATS(batch, glide), step = FLOATS(batch, glide_step);
    FLOATS(batch, glide) = glide - lesser(greater(glide, -step), step);
    move_amplitude_envelope(batch);
    for (EnvelopeId which = FILTER_ENV; which < ENVELOPE_COUNT; which++)
        if (batch->sources >> (SOURCE_AMP_ENV + which) & 1)
            move_control_envelope(batch, which);
}

/* Each sound in the batch is worked out for all lanes, and kept for its own. */
INLINE void control(Batch *batch)
{
    Sound *sounds[LANES];
    vi masks[LANES], sound = INTS(batch, sound);
    vi live = MASK(load(COUNTING) < (float)__builtin_ctz(~batch->live));
    int count = 0;
    batch->sources = 0;
    for (unsigned left = batch->live; left; left &= ~lanes_in(masks[count++])) {
        int32_t index = batch->group->sound[batch->offset + __builtin_ctz(left)];
        sounds[count] = &batch->bank->sounds[index];
        masks[count] = MASK(sound == index) & live;
        batch->sources |= sounds[count]->sources;
    }
    move_voices(batch);
    for (int i = 0; i < count; i++) {
        Controls own;
        control_sound(batch, sounds[i], masks[i], i == 0 ? &batch->controls : &own);
        vf *all = (vf *)&batch->controls;
        for (size_t k = 0; i > 0 && k < sizeof own / sizeof *all; k++)
            all[k] = pick(masks[i], ((const vf *)&own)[k], all[k]);
    }
}
