/* The sixteen channels, their MPE zones, and what their messages do. All sources share them, as
 * they would through a merger, so a pedal unit holds a keyboard's notes. */
#pragma once

#include "engine/keys.h"

enum { RPN_COUNT = 7, RPN_UNSET = -1 };

typedef struct {
    Link keys;      /* of Key.of_channel */
    uint32_t slots; /* those that hear it */
    int manager;    /* of its MPE zone; the channel itself if it is no member */
    uint32_t reach; /* itself, and the members that it manages */

    float bend; /* -1..1 */
    float pressure, slide;
    int bend_source, pressure_source; /* who moved each last */

    bool sustain, sostenuto, soft; /* counting every source's pedals, and the manager's */
    float release_stretch;

    int registered[RPN_COUNT]; /* 14 bits, or RPN_UNSET */
    int member_bend_range;     /* RPN 0 of the members that it manages */
    float scale_tuning[12];    /* semitones added to each pitch class */
} Channel;

void channels_init(Engine *engine);

/* Takes any message that has a channel. */
REALTIME void channel_take(Engine *engine, int source, const MidiMessage *message);

/* Works out who hears and manages each channel, once parts or zones have changed. */
REALTIME void channels_route(Engine *engine);

/* Makes a zone of this many members, at the expense of the other zone. */
REALTIME void channels_set_zone(Engine *engine, MpeZone zone, int members);

/* Makes the zones what midi.mpe says. */
REALTIME void channels_reset_zones(Engine *engine);

/* Puts to rest the pedals and wheels that these sources have left up on these channels. */
REALTIME void channels_rest(Engine *engine, uint64_t sources, uint32_t channels);
