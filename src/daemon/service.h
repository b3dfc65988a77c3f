/* What systemd is told: readiness, a status line, and that no thread is stuck. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/status.h"

enum { SERVICE_PULSES = VIA_COUNT + 1 };

typedef struct {
    Instrument *instrument;
    sd_event_source *watchdog;
    uint64_t interval_ms;
    uint32_t pulses[SERVICE_PULSES]; /* at the last tick */
    bool is_stuck;
    char status[STATUS_LINE_SIZE];
} Service;

/* `service` starts as zeros. Says that the daemon is ready. */
bool service_start(Service *service, sd_event *loop, Instrument *instrument);

/* Sends the status line if it has changed. */
void service_update(Service *service);

void service_stop(Service *service);
