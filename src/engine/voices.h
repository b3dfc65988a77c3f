/* The one pool of voices. Every voice belongs to a key, and is released when that key is let go. */
#pragma once

#include "dsp/synth.h"
#include "engine/keys.h"

/* In the order in which they give way. */
typedef enum { VOICE_RELEASED, VOICE_PEDALLED, VOICE_FINGERED, VOICE_STATES } VoiceState;

/* A key's claim on one of the synth's voices. */
typedef struct {
    Link of_key, by_age, by_state, by_note;
    Key *key;
    uint64_t press; /* of the key, when it struck this voice */
    VoiceState state;
    int slot;
    int note;     /* transposed */
    float tuned;  /* tuning_pitch when it was struck */
    float retune; /* how far the tuning has moved it since, in semitones */
} Claim;

typedef struct {
    int count;
    Link by_age;
    Link by_state[VOICE_STATES]; /* released ones in the order of release, others by age */
    Link by_note[KEY_COUNT];
    uint16_t fingered[KEY_COUNT]; /* how many on each note */
    Claim pool[SYNTH_SLOTS];      /* by VoiceId */
} Voices;

static inline VoiceId voice_id(const Voices *voices, const Claim *claim)
{
    return (VoiceId)(claim - voices->pool);
}

void voices_init(Voices *voices);

/* Steals if it must. NULL if `engine.steal = none` forbids that. */
REALTIME Claim *voices_start(Engine *engine, Key *key, int note, const Note *sound);

/* Gives a sounding voice to `key`, which may be the one it has. */
REALTIME void voices_restrike(Engine *engine, Claim *claim, Key *key, int note, const Note *sound,
                              Strike strike);

REALTIME void voices_follow_key(Engine *engine, Claim *claim);

/* Whatever its key does. */
REALTIME void voices_release(Engine *engine, Claim *claim);

/* These two end the voice, and with it a key that nothing else keeps. */
REALTIME void voices_fade(Engine *engine, Claim *claim);
REALTIME void voices_remove(Engine *engine, Claim *claim);

/* Fades those beyond engine.voices. */
REALTIME void voices_trim(Engine *engine);
