/* Serves the control socket on the main loop. No client can make it wait. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/instrument.h"

enum { MAX_CONTROL_CLIENTS = 32 };

typedef struct ControlServer ControlServer;

/* `socket` listens, and stays the caller's. NULL on failure. */
ControlServer *control_create(sd_event *loop, int socket, Instrument *instrument);
void control_destroy(ControlServer *control);
