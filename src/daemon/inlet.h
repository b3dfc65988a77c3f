/* MIDI, and news of its sources, on the way from one thread to another.
 *
 * A full inlet cannot leave a note hanging: room is always kept for one PACKET_LOST, which stands
 * where the missing packets would have been. */
#pragma once

#include <stddef.h>

#include "daemon/ring.h"

enum { PACKET_BYTES = 256 };

typedef enum {
    PACKET_MIDI,
    PACKET_NAME,  /* the source's name, with its terminator */
    PACKET_RESET, /* the source is gone */
    PACKET_LOST,  /* packets of any of this inlet's sources are missing here */
} PacketKind;

typedef struct {
    uint64_t time_us;    /* by JACK's clock; 0 is at once */
    uint32_t arrived_ms; /* by clock_coarse_ms; 0 is not known */
    uint16_t size;
    uint8_t kind, source;
} Label;

typedef struct {
    Label label;
    uint8_t bytes[PACKET_BYTES];
} Packet;

typedef struct {
    Ring ring;
    bool losing;               /* the producer's: its last packet was PACKET_LOST */
    _Atomic uint32_t overruns; /* how many of those it has sent */
} Inlet;

/* For the producer. `label.size` is set from `size`; what is longer than a packet goes in pieces.
 * False if anything was lost. */
REALTIME bool inlet_push(Inlet *inlet, Label label, const void *bytes, size_t size);

/* Marks a loss that happened before the inlet. */
REALTIME void inlet_lose(Inlet *inlet);

/* Whether a push of up to PACKET_BYTES would succeed. */
REALTIME bool inlet_has_room(const Inlet *inlet);

/* For the consumer. Each is false if nothing waits. */
REALTIME bool inlet_peek(const Inlet *inlet, Label *label);
REALTIME bool inlet_pop(Inlet *inlet, Packet *packet);

/* One process callback, by JACK's clock. */
typedef struct {
    uint64_t start_us, length_us; /* a length of 0: the clock is not known */
    uint32_t frames;
} Cycle;

/* The frame that lies one period after `time_us`. That is `cycle->frames` if it belongs to a later
 * cycle, and 0 if it is late or absurd. */
REALTIME uint32_t cycle_frame(const Cycle *cycle, uint64_t time_us);
