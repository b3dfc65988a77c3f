/* The instrument: MIDI bytes in, stereo sound out. `run` and `render` both play through it.
 *
 * One thread at a time uses an engine; engine_reserve is the one exception. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "dsp/block.h"
#include "model/settings.h"

enum {
    ENGINE_LATENCY_FRAMES = BLOCK_FRAMES, /* from an event to its sound */
    ENGINE_SOURCES = 64,                  /* keyboards that are told apart */
};

typedef struct Engine Engine;

typedef enum {
    EVENT_MIDI,  /* any piece of the source's byte stream */
    EVENT_RESET, /* the source is gone or lost bytes: let go of its keys, pedals and wheels */
    EVENT_TEMPO, /* the transport or MIDI file is at `tempo`; 0 beats a second: it gives no clock */
} EventKind;

typedef struct {
    uint32_t frame; /* within this engine_process call */
    EventKind kind;
    int source; /* 0 to ENGINE_SOURCES - 1 */
    uint32_t size;
    const uint8_t *bytes;
    Tempo tempo;
} Event;

/* A message for a controller, from a map with `feedback = on`. */
typedef struct {
    uint64_t sources; /* bit N: it is meant for the device that is source N */
    uint8_t size;
    uint8_t bytes[3];
} Feedback;

/* Counts run from the engine's creation. */
typedef struct {
    int voices; /* sounding now, within engine.voices */
    int keys;   /* held by a finger or a pedal */
    float peak; /* since the last engine_stats call */
    uint64_t notes, steals, malformed, non_finite, limited_blocks;
    uint64_t patch_changes; /* moves whenever a part takes another patch */
} EngineStats;

/* `settings` must live until engine_adopt returns it, or the engine is destroyed. `kernel` is as
 * for synth_create, and so is failure. */
Engine *engine_create(const Settings *settings, int rate, const char *kernel);
void engine_destroy(Engine *engine);

/* Keeps patches, values and held notes. False without memory, and then nothing has changed. */
bool engine_set_rate(Engine *engine, int rate);

const char *engine_kernel(const Engine *engine);

/* Allocates what `settings` will need; call it before handing them to engine_adopt. It may run
 * beside the thread that plays. False without memory. */
bool engine_reserve(Engine *engine, const Settings *settings);

/* Changes to new settings and returns the old. Parts are matched by name. Held notes go on, and a
 * value that was set while playing stays unless the new settings changed that key. A part that
 * plays its start-up patch or a program follows changes to that patch. */
REALTIME const Settings *engine_adopt(Engine *engine, const Settings *settings);

/* Plays `events`, which are in order of frame, and writes `frames` frames, which may be 0. An event
 * at or past `frames` acts at the end. The output is the same however the frames are divided among
 * calls. It flushes denormals while it runs. */
REALTIME void engine_process(Engine *engine, const Event *events, size_t event_count, float *left,
                             float *right, uint32_t frames);

/* The name that maps' `device` patterns are matched with; it is copied. */
REALTIME void engine_name_source(Engine *engine, int source, const char *name);

/* For sound, part and global parameters that are not text. `part` is an index into the adopted
 * settings' parts, and is ignored for a global. The value is one that the parser accepted. */
REALTIME void engine_set(Engine *engine, int part, ParamId id, const Value *value);
REALTIME void engine_get(const Engine *engine, int part, ParamId id, Value *value);

/* As a program change does: sounding notes finish with the old patch. It is copied. */
REALTIME void engine_load_patch(Engine *engine, int part, const Patch *patch);

/* The file of the patch that engine_load_patch gave has changed: takes the keys that differ, as
 * engine_adopt does. Nothing happens if the part has since moved to another patch. */
REALTIME void engine_revise_patch(Engine *engine, int part, const Patch *patch);

/* The sound now playing, with the part's brightness, resonance and time factors folded in. */
REALTIME void engine_copy_patch(const Engine *engine, int part, Patch *patch);
REALTIME const char *engine_patch_name(const Engine *engine, int part);

/* Lets go of every key, pedal and latch, so that notes end by their release. */
REALTIME void engine_release_all(Engine *engine);

/* The same, and silence within 10 ms, effect tails included, without a click. */
REALTIME void engine_panic(Engine *engine);

/* Nothing sounds, and nothing will until another event comes. */
REALTIME bool engine_is_silent(const Engine *engine);

/* Takes the next waiting message; false if there is none. Untaken ones do not pile up. */
REALTIME bool engine_take_feedback(Engine *engine, Feedback *feedback);

REALTIME void engine_stats(Engine *engine, EngineStats *stats);
