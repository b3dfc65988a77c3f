#include "daemon/ring.h"

#include <stdlib.h>
#include <string.h>

bool ring_init(Ring *ring, uint32_t capacity)
{
    *ring = (Ring){.bytes = malloc(capacity), .capacity = capacity};
    if (ring->bytes)
        explicit_bzero(ring->bytes, capacity);
    return ring->bytes;
}

void ring_free(Ring *ring)
{
    free(ring->bytes);
    ring->bytes = NULL;
}

uint32_t ring_room(const Ring *ring)
{
    return ring->capacity - ring_waiting(ring);
}

/* How many of `size` bytes lie between `count` and the end of the buffer. */
static uint32_t before_end(const Ring *ring, uint32_t count, uint32_t size)
{
    uint32_t left = ring->capacity - (count & (ring->capacity - 1));
    return size < left ? size : left;
}

static void put(Ring *ring, uint32_t count, const uint8_t *bytes, uint32_t size)
{
    if (!size)
        return;
    uint32_t first = before_end(ring, count, size);
    memcpy(ring->bytes + (count & (ring->capacity - 1)), bytes, first);
    memcpy(ring->bytes, bytes + first, size - first);
}

bool ring_push(Ring *ring, const void *head, uint32_t head_size, const void *body,
               uint32_t body_size)
{
    if (ring_room(ring) < head_size + body_size)
        return false;
    uint32_t count = atomic_load_explicit(&ring->written, memory_order_relaxed);
    put(ring, count, head, head_size);
    put(ring, count + head_size, body, body_size);
    atomic_store_explicit(&ring->written, count + head_size + body_size, memory_order_release);
    return true;
}

bool ring_peek(const Ring *ring, void *out, uint32_t size)
{
    if (ring_waiting(ring) < size)
        return false;
    uint32_t count = atomic_load_explicit(&ring->read, memory_order_relaxed);
    uint32_t first = before_end(ring, count, size);
    memcpy(out, ring->bytes + (count & (ring->capacity - 1)), first);
    memcpy((uint8_t *)out + first, ring->bytes, size - first);
    return true;
}

bool ring_pop(Ring *ring, void *out, uint32_t size)
{
    if (!ring_peek(ring, out, size))
        return false;
    uint32_t count = atomic_load_explicit(&ring->read, memory_order_relaxed);
    atomic_store_explicit(&ring->read, count + size, memory_order_release);
    return true;
}
