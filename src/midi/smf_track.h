/* One track of a Standard MIDI File, read an event at a time. Only smf.c uses it. */
#pragma once

#include "midi/smf.h"

enum { SMF_PEDAL = 128 }; /* noted among the keys */

typedef struct {
    const uint8_t *start, *end, *at;
    uint64_t tick; /* of the next event */
    enum { TRACK_PLAYING, TRACK_BROKEN, TRACK_RELEASING, TRACK_ENDED } state;
    const char *flaw; /* why it is broken */
    uint8_t running_status, port;
    bool stands_alone;   /* it lets go of its keys even when it ends well */
    bool sysex_open;     /* its last SysEx packet did not end in F7 */
    uint32_t sysex_size; /* of a body at `at` whose F0 was the last event */
    uint8_t held[16][SMF_PEDAL / 8 + 1];
} SmfTrack;

/* Goes to the start of the track, which is at `tick`. */
void smf_track_start(SmfTrack *track, uint64_t tick, bool stands_alone);

/* Reads the event at `tick`, and returns false if it is of no use to a player. It fills in what the
 * track knows; a tempo's microseconds a beat are in `size`, and a flaw's place in `data`. */
bool smf_track_read(SmfTrack *track, SmfEvent *event);
