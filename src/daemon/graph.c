#include "daemon/graph.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/choice.h"
#include "daemon/clock.h"

static jack_port_t *own_port(const Client *client, LinkKind kind, int slot)
{
    if (kind == LINK_AUDIO)
        return slot < 2 ? client->audio[slot] : NULL;
    return kind == LINK_MIDI ? client->midi_in[slot] : client->midi_out[slot];
}

static jack_port_t *provide_port(Client *client, LinkKind kind, int slot)
{
    char name[PORT_NAME_SIZE];
    jack_port_t *port = own_port(client, kind, slot);
    if (port)
        return port;
    port = jack_port_register(client->jack, link_port_name(name, kind, slot),
                              kind == LINK_AUDIO ? JACK_DEFAULT_AUDIO_TYPE : JACK_DEFAULT_MIDI_TYPE,
                              kind == LINK_MIDI ? JackPortIsInput : JackPortIsOutput, 0);
    if (kind == LINK_AUDIO)
        return client->audio[slot] = port;
    (kind == LINK_MIDI ? client->midi_in : client->midi_out)[slot] = port;
    if (slot >= client->midi_count)
        client->midi_count = slot + 1;
    return port;
}

static void name_source(Graph *graph, int source, const char *name)
{
    Label label = {.kind = PACKET_NAME, .source = source};
    if (inlet_push(&graph->client->rig->notices, label, name, strlen(name) + 1))
        snprintf(graph->source_names[source], NAME_SIZE, "%s", name);
}

static void reset_sources(Graph *graph, uint32_t sources)
{
    for (int source = 0; source < JACK_SOURCES; source++)
        if (sources >> source & 1)
            inlet_push(&graph->client->rig->notices,
                       (Label){.kind = PACKET_RESET, .source = source}, NULL, 0);
}

/* The names of the devices that are linked to one input, joined. */
static const char *devices_on(const Graph *graph, int slot, char names[NAME_SIZE])
{
    names[0] = 0;
    for (int i = 0; i < graph->links.list.count; i++) {
        const Link *link = &graph->links.list.items[i];
        size_t length = strlen(names);
        if (link->kind == LINK_MIDI && link->slot == slot && link->state == LINK_MADE)
            snprintf(names + length, NAME_SIZE - length, "%s%.63s", length ? " + " : "",
                     link->peer.device);
    }
    return names;
}

/* JACK merges all that reaches a port, so each keyboard gets a port of its own. */
static int free_slot(const Graph *graph)
{
    char names[NAME_SIZE];
    int slot = 0;
    while (slot < JACK_SOURCES - 1 && *devices_on(graph, slot, names))
        slot++;
    return slot;
}

static int change_link(Graph *graph, const Wire *wire,
                       int (*change)(jack_client_t *, const char *, const char *))
{
    jack_port_t *port = provide_port(graph->client, wire->kind, wire->slot);
    if (!port)
        return ENOENT;
    const char *ours = jack_port_name(port), *theirs = wire->peer->name;
    return wire->kind == LINK_MIDI ? change(graph->client->jack, theirs, ours)
                                   : change(graph->client->jack, ours, theirs);
}

static bool join(void *owner, Wire *wire)
{
    Graph *graph = owner;
    if (wire->slot == ANY_SLOT) {
        wire->slot = free_slot(graph);
        name_source(graph, wire->slot, wire->peer->device);
    }
    int result = change_link(graph, wire, jack_connect);
    return result == 0 || result == EEXIST;
}

static void part(void *owner, const Wire *wire)
{
    change_link(owner, wire, jack_disconnect);
}

void graph_init(Graph *graph, Board *board, Client *client, const char *name)
{
    graph->board = board;
    graph->client = client;
    graph->name = name;
    graph->is_pipewire = strstr(jack_get_version_string(), "PipeWire");
    graph->links.join = join;
    graph->links.part = part;
    graph->links.owner = graph;
}

static int on_order(void *data)
{
    const Graph *graph = data;
    bell_ring(graph->board->bells[VIA_JACK]);
    return 0;
}

static void on_port(jack_port_id_t id, int registered, void *data)
{
    Graph *graph = data;
    if (registered) {
        graph->fresh[graph->fresh_count % FRESH_PORTS] = id;
        graph->fresh_count++;
    }
    on_order(graph);
}

