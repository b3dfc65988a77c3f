/* Which links `connect` and the maps ask for, among the ports that a survey found. Each function
 * adds them to `wanted`. */
#pragma once

#include "daemon/board.h"

/* Of each client, the first two ports that match are left and right; a lone one gets both. */
void choose_playback(const Survey *survey, const char *patterns, Wires *wanted);

/* `own_name` is ogee's on ALSA, whose output a bridge would bring back. */
void choose_jack_keyboards(const Survey *survey, const char *patterns, Board *board,
                           const char *own_name, Wires *wanted);

void choose_alsa_keyboards(const Survey *survey, const char *patterns, Board *board, Wires *wanted);

/* The way back to each linked device that a map with feedback listens to. */
void choose_feedback(const Survey *survey, Via via, const Wishes *wishes, const LinkList *links,
                     Wires *wanted);
