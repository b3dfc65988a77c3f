#include "daemon/service.h"

#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/timer.h"

/* A thread that has been inside one piece of work since the last tick is stuck. One that waits,
 * for a server or for anything else, is not. */
static int on_tick(sd_event_source *source, uint64_t now, void *data)
{
    (void)now;
    static const char *const THREADS[SERVICE_PULSES] = {"server", "ALSA", "audio"};
    Service *service = data;
    Rig *rig = service->instrument->rig;
    const Board *board = service->instrument->board;
    const uint32_t pulses[] = {board->pulses[VIA_JACK], board->pulses[VIA_ALSA], rig->pulse};
    const char *stuck = NULL;
    for (int i = 0; i < SERVICE_PULSES; i++)
        if (pulses[i] & 1 && pulses[i] == service->pulses[i])
            stuck = THREADS[i];
    if (!stuck)
        sd_notify(0, "WATCHDOG=1");
    else if (!service->is_stuck)
        log_line(LOG_ERR, "the %s thread is stuck", stuck);
    service->is_stuck = stuck;
    /* No callback has come: see whether the status line should call the server frozen. */
    if (!stuck && rig->live && pulses[VIA_COUNT] == service->pulses[VIA_COUNT])
        rig_run(rig, NULL, NULL);
    memcpy(service->pulses, pulses, sizeof pulses);
    timer_set(source, clock_ms() + service->interval_ms);
    return 0;
}

bool service_start(Service *service, sd_event *loop, Instrument *instrument)
{
    uint64_t limit_us;
    service->instrument = instrument;
    if (sd_watchdog_enabled(0, &limit_us) > 0) {
        service->interval_ms = limit_us / 4000 + 1;
        if (!timer_add(loop, &service->watchdog, on_tick, service))
            return false;
        timer_set(service->watchdog, clock_ms() + service->interval_ms);
    }
    status_line(instrument, service->status);
    sd_notifyf(0, "READY=1\nSTATUS=%s", service->status);
    return true;
}

void service_update(Service *service)
{
    char line[STATUS_LINE_SIZE];
    if (!getenv("NOTIFY_SOCKET"))
        return;
    status_line(service->instrument, line);
    if (strcmp(line, service->status) == 0)
        return;
    memcpy(service->status, line, sizeof line);
    sd_notifyf(0, "STATUS=%s", line);
}

void service_stop(Service *service)
{
    if (service->instrument)
        sd_notify(0, "STOPPING=1");
    service->watchdog = sd_event_source_disable_unref(service->watchdog);
}