/* A survey could miss a link that was cut and made again, and a note-off with it. */
static void on_link(jack_port_id_t one, jack_port_id_t other, int made, void *data)
{
    Graph *graph = data;
    Client *client = graph->client;
    const jack_port_t *ends[] = {jack_port_by_id(client->jack, one),
                                 jack_port_by_id(client->jack, other)};
    for (int source = 0; !made && source < JACK_SOURCES; source++) {
        const jack_port_t *port = client->midi_in[source];
        if (port && (port == ends[0] || port == ends[1]))
            graph->cut_sources |= 1u << source;
    }
    on_order(graph);
}

static void pass_latency_on(const Client *client, jack_latency_callback_mode_t mode)
{
    LinkKind from = mode == JackCaptureLatency ? LINK_MIDI : LINK_AUDIO;
    LinkKind to = mode == JackCaptureLatency ? LINK_AUDIO : LINK_MIDI;
    jack_latency_range_t all = {UINT32_MAX, 0}, range;
    jack_port_t *port;
    for (int slot = 0; slot < JACK_SOURCES; slot++) {
        if (!(port = own_port(client, from, slot)))
            continue;
        jack_port_get_latency_range(port, mode, &range);
        all.min = range.min < all.min ? range.min : all.min;
        all.max = range.max > all.max ? range.max : all.max;
    }
    all.min += ENGINE_LATENCY_FRAMES;
    all.max += ENGINE_LATENCY_FRAMES;
    for (int slot = 0; slot < JACK_SOURCES; slot++) {
        if (!(port = own_port(client, to, slot)))
            continue;
        jack_port_get_latency_range(port, mode, &range);
        if (range.min != all.min || range.max != all.max)
            jack_port_set_latency_range(port, mode, &all);
    }
}

/* JACK2 wants latencies set inside this callback. But there PipeWire 0.3.65 writes to its socket
 * without its lock, and aborts if our other thread is making a link just then. */
static void on_latency(jack_latency_callback_mode_t mode, void *data)
{
    Graph *graph = data;
    if (graph->is_pipewire)
        on_order(graph);
    else
        pass_latency_on(graph->client, mode);
}

bool graph_open(Graph *graph)
{
    Client *client = graph->client;
    graph->fresh_seen = graph->fresh_count;
    jack_set_graph_order_callback(client->jack, on_order, graph);
    jack_set_port_registration_callback(client->jack, on_port, graph);
    jack_set_port_connect_callback(client->jack, on_link, graph);
    jack_set_latency_callback(client->jack, on_latency, graph);
    return provide_port(client, LINK_MIDI, 0) && provide_port(client, LINK_AUDIO, 0) &&
           provide_port(client, LINK_AUDIO, 1) && provide_port(client, LINK_FEEDBACK, 0);
}

static void describe_peer(const Client *client, const jack_port_t *port, const char *name,
                          Peer *peer)
{
    char first[2 * PEER_NAME_SIZE] = "", second[2 * PEER_NAME_SIZE] = "";
    if (jack_port_name_size() <= (int)sizeof first)
        jack_port_get_aliases(port, (char *const[]){first, second});
    snprintf(peer->name, sizeof peer->name, "%s", name);
    snprintf(peer->label, sizeof peer->label, "%.327s%s%.90s%s%.90s", name, *first ? " " : "",
             first, *second ? " " : "", second);
    /* jackd's own ports have only numbers for names. */
    bool numbered = *first && strncmp(name, "system", strlen("system")) == 0;
    snprintf(peer->device, sizeof peer->device, "%.63s", numbered ? first : name);

    int flags = jack_port_flags(port);
    const char *type = jack_port_type(port);
    peer->physical = flags & JackPortIsPhysical;
    if (!type || jack_port_is_mine(client->jack, port))
        return;
    if (strcmp(type, JACK_DEFAULT_MIDI_TYPE) == 0)
        peer->kinds = 1u << (flags & JackPortIsOutput ? LINK_MIDI : LINK_FEEDBACK);
    else if (strcmp(type, JACK_DEFAULT_AUDIO_TYPE) == 0 && flags & JackPortIsInput)
        peer->kinds = 1u << LINK_AUDIO;
}

