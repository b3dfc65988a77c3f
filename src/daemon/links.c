#include "daemon/links.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/log.h"

Peer *survey_add_peer(Survey *survey)
{
    int count = survey->peer_count;
    if (!(count & (count - 1))) {
        Peer *peers = realloc(survey->peers, (count ? 2 * (size_t)count : 1) * sizeof *peers);
        if (!peers)
            return NULL;
        survey->peers = peers;
    }
    return memset(&survey->peers[survey->peer_count++], 0, sizeof(Peer));
}

void wires_add(Wires *wires, LinkKind kind, int slot, const Peer *peer)
{
    if (peer && wires->count < MAX_LINKS)
        wires->items[wires->count++] = (Wire){kind, slot, peer};
}

const char *link_port_name(char name[PORT_NAME_SIZE], LinkKind kind, int slot)
{
    const char *stem = kind == LINK_MIDI ? "midi_in" : "midi_out";
    if (kind == LINK_AUDIO)
        snprintf(name, PORT_NAME_SIZE, "out_%c", slot ? 'r' : 'l');
    else if (slot > 0)
        snprintf(name, PORT_NAME_SIZE, "%s_%d", stem, slot + 1);
    else
        snprintf(name, PORT_NAME_SIZE, "%s", stem);
    return name;
}

static bool is_same_peer(const Peer *one, const Peer *other)
{
    return one->address == other->address && strcmp(one->name, other->name) == 0;
}

static const Peer *survey_find(const Survey *survey, const Peer *peer)
{
    for (int i = 0; i < survey->peer_count; i++)
        if (is_same_peer(&survey->peers[i], peer))
            return &survey->peers[i];
    return NULL;
}

/* A device that comes back may have another address. */
static const Peer *find_namesake(const Survey *survey, const Peer *peer)
{
    const Peer *found = survey_find(survey, peer);
    for (int i = 0; !found && i < survey->peer_count; i++)
        if (survey->peers[i].fresh && strcmp(survey->peers[i].name, peer->name) == 0)
            found = &survey->peers[i];
    return found;
}

static bool is_wire(const Link *link, const Wire *wire)
{
    return link->kind == wire->kind && (wire->slot == ANY_SLOT || link->slot == wire->slot) &&
           is_same_peer(&link->peer, wire->peer);
}

static bool is_among(const Link *link, const Wires *wires)
{
    for (int i = 0; i < wires->count; i++)
        if (is_wire(link, &wires->items[i]))
            return true;
    return false;
}

static void announce(const Link *link, int priority, const char *what)
{
    char port[PORT_NAME_SIZE];
    if (link->peer.hidden)
        return;
    link_port_name(port, link->kind, link->slot);
    if (link->kind == LINK_MIDI)
        log_line(priority, "%s '%s' -> %s", what, link->peer.name, port);
    else
        log_line(priority, "%s %s -> '%s'", what, port, link->peer.name);
}

static void drop(LinkList *list, int index)
{
    list->count--;
    memmove(&list->items[index], &list->items[index + 1], (list->count - index) * sizeof(Link));
}

/* In a full list, the oldest link that is only a memory gives way. */
static bool make_room(LinkList *list)
{
    for (int i = 0; list->count == MAX_LINKS && i < list->count; i++)
        if (list->items[i].state != LINK_MADE)
            drop(list, i);
    return list->count < MAX_LINKS;
}

static void set_made(Link *link, const Wire *wire)
{
    link->state = LINK_MADE;
    link->kind = wire->kind;
    link->slot = wire->slot;
    link->peer = *wire->peer;
    link->peer.fresh = false;
    announce(link, LOG_INFO, "linked");
}

static bool join(Links *links, Link *link, Wire wire)
{
    if (links->join(links->owner, &wire)) {
        set_made(link, &wire);
        return true;
    }
    if (links->failures == 2) /* a port that is just coming or going refuses once or twice */
        announce(&(Link){.kind = wire.kind, .slot = wire.slot, .peer = *wire.peer}, LOG_WARNING,
                 "cannot link");
    links->failed = true;
    return false;
}

