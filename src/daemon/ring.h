/* A queue of bytes from one producer to one consumer, on C11 atomics. Neither ever waits. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "curve/realtime.h"

/* Not padded: an idle callback looks at several rings, and pays for each cold cache line. */
typedef struct {
    uint8_t *bytes;
    uint32_t capacity;
    _Atomic uint32_t written; /* both counts wrap */
    _Atomic uint32_t read;
} Ring;

/* `capacity` is a power of two. The memory is touched. False without memory. */
bool ring_init(Ring *ring, uint32_t capacity);
void ring_free(Ring *ring);

/* For the producer. A push writes both pieces or nothing, and they appear together. */
REALTIME uint32_t ring_room(const Ring *ring);
REALTIME bool ring_push(Ring *ring, const void *head, uint32_t head_size, const void *body,
                        uint32_t body_size);

/* For the consumer. Each is false, and takes nothing, if fewer than `size` bytes wait. */
REALTIME bool ring_peek(const Ring *ring, void *out, uint32_t size);
REALTIME bool ring_pop(Ring *ring, void *out, uint32_t size);

REALTIME static inline uint32_t ring_waiting(const Ring *ring)
{
    return atomic_load_explicit(&ring->written, memory_order_acquire) -
           atomic_load_explicit(&ring->read, memory_order_acquire);
}
