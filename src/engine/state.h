/* Everything that the audio thread touches. Private to src/engine.
 *
 * A message passes from its source (input.c) to the user's maps (maps.c) or its channel
 * (channel.c). Notes and pedals change the facts of keys (keys.c, pedals.c), parts answer their
 * keys (play.c, strike.c, arp.c), and voices follow the facts of the key they belong to (voices.c).
 *
 * A part keeps one slot for life, however a reload reorders the parts. Everything in here, the
 * synth and the mixer included, knows a part by its slot. */
#pragma once

#include "dsp/mixer.h"
#include "engine/arp.h"
#include "engine/channel.h"
#include "engine/clock.h"
#include "engine/engine.h"
#include "engine/feedback.h"
#include "engine/input.h"
#include "engine/keys.h"
#include "engine/maps.h"
#include "engine/tuning.h"
#include "engine/voices.h"

/* Where a part's patch came from, and so which file's changes it follows. */
typedef enum { ORIGIN_START_UP, ORIGIN_PROGRAM, ORIGIN_LOADED } Origin;

/* CC 65, which overrules the patch once it has been sent. */
typedef enum { GLIDE_BY_PATCH, GLIDE_OFF, GLIDE_ON } GlideSwitch;

typedef struct {
    int index; /* in the settings' parts */
    Origin origin;
    int program; /* its number, for ORIGIN_PROGRAM */

    bool mono, arpeggiated, latching; /* how the keys that it has now were taken */
    Claim *claim;                     /* the one struck last, while it sounds */
    float pitch;                      /* of the last note; NAN before the first */
    uint64_t line_press;              /* in mono, the press that has the line; 0 for none */
    GlideSwitch glide_switch;
    float glide_seconds; /* from CC 5; NAN leaves it to the patch */
    Arp arp;

    int wheel_source, expression_source; /* who moved each last */
} Slot;

struct Engine {
    uint64_t now;    /* frames since creation */
    bool out_sounds; /* if not, `out` is stale and stands for silence */
    uint32_t arps;   /* the slots whose arpeggiator is running */
    Synth *synth;
    Mixer *mixer;
    int rate;
    uint64_t rate_frame; /* when the rate was last set, and the same in seconds */
    double rate_seconds;
    uint32_t period; /* frames in the latest engine_process call */
    uint64_t random;
    EngineStats stats;
    StereoBlock out; /* the block before the one that `now` is in */

    const Settings *settings;
    /* The values now in force. Its parts are by slot, and its patches are each slot's patch as
     * the file has it: the synth holds the values being played. It has no maps or programs. */
    Settings live;
    Patch scratch;
    Slot slots[MAX_PARTS];
    int slot_of[MAX_PARTS]; /* by index in the settings */
    uint32_t used_slots;
    int reserved_slots;

    Clock clock;
    Tuning tuning;
    Channel channels[MIDI_CHANNELS];
    int zone_members[2]; /* of the lower and the upper MPE zone */
    Inputs inputs;
    Keys keys;
    Voices voices;
    Maps maps;
    Outbox outbox;
};

/* The place of the present frame in the block being collected. */
static inline int engine_frame(const Engine *engine)
{
    return (int)(engine->now % BLOCK_FRAMES);
}

static inline double engine_seconds(const Engine *engine, uint64_t frame)
{
    return engine->rate_seconds + (double)(int64_t)(frame - engine->rate_frame) / engine->rate;
}

/* The sound values that a slot is playing, by ParamId. */
static inline const float *engine_sound(const Engine *engine, int slot)
{
    return synth_patch(engine->synth, slot)->value;
}
