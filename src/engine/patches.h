/* Which patch each part plays: programs, and following a patch's file as it changes. */
#pragma once

#include "engine/engine.h"

REALTIME void patches_load_start_up(Engine *engine, int slot);

/* A program change. An absent bank stands for bank 0, and an absent program changes nothing. */
REALTIME void patches_choose(Engine *engine, uint32_t slots, int bank, int number);

/* Moves `steps` along the programs, round from the last to the first. */
REALTIME void patches_step(Engine *engine, int slot, int steps);

/* Follows the settings that have just been adopted. `repatched`: they name another patch. */
REALTIME void patches_follow_settings(Engine *engine, int slot, bool repatched);
