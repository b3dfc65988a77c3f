/* Remembers ogee's links on JACK or on ALSA, and decides which to make and break.
 *
 * A link that ogee did not make was made by hand. It is never broken, and is made again when its
 * device or the server comes back. A link that is cut by hand stays cut. Servers cut links before
 * they remove ports, so a cut counts as the user's only if the far port outlives it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "model/limits.h"

enum { MAX_LINKS = 128, PEER_NAME_SIZE = 328, PEER_LABEL_SIZE = 512, ANY_SLOT = -1 };
enum { LINK_GRACE_MS = 1000, PORT_NAME_SIZE = 24 };

typedef enum { LINK_AUDIO, LINK_MIDI, LINK_FEEDBACK, LINK_KINDS } LinkKind;

/* A port at the far end. */
typedef struct {
    char name[PEER_NAME_SIZE];
    char label[PEER_LABEL_SIZE]; /* JACK: its name and aliases. ALSA: its client's name */
    char device[NAME_SIZE];      /* what maps, `status` and `monitor` call it */
    int address;                 /* tells apart ALSA ports of one name */
    unsigned kinds;              /* bit N: ogee may choose it for a link of kind N */
    bool physical;
    bool hidden;    /* a bridge's own, which links itself to everything: not worth a mention */
    bool automatic; /* `auto` would take it */
    bool fresh;     /* it has appeared since the last survey, perhaps in place of its namesake */
} Peer;

/* A link that exists, or is wanted. `slot` says which of ogee's ports of that kind. */
typedef struct {
    LinkKind kind;
    int slot;
    const Peer *peer;
} Wire;

typedef struct {
    int count;
    Wire items[MAX_LINKS];
} Wires;

/* What is there now. Starts as {0}; `peers` is for the caller to free. */
typedef struct {
    Peer *peers;
    int peer_count;
    Wires wires;
} Survey;

typedef struct {
    enum { LINK_MADE, LINK_CUT, LINK_GONE, LINK_AWAITED } state;
    LinkKind kind;
    int slot;
    bool by_hand;
    uint64_t cut_ms;
    Peer peer;
} Link;

typedef struct {
    int count;
    Link items[MAX_LINKS];
} LinkList;

typedef struct {
    /* `join` fills in a slot that is ANY_SLOT. */
    bool (*join)(void *owner, Wire *wire);
    void (*part)(void *owner, const Wire *wire);
    void *owner;
    bool failed; /* a join has, since links_observe */
    int failures;
    LinkList list;
} Links;

/* A zeroed peer at the survey's end; it may move the others. NULL without memory. */
Peer *survey_add_peer(Survey *survey);

/* Beyond MAX_LINKS, nothing is added. */
void wires_add(Wires *wires, LinkKind kind, int slot, const Peer *peer);

const char *link_port_name(char name[PORT_NAME_SIZE], LinkKind kind, int slot);

/* Learns what has changed, and restores links made by hand. */
void links_observe(Links *links, const Survey *survey, uint64_t now_ms);

/* Makes ogee's own links of one kind equal to `wanted`. */
void links_want(Links *links, const Survey *survey, LinkKind kind, const Wires *wanted);

/* After a round of the two above: how soon to try again what failed, or -1. */
int links_retry_ms(Links *links);

/* For when the patterns have changed: cut links may be made again. */
void links_forgive(Links *links);

void links_lose_server(Links *links, uint64_t now_ms);
