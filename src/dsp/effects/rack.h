/* One part's effects, in series: overdrive, chorus, delay, reverb. An effect sleeps, and costs
 * nothing, unless it is on and gets sound, or its tail rings. */
#pragma once

#include "dsp/effects/effect.h"
#include "model/patch.h"

enum { EFFECT_COUNT = 4 };

typedef struct {
    Ramp presence;
    Routes routes;
    Fader dry, send, wet;
    int quiet_frames;
    bool fed;   /* sound reached it in the last block */
    bool moved; /* a knob has, since the last block */
} Slot;

/* The effects' states and lines, for one rate. */
typedef struct RackMemory RackMemory;

typedef struct {
    unsigned on, awake; /* a bit for each effect */
    RackMemory *memory;
    Ramp gate; /* closes every send and return while the rack is hushed */
    int hush_blocks;
    Slot slots[EFFECT_COUNT];
    Ramp knobs[KNOB_COUNT];
    float wanted[KNOB_COUNT]; /* the knobs of an effect that is off may lag behind these */
} Rack;

/* Touched, and to be freed with free(). NULL without memory. */
RackMemory *rack_memory_create(int rate);

/* Every effect off, and no memory. */
void rack_init(Rack *rack);

/* Ignores what is not an effect's parameter. `sounding` is whether voices fed the last block. */
REALTIME void rack_set(Rack *rack, ParamId id, float number, float seconds, bool sounding);
REALTIME void rack_set_patch(Rack *rack, const Patch *patch, bool sounding);

/* Fades the tails out within 8 ms. */
REALTIME void rack_hush(Rack *rack, bool sounding);

/* Drops the tails at once. */
REALTIME void rack_reset(Rack *rack);

/* Unless `sounding`, what the block holds is ignored. Returns whether it now holds sound. */
REALTIME bool rack_process(Rack *rack, StereoBlock *block, bool sounding, const Tempo *tempo);
