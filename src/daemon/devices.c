#include "daemon/devices.h"

#include "daemon/choice.h"
#include "daemon/clock.h"

enum {
    READABLE = SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ,
    WRITABLE = SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_SUBS_WRITE,
    KERNEL_POOL_EVENTS = 2000, /* the most that it allows */
};

static bool join(void *owner, Wire *wire)
{
    const Devices *devices = owner;
    int client = wire->peer->address >> 8, port = wire->peer->address & 255;
    return (wire->kind == LINK_MIDI
                ? snd_seq_connect_from(devices->seq, SEQ_MIDI_IN, client, port)
                : snd_seq_connect_to(devices->seq, SEQ_MIDI_OUT, client, port)) >= 0;
}

static void part(void *owner, const Wire *wire)
{
    const Devices *devices = owner;
    int client = wire->peer->address >> 8, port = wire->peer->address & 255;
    if (wire->kind == LINK_MIDI)
        snd_seq_disconnect_from(devices->seq, SEQ_MIDI_IN, client, port);
    else
        snd_seq_disconnect_to(devices->seq, SEQ_MIDI_OUT, client, port);
}

/* The stamping is put on the port, so that links made by hand get it too. */
static int make_port(Devices *devices, int number, const char *name, unsigned abilities)
{
    snd_seq_port_info_t *info;
    snd_seq_port_info_alloca(&info);
    snd_seq_port_info_set_port(info, number);
    snd_seq_port_info_set_port_specified(info, 1);
    snd_seq_port_info_set_name(info, name);
    snd_seq_port_info_set_capability(info, abilities);
    snd_seq_port_info_set_type(info, SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_SOFTWARE |
                                         SND_SEQ_PORT_TYPE_SYNTHESIZER |
                                         SND_SEQ_PORT_TYPE_APPLICATION);
    snd_seq_port_info_set_midi_channels(info, 16);
    snd_seq_port_info_set_timestamping(info, number == SEQ_MIDI_IN);
    snd_seq_port_info_set_timestamp_real(info, 1);
    snd_seq_port_info_set_timestamp_queue(info, devices->queue);
    return snd_seq_create_port(devices->seq, info);
}

/* The default timer ticks at 1 kHz at best, but its stamps are interpolated. */
static int set_up(Devices *devices, const char *name)
{
    snd_seq_t *seq = devices->seq;
    int error;
    snd_seq_set_client_name(seq, name);
    snd_seq_set_client_pool_input(seq, KERNEL_POOL_EVENTS);
    snd_seq_set_input_buffer_size(seq, KERNEL_POOL_EVENTS * sizeof(snd_seq_event_t));
    devices->client = snd_seq_client_id(seq);
    if ((error = devices->queue = snd_seq_alloc_named_queue(seq, name)) < 0 ||
        (error = make_port(devices, SEQ_MIDI_IN, "midi_in", WRITABLE)) < 0 ||
        (error = make_port(devices, SEQ_MIDI_OUT, "midi_out", READABLE)) < 0 ||
        (error = make_port(devices, SEQ_NEWS, "announcements",
                           SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_NO_EXPORT)) < 0 ||
        (error = snd_seq_connect_from(seq, SEQ_NEWS, SND_SEQ_CLIENT_SYSTEM,
                                      SND_SEQ_PORT_SYSTEM_ANNOUNCE)) < 0 ||
        (error = snd_seq_start_queue(seq, devices->queue, NULL)) < 0 ||
        (error = snd_seq_drain_output(seq)) < 0)
        return error;
    return 0;
}

int devices_open(Devices *devices, const char *name)
{
    /* Asking first spares alsa-lib reading its configuration at each try. */
    if (access("/dev/snd/seq", R_OK | W_OK) != 0)
        return -errno;
    devices->links.join = join;
    devices->links.part = part;
    devices->links.owner = devices;
    int error = snd_seq_open(&devices->seq, "default", SND_SEQ_OPEN_DUPLEX, SND_SEQ_NONBLOCK);
    if (error < 0)
        devices->seq = NULL;
    else if ((error = set_up(devices, name)) < 0)
        devices_close(devices);
    snd_config_update_free_global();
    return error;
}

static void release(Devices *devices, Device *device)
{
    Label label = {.kind = PACKET_RESET, .source = JACK_SOURCES + (device - devices->devices)};
    if (device->used)
        inlet_push(&devices->rig->alsa, label, NULL, 0);
    device->used = false;
}

