/* A mixer that is played a block at a time, and measures of what it recorded. */
#pragma once

#include "bounds.h"

#include "dsp/mixer.h"

/* Part 0's voices, on both sides. */
typedef struct {
    double hz[4], amplitude; /* of each sine */
    bool impulse;            /* one frame of `amplitude` instead */
} Input;

typedef struct {
    Mixer *mixer;
    int rate, frames, capacity;
    float *side[2];
    Tempo tempo;
    MixerReport report; /* of all blocks together */
} Rig;

#define SILENCE ((Input){0})
#define SINE(frequency, height) ((Input){.hz = {frequency}, .amplitude = (height)})
#define IMPULSE ((Input){.amplitude = 0.5, .impulse = true})

/* At 120 beats a minute. */
Rig rig_open(int rate);
void rig_close(Rig *rig);

void rig_set(Rig *rig, ParamId id, double number);

/* Records whole blocks, calling the mixer only when it must, as the engine does. */
void rig_play(Rig *rig, Input input, double seconds);

double rig_now(const Rig *rig);
double rig_peak(const Rig *rig, int side, double from_seconds, double to_seconds);
double rig_energy(const Rig *rig, int side, double from_seconds, double to_seconds);

/* The peak of both sides beyond 5 kHz, from that time on, in dB from `reference`. */
double rig_click_db(const Rig *rig, double from_seconds, double reference);

/* The amplitude of the left side at `hz`, in a Hann window. */
double rig_amplitude(const Rig *rig, double hz, double from_seconds, double to_seconds);

/* The left side through a Butterworth high-pass and low-pass of order 8. The caller frees it. */
double *rig_band(const Rig *rig, double low_hz, double high_hz);

static inline double decibels(double ratio)
{
    return 20 * log10(ratio);
}
