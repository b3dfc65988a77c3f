#include "daemon/feed.h"

#include <string.h>

#include "daemon/clock.h"

/* A note that has waited this long for a frozen server is no longer wanted. */
enum { STALE_MS = 2000, FIRST_REAL_TIME_BYTE = 0xf8 };

void feed_finish(Feed *feed, uint32_t frame)
{
    Rig *rig = feed->rig;
    engine_process(rig->engine, rig->events, feed->count, feed->left + feed->done,
                   feed->right + feed->done, frame - feed->done);
    feed->done = frame;
    feed->count = feed->bytes = 0;
}

/* Leaves room for the next event, and for the bytes of a packet. */
static void add(Feed *feed, uint32_t frame, Event event)
{
    event.frame = frame - feed->done;
    feed->rig->events[feed->count++] = event;
    if (feed->count == BATCH_EVENTS || feed->bytes > BATCH_BYTES - PACKET_BYTES)
        feed_finish(feed, frame);
}

static uint32_t now_ms(Feed *feed)
{
    if (!feed->now_ms && feed->rig->has_coarse_clock)
        feed->now_ms = clock_coarse_ms();
    return feed->now_ms;
}

static void show(Rig *rig, int source, const uint8_t *bytes, uint32_t size)
{
    const char *name = rig->names[source];
    if (rig->monitored_source != source &&
        !inlet_push(&rig->monitor, (Label){.kind = PACKET_NAME}, name, strlen(name) + 1))
        return;
    rig->monitored_source = source;
    inlet_push(&rig->monitor, (Label){.kind = PACKET_MIDI}, bytes, size);
}

static void note_down(Feed *feed, int source, const uint8_t *bytes, uint32_t size)
{
    Rig *rig = feed->rig;
    if (atomic_load_explicit(&rig->monitoring, memory_order_relaxed))
        show(rig, source, bytes, size);
    if (bytes[0] >= FIRST_REAL_TIME_BYTE)
        return;
    LastMidi *last = &rig->last;
    if (last->source != source || !last->size)
        memcpy(last->device, rig->names[source], NAME_SIZE);
    last->source = source;
    last->size = size < LAST_MIDI_BYTES ? size : LAST_MIDI_BYTES;
    memcpy(last->bytes, bytes, last->size);
    last->at_ms = now_ms(feed);
}

void feed_midi(Feed *feed, uint32_t frame, int source, const uint8_t *bytes, uint32_t size)
{
    if (!size)
        return;
    note_down(feed, source, bytes, size);
    add(feed, frame, (Event){.kind = EVENT_MIDI, .source = source, .size = size, .bytes = bytes});
}

void feed_tempo(Feed *feed, Tempo tempo)
{
    add(feed, feed->done, (Event){.kind = EVENT_TEMPO, .tempo = tempo});
}

static bool is_unwanted_note(Feed *feed, const Packet *packet)
{
    if (packet->label.size != 3 || (packet->bytes[0] & 0xf0) != 0x90 || !packet->bytes[2])
        return false;
    uint32_t arrived = packet->label.arrived_ms;
    return feed->deaf || (arrived && now_ms(feed) && (int32_t)(now_ms(feed) - arrived) > STALE_MS);
}

static void take_midi(Feed *feed, uint32_t frame, const Packet *packet)
{
    const Label *label = &packet->label;
    if (is_unwanted_note(feed, packet)) {
        note_down(feed, label->source, packet->bytes, label->size);
        return;
    }
    uint8_t *kept = memcpy(feed->rig->bytes + feed->bytes, packet->bytes, label->size);
    feed->bytes += label->size;
    feed_midi(feed, frame, label->source, kept, label->size);
}

static void take_name(Feed *feed, uint32_t frame, const Packet *packet)
{
    Rig *rig = feed->rig;
    int source = packet->label.source;
    size_t length = strnlen((const char *)packet->bytes, NAME_SIZE - 1);
    feed_finish(feed, frame); /* what came before belongs to the old name */
    memcpy(rig->names[source], packet->bytes, length);
    rig->names[source][length] = 0;
    engine_name_source(rig->engine, source, rig->names[source]);
    rig->monitored_source = -1;
    /* A link made by hand may deliver before its name is known. */
    if (rig->last.source == source && !rig->last.device[0])
        memcpy(rig->last.device, rig->names[source], NAME_SIZE);
    else if (rig->last.source == source)
        rig->last.source = -1;
}

static void reset(Feed *feed, uint32_t frame, int first, int count)
{
    for (int source = first; source < first + count; source++)
        add(feed, frame, (Event){.kind = EVENT_RESET, .source = source});
}

void feed_packet(Feed *feed, uint32_t frame, Inlet *inlet)
{
    Packet packet;
    if (!inlet_pop(inlet, &packet))
        return;
    if (packet.label.kind == PACKET_MIDI)
        take_midi(feed, frame, &packet);
    else if (packet.label.kind == PACKET_NAME)
        take_name(feed, frame, &packet);
    else if (packet.label.kind == PACKET_RESET)
        reset(feed, frame, packet.label.source, 1);
    else if (inlet == &feed->rig->alsa)
        reset(feed, frame, JACK_SOURCES, ALSA_SOURCES);
    else
        reset(feed, frame, 0, JACK_SOURCES);
}

void feed_drain(Feed *feed, Inlet *inlet)
{
    Label label;
    for (uint32_t left = ring_waiting(&inlet->ring); left && inlet_peek(inlet, &label);
         left -= sizeof label + label.size)
        feed_packet(feed, feed->done, inlet);
}

void feed_catch_up(Rig *rig)
{
    float nowhere[2];
    Feed feed = {.rig = rig, .left = nowhere, .right = nowhere + 1, .deaf = !rig->live};
    feed_drain(&feed, &rig->backlog);
    feed_drain(&feed, &rig->notices);
    feed_drain(&feed, &rig->alsa);
    feed_finish(&feed, 0);
}
