/* Finds the maps that listen to a controller, by index, and holds the default maps. */
#pragma once

#include "engine/knob.h"
#include "midi/message.h"

enum { DEFAULT_MAP_COUNT = 9, CONTROL_KINDS = CONTROL_BEND + 1, NO_MAP = -1 };

/* The state of the map at the same index in the settings. */
typedef struct {
    uint64_t checked, matched; /* sources whose names have been tried against `device`, and fit */
    int16_t next;              /* the next map with this kind of source and the same low 7 bits */
    int16_t next_feedback;     /* the next map that feeds this target back */
    int16_t shown;             /* the value that the controller has, or -1 if that is not known */
    int8_t channel;            /* on which it was last heard, or -1 */
    Knob knobs[MIDI_CHANNELS];
} Binding;

typedef struct {
    int16_t first[CONTROL_KINDS][128];
    int8_t default_of[128];
    Map defaults[DEFAULT_MAP_COUNT];
    Binding bindings[MAX_MAPS];
} Maps;

void maps_init(Maps *maps);

/* Indexes the maps of the present settings. One that is as it was in `old` keeps its state. */
REALTIME void maps_bind(Engine *engine, const Settings *old);

/* True if one of the user's maps listens, so that the control must not do its usual job. */
REALTIME bool maps_take(Engine *engine, Control control, Gesture gesture);

/* The same for a control change, which may also be either half of a 14-bit pair. */
REALTIME bool maps_take_control(Engine *engine, int number, Gesture gesture);

REALTIME void maps_take_default(Engine *engine, int source, int channel, int number, int value);

/* knob_rest for every knob last moved by these sources on these channels. */
REALTIME void maps_rest(Engine *engine, uint64_t sources, uint32_t channels);

/* A source has been given a name: it may be another device, which has been told nothing. */
REALTIME void maps_meet_source(Engine *engine, int source);

/* Those among `sources` that the map's `device` takes. */
REALTIME uint64_t maps_devices(Engine *engine, int index, uint64_t sources);
