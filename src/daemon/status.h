/* Answers "why is it silent?". docs/control.md lists the fields. */
#pragma once

#include "daemon/instrument.h"

enum { STATUS_LINE_SIZE = 1024 };

/* One line of JSON, for the caller to free. NULL without memory. */
char *status_json(Instrument *instrument);

/* For systemd. It asks nothing of the audio thread. */
void status_line(const Instrument *instrument, char line[STATUS_LINE_SIZE]);
