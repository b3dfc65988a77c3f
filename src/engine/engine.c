/* The engine's life, and the grid of blocks: the events of one block are collected while the block
 * before it is played out. */
#include "engine/engine.h"

#include <stdlib.h>
#include <string.h>

#include "engine/adopt.h"
#include "engine/denormals.h"
#include "engine/state.h"

Engine *engine_create(const Settings *settings, int rate, const char *kernel)
{
    Engine *engine = aligned_alloc(_Alignof(Engine), sizeof *engine);
    if (!engine)
        return NULL;
    explicit_bzero(engine, sizeof *engine); /* unlike memset, sure to touch every page */
    engine->rate = rate;
    engine->synth = synth_create(rate, kernel);
    engine->mixer = mixer_create(rate);
    if (!engine->synth || !engine->mixer || !engine_reserve(engine, settings)) {
        engine_destroy(engine);
        return NULL;
    }
    engine->inputs.sensing_frame = UINT64_MAX;
    keys_init(&engine->keys);
    voices_init(&engine->voices);
    channels_init(engine);
    maps_init(&engine->maps);
    adopt_first(engine, settings);
    return engine;
}

void engine_destroy(Engine *engine)
{
    if (!engine)
        return;
    if (engine->synth)
        synth_destroy(engine->synth);
    if (engine->mixer)
        mixer_destroy(engine->mixer);
    free(engine);
}

bool engine_set_rate(Engine *engine, int rate)
{
    if (!mixer_set_rate(engine->mixer, rate))
        return false;
    synth_set_rate(engine->synth, rate);
    engine->rate_seconds = engine_seconds(engine, engine->now);
    engine->rate_frame = engine->now;
    engine->rate = rate;
    FOR_EACH_BIT (source, engine->inputs.sensing)
        engine->inputs.sources[source].heard_frame = engine->now;
    input_check_sensing(engine);
    return true;
}

const char *engine_kernel(const Engine *engine)
{
    return synth_kernel(engine->synth);
}

static bool makes_sound(const Engine *engine)
{
    return synth_busy(engine->synth) > 0 || mixer_busy(engine->mixer);
}

bool engine_is_silent(const Engine *engine)
{
    return !engine->out_sounds && !engine->arps && !makes_sound(engine);
}

/* Renders the block that `now` is the last frame of. */
static void render_block(Engine *engine)
{
    engine->out_sounds = makes_sound(engine);
    if (!engine->out_sounds)
        return;
    Tempo tempo = clock_tempo(engine, engine->now - engine_frame(engine));
    SynthOutput *voices = synth_render(engine->synth, &tempo);
    for (int i = 0; i < voices->ended_count; i++)
        voices_remove(engine, &engine->voices.pool[voices->ended[i]]);
    MixerReport report =
        mixer_mix(engine->mixer, voices->part, voices->sounding, &tempo, &engine->out);
    if (report.peak > engine->stats.peak)
        engine->stats.peak = report.peak;
    engine->stats.limited_blocks += report.limited;
    engine->stats.non_finite += report.non_finite != 0;
    FOR_EACH_BIT (slot, report.non_finite)
        synth_recover(engine->synth, slot);
}

/* Plays frames that lie within one block and have no event between them. */
static void play_span(Engine *engine, float *left, float *right, uint32_t frames)
{
    int start = engine_frame(engine);
    if (!engine->out_sounds) {
        memset(left, 0, frames * sizeof *left);
        memset(right, 0, frames * sizeof *right);
    } else if (frames == BLOCK_FRAMES) { /* the usual case, and a few instructions at this size */
        memcpy(left, engine->out.side[0], sizeof engine->out.side[0]);
        memcpy(right, engine->out.side[1], sizeof engine->out.side[1]);
    } else {
        memcpy(left, engine->out.side[0] + start, frames * sizeof *left);
        memcpy(right, engine->out.side[1] + start, frames * sizeof *right);
    }
    if (engine->arps)
        arp_advance(engine, frames);
    else
        engine->now += frames;
    if (engine_frame(engine) != 0)
        return;
    engine->now--;
    if (engine->now >= engine->inputs.sensing_frame)
        input_check_sensing(engine);
    render_block(engine);
    engine->now++;
}

void engine_process(Engine *engine, const Event *events, size_t event_count, float *left,
                    float *right, uint32_t frames)
{
    if (frames > 0)
        engine->period = frames;
    if (event_count == 0 && engine->now + frames <= engine->inputs.sensing_frame &&
        engine_is_silent(engine)) {
        if (frames > 0) {
            memset(left, 0, frames * sizeof *left);
            memset(right, 0, frames * sizeof *right);
        }
        engine->now += frames;
        return;
    }
    FloatMode mode = denormals_flush();
    size_t next = 0;
    for (uint32_t done = 0; done < frames;) {
        while (next < event_count && events[next].frame <= done)
            input_take(engine, &events[next++]);
        uint32_t end =
            next < event_count && events[next].frame < frames ? events[next].frame : frames;
        uint32_t span = BLOCK_FRAMES - engine_frame(engine);
        if (span > end - done)
            span = end - done;
        play_span(engine, left + done, right + done, span);
        done += span;
    }
    while (next < event_count)
        input_take(engine, &events[next++]);
    denormals_restore(mode);
}

void engine_stats(Engine *engine, EngineStats *stats)
{
    *stats = engine->stats;
    stats->voices = engine->voices.count;
    stats->keys = engine->keys.held_count;
    engine->stats.peak = 0;
}
