/* Open Sound Control. Each message becomes a request of the control protocol. liblo reads and
 * writes the messages; the socket is ours, since liblo's would listen on every interface. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/instrument.h"

/* Starts as {loop, instrument}. */
typedef struct {
    sd_event *loop;
    Instrument *instrument;
    sd_event_source *source; /* NULL while it is off */
    uint64_t complained_ms;
} Osc;

/* Listens where the settings say. Failure is a warning in the instrument's report. */
void osc_configure(Osc *osc);
void osc_close(Osc *osc);

typedef void OscReply(void *data, const void *packet, size_t size);

/* Obeys a message, or each one in a bundle. It may change `packet`. */
void osc_take(Osc *osc, uint8_t *packet, size_t size, OscReply *reply, void *data);
