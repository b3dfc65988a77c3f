/* Where the main, server and ALSA threads leave word for each other. Its lock is never held
 * across a call that could block, so a frozen server holds up nobody else. */
#pragma once

#include <jack/jack.h>

#include "daemon/links.h"
#include "daemon/thread.h"
#include "model/settings.h"

typedef enum { VIA_JACK, VIA_ALSA, VIA_COUNT } Via;

enum { FEEDBACK_PATTERNS = 16, AUDIO_THREADS = 4 };

/* What the configuration says about links. */
typedef struct {
    char audio[TEXT_SIZE], midi[TEXT_SIZE];
    int feedback_count;
    char feedback[FEEDBACK_PATTERNS][TEXT_SIZE]; /* `device` of the maps that give feedback */
} Wishes;

typedef struct {
    int main_bell, bells[VIA_COUNT];
    _Atomic bool stopping, has_sequencer, memory_locked;
    _Atomic uint32_t xruns, connections;
    _Atomic int audio_threads[AUDIO_THREADS]; /* the ids of the JACK library's threads, or 0 */
    _Atomic uint64_t calling_since_ms; /* until a server has taken us on, or refused; else 0 */
    Pulse pulses[VIA_COUNT];

    pthread_mutex_t lock; /* for the rest */
    Wishes wishes;
    jack_client_t *jack;       /* set once the first links are made */
    LinkList links[VIA_COUNT]; /* those that are made */
} Board;

Board *board_create(void);
void board_destroy(Board *board);

/* Wakes the other threads if the wishes have changed. */
void board_post_wishes(Board *board, const Settings *settings);

/* Brings a thread's copy up to date, and forgives its cut links if their patterns changed. */
void board_read_wishes(Board *board, Wishes *wishes, Links *links);

bool wishes_feed_back(const Wishes *wishes, const char *device);

/* Wakes the other threads if the links have changed. */
void board_post_links(Board *board, Via via, const LinkList *links);

void board_post_client(Board *board, jack_client_t *jack);

/* Whether this MIDI port is heard the other way already. ALSA's link wins, unless JACK's was made
 * by hand. */
bool board_is_heard(Board *board, Via via, const Peer *peer);

/* Whether the audio thread really has real-time priority, whatever the server says. */
bool board_is_realtime(const Board *board);
