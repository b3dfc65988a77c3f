/* `ogee run`: the main thread, which is one event loop. */
#pragma once

#include "daemon/instrument.h"

/* Plays until SIGINT or SIGTERM. Returns false if it could not start, and has logged why. With a
 * frozen server it cannot return, and ends the process with status 0 instead. */
bool daemon_run(const InstrumentOptions *options);
