/* Takes on new settings while playing: what the files changed is set, and the rest is left. */
#pragma once

#include "engine/engine.h"

/* Gives a new engine its first settings, all of which count as changed. */
void adopt_first(Engine *engine, const Settings *settings);
