/* Bend, pressure and slide: from channels and keys to the voices that they move.
 *
 * On an MPE member channel they belong to the keys that have a finger down, so that a tail stays
 * put when its channel goes to the next note. */
#pragma once

#include "engine/voices.h"

/* Values are as MIDI has them. */
REALTIME void expression_bend(Engine *engine, int source, int channel, int value);
REALTIME void expression_press(Engine *engine, int source, int channel, int value);
REALTIME void expression_slide(Engine *engine, int channel, int value);
REALTIME void expression_press_key(Engine *engine, Key *key, int value);

/* What a new note of this key starts with. */
REALTIME void expression_of(const Engine *engine, int slot, const Key *key,
                            float values[EXPRESSION_COUNT]);

/* Tells the voices of these channels, once a bend range or a voice's `retune` has changed. */
REALTIME void expression_rebend(Engine *engine, uint32_t channels);