void devices_close(Devices *devices)
{
    for (int i = 0; i < ALSA_SOURCES; i++)
        release(devices, &devices->devices[i]);
    if (devices->seq)
        snd_seq_close(devices->seq);
    devices->seq = NULL;
    devices->rig->alsa_listens = false;
    links_lose_server(&devices->links, clock_ms());
    board_post_links(devices->board, VIA_ALSA, &devices->links.list);
}

static void describe_peer(const Devices *devices, snd_seq_client_info_t *client,
                          const snd_seq_port_info_t *port, Peer *peer)
{
    const char *client_name = snd_seq_client_info_get_name(client);
    const char *port_name = snd_seq_port_info_get_name(port);
    unsigned abilities = snd_seq_port_info_get_capability(port);
    unsigned type = snd_seq_port_info_get_type(port);
    int number = snd_seq_client_info_get_client(client);
    snprintf(peer->label, sizeof peer->label, "%s", client_name);
    snprintf(peer->name, sizeof peer->name, "%s:%s", client_name, port_name);
    bool says_both = strncmp(port_name, client_name, strlen(client_name)) == 0;
    snprintf(peer->device, sizeof peer->device, "%.63s", says_both ? port_name : peer->name);
    peer->address = seq_address(*snd_seq_port_info_get_addr(port));
    peer->fresh = devices->fresh[peer->address / 8] >> peer->address % 8 & 1;
    peer->physical = snd_seq_client_info_get_card(client) >= 0 || type & SND_SEQ_PORT_TYPE_HARDWARE;
    peer->automatic = peer->physical || (!(type & SND_SEQ_PORT_TYPE_SYNTHESIZER) &&
                                         strcmp(client_name, "Midi Through") != 0);
    peer->hidden = abilities & SND_SEQ_PORT_CAP_NO_EXPORT;
    if (number == SND_SEQ_CLIENT_SYSTEM || number == devices->client || peer->hidden)
        return;
    peer->kinds = ((abilities & READABLE) == READABLE) << LINK_MIDI |
                  ((abilities & WRITABLE) == WRITABLE) << LINK_FEEDBACK;
}

static Device *find_device(Devices *devices, int address)
{
    for (int i = 0; i < ALSA_SOURCES; i++)
        if (devices->devices[i].used && devices->devices[i].address == address)
            return &devices->devices[i];
    return NULL;
}

static void look_up(const Devices *devices, Device *device)
{
    int number = device->address >> 8, port_number = device->address & 255;
    snd_seq_client_info_t *client;
    snd_seq_port_info_t *port;
    snd_seq_client_info_alloca(&client);
    snd_seq_port_info_alloca(&port);
    Peer peer = {0};
    if (snd_seq_get_any_client_info(devices->seq, number, client) >= 0 &&
        snd_seq_get_any_port_info(devices->seq, number, port_number, port) >= 0)
        describe_peer(devices, client, port, &peer);
    else
        snprintf(peer.device, sizeof peer.device, "%d:%d", number, port_number);
    memcpy(device->name, peer.device, NAME_SIZE);
}

/* Devices beyond the last source share it. */
int devices_source(Devices *devices, int address)
{
    Device *device = find_device(devices, address);
    for (int i = 0; !device; i++) {
        if (!devices->devices[i].used) {
            devices->devices[i] = (Device){.used = true, .address = address};
            look_up(devices, device = &devices->devices[i]);
        } else if (i == ALSA_SOURCES - 1) {
            device = &devices->devices[i];
            device->address = address;
        }
    }
    Label label = {.kind = PACKET_NAME, .source = JACK_SOURCES + (device - devices->devices)};
    if (!device->named)
        device->named =
            inlet_push(&devices->rig->alsa, label, device->name, strlen(device->name) + 1);
    return label.source;
}

uint64_t devices_sources_at(const Devices *devices, int address)
{
    uint64_t same_port = 0, same_client = 0;
    for (int i = 0; i < ALSA_SOURCES; i++) {
        const Device *device = &devices->devices[i];
        uint64_t bit = (uint64_t)device->used << (JACK_SOURCES + i);
        same_port |= device->address == address ? bit : 0;
        same_client |= device->address >> 8 == address >> 8 ? bit : 0;
    }
    return same_port ? same_port : same_client ? same_client : ~JACK_SOURCE_BITS;
}

static void release_port(Devices *devices, int address)
{
    Device *device = find_device(devices, address);
    if (device)
        release(devices, device);
}

