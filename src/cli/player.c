#include "cli/player.h"

#include <math.h>
#include <string.h>

enum {
    BATCH = 256,
    TAIL_STEP_FRAMES = 8 * BLOCK_FRAMES, /* how often the tail is looked at, whatever the period */
};

Player player_start(Engine *engine, Smf *smf, int rate)
{
    Player player = {.engine = engine, .smf = smf, .rate = rate};
    player.has_next = smf_next(smf, &player.next);
    return player;
}

/* `store` keeps a short message's bytes until the engine has read them. */
static bool convert(const SmfEvent *from, Event *event, uint8_t store[3])
{
    memcpy(store, from->bytes, sizeof from->bytes);
    *event = (Event){.source = from->port % ENGINE_SOURCES};
    if (from->kind == SMF_TEMPO) {
        event->kind = EVENT_TEMPO;
        event->tempo = (Tempo){from->beats, from->beats_per_second};
        return true;
    }
    event->kind = EVENT_MIDI;
    event->size = from->size;
    event->bytes = from->kind == SMF_DATA ? from->data : store;
    return from->kind == SMF_MESSAGE || from->kind == SMF_DATA;
}

/* Stops short at the file's last event, or where the batch is full. */
static uint32_t play_events(Player *player, float *left, float *right, uint32_t frames)
{
    Event events[BATCH];
    uint8_t stores[BATCH][3];
    size_t count = 0;
    while (player->has_next) {
        player->last_frame = llround(player->next.seconds * player->rate);
        if (player->last_frame >= player->frame + frames)
            break;
        uint32_t frame = player->last_frame - player->frame;
        if (count == BATCH) {
            frames = frame;
            break;
        }
        if (convert(&player->next, &events[count], stores[count]))
            events[count++].frame = frame;
        player->has_next = smf_next(player->smf, &player->next);
        if (!player->has_next)
            frames = frame;
    }
    engine_process(player->engine, events, count, left, right, frames);
    return frames;
}

static uint32_t play_tail(Player *player, float *left, float *right, uint32_t frames)
{
    if (!player->released)
        engine_release_all(player->engine);
    player->released = true;
    uint64_t elapsed = player->frame - player->last_frame;
    uint32_t into_step = elapsed % TAIL_STEP_FRAMES;
    if (elapsed && !into_step) {
        if (engine_is_silent(player->engine) ||
            elapsed >= (PLAYER_TAIL_SECONDS + 1ull) * player->rate)
            return 0;
        if (!player->faded && elapsed >= (uint64_t)PLAYER_TAIL_SECONDS * player->rate) {
            engine_panic(player->engine);
            player->faded = true;
        }
    }
    if (frames > TAIL_STEP_FRAMES - into_step)
        frames = TAIL_STEP_FRAMES - into_step;
    engine_process(player->engine, NULL, 0, left, right, frames);
    return frames;
}

uint32_t player_play(Player *player, float *left, float *right, uint32_t period)
{
    uint32_t frames = 0;
    while (!frames && player->has_next)
        frames = play_events(player, left, right, period);
    if (!frames)
        frames = play_tail(player, left, right, period);
    player->frame += frames;
    return frames;
}
