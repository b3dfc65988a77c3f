/* One-shot timers on the main loop, by clock_ms. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

/* 0 stops it. */
static inline void timer_set(sd_event_source *timer, uint64_t at_ms)
{
    if (at_ms)
        sd_event_source_set_time(timer, at_ms * 1000);
    sd_event_source_set_enabled(timer, at_ms ? SD_EVENT_ONESHOT : SD_EVENT_OFF);
}

/* It starts stopped. */
static inline bool timer_add(sd_event *loop, sd_event_source **timer,
                             sd_event_time_handler_t handler, void *data)
{
    return sd_event_add_time(loop, timer, CLOCK_MONOTONIC, UINT64_MAX, 1000, handler, data) >= 0;
}
