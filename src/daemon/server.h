/* The thread that waits for a JACK server, stays with it while it lives, and then waits again.
 * Every JACK call that can block is made here. */
#pragma once

#include "daemon/board.h"
#include "daemon/rig.h"

typedef struct Server Server;

/* `name` must outlive it. NULL on failure. */
Server *server_start(Board *board, Rig *rig, const char *name);

/* Set `board->stopping` first. False if a frozen server holds the thread: then it, the board and
 * the rig are still in use, and the process can only exit. */
bool server_stop(Server *server);
