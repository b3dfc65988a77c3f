#include "daemon/choice.h"

#include <string.h>

#include "daemon/bridge.h"
#include "model/pattern.h"

static bool offers(const Peer *peer, LinkKind kind)
{
    return peer->kinds >> kind & 1;
}

static bool is_same_client(const Peer *one, const Peer *other)
{
    return strncmp(one->name, other->name, strcspn(one->name, ":") + 1) == 0;
}

/* `auto` takes the first card that is not excluded. PipeWire lists its default one first. */
static const Peer *first_card(const Survey *survey, const char *patterns)
{
    for (int i = 0; i < survey->peer_count; i++) {
        const Peer *peer = &survey->peers[i];
        if (offers(peer, LINK_AUDIO) && peer->physical &&
            patterns_match(patterns, peer->label, true))
            return peer;
    }
    return NULL;
}

static bool is_playback(const Peer *peer, const char *patterns, const Peer *card)
{
    return offers(peer, LINK_AUDIO) &&
           patterns_match(patterns, peer->label,
                          card && peer->physical && is_same_client(peer, card));
}

void choose_playback(const Survey *survey, const char *patterns, Wires *wanted)
{
    const Peer *card = first_card(survey, patterns), *end = survey->peers + survey->peer_count;
    for (const Peer *left = survey->peers; left != end; left++) {
        bool is_first = is_playback(left, patterns, card);
        for (int i = 0; is_first && i < wanted->count; i++)
            is_first = !is_same_client(left, wanted->items[i].peer);
        if (!is_first)
            continue;
        const Peer *right = left + 1;
        while (right != end && !(is_same_client(left, right) && is_playback(right, patterns, card)))
            right++;
        wires_add(wanted, LINK_AUDIO, 0, left);
        wires_add(wanted, LINK_AUDIO, 1, right != end ? right : left);
    }
}

void choose_jack_keyboards(const Survey *survey, const char *patterns, Board *board,
                           const char *own_name, Wires *wanted)
{
    bool has_sequencer = board->has_sequencer;
    for (int i = 0; i < survey->peer_count; i++) {
        const Peer *peer = &survey->peers[i];
        bool automatic = peer->physical && !(has_sequencer && bridge_owns(peer)) &&
                         !bridge_mirrors_client(peer, "Midi Through");
        if (offers(peer, LINK_MIDI) && patterns_match(patterns, peer->label, automatic) &&
            !(bridge_mirrors_client(peer, own_name) && strstr(peer->label, "midi_out")) &&
            !board_is_heard(board, VIA_JACK, peer))
            wires_add(wanted, LINK_MIDI, ANY_SLOT, peer);
    }
}

void choose_alsa_keyboards(const Survey *survey, const char *patterns, Board *board, Wires *wanted)
{
    for (int i = 0; i < survey->peer_count; i++) {
        const Peer *peer = &survey->peers[i];
        if (offers(peer, LINK_MIDI) && patterns_match(patterns, peer->name, peer->automatic) &&
            !board_is_heard(board, VIA_ALSA, peer))
            wires_add(wanted, LINK_MIDI, 0, peer);
    }
}

/* What is sent to a port that passes it on, as Midi Through does, would come straight back. */
static bool leads_back(Via via, const Peer *device, const Peer *peer)
{
    if (!offers(peer, LINK_FEEDBACK))
        return false;
    if (via == VIA_ALSA)
        return peer->address == device->address && peer->automatic;
    return bridge_is_counterpart(device, peer) && !bridge_mirrors_client(peer, "Midi Through");
}

void choose_feedback(const Survey *survey, Via via, const Wishes *wishes, const LinkList *links,
                     Wires *wanted)
{
    for (const Link *link = links->items; link < links->items + links->count; link++) {
        if (link->kind != LINK_MIDI || link->state != LINK_MADE ||
            !wishes_feed_back(wishes, link->peer.device))
            continue;
        for (int i = 0; i < survey->peer_count; i++)
            if (leads_back(via, &link->peer, &survey->peers[i]))
                wires_add(wanted, LINK_FEEDBACK, link->slot, &survey->peers[i]);
    }
}
