/* Keys and their facts. A key exists while something holds it or one of its voices sounds. */
#pragma once

#include "engine/engine.h"
#include "engine/list.h"
#include "midi/message.h"

/* More than MAX_VOICES, so that a full pool always has a key with no voice to give up. */
enum { MAX_KEYS = 2 * MAX_VOICES, NO_NOTE = -1 };

typedef struct Key {
    Link held;        /* in Keys.held while any fact is true; in Keys.unused while free */
    Link of_channel;  /* in its channel's keys */
    Link voices;      /* of Claim.of_key, oldest first */
    struct Key *twin; /* the next with this channel and note, from another source */
    uint64_t press;   /* rises with every press of any key */
    float velocity, release_velocity;
    float bend, pressure, slide; /* its own: MPE and key pressure */
    uint16_t parts;              /* the slots that took it and still answer to it */
    uint16_t latched;            /* those whose arpeggiator keeps it */
    uint8_t source;              /* from ENGINE_SOURCES up, a slot's arpeggiator */
    uint8_t channel, note;
    bool finger, sustained, sostenuto;
} Key;

typedef struct {
    Link held; /* in the order of pressing */
    Link unused;
    int held_count; /* not counting the arpeggiators' */
    uint64_t presses;
    Key *by_note[MIDI_CHANNELS][KEY_COUNT];
    Key pool[MAX_KEYS];
} Keys;

static inline bool key_is_down(const Key *key)
{
    return key->finger || key->sustained || key->sostenuto;
}

static inline bool key_is_arpeggio(const Key *key)
{
    return key->source >= ENGINE_SOURCES;
}

void keys_init(Keys *keys);

/* NULL if it does not exist. */
REALTIME Key *keys_find(const Keys *keys, int source, int channel, int note);

/* Puts a finger on the key, and makes it the newest. No part has taken it yet. */
REALTIME Key *keys_press(Engine *engine, int source, int channel, int note);

/* To be called when a key's facts have changed: its voices follow them, and it may cease to exist.
 * Returns the slots that had taken it, for play_follow once every key is settled. */
REALTIME uint32_t keys_settle(Engine *engine, Key *key);

/* Takes the finger off, leaving the key to the pedals, and settles it. */
REALTIME uint32_t keys_lift(Engine *engine, Key *key);

/* Clears every fact, and settles it. */
REALTIME uint32_t keys_drop(Engine *engine, Key *key);

/* Frees the key if nothing holds it and it has no voice. */
REALTIME void keys_collect(Keys *keys, Key *key);