static void see_wire(LinkList *list, const Wire *wire)
{
    for (int i = 0; i < list->count; i++) {
        if (!is_wire(&list->items[i], wire))
            continue;
        if (list->items[i].state != LINK_MADE)
            set_made(&list->items[i], wire);
        return;
    }
    if (!make_room(list))
        return;
    list->items[list->count] = (Link){.by_hand = true};
    set_made(&list->items[list->count++], wire);
}

/* For a link that is not there now. False if it is to be forgotten. */
static bool miss(Links *links, Link *link, const Survey *survey, uint64_t now_ms)
{
    if (link->state == LINK_MADE) {
        link->state = LINK_CUT;
        link->cut_ms = now_ms;
        announce(link, LOG_INFO, "unlinked");
    }
    const Peer *peer = survey_find(survey, &link->peer);
    bool has_left = !peer || peer->fresh;
    if (!link->by_hand)
        return !has_left;
    if (link->state != LINK_AWAITED) {
        if (now_ms - link->cut_ms > LINK_GRACE_MS)
            return false;
        /* A program that is run again is a new one, and makes its own links. */
        if (has_left)
            link->state = link->peer.physical ? LINK_AWAITED : LINK_GONE;
    }
    if (link->state == LINK_AWAITED && (peer = find_namesake(survey, &link->peer)))
        join(links, link, (Wire){link->kind, link->slot, peer});
    return true;
}

void links_observe(Links *links, const Survey *survey, uint64_t now_ms)
{
    LinkList *list = &links->list;
    links->failed = false;
    for (int i = 0; i < list->count; i++)
        if (!is_among(&list->items[i], &survey->wires) &&
            !miss(links, &list->items[i], survey, now_ms))
            drop(list, i--);
    for (int i = 0; i < survey->wires.count; i++)
        see_wire(list, &survey->wires.items[i]);
}

static bool is_made_by_hand(const LinkList *list, const Wire *wire)
{
    for (int i = 0; i < list->count; i++)
        if (list->items[i].by_hand && list->items[i].state == LINK_MADE &&
            is_wire(&list->items[i], wire))
            return true;
    return false;
}

static void want(Links *links, const Wire *wire)
{
    LinkList *list = &links->list;
    for (int i = 0; i < list->count; i++) {
        const Link *link = &list->items[i];
        if (!is_wire(link, wire))
            continue;
        if (!link->by_hand || link->state == LINK_MADE || link->state == LINK_AWAITED)
            return;
        drop(list, i--);
    }
    Link link = {.by_hand = false};
    if (make_room(list) && join(links, &link, *wire))
        list->items[list->count++] = link;
}

void links_want(Links *links, const Survey *survey, LinkKind kind, const Wires *wanted)
{
    LinkList *list = &links->list;
    for (int i = 0; i < list->count; i++) {
        Link *link = &list->items[i];
        if (link->by_hand || link->kind != kind)
            continue;
        /* A keyboard that is linked by hand to another of our inputs would be heard twice. */
        bool doubled =
            kind == LINK_MIDI && is_made_by_hand(list, &(Wire){LINK_MIDI, ANY_SLOT, &link->peer});
        if (is_among(link, wanted) && !doubled)
            continue;
        if (link->state == LINK_MADE && survey_find(survey, &link->peer)) {
            links->part(links->owner, &(Wire){kind, link->slot, &link->peer});
            announce(link, LOG_INFO, "unlinked");
        }
        drop(list, i--);
    }
    for (int i = 0; i < wanted->count; i++)
        want(links, &wanted->items[i]);
}

int links_retry_ms(Links *links)
{
    links->failures = links->failed ? links->failures + (links->failures < 7) : 0;
    return links->failed ? 50 << links->failures : -1;
}

void links_forgive(Links *links)
{
    for (int i = 0; i < links->list.count; i++)
        if (links->list.items[i].state == LINK_CUT)
            drop(&links->list, i--);
}

void links_lose_server(Links *links, uint64_t now_ms)
{
    for (int i = 0; i < links->list.count; i++) {
        Link *link = &links->list.items[i];
        bool was_cut = link->state == LINK_CUT || link->state == LINK_GONE;
        if (!link->by_hand || (was_cut && now_ms - link->cut_ms > LINK_GRACE_MS))
            drop(&links->list, i--);
        else
            link->state = LINK_AWAITED;
    }
}
