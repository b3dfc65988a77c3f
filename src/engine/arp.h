/* The arpeggiator: a player of keys of its own, which only its part hears and no pedal holds. */
#pragma once

#include "engine/keys.h"

typedef struct {
    Key *key;      /* the one it has down */
    uint64_t rank; /* the place in the pattern of the last note; 0 before the first */
    bool falling;
    double step;     /* the whole position at which the present step began */
    double gate_end; /* the position at which `key` is lifted */

    /* Off the clock's grid, the position in steps is `start` at `origin`, and gains 1 in each
     * `length`. Those two are in beats or seconds. */
    double start, origin, length;
    bool in_beats;
} Arp;

/* Starts, stops or changes pace, as the slot's keys and values now ask. */
REALTIME void arp_follow(Engine *engine, int slot);
REALTIME void arp_stop(Engine *engine, int slot);

/* Ends the present note. */
REALTIME void arp_rest(Engine *engine, int slot);

/* The next step is the first of the pattern. */
REALTIME void arp_rewind(Arp *arp);

/* Plays what falls due in the next `frames`, which lie within one block, and moves `now` past. */
REALTIME void arp_advance(Engine *engine, uint32_t frames);
