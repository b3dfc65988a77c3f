/* A patch while it is being played: its moving values, and what follows from them. */
#pragma once

#include <stdint.h>

#include "dsp/dials.h"
#include "dsp/envelope.h"

/* What a voice is built from. The kernels skip whatever no voice in a vector has. A voice keeps
 * its features for life: to take others it cross-fades with a copy of itself. */
enum {
    HAS_OSC1 = 1 << 0, /* shifted left by the Wave */
    HAS_OSC2 = 1 << 5,
    HAS_SUB = 1 << 10, /* shifted left by the SubWave */
    HAS_LOW_SUB = 1 << 13,
    HAS_SYNC = 1 << 14,
    HAS_PM = 1 << 15,
    HAS_RING = 1 << 16,
    HAS_WHITE = 1 << 17,
    HAS_PINK = 1 << 18,
    HAS_LOWPASS = 1 << 19, /* these five are in the order of FilterType */
    HAS_HIGHPASS = 1 << 20,
    HAS_BANDPASS = 1 << 21,
    HAS_NOTCH = 1 << 22,
    HAS_LADDER = 1 << 23,
    HAS_STEEP = 1 << 24,
    HAS_DRIVE = 1 << 25,
    UNISON_SHIFT = 26, /* three bits: the copies beyond the first */
    HAS_UNISON = 7 << UNISON_SHIFT,

    ANY_SUB = 7 * HAS_SUB,
    HAS_SVF = HAS_LOWPASS | HAS_HIGHPASS | HAS_BANDPASS | HAS_NOTCH,
    MAKES_DC = HAS_SYNC | HAS_PM | HAS_RING | HAS_LADDER | HAS_DRIVE,
};

static inline int32_t has_wave(int osc, Wave wave)
{
    return (osc ? HAS_OSC2 : HAS_OSC1) << wave;
}

enum { NOT_ROUTED = -1 };

typedef struct {
    int part;
    int voices; /* that play it */
    int32_t features;
    uint32_t sources;      /* bit N: ModSource N is read */
    bool routes_envelopes; /* a route reaches an envelope's time or level */
    int target_count;
    int8_t target[SOUND_PARAM_COUNT]; /* numbers the routed parameters; else NOT_ROUTED */
    double lfo_cycles[LFO_COUNT];     /* of the shared LFOs */
    float lfo_step[LFO_COUNT];
    uint32_t edition; /* moves when a curve changes */
    EnvelopeShape shape[ENVELOPE_COUNT];
    Dials dials;
    Patch patch; /* holds the dials' goals */
} Sound;

/* Takes every value at once. */
REALTIME void sound_load(Sound *sound, const Patch *patch, int rate);

/* Smoothed values get there in `blocks`. */
REALTIME void sound_change(Sound *sound, const Patch *patch, int blocks, int rate);

/* Returns whether the change is one that each voice must take up for itself. */
REALTIME bool sound_set(Sound *sound, ParamId id, float number, int blocks, int rate);

/* Looks again at what the dials leave in use. Returns whether the features changed. */
REALTIME bool sound_review(Sound *sound);

/* A route's taper, alike on both sides of zero. */
REALTIME float route_taper(const Route *route, float source);

/* One voice's value of a parameter, given that voice's sources. */
REALTIME float sound_routed_value(const Sound *sound, ParamId id, const float *sources);
