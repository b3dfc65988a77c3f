/* Sends values back to the controllers whose maps ask for it, and knows them when they return.
 *
 * A change only marks its maps. The message is made when it is taken, so none pile up. */
#pragma once

#include "engine/engine.h"
#include "midi/message.h"

enum { MAP_WORDS = MAX_MAPS / 64, ECHO_MEMORY = 256, LONGEST_FEEDBACK = 4 };

typedef struct {
    Feedback message;
    uint64_t until_frame;
} Echo;

typedef struct {
    int16_t first[PARAM_COUNT]; /* by target, the first map that feeds it back */
    uint64_t wanted[MAP_WORDS], marked[MAP_WORDS];
    int made, taken; /* of `messages`, which say one value */
    Feedback messages[LONGEST_FEEDBACK];
    uint32_t oldest_echo, next_echo;
    Echo echoes[ECHO_MEMORY];
} Outbox;

/* Indexes the maps of the present settings. */
REALTIME void feedback_bind(Engine *engine);

REALTIME void feedback_note_change(Engine *engine, ParamId id);
REALTIME void feedback_note_all(Engine *engine);

/* The map's own controller has spoken. */
REALTIME void feedback_note_gesture(Engine *engine, int index, int channel);

/* Whether this is a message just sent, come back. Each comes back from a source once. */
REALTIME bool feedback_is_echo(Engine *engine, int source, const MidiMessage *message);