static Peer *peer_named(const Survey *survey, const char *name)
{
    for (int i = 0; name && i < survey->peer_count; i++)
        if (strcmp(survey->peers[i].name, name) == 0)
            return &survey->peers[i];
    return NULL;
}

static void survey_peers(Graph *graph, Survey *survey)
{
    jack_client_t *jack = graph->client->jack;
    uint32_t fresh_count = graph->fresh_count;
    const char **names = jack_get_ports(jack, NULL, NULL, 0);
    for (const char **name = names; name && *name; name++) {
        const jack_port_t *port = jack_port_by_name(jack, *name);
        Peer *peer = port ? survey_add_peer(survey) : NULL;
        if (peer)
            describe_peer(graph->client, port, *name, peer);
    }
    jack_free(names);
    for (; graph->fresh_seen != fresh_count; graph->fresh_seen++) {
        jack_port_t *port = jack_port_by_id(jack, graph->fresh[graph->fresh_seen % FRESH_PORTS]);
        Peer *peer = port ? peer_named(survey, jack_port_name(port)) : NULL;
        if (peer)
            peer->fresh = true;
    }
}

static void survey_wires(const Client *client, Survey *survey)
{
    for (LinkKind kind = 0; kind < LINK_KINDS; kind++) {
        for (int slot = 0; slot < JACK_SOURCES; slot++) {
            const jack_port_t *port = own_port(client, kind, slot);
            const char **names = port ? jack_port_get_all_connections(client->jack, port) : NULL;
            for (const char **name = names; name && *name; name++)
                wires_add(&survey->wires, kind, slot, peer_named(survey, *name));
            jack_free(names);
        }
    }
}

/* Naming a source makes the engine send it every value, which is worth doing again once the link
 * back is seen to be there. */
static void name_sources(Graph *graph, const Survey *survey)
{
    uint32_t fed = 0;
    for (int i = 0; i < survey->wires.count; i++)
        if (survey->wires.items[i].kind == LINK_FEEDBACK)
            fed |= 1u << survey->wires.items[i].slot;
    for (int source = 0; source < JACK_SOURCES; source++) {
        char names[NAME_SIZE];
        if (strcmp(devices_on(graph, source, names), graph->source_names[source]) != 0 ||
            (fed & ~graph->fed_sources) >> source & 1)
            name_source(graph, source, names);
    }
    graph->fed_sources = fed;
}

int graph_tend(Graph *graph)
{
    Survey survey = {0};
    Links *links = &graph->links;
    board_read_wishes(graph->board, &graph->wishes, links);
    reset_sources(graph, atomic_exchange(&graph->cut_sources, 0));
    survey_peers(graph, &survey);
    survey_wires(graph->client, &survey);
    links_observe(links, &survey, clock_ms());

    Wires wanted[LINK_KINDS] = {0};
    choose_playback(&survey, graph->wishes.audio, &wanted[LINK_AUDIO]);
    links_want(links, &survey, LINK_AUDIO, &wanted[LINK_AUDIO]);
    choose_jack_keyboards(&survey, graph->wishes.midi, graph->board, graph->name,
                          &wanted[LINK_MIDI]);
    links_want(links, &survey, LINK_MIDI, &wanted[LINK_MIDI]);
    choose_feedback(&survey, VIA_JACK, &graph->wishes, &links->list, &wanted[LINK_FEEDBACK]);
    links_want(links, &survey, LINK_FEEDBACK, &wanted[LINK_FEEDBACK]);

    name_sources(graph, &survey);
    if (graph->is_pipewire) {
        pass_latency_on(graph->client, JackCaptureLatency);
        pass_latency_on(graph->client, JackPlaybackLatency);
    }
    free(survey.peers);
    board_post_links(graph->board, VIA_JACK, &links->list);
    return links_retry_ms(links);
}

void graph_lose(Graph *graph)
{
    reset_sources(graph, JACK_SOURCE_BITS);
    graph->fed_sources = 0;
    links_lose_server(&graph->links, clock_ms());
    board_post_links(graph->board, VIA_JACK, &graph->links.list);
}
