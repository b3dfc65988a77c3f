/* Sets a parameter while playing, and tells whatever depends on it. */
#pragma once

#include "engine/engine.h"

/* For numeric parameters. `slot` is ignored for a global. A smoothed one arrives in `seconds`. */
REALTIME void values_set(Engine *engine, int slot, ParamId id, float number, float seconds);
REALTIME float values_number(const Engine *engine, int slot, ParamId id);

/* For any sound, part or global parameter. */
REALTIME void values_put(Engine *engine, int slot, ParamId id, const Value *value);

/* Gives a numeric sound or part parameter the value that its file has. */
REALTIME void values_restore(Engine *engine, int slot, ParamId id);
