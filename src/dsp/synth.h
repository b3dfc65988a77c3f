/* The voices and the sounds they play. It knows nothing of keys, pedals or MIDI: the engine says
 * when a voice starts, moves and ends, and gets one block of sound for each part.
 *
 * Calls made between two synth_render() calls belong to the block that the second one renders.
 * `frame` is a place in that block, 0 to BLOCK_FRAMES - 1, and never goes back within it.
 * Pitches are in semitones: 69 is 440 Hz. */
#pragma once

#include <stdint.h>

#include "dsp/block.h"
#include "model/settings.h"

/* The slots beyond MAX_VOICES hold voices that are fading out. */
enum { SYNTH_SLOTS = MAX_VOICES + 256 };

typedef struct Synth Synth;

/* 0 to SYNTH_SLOTS - 1. Valid from synth_start until synth_fade, or until a SynthOutput names it.
 */
typedef int VoiceId;

typedef enum {
    EXPRESSION_BEND,     /* semitones: bend, and any tuning that moves sounding notes */
    EXPRESSION_PRESSURE, /* 0..1 */
    EXPRESSION_SLIDE,    /* 0..1 */
    EXPRESSION_COUNT,
} Expression;

typedef struct {
    int part;
    float pitch;
    float velocity;                  /* 0..1 */
    float glide_from, glide_seconds; /* no glide for 0 seconds */
    float expression[EXPRESSION_COUNT];
} Note;

/* How a note lands on a voice that is sounding. */
typedef enum {
    STRIKE_DETACHED,   /* no other key is down: every envelope attacks */
    STRIKE_OVERLAPPED, /* another key is down: envelopes set to `legato` are left alone */
    STRIKE_TIED,       /* legato mode: only the pitch changes */
} Strike;

typedef struct {
    uint32_t sounding; /* bit N: part[N] was written; the others hold no sound */
    StereoBlock part[MAX_PARTS];
    int ended_count;
    VoiceId ended[SYNTH_SLOTS];
} SynthOutput;

/* `kernel` is a name from synth_kernel_names, or NULL for the best. All memory is touched. Returns
 * NULL without memory, or if this processor cannot run that kernel. */
Synth *synth_create(int rate, const char *kernel);
void synth_destroy(Synth *synth);

/* Sounding notes go on, in tune and in time. Not for the audio thread. */
void synth_set_rate(Synth *synth, int rate);

/* The kernels that this processor can run, best first: the one at `index`, or NULL past the end. */
const char *synth_kernel_names(int index);
const char *synth_kernel(const Synth *synth);

/* New notes get a copy of `patch`; sounding notes finish with the old one. */
REALTIME void synth_load_patch(Synth *synth, int part, const Patch *patch);

/* Makes the part's patch equal to `patch`. Sounding notes move to it without a click. */
REALTIME void synth_change_patch(Synth *synth, int part, const Patch *patch);

/* Sets a numeric sound parameter, or one of the part parameters that act on voices (expression,
 * wheel, brightness, resonance, attack, decay, release); other part parameters are ignored. A
 * smoothed parameter gets there in `seconds`. */
REALTIME void synth_set(Synth *synth, int part, ParamId id, float number, float seconds);

/* The part's patch, with the values that its parameters are moving to. Valid until the next call
 * that changes the synth. */
REALTIME const Patch *synth_patch(const Synth *synth, int part);

/* Never fails while the caller holds fewer than MAX_VOICES voices. */
REALTIME VoiceId synth_start(Synth *synth, const Note *note, int frame);

/* Plays a new note on a sounding voice of the same part. A glide starts from the pitch now
 * sounding; `glide_from` is not used. */
REALTIME void synth_restrike(Synth *synth, VoiceId voice, const Note *note, Strike strike,
                             int frame);

/* `velocity` is the release velocity, 0..1. Releasing a released voice changes nothing. */
REALTIME void synth_release(Synth *synth, VoiceId voice, float velocity, int frame);

/* Multiplies the release time, before or during the release, until the next strike. */
REALTIME void synth_stretch_release(Synth *synth, VoiceId voice, float factor);

/* Fades the voice out in under 8 ms, in a spare slot. The id is void at once. */
REALTIME void synth_fade(Synth *synth, VoiceId voice);

/* Smoothed over a few milliseconds. */
REALTIME void synth_express(Synth *synth, VoiceId voice, Expression which, float value);

/* The pitch now sounding: with glide, without bend. */
REALTIME float synth_pitch(const Synth *synth, VoiceId voice);

/* Envelope times gain, for finding the quietest voice. */
REALTIME float synth_level(const Synth *synth, VoiceId voice);

/* False for a voice that is finishing with a patch its part has since left. */
REALTIME bool synth_is_current(const Synth *synth, VoiceId voice);

/* Voices that make sound, fading ones included. At 0, synth_render need not be called. */
REALTIME int synth_busy(const Synth *synth);
REALTIME bool synth_part_sounds(const Synth *synth, int part);

/* Clears the oscillator and filter memory of a part that gave a non-finite sample. */
REALTIME void synth_recover(Synth *synth, int part);

/* Renders one block. The caller has flushed denormals, and may change the part blocks. */
REALTIME SynthOutput *synth_render(Synth *synth, const Tempo *tempo);
