#include "daemon/inlet.h"

void inlet_lose(Inlet *inlet)
{
    if (inlet->losing)
        return;
    Label label = {.kind = PACKET_LOST};
    ring_push(&inlet->ring, &label, sizeof label, NULL, 0);
    inlet->losing = true;
    atomic_fetch_add(&inlet->overruns, 1);
}

static bool fits(const Inlet *inlet, size_t size)
{
    return ring_room(&inlet->ring) >= 2 * sizeof(Label) + size;
}

bool inlet_has_room(const Inlet *inlet)
{
    return fits(inlet, PACKET_BYTES);
}

bool inlet_push(Inlet *inlet, Label label, const void *bytes, size_t size)
{
    for (const uint8_t *at = bytes;; at += label.size) {
        label.size = size < PACKET_BYTES ? size : PACKET_BYTES;
        if (!fits(inlet, label.size)) {
            inlet_lose(inlet);
            return false;
        }
        ring_push(&inlet->ring, &label, sizeof label, at, label.size);
        inlet->losing = false;
        size -= label.size;
        if (!size)
            return true;
    }
}

bool inlet_peek(const Inlet *inlet, Label *label)
{
    return ring_peek(&inlet->ring, label, sizeof *label);
}

bool inlet_pop(Inlet *inlet, Packet *packet)
{
    return inlet_peek(inlet, &packet->label) &&
           ring_pop(&inlet->ring, packet, sizeof(Label) + packet->label.size);
}

uint32_t cycle_frame(const Cycle *cycle, uint64_t time_us)
{
    int64_t length = (int64_t)cycle->length_us;
    int64_t after_start = (int64_t)(time_us - cycle->start_us);
    if (!time_us || length <= 0 || after_start <= -length)
        return 0;
    /* A callback that runs late finds events from well into its own cycle, but no later. */
    if (after_start >= 0)
        return after_start < 2 * length ? cycle->frames : 0;
    return (uint32_t)((double)(after_start + length) / (double)length * cycle->frames);
}
