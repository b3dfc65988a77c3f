/* How a part turns its keys into voices: poly, mono, legato and glide. */
#pragma once

#include "engine/keys.h"

/* Sounds a key that the slot has just taken. `from_note` is where CC 84 says to glide from, or
 * NO_NOTE. */
REALTIME void strike_key(Engine *engine, int slot, Key *key, int from_note);

/* In mono and legato, gives the voice to the key that should now have it. */
REALTIME void strike_follow_line(Engine *engine, int slot);

/* Whether a finger is on another key of this slot, of the same kind as `key`: player's or
 * arpeggiator's. */
REALTIME bool strike_overlaps(const Engine *engine, int slot, const Key *key);
