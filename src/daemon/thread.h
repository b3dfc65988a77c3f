/* What the daemon's threads share: a way to start, to be woken, and to show that they are alive. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "curve/realtime.h"

bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data);

/* False if it has not ended in time. */
bool thread_join(pthread_t thread, int timeout_ms);

/* A bell is an eventfd; -1 if none could be made. A timeout of -1 is for ever. */
int bell_create(void);
void bell_ring(int bell);
void bell_wait(int bell, int timeout_ms);

/* Odd while its thread is in work that must soon end. The watchdog looks for one that stays so. */
typedef _Atomic uint32_t Pulse;

/* Called on the way into that work, and on the way out. */
REALTIME static inline void pulse_beat(Pulse *pulse)
{
    uint32_t count = atomic_load_explicit(pulse, memory_order_relaxed);
    atomic_store_explicit(pulse, count + 1, memory_order_relaxed);
}
