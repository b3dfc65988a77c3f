/* The ALSA thread: stamps what keyboards send, passes it to the audio thread, and sends feedback.
 * Without a sequencer it says so once, and keeps looking for one. */
#pragma once

#include "daemon/board.h"
#include "daemon/rig.h"

typedef struct Sequencer Sequencer;

/* The keyboards now present are linked when it returns. `name` must outlive it. NULL on failure. */
Sequencer *sequencer_start(Board *board, Rig *rig, const char *name);

/* Set `board->stopping` first. The result is as for server_stop. */
bool sequencer_stop(Sequencer *sequencer);
