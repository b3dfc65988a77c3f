/* Hands one callback's events to the engine, in batches so that there is no limit on their number,
 * and notes them for `status` and `monitor`. All of it needs the baton. */
#pragma once

#include "daemon/rig.h"

/* Starts as {rig, left, right}. Frames never go back from one call to the next. */
typedef struct {
    Rig *rig;
    float *left, *right;
    uint32_t done;         /* frames written */
    uint32_t count, bytes; /* of the batch, in use */
    uint32_t now_ms;
    bool deaf; /* nobody can hear, so notes do not start */
} Feed;

/* `bytes` must last until feed_finish. */
REALTIME void feed_midi(Feed *feed, uint32_t frame, int source, const uint8_t *bytes,
                        uint32_t size);
REALTIME void feed_tempo(Feed *feed, Tempo tempo);

/* Takes the next packet from one of the rig's inlets. */
REALTIME void feed_packet(Feed *feed, uint32_t frame, Inlet *inlet);

/* Takes all that an inlet now holds, at the first frame. */
REALTIME void feed_drain(Feed *feed, Inlet *inlet);

/* Plays the batch and writes the sound up to `frame`. */
REALTIME void feed_finish(Feed *feed, uint32_t frame);

/* Takes all that waits, and makes no sound: knobs and pedals work while there is no server. */
REALTIME void feed_catch_up(Rig *rig);
