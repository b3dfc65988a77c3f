/* Everything that the audio thread touches, and how other threads reach it.
 *
 * Whoever holds the baton owns the engine. That is the audio thread, for the length of each
 * callback, and the main thread posts jobs for it. When no callback comes, because the server is
 * absent or frozen, the main thread takes the baton and does the job itself. */
#pragma once

#include "daemon/inlet.h"
#include "daemon/thread.h"
#include "engine/engine.h"

/* The engine's sources: first one for each JACK input port, then ALSA's. */
enum { JACK_SOURCES = 16, ALSA_SOURCES = ENGINE_SOURCES - JACK_SOURCES };
#define JACK_SOURCE_BITS ((UINT64_C(1) << JACK_SOURCES) - 1)

enum { BATCH_EVENTS = 256, BATCH_BYTES = 4096, LAST_MIDI_BYTES = 8 };

typedef struct Rig Rig;

/* Runs with the baton held, so it is REALTIME. */
typedef void Job(Rig *rig, void *data);

typedef struct {
    char device[NAME_SIZE];
    uint8_t bytes[LAST_MIDI_BYTES];
    uint32_t size; /* 0 if there has been none */
    uint32_t at_ms;
    int source;
} LastMidi;

struct Rig {
    _Atomic bool baton;
    _Atomic int mailbox;
    Job *job;
    void *job_data;
    Pulse pulse;

    /* The server, as its thread reports it. */
    _Atomic bool live; /* callbacks should be coming */
    _Atomic uint32_t server_rate, server_period;

    _Atomic bool closing, faded; /* the main thread asks; the audio thread answers */
    _Atomic bool monitoring, alsa_listens;
    bool has_clock, has_coarse_clock;

    Ring sets;     /* from the main thread */
    Inlet alsa;    /* from the ALSA thread */
    Inlet notices; /* from the server's thread: names and resets of JACK sources */
    Inlet backlog; /* JACK MIDI from callbacks that could not play it */
    Inlet monitor; /* to the main thread */
    Ring feedback; /* to the ALSA thread */

    /* For the baton's holder. */
    Engine *engine;
    uint32_t rate;
    bool has_tempo;
    Tempo tempo;
    uint64_t longest_ns;
    LastMidi last;
    int monitored_source; /* whose name the monitor was last sent, or -1 */
    char names[ENGINE_SOURCES][NAME_SIZE];
    Event events[BATCH_EVENTS];
    uint8_t bytes[BATCH_BYTES];

    /* For the main thread. */
    bool stalled;
    uint32_t stalled_pulse;
};

/* `settings` and `kernel` are as for engine_create. NULL on failure. */
Rig *rig_create(const Settings *settings, const char *kernel);
void rig_destroy(Rig *rig);

/* The rest is for the main thread. A false result means that the audio thread is stuck with the
 * baton, and that nothing was done. */

/* Returns once the job has run, after every earlier rig_set. `job` may be NULL. */
bool rig_run(Rig *rig, Job *job, void *data);

/* Sets a parameter; for a numeric one, without waiting. */
bool rig_set(Rig *rig, int part, ParamId id, const Value *value);

/* Brings the engine to the server's rate. Until then the output is silent. False also without
 * memory, or for a rate out of range. */
bool rig_follow_rate(Rig *rig);

/* Whether the last rig_run found a live server that gave no callbacks. */
bool rig_is_frozen(const Rig *rig);

/* How often MIDI has been lost to a full queue. */
uint32_t rig_overruns(const Rig *rig);

/* Returns when the output has faded to silence for good, or cannot. */
void rig_fade_out(Rig *rig);

/* For the audio thread: takes the baton and does what waits. False if the main thread has it. */
REALTIME bool rig_enter(Rig *rig);
REALTIME void rig_leave(Rig *rig);
