/* ogee's client on the ALSA sequencer: its ports, its links, and which device is which source. */
#pragma once

#include <alsa/asoundlib.h>

#include "daemon/board.h"
#include "daemon/rig.h"

enum { SEQ_MIDI_IN, SEQ_MIDI_OUT, SEQ_NEWS, SEQ_ADDRESSES = 1 << 16 };

typedef struct {
    bool used, named; /* named: the engine has been told */
    int address;
    char name[NAME_SIZE];
} Device;

typedef struct {
    Board *board;
    Rig *rig;
    snd_seq_t *seq; /* NULL while there is no sequencer */
    int client, queue;
    Links links;
    Wishes wishes;
    Device devices[ALSA_SOURCES];
    uint8_t fresh[SEQ_ADDRESSES / 8]; /* a bit for each port that has appeared since the survey */
} Devices;

static inline int seq_address(snd_seq_addr_t address)
{
    return address.client << 8 | address.port;
}

/* Opens the sequencer and makes the ports. Returns 0, or a negative errno. */
int devices_open(Devices *devices, const char *name);

/* Releases every device. */
void devices_close(Devices *devices);

/* Takes an event about ports or links; false if it is any other. Call devices_tend afterwards. */
bool devices_take_news(Devices *devices, const snd_seq_event_t *event);

/* Looks at the ports, and makes and breaks links. Returns how soon to try again, or -1. */
int devices_tend(Devices *devices);

/* The engine's source for this port; it is given one, and named, when first asked for. */
int devices_source(Devices *devices, int address);

/* The bits of the sources that a port linked to midi_out stands for: all, if it is no device's. */
uint64_t devices_sources_at(const Devices *devices, int address);
