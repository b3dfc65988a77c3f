/* The JACK process callback. */
#pragma once

#include <jack/jack.h>

#include "daemon/rig.h"

/* One connection to a server. Ports are added while it plays, and never taken away. */
typedef struct {
    Rig *rig;
    jack_client_t *jack;
    jack_port_t *audio[2];
    _Atomic(jack_port_t *) midi_in[JACK_SOURCES], midi_out[JACK_SOURCES]; /* by source, or NULL */
    _Atomic int midi_count; /* none lies beyond this */

    /* For the audio thread. */
    float fade; /* 0 is silent, 1 is full */
    int silent_cycles;
    bool was_busy;
    uint64_t last_start_us;
} Client;

/* `data` is the Client. */
REALTIME int process_cycle(jack_nframes_t frames, void *data);
