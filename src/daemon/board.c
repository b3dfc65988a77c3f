#include "daemon/board.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/bridge.h"
#include "model/pattern.h"

Board *board_create(void)
{
    Board *board = calloc(1, sizeof *board);
    if (!board)
        return NULL;
    pthread_mutex_init(&board->lock, NULL);
    board->main_bell = bell_create();
    board->bells[VIA_JACK] = bell_create();
    board->bells[VIA_ALSA] = bell_create();
    if (board->main_bell >= 0 && board->bells[VIA_JACK] >= 0 && board->bells[VIA_ALSA] >= 0)
        return board;
    board_destroy(board);
    return NULL;
}

void board_destroy(Board *board)
{
    if (!board)
        return;
    close(board->main_bell);
    close(board->bells[VIA_JACK]);
    close(board->bells[VIA_ALSA]);
    pthread_mutex_destroy(&board->lock);
    free(board);
}

static void wish_feedback(Wishes *wishes, const char *device)
{
    for (int i = 0; i < wishes->feedback_count; i++)
        if (strcmp(wishes->feedback[i], device) == 0)
            return;
    if (wishes->feedback_count == FEEDBACK_PATTERNS)
        wishes->feedback[0][0] = 0; /* too many to tell apart: every device */
    else
        memcpy(wishes->feedback[wishes->feedback_count++], device, strlen(device));
}

void board_post_wishes(Board *board, const Settings *settings)
{
    Wishes wishes = {0};
    memcpy(wishes.audio, settings->audio_connect, strlen(settings->audio_connect));
    memcpy(wishes.midi, settings->midi_connect, strlen(settings->midi_connect));
    for (int i = 0; i < settings->map_count; i++)
        if (settings->maps[i].feedback)
            wish_feedback(&wishes, settings->maps[i].device);
    pthread_mutex_lock(&board->lock);
    bool changed = memcmp(&wishes, &board->wishes, sizeof wishes) != 0;
    board->wishes = wishes;
    pthread_mutex_unlock(&board->lock);
    for (Via via = 0; changed && via < VIA_COUNT; via++)
        bell_ring(board->bells[via]);
}

void board_read_wishes(Board *board, Wishes *wishes, Links *links)
{
    pthread_mutex_lock(&board->lock);
    if (strcmp(wishes->audio, board->wishes.audio) != 0 ||
        strcmp(wishes->midi, board->wishes.midi) != 0)
        links_forgive(links);
    *wishes = board->wishes;
    pthread_mutex_unlock(&board->lock);
}

bool wishes_feed_back(const Wishes *wishes, const char *device)
{
    for (int i = 0; i < wishes->feedback_count; i++)
        if (patterns_match(wishes->feedback[i], device, true))
            return true;
    return false;
}

static bool is_same_link(const Link *one, const Link *other)
{
    return one->kind == other->kind && one->slot == other->slot && one->by_hand == other->by_hand &&
           strcmp(one->peer.name, other->peer.name) == 0;
}

void board_post_links(Board *board, Via via, const LinkList *links)
{
    LinkList *posted = &board->links[via];
    bool changed = false;
    int count = 0;
    pthread_mutex_lock(&board->lock);
    for (int i = 0; i < links->count; i++) {
        if (links->items[i].state != LINK_MADE || links->items[i].peer.hidden)
            continue;
        changed |= !is_same_link(&posted->items[count], &links->items[i]);
        posted->items[count++] = links->items[i];
    }
    changed |= count != posted->count;
    posted->count = count;
    pthread_mutex_unlock(&board->lock);
    if (changed) {
        bell_ring(board->bells[via == VIA_JACK ? VIA_ALSA : VIA_JACK]);
        bell_ring(board->main_bell);
    }
}

void board_post_client(Board *board, jack_client_t *jack)
{
    pthread_mutex_lock(&board->lock);
    board->jack = jack;
    pthread_mutex_unlock(&board->lock);
    bell_ring(board->main_bell);
}

bool board_is_heard(Board *board, Via via, const Peer *peer)
{
    bool heard = false;
    pthread_mutex_lock(&board->lock);
    const LinkList *others = &board->links[via == VIA_JACK ? VIA_ALSA : VIA_JACK];
    for (int i = 0; i < others->count && !heard; i++) {
        const Link *link = &others->items[i];
        if (link->kind == LINK_MIDI)
            heard = via == VIA_JACK ? bridge_mirrors(peer, &link->peer)
                                    : link->by_hand && bridge_mirrors(&link->peer, peer);
    }
    pthread_mutex_unlock(&board->lock);
    return heard;
}

bool board_is_realtime(const Board *board)
{
    for (int i = 0; i < AUDIO_THREADS; i++) {
        int id = board->audio_threads[i];
        int policy = id ? sched_getscheduler(id) & ~SCHED_RESET_ON_FORK : SCHED_OTHER;
        if (policy == SCHED_FIFO || policy == SCHED_RR)
            return true;
    }
    return false;
}
