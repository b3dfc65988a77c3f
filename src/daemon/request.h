/* The control protocol: one line of request in, lines of reply out. docs/control.md defines it. */
#pragma once

#include <stdio.h>

#include "daemon/instrument.h"

enum { MAX_REQUEST_BYTES = 4096 }; /* without the line end */

typedef enum { MONITOR_OFF, MONITOR_PLAYING, MONITOR_ALL } MonitorMode;

typedef struct {
    Instrument *instrument;
    FILE *out;
    bool from_network;   /* it may then name no path, and change no file or address */
    MonitorMode monitor; /* set by the request `monitor` */
} Asker;

/* `line` has no line end, and need not be terminated. The reply's last line starts with "ok" or
 * "error"; the result says which. */
bool request_answer(Asker *asker, const char *line, size_t size);