bool devices_take_news(Devices *devices, const snd_seq_event_t *event)
{
    if (event->type < SND_SEQ_EVENT_CLIENT_START || event->type > SND_SEQ_EVENT_PORT_UNSUBSCRIBED)
        return false;
    int address = seq_address(event->data.addr);
    const snd_seq_connect_t *link = &event->data.connect;
    if (event->type == SND_SEQ_EVENT_PORT_START)
        devices->fresh[address / 8] |= 1 << address % 8;
    else if (event->type == SND_SEQ_EVENT_PORT_EXIT)
        release_port(devices, address);
    else if (event->type == SND_SEQ_EVENT_PORT_UNSUBSCRIBED &&
             seq_address(link->dest) == (devices->client << 8 | SEQ_MIDI_IN))
        release_port(devices, seq_address(link->sender));
    for (int i = 0; event->type == SND_SEQ_EVENT_CLIENT_EXIT && i < ALSA_SOURCES; i++)
        if (devices->devices[i].address >> 8 == address >> 8)
            release(devices, &devices->devices[i]);
    return true;
}

static void survey_peers(Devices *devices, Survey *survey)
{
    snd_seq_client_info_t *client;
    snd_seq_port_info_t *port;
    snd_seq_client_info_alloca(&client);
    snd_seq_port_info_alloca(&port);
    snd_seq_client_info_set_client(client, -1);
    while (snd_seq_query_next_client(devices->seq, client) >= 0) {
        snd_seq_port_info_set_client(port, snd_seq_client_info_get_client(client));
        snd_seq_port_info_set_port(port, -1);
        Peer *peer;
        while (snd_seq_query_next_port(devices->seq, port) >= 0 && (peer = survey_add_peer(survey)))
            describe_peer(devices, client, port, peer);
    }
    memset(devices->fresh, 0, sizeof devices->fresh);
}

static void survey_wires(const Devices *devices, LinkKind kind, Survey *survey)
{
    snd_seq_addr_t ours = {devices->client, kind == LINK_MIDI ? SEQ_MIDI_IN : SEQ_MIDI_OUT};
    snd_seq_query_subscribe_t *query;
    snd_seq_query_subscribe_alloca(&query);
    snd_seq_query_subscribe_set_root(query, &ours);
    snd_seq_query_subscribe_set_type(query, kind == LINK_MIDI ? SND_SEQ_QUERY_SUBS_WRITE
                                                              : SND_SEQ_QUERY_SUBS_READ);
    for (int index = 0;; index++) {
        snd_seq_query_subscribe_set_index(query, index);
        if (snd_seq_query_port_subscribers(devices->seq, query) < 0)
            return;
        for (int i = 0; i < survey->peer_count; i++)
            if (survey->peers[i].address == seq_address(*snd_seq_query_subscribe_get_addr(query)))
                wires_add(&survey->wires, kind, 0, &survey->peers[i]);
    }
}

/* A device is a source from when it is linked, so that feedback reaches it before it has spoken. */
static void name_devices(Devices *devices)
{
    const LinkList *list = &devices->links.list;
    bool listens = false;
    for (int i = 0; i < list->count; i++)
        listens |= list->items[i].kind == LINK_FEEDBACK && list->items[i].state == LINK_MADE;
    listens &= devices->wishes.feedback_count > 0;
    for (int i = 0; listens && !devices->rig->alsa_listens && i < ALSA_SOURCES; i++)
        devices->devices[i].named = false;
    devices->rig->alsa_listens = listens;
    for (int i = 0; i < list->count; i++)
        if (list->items[i].kind == LINK_MIDI && list->items[i].state == LINK_MADE)
            devices_source(devices, list->items[i].peer.address);
}

int devices_tend(Devices *devices)
{
    Survey survey = {0};
    Links *links = &devices->links;
    board_read_wishes(devices->board, &devices->wishes, links);
    survey_peers(devices, &survey);
    survey_wires(devices, LINK_MIDI, &survey);
    survey_wires(devices, LINK_FEEDBACK, &survey);
    links_observe(links, &survey, clock_ms());

    Wires keyboards = {0}, feedback = {0};
    choose_alsa_keyboards(&survey, devices->wishes.midi, devices->board, &keyboards);
    links_want(links, &survey, LINK_MIDI, &keyboards);
    choose_feedback(&survey, VIA_ALSA, &devices->wishes, &links->list, &feedback);
    links_want(links, &survey, LINK_FEEDBACK, &feedback);

    name_devices(devices);
    free(survey.peers);
    board_post_links(devices->board, VIA_ALSA, &links->list);
    return links_retry_ms(links);
}
