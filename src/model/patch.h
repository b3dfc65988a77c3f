/* A patch: one sound, as plain data. The enums follow the order of the choices in params.def. */
#pragma once

#include "model/param.h"

#define PHASE_FREE (-1.0f)

typedef enum { WAVE_SINE, WAVE_TRIANGLE, WAVE_SAW, WAVE_PULSE, WAVE_NOISE } Wave;
typedef enum { SUB_SINE, SUB_TRIANGLE, SUB_SQUARE } SubWave;
typedef enum { NOISE_WHITE, NOISE_PINK } NoiseColor;
typedef enum {
    FILTER_OFF,
    FILTER_LOWPASS,
    FILTER_HIGHPASS,
    FILTER_BANDPASS,
    FILTER_NOTCH,
    FILTER_LADDER,
} FilterType;
typedef enum { SLOPE_12, SLOPE_24 } Slope;
typedef enum { RETRIGGER_CONTINUE, RETRIGGER_RESTART, RETRIGGER_LEGATO } Retrigger;
typedef enum { EARLY_AT_ONCE, EARLY_AFTER_DECAY } EarlyRelease;
typedef enum {
    LFO_SINE,
    LFO_TRIANGLE,
    LFO_SAW_UP,
    LFO_SAW_DOWN,
    LFO_SQUARE,
    LFO_SAMPLE_HOLD,
    LFO_WANDER,
} LfoWave;
typedef enum { LFO_VOICE, LFO_SHARED } LfoMode;
typedef enum { MODE_POLY, MODE_MONO, MODE_LEGATO } VoiceMode;
typedef enum { PRIORITY_LAST, PRIORITY_LOW, PRIORITY_HIGH } Priority;
typedef enum { GLIDE_ALWAYS, GLIDE_OVERLAP } GlideMode;
typedef enum { ARP_OFF, ARP_UP, ARP_DOWN, ARP_BOTH, ARP_PLAYED, ARP_RANDOM } ArpMode;

typedef enum { AMP_ENV, FILTER_ENV, MOD_ENV, ENVELOPE_COUNT } EnvelopeId;
enum { LFO_COUNT = 2 };

/* Sources run from 0 to 1, but LFOs and random from -1 to 1; key is 0 at C4 and 1 five
 * octaves above. */
typedef enum {
    SOURCE_NONE,
    SOURCE_AMP_ENV,
    SOURCE_FILTER_ENV,
    SOURCE_MOD_ENV,
    SOURCE_LFO1,
    SOURCE_LFO2,
    SOURCE_VELOCITY,
    SOURCE_RELEASE_VELOCITY,
    SOURCE_KEY,
    SOURCE_PRESSURE,
    SOURCE_WHEEL,
    SOURCE_SLIDE,
    SOURCE_RANDOM,
    SOURCE_COUNT,
} ModSource;

/* A [mod NAME] section. */
typedef struct {
    char name[NAME_SIZE];
    int source, via; /* ModSource */
    Target target;
    float amount;
    Taper taper;
} Route;

typedef struct {
    char name[TEXT_SIZE]; /* as it was asked for: a name or a path */
    char about[TEXT_SIZE];
    float value[SOUND_PARAM_COUNT];
    Curve curve[ENVELOPE_COUNT][3]; /* attack, decay, release */
    Taper velocity_taper;
    int route_count;
    Route routes[MAX_ROUTES];
} Patch;

/* The patch "init": every parameter at its default. */
void patch_init(Patch *patch);

/* The same parameter of another oscillator, envelope or LFO, given the first one's. */
static inline ParamId osc_param(int osc, ParamId first)
{
    return first + osc * (P_OSC2_WAVE - P_OSC1_WAVE);
}

static inline ParamId envelope_param(int envelope, ParamId first)
{
    return first + envelope * (P_FILTER_ENV_DELAY - P_AMP_ENV_DELAY);
}

static inline ParamId lfo_param(int lfo, ParamId first)
{
    return first + lfo * (P_LFO2_WAVE - P_LFO1_WAVE);
}
